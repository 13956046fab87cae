// Bulk loading: adds whole blocks of column vectors to a table, without going row by row. The reader of the database
// file calls it.

import { LIVE, SEGMENT_BITS, SEGMENT_ROWS } from './layout.js';
import type { Segment } from './segment.js';
import type { TableStore } from './table-store.js';
import { NO_STRINGS, PACKED_LENGTH, type StringVector } from './vectors.js';

/** One more than the highest id of a live row. */
export function extentOf({ segments }: TableStore): number {
  for (let number = segments.length - 1; number >= 0; number--) {
    const row = segments[number].live.lastIndexOf(LIVE);
    if (row >= 0) return (number << SEGMENT_BITS) + row + 1;
  }
  return 0;
}

/** The capacity to give `size` rows from the id `first` on, so that they can serve as a segment. */
export function capacityFor(first: number, size: number): number {
  return first === 0 ? size : Math.max(size, SEGMENT_ROWS);
}

/** Adds rows whose ids start at `first`, past all that the table has. They must be of its epoch and dictionaries. */
export function appendRows(table: TableStore, first: number, rows: Segment): void {
  const { segments } = table;
  const follows =
    first === segments.length << SEGMENT_BITS && (first === 0 || segments.at(-1)!.length === SEGMENT_ROWS);
  if (follows && rows.live.length <= SEGMENT_ROWS) {
    segments.push(rows);
    table.rowCount += rows.length - rows.free;
    table.free += rows.free;
    return;
  }
  for (let row = 0; row < rows.length; row++) {
    if (rows.live[row] !== LIVE) continue;
    table.claim(first + row);
    rows.columns.forEach((vector, slot) => vector && table.write(first + row, slot, vector.get(row)));
  }
}

/** Gives `rows` of a new vector their stretches of `text`. */
export function setPackedStrings(
  vector: StringVector,
  text: string,
  offsets: Int32Array,
  rows: readonly number[],
): void {
  if (text.length >= rows.length * PACKED_LENGTH) {
    vector.text = text;
    vector.offsets = offsets;
    return;
  }
  const loose = NO_STRINGS.slice(0, vector.capacity);
  vector.loose = loose;
  for (const row of rows) loose[row] = text.substring(offsets[row], offsets[row + 1]);
}
