// The row-by-row section of a commit: writes the rows that a transaction deleted, updated and inserted in one table,
// and replays them during recovery.

import { damaged, type ByteWriter } from '../storage/byte-stream.js';
import { insertRow, removeRow, updateValue } from '../storage/row-changes.js';
import type { TableStore } from '../storage/table-store.js';
import type { TableChanges } from './changes.js';
import type { ItemReader } from './directory.js';
import { MAX_EXTENT, MAX_SLOT } from './format.js';

/** Writes the net effect on a table's rows: each cell at most once, and nothing of a row that came and went. */
export function writeRows(out: ByteWriter, table: TableStore, changes: TableChanges): void {
  const inserted = ascending(changes.inserted);
  const isOld = (rowId: number): boolean => !includes(inserted, rowId);
  const added = inserted.filter((rowId) => table.isLive(rowId));
  const { layout } = table;
  writeEach(out, ascending(changes.deleted).filter(isOld), () => {});
  out.count(changes.updated.size);
  for (const [column, rowIds] of changes.updated) {
    out.count(column);
    const kept = ascending(rowIds).filter((rowId) => table.isLive(rowId) && isOld(rowId));
    writeEach(out, kept, (rowId) => out.value(table.read(rowId, column)));
  }
  out.count(added.length === 0 ? 0 : added[added.length - 1] + 1);
  writeEach(out, added, (rowId) => {
    for (let column = 0; column < layout.length; column++) if (layout[column]) out.value(table.read(rowId, column));
  });
}

/** Applies what `writeRows` wrote. Format version 1 has the same form. `afterRow` runs whenever a row is whole. */
export function replayRows(input: ItemReader, table: TableStore, afterRow?: () => void): void {
  const { layout } = table;
  const readRows = (extent: number, areLive: boolean, change: (rowId: number) => void): void =>
    readEach(input, extent, (rowId) => {
      if (table.isLive(rowId) !== areLive)
        damaged(areLive ? 'a changed row is missing' : 'a new row takes the place of another');
      change(rowId);
      afterRow?.();
    });
  readRows(MAX_EXTENT, true, (rowId) => removeRow(table, rowId));
  for (let columns = input.count(MAX_SLOT); columns > 0; columns--) {
    const column = input.count(MAX_SLOT);
    const kind = layout[column] ?? damaged('a changed column is missing');
    readRows(MAX_EXTENT, true, (rowId) => updateValue(table, rowId, column, input.value(kind)));
  }
  readRows(input.count(MAX_EXTENT), false, (rowId) =>
    insertRow(
      table,
      rowId,
      layout.map((kind) => kind && input.value(kind)),
    ),
  );
}

function writeEach(out: ByteWriter, rowIds: readonly number[], writeRow: (rowId: number) => void): void {
  out.count(rowIds.length);
  let next = 0;
  for (const rowId of rowIds) {
    out.count(rowId - next);
    writeRow(rowId);
    next = rowId + 1;
  }
}

function readEach(input: ItemReader, extent: number, readRow: (rowId: number) => void): void {
  for (let left = input.count(extent), next = 0; left > 0; left--) {
    const rowId = next + input.count(extent - 1 - next);
    readRow(rowId);
    next = rowId + 1;
  }
}

/** In order, and each once. */
function ascending(rowIds: readonly number[]): readonly number[] {
  if (rowIds.every((rowId, at) => at === 0 || rowIds[at - 1] < rowId)) return rowIds;
  const distinct: number[] = [];
  for (const rowId of Int32Array.from(rowIds).sort()) if (rowId !== distinct.at(-1)) distinct.push(rowId);
  return distinct;
}

function includes(sorted: readonly number[], rowId: number): boolean {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < rowId) low = middle + 1;
    else high = middle;
  }
  return low < sorted.length && sorted[low] === rowId;
}
