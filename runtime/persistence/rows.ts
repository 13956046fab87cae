// The row-by-row section of a commit: writes the rows that a transaction deleted, updated and inserted in one table,
// and replays them during recovery.

import type { TableStore } from '../storage/table-store.js';
import type { TableChanges } from './changes.js';
import type { Decoder } from './decoder.js';
import type { Encoder } from './encoder.js';
import { damaged } from './failures.js';
import { MAX_EXTENT, MAX_SLOT, Section } from './format.js';

/** Writes the net effect on a table's rows: each cell at most once, and nothing of a row that came and went. */
export function writeRows(out: Encoder, slot: number, table: TableStore, changes: TableChanges): void {
  const inserted = ascending(changes.inserted);
  const isOld = (rowId: number): boolean => !includes(inserted, rowId);
  const added = inserted.filter((rowId) => table.isLive(rowId));
  const { layout } = table;
  out.byte(Section.Rows);
  out.count(slot);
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

export function replayRows(input: Decoder, table: TableStore): void {
  const { layout } = table;
  const readLive = (visit: (rowId: number) => void): void =>
    readEach(input, MAX_EXTENT, (rowId) => (table.isLive(rowId) ? visit(rowId) : damaged('a changed row is missing')));
  readLive((rowId) => {
    table.unindex(rowId);
    table.markDeleted(rowId);
    table.release(rowId);
  });
  for (let columns = input.count(MAX_SLOT); columns > 0; columns--) {
    const column = input.count(MAX_SLOT);
    const kind = layout[column] ?? damaged('a changed column is missing');
    readLive((rowId) => {
      table.unindex(rowId, column);
      table.write(rowId, column, input.value(kind));
      table.index(rowId, column);
    });
  }
  readEach(input, input.count(MAX_EXTENT), (rowId) => {
    if (table.isLive(rowId)) damaged('a new row takes the place of another');
    table.claim(rowId);
    for (let column = 0; column < layout.length; column++) {
      const kind = layout[column];
      if (kind) table.write(rowId, column, input.value(kind));
    }
    table.index(rowId);
  });
}

function writeEach(out: Encoder, rowIds: readonly number[], writeRow: (rowId: number) => void): void {
  out.count(rowIds.length);
  let next = 0;
  for (const rowId of rowIds) {
    out.count(rowId - next);
    writeRow(rowId);
    next = rowId + 1;
  }
}

function readEach(input: Decoder, extent: number, readRow: (rowId: number) => void): void {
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
