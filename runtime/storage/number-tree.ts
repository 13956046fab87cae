// The B+tree for indexes whose keys are all numbers or booleans. An entry is the key's columns and the row id, as doubles.
// NULL is Infinity, and a descending column is negated. The tree holds no `bigint`: a table that gets one switches to a
// byte tree. It may be searched for one, which rounds to a number beyond all that it holds.

import type { Value } from '../types/types.js';
import type { Epoch } from './block.js';
import { BTree, MAX_KEY_COLUMNS, mixWord, NODE_ENTRIES, type IndexShape } from './btree.js';
import type { Entries, TreeNode } from './tree-node.js';

/** The loaded key, which all trees share. */
const KEY = new Float64Array(MAX_KEY_COLUMNS + 1);
const KEY_WORDS = new Int32Array(KEY.buffer);

export class NumberTree extends BTree {
  /** A bit for each descending column. */
  private readonly negated: number;

  constructor(epoch: Epoch, shape: IndexShape, root?: TreeNode) {
    super(epoch, shape, shape.columns.length + 1, root);
    this.negated = shape.descending.reduce((bits, descending, column) => bits | (Number(descending) << column), 0);
  }

  key(column: number, value: Value): this {
    if (typeof value === 'number') KEY[column] = value;
    else KEY[column] = value === null ? Infinity : Number(value);
    if (this.negated !== 0 && (this.negated >> column) & 1) KEY[column] = 0 - KEY[column];
    return this;
  }

  keyRowId(rowId: number): void {
    KEY[this.width] = rowId;
  }

  keyFrom(node: TreeNode, index: number): void {
    for (let column = 0; column < this.stride; column++) KEY[column] = node.entries[index * this.stride + column];
  }

  hashOfKey(): number {
    let hash = 0;
    for (let column = 0; column < this.stride; column++) {
      // Adding 0 turns -0 into 0.
      KEY[column] += 0;
      hash = mixWord(mixWord(hash, KEY_WORDS[2 * column]), KEY_WORDS[2 * column + 1]);
    }
    return hash;
  }

  bound(node: TreeNode, from: number, length: number, after: boolean): number {
    const entries = node.entries as Float64Array;
    const { stride } = this;
    const first = KEY[0];
    let low = from;
    let high = node.count;
    if (low >= high) return low;
    if (length === 0) return after ? high : low;
    const least = entries[low * stride];
    const greatest = entries[(high - 1) * stride];
    if (first > greatest) return high;
    if (first < least) return low;
    // Keys tend to be evenly spread, so guess the place and look next to it before halving. NaN guesses `low`.
    let middle = low + ((((first - least) / (greatest - least)) * (high - 1 - low)) | 0);
    if (middle >= high) middle = high - 1;
    for (let reach = 1; low < high;) {
      const at = middle * stride;
      let before = entries[at] < first;
      if (entries[at] === first) {
        let column = 1;
        while (column < length && entries[at + column] === KEY[column]) column++;
        before = column === length ? after : entries[at + column] < KEY[column];
      }
      if (before) low = middle + 1;
      else high = middle;
      middle = before ? middle + reach : middle - reach;
      reach = reach === 1 ? 4 : 1024;
      if (middle < low || middle >= high) middle = (low + high) >> 1;
    }
    return low;
  }

  matches(node: TreeNode, index: number, length: number): boolean {
    const entries = node.entries as Float64Array;
    const at = index * this.stride;
    for (let column = 0; column < length; column++) if (entries[at + column] !== KEY[column]) return false;
    return true;
  }

  endOfRun(node: TreeNode, from: number, length: number): number {
    const entries = node.entries as Float64Array;
    const { stride } = this;
    let end = from;
    if (length === 1) for (const key = KEY[0]; end < node.count && entries[end * stride] === key;) end++;
    else while (end < node.count && this.matches(node, end, length)) end++;
    return end;
  }

  compareEntries(a: TreeNode, aIndex: number, b: TreeNode, bIndex: number): number {
    const { stride } = this;
    for (let column = 0; column < stride; column++) {
      const left = a.entries[aIndex * stride + column];
      const right = b.entries[bIndex * stride + column];
      if (left !== right) return left < right ? -1 : 1;
    }
    return 0;
  }

  repeatsFirstColumn({ entries }: TreeNode, index: number): boolean {
    return entries[index * this.stride] === entries[(index - 1) * this.stride];
  }

  withRoot(epoch: Epoch, root?: TreeNode): NumberTree {
    return new NumberTree(epoch, this.shape, root);
  }

  isFull(node: TreeNode): boolean {
    return node.count >= NODE_ENTRIES;
  }

  copyEntries(source: TreeNode, from: number, count: number, target: TreeNode, to: number): void {
    const { stride } = this;
    const entries = target.entries as Float64Array;
    const sources = source.entries as Float64Array;
    if (to < target.count) entries.copyWithin((to + count) * stride, to * stride, target.count * stride);
    for (let at = 0; at < count * stride; at++) entries[to * stride + at] = sources[from * stride + at];
    target.count += count;
  }

  protected removeEntries(node: TreeNode, from: number, count: number): void {
    const { stride } = this;
    if (from + count < node.count) node.entries.copyWithin(from * stride, (from + count) * stride, node.count * stride);
    node.count -= count;
  }

  protected allocate(entries: number): Entries {
    return new Float64Array(entries * this.stride);
  }

  protected keyHasNull(): boolean {
    for (let column = 0; column < this.width; column++) if (Math.abs(KEY[column]) === Infinity) return true;
    return false;
  }

  protected place(node: TreeNode, index: number): void {
    const entries = node.entries as Float64Array;
    const { stride } = this;
    const at = index * stride;
    if (index < node.count) entries.copyWithin(at + stride, at, node.count * stride);
    for (let column = 0; column < stride; column++) entries[at + column] = KEY[column];
    node.count++;
  }

  protected within(leaf: TreeNode): boolean {
    const entries = leaf.entries as Float64Array;
    if (leaf.count < 2 || leaf.nodes !== null) return false;
    return KEY[0] > entries[0] && KEY[0] < entries[(leaf.count - 1) * this.stride];
  }
}
