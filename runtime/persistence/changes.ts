// Sorts the entries of the undo log by table, as the first step of writing a commit's log record.

import { CHANGED_CATALOG, DELETED_ROW, INSERTED, type UndoLog } from '../storage/undo-log.js';

/** What a transaction touched in one table. Row ids come as logged: in any order, and updated ones repeatedly. */
export class TableChanges {
  /** Whether the table was created, dropped, rewritten or given other indexes. The lists then mean nothing. */
  replaced = false;
  /** How many entries of the undo log are about this table. */
  entries = 0;
  readonly inserted: number[] = [];
  readonly deleted: number[] = [];
  /** By column slot. */
  readonly updated = new Map<number, number[]>();
}

/** Returns the changes by table slot. */
export function changesIn(log: UndoLog): Map<number, TableChanges> {
  const tables = new Map<number, TableChanges>();
  log.forEach(0, (action, slot, rowId) => {
    if (action === CHANGED_CATALOG) return;
    if (!tables.has(slot)) tables.set(slot, new TableChanges());
    const changes = tables.get(slot)!;
    changes.entries++;
    if (action === INSERTED) changes.inserted.push(rowId);
    else if (action === DELETED_ROW) changes.deleted.push(rowId);
    else if (action < 0) changes.replaced = true;
    else if (changes.updated.has(action)) changes.updated.get(action)!.push(rowId);
    else changes.updated.set(action, [rowId]);
  });
  return tables;
}
