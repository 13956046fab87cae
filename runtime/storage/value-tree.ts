// The B+tree for an index with a string or bigint in its key. It keeps its entries in ordinary arrays. Indexes on
// numbers alone use the faster NumberTree.

import type { Value } from '../types/types.js';
import { BTree, MAX_KEY_COLUMNS, type Entries, type IndexShape, type TreeNode } from './btree.js';

const KEY = new Array<Value>(MAX_KEY_COLUMNS + 1).fill(null);

/** A tree for keys of any type. */
export class ValueTree extends BTree {
  private readonly descending: readonly boolean[];

  constructor(epoch: number, shape: IndexShape, root?: TreeNode) {
    super(epoch, shape, 64, root);
    this.descending = [...shape.descending, false];
  }

  key(column: number, value: Value): this {
    KEY[column] = value;
    return this;
  }

  load(entries: Entries, index: number): void {
    for (let column = 0; column < this.stride; column++) KEY[column] = entries[index * this.stride + column];
  }

  bound(node: TreeNode, from: number, length: number, after: boolean): number {
    const entries = node.entries as Value[];
    let low = from;
    let high = node.count;
    while (low < high) {
      const middle = (low + high) >> 1;
      const at = middle * this.stride;
      let column = 0;
      while (column < length && entries[at + column] === KEY[column]) column++;
      let before = after;
      if (column < length) {
        const entry = entries[at + column];
        const key = KEY[column];
        before = (key === null || (entry !== null && entry < key)) !== this.descending[column];
      }
      if (before) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  matches(node: TreeNode, index: number, length: number): boolean {
    const entries = node.entries as Value[];
    const at = index * this.stride;
    for (let column = 0; column < length; column++) if (entries[at + column] !== KEY[column]) return false;
    return true;
  }

  endOfRun(node: TreeNode, from: number, length: number): number {
    let end = from;
    while (end < node.count && this.matches(node, end, length)) end++;
    return end;
  }

  copy(epoch: number): ValueTree {
    const copy = new ValueTree(epoch, this.shape, this.root);
    copy.leaf = this.leaf;
    return copy;
  }

  protected allocate(entries: number): Entries {
    return new Array<Value>(entries * this.stride).fill(null);
  }

  protected keyHasNull(): boolean {
    for (let column = 0; column < this.width; column++) if (KEY[column] === null) return true;
    return false;
  }

  protected place(node: TreeNode, index: number): void {
    const entries = node.entries as Value[];
    this.move(entries, index, entries, index + 1, node.count - index);
    for (let column = 0; column < this.stride; column++) entries[index * this.stride + column] = KEY[column];
  }

  protected move(source: Value[], from: number, target: Value[], to: number, count: number): void {
    const shift = (to - from) * this.stride;
    const start = from * this.stride;
    const end = start + count * this.stride;
    if (shift > 0) for (let at = end - 1; at >= start; at--) target[at + shift] = source[at];
    else for (let at = start; at < end; at++) target[at + shift] = source[at];
  }

  /** Comparing strings costs too much to try a shortcut that may fail. */
  protected within(): boolean {
    return false;
  }
}
