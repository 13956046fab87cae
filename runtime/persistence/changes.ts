// Groups a transaction's undo log by table, so that write-commit.ts knows which rows and indexes a commit must write.

import type { TableStore } from '../storage/table-store.js';
import {
  CHANGED_CATALOG,
  DELETED_ROW,
  INSERTED,
  REINDEXED_TABLE,
  REPLACED_TABLE,
  type UndoLog,
} from '../storage/undo-log.js';

/** What a transaction touched in one table. Row ids come as logged: in any order, and updated ones repeatedly. */
export class TableChanges {
  replaced = false;
  /** A version from before its indexes changed, if they did. */
  beforeReindexing: TableStore | null = null;
  readonly inserted: number[] = [];
  readonly deleted: number[] = [];
  /** By column slot. */
  readonly updated = new Map<number, number[]>();
}

/** By table slot. */
export function changesIn(log: UndoLog): Map<number, TableChanges> {
  const tables = new Map<number, TableChanges>();
  log.forEach(0, (action, slot, rowId, previous) => {
    if (action === CHANGED_CATALOG) return;
    let changes = tables.get(slot);
    if (!changes) {
      changes = new TableChanges();
      tables.set(slot, changes);
    }
    if (changes.replaced) return;
    if (action === INSERTED) changes.inserted.push(rowId);
    else if (action === DELETED_ROW) changes.deleted.push(rowId);
    else if (action === REPLACED_TABLE) changes.replaced = true;
    else if (action === REINDEXED_TABLE) changes.beforeReindexing ??= previous as TableStore;
    else if (!changes.updated.get(action)?.push(rowId)) changes.updated.set(action, [rowId]);
  });
  return tables;
}
