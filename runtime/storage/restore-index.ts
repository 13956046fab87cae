// Rebuilds an index that was read from the database file. The file holds only the row ids in key order, so the B+tree
// is filled from those without sorting, when a statement first uses the index.

import { compareValues } from '../types/sorting.js';
import type { Value } from '../types/types.js';
import type { BTree, IndexShape, TreeNode } from './btree.js';
import { buildNumberTree, buildValueTree } from './build-index.js';
import { LIVE, ROW_MASK, SEGMENT_BITS } from './layout.js';
import { NumberTree } from './number-tree.js';
import { Segment } from './segment.js';
import type { TableStore } from './table-store.js';
import { ValueTree } from './value-tree.js';
import { type FloatVector, NO_NULLS } from './vectors.js';

/**
 * A version of the table with an index whose `order`, an id for each live row, spares it the sorting. Its tree is
 * filled on first use, as that costs more than reading the rows, so the version given must never be written again.
 */
export function withStoredIndex(table: TableStore, slot: number, shape: IndexShape, order: Int32Array): TableStore {
  const tree = new (table.hasNumberKeys(shape) ? NumberTree : ValueTree)(table.epoch, shape);
  if (order.length > 0) tree.deferred = rootOf.bind(null, tree, keysOnly(table.segments, shape), order);
  const copy = table.copy();
  copy.setIndex(slot, null);
  copy.indexes[slot] = tree;
  return copy;
}

/** An index that is never used must not keep old versions of the other columns alive. */
function keysOnly(segments: readonly Segment[], shape: IndexShape): Segment[] {
  return segments.map(({ epoch, columns, live, length }) => {
    const keys = new Segment(epoch, [], live);
    for (const slot of shape.columns) keys.columns[slot] = columns[slot];
    keys.length = length;
    return keys;
  });
}

/** It runs amid a statement, where it is too late to refuse the file. The rows alone decide, so a wrong order is sorted. */
function rootOf(tree: BTree, segments: readonly Segment[], order: Int32Array): TreeNode {
  const { epoch, shape } = tree;
  const [fill, build] = tree instanceof NumberTree ? [numberTree, buildNumberTree] : [valueTree, buildValueTree];
  const filled = areLive(segments, order) ? fill(epoch, shape, segments, order) : null;
  return (filled ?? build(epoch, shape, segments, order.length)).root;
}

function areLive(segments: readonly Segment[], rowIds: Int32Array): boolean {
  for (let at = 0; at < rowIds.length; at++) {
    if (segments[rowIds[at] >> SEGMENT_BITS]?.live[rowIds[at] & ROW_MASK] !== LIVE) return false;
  }
  return true;
}

function numberTree(epoch: number, shape: IndexShape, segments: readonly Segment[], order: Int32Array): BTree | null {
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

function valueTree(epoch: number, shape: IndexShape, segments: readonly Segment[], order: Int32Array): BTree | null {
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
        entries[at * stride + column] = value;
        previous[column] = value;
      }
      entries[at * stride + width] = rowId;
      if ((sign || order[first + at - 1] - rowId) >= 0) ordered = false;
    }
  });
  return ordered ? tree : null;
}
