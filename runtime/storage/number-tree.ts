// The B+tree for an index whose key columns are all numbers or booleans. It keeps its entries in Float64Arrays, and
// uses interpolation search within a node. Other indexes use a ValueTree.

import type { Representation, Value } from '../types/types.js';
import { BTree, MAX_KEY_COLUMNS, type Entries, type IndexShape, type TreeNode } from './btree.js';
import { ValueTree } from './value-tree.js';

const KEY = new Float64Array(MAX_KEY_COLUMNS + 1);

/**
 * A tree whose keys are all numbers or booleans, in typed arrays. NULL is Infinity, and a descending column is
 * negated. It holds no `bigint`, but may be searched for one, which rounds to beyond all that it holds.
 */
export class NumberTree extends BTree {
  /** A bit for each descending column. */
  private readonly negated: number;

  constructor(epoch: number, shape: IndexShape, root?: TreeNode) {
    super(epoch, shape, 128, root);
    this.negated = shape.descending.reduce((bits, descending, column) => bits | (Number(descending) << column), 0);
  }

  key(column: number, value: Value): this {
    if (typeof value === 'number') KEY[column] = value;
    else KEY[column] = value === null ? Infinity : Number(value);
    if (this.negated !== 0 && column < this.width && (this.negated >> column) & 1) KEY[column] = -KEY[column];
    return this;
  }

  load(entries: Entries, index: number): void {
    for (let column = 0; column < this.stride; column++) KEY[column] = entries[index * this.stride + column] as number;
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

  copy(epoch: number): NumberTree {
    const copy = new NumberTree(epoch, this.shape, this.root);
    copy.leaf = this.leaf;
    return copy;
  }

  /** The same entries in a tree that can hold any key. */
  widened(epoch: number, layout: readonly (Representation | null)[]): ValueTree {
    const { shape, stride, width } = this;
    const values: Value[] = [];
    for (const { entries, count } of this.leaves()) {
      for (let at = 0; at < count * stride; at++) {
        const column = at % stride;
        const key = (entries[at] as number) * (shape.descending[column] ? -1 : 1) + 0;
        const isBoolean = column < width && layout[shape.columns[column]] === 'boolean';
        if (key === Infinity) values.push(null);
        else values.push(isBoolean ? key === 1 : key);
      }
    }
    const tree = new ValueTree(epoch, shape);
    tree.fill(values.length / stride, (entries, first, count) => {
      for (let at = 0; at < count * stride; at++) entries[at] = values[first * stride + at];
    });
    return tree;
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
  }

  protected move(source: Float64Array, from: number, target: Float64Array, to: number, count: number): void {
    const { stride } = this;
    if (source === target) source.copyWithin(to * stride, from * stride, (from + count) * stride);
    else for (let at = 0; at < count * stride; at++) target[to * stride + at] = source[from * stride + at];
  }

  protected within(leaf: TreeNode): boolean {
    const entries = leaf.entries as Float64Array;
    return leaf.count > 1 && KEY[0] > entries[0] && KEY[0] < entries[(leaf.count - 1) * this.stride];
  }
}
