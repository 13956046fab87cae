import { compareValues } from '../operators/sorting.js';
import type { Value } from '../values/types.js';
import type { BTree, IndexShape } from './btree.js';
import { LIVE, ROW_MASK, SEGMENT_BITS, SEGMENT_ROWS } from './layout.js';
import { NumberTree } from './number-tree.js';
import type { Segment } from './segment.js';
import type { TableStore } from './table-store.js';
import { ValueTree } from './value-tree.js';
import { FloatVector, NO_NULLS, NO_STRINGS, PACKED_LENGTH, type StringVector } from './vectors.js';

// Puts a stored table together again without going row by row, and without sorting.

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
  const loose = (vector.loose = NO_STRINGS.slice(0, vector.capacity));
  for (const row of rows) loose[row] = text.substring(offsets[row], offsets[row + 1]);
}

/** Builds an index from an id for each live row. Returns false if those aren't the live rows in the index's order. */
export function restoreIndex(table: TableStore, slot: number, shape: IndexShape, order: Int32Array): boolean {
  if (order.length === 0) {
    table.setIndex(slot, shape);
    return true;
  }
  if (!areLive(table, order)) return false;
  const isNarrow = (column: number): boolean =>
    table.layout[column] !== 'string' &&
    !table.segments.some(({ columns }) => columns[column] instanceof FloatVector && columns[column].wide !== null);
  const tree = (shape.columns.every(isNarrow) ? numberTree : valueTree)(table, shape, order);
  table.setIndex(slot, null);
  table.indexes[slot] = tree;
  return tree !== null;
}

function areLive(table: TableStore, rowIds: Int32Array): boolean {
  const extent = extentOf(table);
  const hasGaps = extent !== table.rowCount;
  for (let at = 0; at < rowIds.length; at++) {
    const rowId = rowIds[at];
    if (rowId < 0 || rowId >= extent || (hasGaps && !table.isLive(rowId))) return false;
  }
  return true;
}

function numberTree({ epoch, segments }: TableStore, shape: IndexShape, order: Int32Array): BTree | null {
  const tree = new NumberTree(epoch, shape);
  const keys = shape.columns.map((slot, column) => {
    const vectors = segments.map(({ columns }) => columns[slot] as FloatVector);
    return {
      values: vectors.map(({ values }) => values),
      nulls: vectors.some(({ nulls }) => nulls !== NO_NULLS) ? vectors.map(({ nulls }) => nulls) : null,
      descending: shape.descending[column],
    };
  });
  let previous: Float64Array = new Float64Array(tree.stride).fill(-Infinity);
  let ordered = true;
  tree.fill(order.length, (leaf, first, size) => {
    const entries = leaf as Float64Array;
    fillLeaf(entries, keys, order, first, size);
    ordered &&= ascends(previous, entries, keys.length + 1);
    previous = entries;
  });
  return ordered ? tree : null;
}

/** One column of an index, by segment. */
interface KeyColumn {
  readonly values: readonly Float64Array[];
  readonly nulls: readonly Uint8Array[] | null;
  readonly descending: boolean;
}

function fillLeaf(
  entries: Float64Array,
  keys: readonly KeyColumn[],
  order: Int32Array,
  first: number,
  size: number,
): void {
  const stride = keys.length + 1;
  for (let column = 0; column < keys.length; column++) {
    const { values, nulls, descending } = keys[column];
    for (let at = 0; at < size; at++) {
      const rowId = order[first + at];
      entries[at * stride + column] = values[rowId >> SEGMENT_BITS][rowId & ROW_MASK];
    }
    for (let at = 0; nulls !== null && at < size; at++) {
      const rowId = order[first + at];
      if (nulls[rowId >> SEGMENT_BITS][rowId & ROW_MASK] !== 0) entries[at * stride + column] = Infinity;
    }
    for (let at = column; descending && at < entries.length; at += stride) entries[at] = 0 - entries[at];
  }
  for (let at = 0; at < size; at++) entries[at * stride + keys.length] = order[first + at];
}

/** Whether a leaf's entries rise strictly, from the last of the leaf before. */
function ascends(previous: Float64Array, entries: Float64Array, stride: number): boolean {
  for (let at = stride; at < entries.length; at += stride) {
    if (!precedes(entries, at - stride, entries, at, stride)) return false;
  }
  return precedes(previous, previous.length - stride, entries, 0, stride);
}

function precedes(left: Float64Array, from: number, right: Float64Array, to: number, stride: number): boolean {
  let column = 0;
  while (column < stride - 1 && left[from + column] === right[to + column]) column++;
  return left[from + column] < right[to + column];
}

function valueTree({ epoch, segments }: TableStore, shape: IndexShape, order: Int32Array): BTree | null {
  const tree = new ValueTree(epoch, shape);
  const { width, stride } = tree;
  const previous = new Array<Value>(width).fill(null);
  let ordered = true;
  tree.fill(order.length, (entries, first, size) => {
    for (let at = 0; at < size; at++) {
      const rowId = order[first + at];
      const { columns } = segments[rowId >> SEGMENT_BITS];
      let sign = first + at === 0 ? -1 : 0;
      for (let column = 0; column < width; column++) {
        const value = columns[shape.columns[column]]!.get(rowId & ROW_MASK);
        sign ||= compareValues(previous[column], value) * (shape.descending[column] ? -1 : 1);
        entries[at * stride + column] = previous[column] = value;
      }
      entries[at * stride + width] = rowId;
      if ((sign || order[first + at - 1] - rowId) >= 0) ordered = false;
    }
  });
  return ordered ? tree : null;
}
