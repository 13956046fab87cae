// Builds an index from a table's rows, for CREATE INDEX and whatever else rewrites a table. The keys are sorted in
// memory if they fit. Otherwise this is an external merge sort: each batch of rows becomes a sorted run in the temporary
// file, and the runs are merged into the tree.

import { sortByNumbers } from '../types/sorting.js';
import { Epoch } from './block.js';
import { NODE_ENTRIES, type BTree } from './btree.js';
import { ByteTree } from './byte-tree.js';
import { KeyWriter } from './key-encoding.js';
import { LIVE, SEGMENT_BITS, SEGMENT_ROWS } from './layout.js';
import { NO_NULLS } from './null-flags.js';
import type { FloatVector } from './number-vectors.js';
import type { Segment } from './segment.js';
import { sortKeys } from './sort-keys.js';
import { StringVector } from './string-vector.js';
import { TreeBuilder } from './tree-builder.js';
import type { TreeNode } from './tree-node.js';

/** The memory that sorting takes for each row, besides its key. */
const SORT_BYTES_PER_ROW = 24;
/** With less cache than this for each row, a new index's nodes go to the file as they are finished. */
const CACHE_BYTES_PER_ROW = 256;
const MIN_BATCH_BYTES = 1 << 18;
const MAX_BATCH_BYTES = 1 << 29;

export interface Segments {
  readonly segmentCount: number;
  segment(number: number): Segment;
}

/** The sorted entries of some segments. `end` is the first segment that is left for the next batch. */
interface Batch {
  readonly end: number;
  /** Makes leaves of the tree's epoch. */
  leaves(tree: BTree): Iterable<TreeNode>;
}

/** Returns a tree like `empty`, with an entry for each live row. */
export function buildIndex(empty: BTree, table: Segments): BTree {
  if (table.segmentCount === 0) return empty;
  const { epoch } = empty;
  const { pager, cacheSize } = epoch.pool;
  const isLarge = pager !== null && cacheSize.isExceededBy(table.segmentCount * SEGMENT_ROWS * CACHE_BYTES_PER_ROW);
  const batchBytes = pager
    ? Math.min(MAX_BATCH_BYTES, Math.max(MIN_BATCH_BYTES, cacheSize.known / 2))
    : MAX_BATCH_BYTES;
  const sortBatch = empty instanceof ByteTree ? sortByteKeys : sortNumberKeys;
  const build = (home: Epoch, savesNodes: boolean, leaves: (tree: BTree) => Iterable<TreeNode>): BTree => {
    const tree = empty.withRoot(home.next());
    const builder = new TreeBuilder(tree, savesNodes);
    for (const leaf of leaves(tree)) builder.addLeaf(leaf);
    return builder.finish(home);
  };

  let batch = sortBatch(empty, table, 0, batchBytes);
  if (batch.end === table.segmentCount) return build(epoch, isLarge, batch.leaves);
  const temporary = new Epoch(epoch.pool.fork(), false);
  const runs = [build(temporary, pager !== null, batch.leaves)];
  while (batch.end < table.segmentCount) {
    batch = sortBatch(empty, table, batch.end, batchBytes);
    runs.push(build(temporary, pager !== null, batch.leaves));
  }
  return build(epoch, pager !== null, (tree) => mergeRuns(tree, runs));
}

function sortNumberKeys({ shape, width, stride }: BTree, table: Segments, first: number, batchBytes: number): Batch {
  const fitting = Math.floor(batchBytes / (SEGMENT_ROWS * (8 * width + SORT_BYTES_PER_ROW)));
  const end = Math.min(table.segmentCount, first + Math.max(1, fitting));
  const extent = ((end - first - 1) << SEGMENT_BITS) + table.segment(end - 1).length;
  // Rows are numbered from the batch's first segment.
  const keys = shape.columns.map(() => new Float64Array(extent));
  const rows = new Int32Array(extent);
  let count = 0;
  for (let number = first; number < end; number++) {
    const { columns, live, length, free } = table.segment(number);
    if (free === length) continue;
    const base = (number - first) << SEGMENT_BITS;
    for (let row = 0; row < length; row++) if (live[row] === LIVE) rows[count++] = base + row;
    keys.forEach((key, column) => {
      const { values, nulls } = (columns[shape.columns[column]] as FloatVector).load();
      key.set(values.subarray(0, length), base);
      if (nulls !== NO_NULLS) for (let row = 0; row < length; row++) if (nulls[row] !== 0) key[base + row] = Infinity;
      if (shape.descending[column]) for (let row = base; row < base + length; row++) key[row] = 0 - key[row];
    });
  }
  const order = sortByNumbers(rows.subarray(0, count), keys);
  const firstRowId = first << SEGMENT_BITS;
  function* leaves(tree: BTree): Generator<TreeNode> {
    for (let from = 0; from < count; from += NODE_ENTRIES) {
      const size = Math.min(NODE_ENTRIES, count - from);
      const leaf = tree.newNode(size, null);
      const entries = leaf.entries as Float64Array;
      for (let column = 0; column < width; column++) {
        const key = keys[column];
        for (let at = 0; at < size; at++) entries[at * stride + column] = key[order[from + at]];
      }
      for (let at = 0; at < size; at++) entries[at * stride + width] = firstRowId + order[from + at];
      leaf.count = size;
      yield leaf;
    }
  }
  return { end, leaves };
}

function sortByteKeys(empty: BTree, table: Segments, first: number, batchBytes: number): Batch {
  const { shape } = empty;
  const keys = new KeyWriter(256);
  let starts: Int32Array = new Int32Array(1);
  let rowIds: Int32Array = new Int32Array(0);
  let count = 0;
  let end = first;
  for (; end < table.segmentCount && keys.length + count * SORT_BYTES_PER_ROW < batchBytes; end++) {
    const { columns, live, length, free } = table.segment(end);
    if (free === length) continue;
    starts = withRoom(starts, count + length + 1);
    rowIds = withRoom(rowIds, count + length);
    const vectors = shape.columns.map((slot) => columns[slot]!.load());
    for (let row = 0; row < length; row++) {
      if (live[row] !== LIVE) continue;
      for (let column = 0; column < vectors.length; column++) {
        const vector = vectors[column];
        const isText = vector instanceof StringVector && !vector.isNullAt(row);
        const value = isText ? vector.scan(row, true) : vector.get(row);
        keys.column((empty as ByteTree).held(column, value), shape.descending[column]);
      }
      rowIds[count++] = (end << SEGMENT_BITS) | row;
      starts[count] = keys.length;
    }
  }
  const order = sortKeys(keys.bytes, starts, count);
  function* leaves(tree: BTree): Generator<TreeNode> {
    for (let at = 0; at < count;) {
      const leaf = tree.newNode(Math.min(NODE_ENTRIES, count - at), null);
      for (; at < count && !tree.isFull(leaf); at++) {
        const key = order[at];
        (tree as ByteTree).append(leaf, keys.bytes, starts[key], starts[key + 1], rowIds[key]);
      }
      yield leaf;
    }
  }
  return { end, leaves };
}

function withRoom(items: Int32Array, size: number): Int32Array {
  if (size <= items.length) return items;
  const larger = new Int32Array(Math.max(size, 2 * items.length));
  larger.set(items);
  return larger;
}

/** A position in a sorted run. */
interface RunCursor {
  readonly leaves: Iterator<TreeNode>;
  /** A copy of the current leaf, which reading the other runs cannot evict. */
  leaf: TreeNode;
  index: number;
}

/** Yields the entries of all runs in order, as leaves of `tree`. The runs' cursors form a binary heap. */
function* mergeRuns(tree: BTree, runs: readonly BTree[]): Generator<TreeNode> {
  const compare = (a: RunCursor, b: RunCursor): number => tree.compareEntries(a.leaf, a.index, b.leaf, b.index);
  const heap = runs
    .map((run): RunCursor => ({ leaves: run.leaves(), leaf: run.root, index: 0 }))
    .filter(nextLeaf)
    .sort(compare);
  let leaf = tree.newNode(NODE_ENTRIES, null);
  while (heap.length > 0) {
    if (tree.isFull(leaf)) {
      yield leaf;
      leaf = tree.newNode(NODE_ENTRIES, null);
    }
    let least = heap[0];
    tree.copyEntries(least.leaf, least.index++, 1, leaf, leaf.count);
    if (least.index === least.leaf.count && !nextLeaf(least)) least = heap.pop()!;
    if (heap.length === 0) break;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++;
      if (compare(least, heap[child]) < 0) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = least;
  }
  if (leaf.count > 0) yield leaf;
}

/** Moves a cursor to its run's next leaf, and returns whether there is one. */
function nextLeaf(cursor: RunCursor): boolean {
  const next = cursor.leaves.next();
  if (next.done || next.value.count === 0) return false;
  cursor.leaf = next.value.copy(next.value.epoch);
  cursor.index = 0;
  next.value.supersede();
  return true;
}
