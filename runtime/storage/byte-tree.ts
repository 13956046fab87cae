// The B+tree for indexes with a string or a `bigint` in their keys. Keys are normalized to bytes (key-encoding.ts) and
// stored in the node, outside the JavaScript heap. An entry is four integers: the start and end of its key in the
// node's `keys`, its head, and the row id.
//
// The head is an abbreviated key: the four bytes that follow the prefix which all the node's keys share. A search compares
// heads, and reads a key only if they tie. Heads aren't in the file. A search works them out when it finds them missing.

import type { KeyFunction } from '../types/type-behaviour.js';
import { keyFunctionOf, type Value } from '../types/types.js';
import type { Epoch } from './block.js';
import { BTree, MAX_KEY_COLUMNS, mixWord, NODE_ENTRIES, type IndexShape } from './btree.js';
import { endOfColumn, KeyWriter } from './key-encoding.js';
import { copyBytes } from './text-bytes.js';
import { NO_HEADS, type Entries, type TreeNode } from './tree-node.js';

export const BYTE_TREE_STRIDE = 4;
/** A node with more key bytes than this is split, as long as both halves keep two entries. */
const NODE_KEY_BYTES = 1 << 13;
/** A search among so few entries doesn't work out missing heads. */
const FEW_ENTRIES = 4;

/** Before a leaf is searched, one in so many of its entries is prefetched. */
const PREFETCH_STRIDE = 8;
/** Takes the sum of what is prefetched, so that the loads aren't optimized away. */
const SINK = new Int32Array(1);

/** The loaded key, which all trees share. */
const KEY = new KeyWriter(256);
/** For each number of leading columns, how many bytes of the key they take. */
const PREFIX_BYTES = new Int32Array(MAX_KEY_COLUMNS + 2);
let loadedRowId = 0;
let isNullLoaded = false;
/** The last position at which the latest `bound` compared an entry and found the key, or -1. */
let matchedAt = -1;

export class ByteTree extends BTree {
  private readonly keyFunctions: readonly (KeyFunction | undefined)[] | null;

  constructor(epoch: Epoch, shape: IndexShape, root?: TreeNode) {
    super(epoch, shape, BYTE_TREE_STRIDE, root);
    this.keyFunctions = shape.keyedTypes?.map((type) => (type ? keyFunctionOf(type) : undefined)) ?? null;
  }

  /** Returns what the tree holds for a column's value: the value, or its comparison key. */
  held(column: number, value: Value): Value {
    const toKey = this.keyFunctions?.[column];
    return toKey && value !== null ? toKey(value as string) : value;
  }

  key(column: number, value: Value): this {
    KEY.length = PREFIX_BYTES[column];
    KEY.column(this.keyFunctions === null ? value : this.held(column, value), this.shape.descending[column]);
    PREFIX_BYTES[column + 1] = KEY.length;
    isNullLoaded = value === null || (column > 0 && isNullLoaded);
    return this;
  }

  keyRowId(rowId: number): void {
    PREFIX_BYTES[this.width + 1] = PREFIX_BYTES[this.width];
    loadedRowId = rowId;
  }

  /** Afterwards the key can be compared only as a whole, with or without its row id. */
  keyFrom(node: TreeNode, index: number): void {
    const start = node.entries[4 * index];
    const end = node.entries[4 * index + 1];
    KEY.length = 0;
    KEY.reserve(end - start);
    copyBytes(node.keys, start, end, KEY.bytes, 0);
    PREFIX_BYTES[this.width] = end - start;
    this.keyRowId(node.rowIdAt(index));
  }

  hashOfKey(): number {
    let hash = mixWord(0, loadedRowId);
    for (let at = 0; at < PREFIX_BYTES[this.width]; at++) hash = mixWord(hash, KEY.bytes[at]);
    return hash;
  }

  bound(node: TreeNode, from: number, length: number, after: boolean): number {
    const entries = node.entries as Int32Array;
    const { keys } = node;
    const key = KEY.bytes;
    const size = PREFIX_BYTES[length];
    const hasRowId = length > this.width;
    let low = from;
    let high = node.count;
    matchedAt = -1;
    if (node.prefixBytes === NO_HEADS && high - low > FEW_ENTRIES) computeHeads(node);
    if (low >= high) return low;
    // An entry whose head is between these two may match the key.
    let leastHead = -0x80000000;
    let greatestHead = 0x7fffffff;
    let shared = 0;
    if (node.prefixBytes !== NO_HEADS) {
      if (node.nodes === null && high - low > PREFETCH_STRIDE) prefetch(entries, keys, low, high);
      const start = entries[4 * low];
      for (const end = node.prefixBytes < size ? node.prefixBytes : size; shared < end; shared++)
        if (keys[start + shared] !== key[shared]) return keys[start + shared] < key[shared] ? high : low;
      leastHead = headOf(key, shared, size);
      greatestHead = size - shared < 4 ? (leastHead ^ (-1 >>> (8 * (size - shared)))) | 0 : leastHead;
    }
    // Every entry between the two ends shares with the key at least the bytes that both ends do.
    let sharedWithLow = shared;
    let sharedWithHigh = shared;
    while (low < high) {
      const middle = (low + high) >> 1;
      const head = entries[4 * middle + 2];
      if (head < leastHead) {
        low = middle + 1;
        continue;
      }
      if (head > greatestHead) {
        high = middle;
        continue;
      }
      const start = entries[4 * middle];
      let at = sharedWithLow < sharedWithHigh ? sharedWithLow : sharedWithHigh;
      while (at < size && keys[start + at] === key[at]) at++;
      let before = after;
      if (at === size) matchedAt = middle;
      if (at < size) before = keys[start + at] < key[at];
      else if (hasRowId && entries[4 * middle + 3] !== loadedRowId) before = entries[4 * middle + 3] < loadedRowId;
      if (before) {
        low = middle + 1;
        sharedWithLow = at;
      } else {
        high = middle;
        sharedWithHigh = at;
      }
    }
    return low;
  }

  /** If the search of the leaf has compared the entry that it ends at, that isn't done again. */
  override find(): number {
    const index = this.seek(this.width, false, false);
    if (index < 0) return -1;
    return index === matchedAt || this.matches(this.leaf, index, this.width) ? this.leaf.rowIdAt(index) : -1;
  }

  matches(node: TreeNode, index: number, length: number): boolean {
    const entries = node.entries as Int32Array;
    const { keys } = node;
    const key = KEY.bytes;
    const start = entries[4 * index];
    const size = PREFIX_BYTES[length];
    if (entries[4 * index + 1] - start < size) return false;
    for (let at = size - 1; at >= 0; at--) if (keys[start + at] !== key[at]) return false;
    return length <= this.width || entries[4 * index + 3] === loadedRowId;
  }

  endOfRun(node: TreeNode, from: number, length: number): number {
    if (from >= node.count || !this.matches(node, from, length)) return from;
    if (from + 1 === node.count || !this.matches(node, from + 1, length)) return from + 1;
    return this.bound(node, from + 2, length, true);
  }

  compareEntries(a: TreeNode, aIndex: number, b: TreeNode, bIndex: number): number {
    const aStart = a.entries[4 * aIndex];
    const bStart = b.entries[4 * bIndex];
    const size = Math.min(a.entries[4 * aIndex + 1] - aStart, b.entries[4 * bIndex + 1] - bStart);
    for (let at = 0; at < size; at++) {
      const difference = a.keys[aStart + at] - b.keys[bStart + at];
      if (difference !== 0) return difference;
    }
    return a.rowIdAt(aIndex) - b.rowIdAt(bIndex);
  }

  repeatsFirstColumn({ entries, keys }: TreeNode, index: number): boolean {
    const start = entries[4 * index];
    const previous = entries[4 * (index - 1)];
    const size = endOfColumn(keys, start, this.shape.descending[0]) - start;
    for (let at = 0; at < size; at++) if (keys[start + at] !== keys[previous + at]) return false;
    return true;
  }

  withRoot(epoch: Epoch, root?: TreeNode): ByteTree {
    return new ByteTree(epoch, this.shape, root);
  }

  isFull(node: TreeNode): boolean {
    return node.count >= NODE_ENTRIES || (node.keyBytes > NODE_KEY_BYTES && node.count >= 4);
  }

  copyEntries(source: TreeNode, from: number, count: number, target: TreeNode, to: number): void {
    const { entries, keys } = source;
    let size = 0;
    for (let index = from; index < from + count; index++) size += entries[4 * index + 1] - entries[4 * index];
    this.openGap(target, to, count, size);
    target.prefixBytes = NO_HEADS;
    for (let at = 0; at < count; at++) {
      const entry = 4 * (from + at);
      fillEntry(target, to + at, keys, entries[entry], entries[entry + 1], entries[entry + 3]);
    }
  }

  /** Adds an entry at the end of a node, from an encoded key. */
  append(node: TreeNode, key: Uint8Array, start: number, end: number, rowId: number): void {
    this.openGap(node, node.count, 1, end - start);
    node.prefixBytes = NO_HEADS;
    fillEntry(node, node.count - 1, key, start, end, rowId);
  }

  protected removeEntries(node: TreeNode, from: number, count: number): void {
    const { entries } = node;
    for (let index = from; index < from + count; index++) node.keyBytes -= entries[4 * index + 1] - entries[4 * index];
    if (from + count < node.count) entries.copyWithin(4 * from, 4 * (from + count), 4 * node.count);
    node.count -= count;
    // After a split, the keys may share a longer prefix.
    if (count > 1 || node.count === 0) node.prefixBytes = NO_HEADS;
  }

  protected allocate(entries: number): Entries {
    return new Int32Array(entries * BYTE_TREE_STRIDE);
  }

  protected keyHasNull(): boolean {
    return isNullLoaded;
  }

  protected place(node: TreeNode, index: number): void {
    const size = PREFIX_BYTES[this.width];
    this.openGap(node, index, 1, size);
    fillEntry(node, index, KEY.bytes, 0, size, loadedRowId);
    if (node.prefixBytes === NO_HEADS) return;
    // Only a leaf's entries are placed, and only a new first or last key can shorten the shared prefix.
    const isAtEnd = index === 0 || index === node.count - 1;
    if (isAtEnd && sharedBytesOf(node, 0, node.count - 1) < node.prefixBytes) node.prefixBytes = NO_HEADS;
    else node.entries[4 * index + 2] = headOf(KEY.bytes, node.prefixBytes, size);
  }

  /** Comparing long keys costs too much to try a shortcut that may fail. */
  protected within(): boolean {
    return false;
  }

  protected override canMerge(left: TreeNode, right: TreeNode): boolean {
    return super.canMerge(left, right) && left.keyBytes + right.keyBytes <= NODE_KEY_BYTES * 0.75;
  }

  /** Makes room for `count` entries at `index`, whose keys take `size` bytes. */
  private openGap(node: TreeNode, index: number, count: number, size: number): void {
    if (node.keysEnd + size > node.keys.length) this.rebuildKeys(node, node.count + count, node.keyBytes + size);
    if (index < node.count) node.entries.copyWithin(4 * (index + count), 4 * index, 4 * node.count);
    node.count += count;
  }

  /** Moves a node's keys to a new array without garbage, sized for all the entries that the node has room for. */
  private rebuildKeys(node: TreeNode, count: number, size: number): void {
    const { entries, keys } = node;
    const expected = Math.min(NODE_KEY_BYTES, (size * entries.length) / (4 * count));
    node.keys = new Uint8Array(Math.ceil(Math.max(expected * 1.05, size * 1.25)));
    this.epoch.pool.allocated += Math.max(0, node.keys.length - keys.length);
    node.keysEnd = 0;
    node.keyBytes = 0;
    for (let index = 0; index < node.count; index++) {
      fillEntry(node, index, keys, entries[4 * index], entries[4 * index + 1], entries[4 * index + 3]);
    }
  }
}

/** Loads parts of a leaf that its search will need. These cache misses overlap, whereas the search's come one by one. */
function prefetch(entries: Int32Array, keys: Uint8Array, low: number, high: number): void {
  let sum = keys[entries[4 * low]];
  for (let index = low + PREFETCH_STRIDE; index < high; index += PREFETCH_STRIDE) sum ^= entries[4 * index + 2];
  SINK[0] = sum;
}

/** Sets an entry, and appends its key to the node's keys, which must have room. */
function fillEntry(node: TreeNode, index: number, key: Uint8Array, start: number, end: number, rowId: number): void {
  const entries = node.entries as Int32Array;
  copyBytes(key, start, end, node.keys, node.keysEnd);
  entries[4 * index] = node.keysEnd;
  node.keysEnd += end - start;
  node.keyBytes += end - start;
  entries[4 * index + 1] = node.keysEnd;
  entries[4 * index + 3] = rowId;
}

/** Returns up to four bytes as a signed integer that sorts as they do. Zeros stand for the bytes from `end` on. */
function headOf(bytes: Uint8Array, at: number, end: number): number {
  let head = 0;
  if (at + 4 <= end) head = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  else for (let shift = 24; at < end; at++, shift -= 8) head |= bytes[at] << shift;
  return head ^ -0x80000000;
}

/** Returns the length of the prefix that the keys of two entries share. */
function sharedBytesOf({ entries, keys }: TreeNode, first: number, last: number): number {
  const a = entries[4 * first];
  const b = entries[4 * last];
  const size = entries[4 * first + 1] - a;
  let shared = 0;
  while (shared < size && keys[a + shared] === keys[b + shared]) shared++;
  return shared;
}

function computeHeads(node: TreeNode): void {
  const entries = node.entries as Int32Array;
  // The first entry of an inner node is never compared, and may be out of order.
  const first = node.nodes === null ? 0 : 1;
  const prefixBytes = sharedBytesOf(node, first, node.count - 1);
  for (let at = 4 * first; at < 4 * node.count; at += 4)
    entries[at + 2] = headOf(node.keys, entries[at] + prefixBytes, entries[at + 1]);
  node.prefixBytes = prefixBytes;
}
