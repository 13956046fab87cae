// Builds an index over a table's existing rows, by sorting the row ids and filling a B+tree from the bottom up.
// `TableStore.setIndex` calls it, as for CREATE INDEX.

import { sortRows } from '../types/row-order.js';
import { compareValues, sortByNumbers, type RowComparator } from '../types/sorting.js';
import type { Value } from '../types/types.js';
import type { BTree, IndexShape } from './btree.js';
import { LIVE, ROW_MASK, SEGMENT_BITS } from './layout.js';
import { NumberTree } from './number-tree.js';
import type { Segment } from './segment.js';
import { ValueTree } from './value-tree.js';
import { NO_NULLS, type FloatVector } from './vectors.js';

export function liveRowIds(segments: readonly Segment[], count: number): Int32Array {
  const rowIds = new Int32Array(count);
  let at = 0;
  for (let number = 0; number < segments.length; number++) {
    const { live, length } = segments[number];
    for (let row = 0; row < length; row++) if (live[row] === LIVE) rowIds[at++] = (number << SEGMENT_BITS) | row;
  }
  return rowIds;
}

/** A column's keys by row id, in the form that a `NumberTree` holds. */
function numbersOf(segments: readonly Segment[], slot: number, descending: boolean): Float64Array {
  const last = segments.length - 1;
  const keys = new Float64Array((last << SEGMENT_BITS) + segments[last].length);
  segments.forEach(({ columns, length }, number) => {
    const { values, nulls } = columns[slot] as FloatVector;
    const base = number << SEGMENT_BITS;
    keys.set(values.subarray(0, length), base);
    if (nulls !== NO_NULLS) for (let row = 0; row < length; row++) if (nulls[row] !== 0) keys[base + row] = Infinity;
  });
  return descending ? keys.map((key) => 0 - key) : keys;
}

export function buildNumberTree(epoch: number, shape: IndexShape, segments: readonly Segment[], count: number): BTree {
  const tree = new NumberTree(epoch, shape);
  if (count === 0) return tree;
  const keys = shape.columns.map((slot, column) => numbersOf(segments, slot, shape.descending[column]));
  const order = sortByNumbers(liveRowIds(segments, count), keys);
  const { width, stride } = tree;
  tree.fill(count, (entries, first, size) => {
    for (let column = 0; column < width; column++) {
      const key = keys[column];
      for (let at = 0; at < size; at++) entries[at * stride + column] = key[order[first + at]];
    }
    for (let at = 0; at < size; at++) entries[at * stride + width] = order[first + at];
  });
  return tree;
}

export function buildValueTree(epoch: number, shape: IndexShape, segments: readonly Segment[], count: number): BTree {
  const tree = new ValueTree(epoch, shape);
  const rowIds = liveRowIds(segments, count);
  const keys = shape.columns.map((slot) =>
    Array.from(rowIds, (rowId): Value => segments[rowId >> SEGMENT_BITS].columns[slot]!.get(rowId & ROW_MASK)),
  );
  const { width, stride } = tree;
  const compare: RowComparator = (a, b) => {
    for (let column = 0; column < width; column++) {
      const sign = compareValues(keys[column][a], keys[column][b]);
      if (sign !== 0) return shape.descending[column] ? -sign : sign;
    }
    return 0;
  };
  const columns = shape.descending.map((descending, at) => ({ values: keys[at], descending, nullsFirst: descending }));
  const order = sortRows(count, compare, columns);
  tree.fill(count, (entries, first, size) => {
    for (let at = 0; at < size; at++) {
      for (let column = 0; column < width; column++) entries[at * stride + column] = keys[column][order[first + at]];
      entries[at * stride + width] = rowIds[order[first + at]];
    }
  });
  return tree;
}
