// The cursor with which generated code does an index lookup or range scan. It gives the row ids of a range of keys, in
// the index's order.

import type { Value } from '../types/types.js';
import type { BTree } from './btree.js';
import { NO_ENTRIES, type Entries, type TreeNode } from './tree-node.js';

/**
 * Walks a range of an index: equal values for its first columns, then bounds on the next. The tree must not change
 * meanwhile.
 *
 * @example
 * for (let id = cursor.on(index).equal(7).from(10, true).first(); id >= 0; id = cursor.next()) visit(id);
 */
export class IndexCursor {
  private readonly backward: boolean;
  private tree: BTree | null = null;
  private readonly prefix: Value[] = [null];
  private width = 0;
  private ranged = false;
  private low: Value | undefined = undefined;
  private lowIncluded = false;
  private high: Value = null;
  private highIncluded = false;
  private leaf: TreeNode | null = null;
  /** The leaf's entries, which stay readable even if the leaf is evicted. */
  private entries: Entries = NO_ENTRIES;
  /** Where in `entries` the current row id stands, and the last of this leaf's that is in range. */
  private at = 0;
  private last = 0;
  private step = 0;
  private more = false;

  constructor(backward: boolean) {
    this.backward = backward;
  }

  on(tree: BTree): this {
    this.tree = tree;
    this.width = 0;
    this.ranged = false;
    return this;
  }

  equal(value: Value): this {
    this.prefix[this.width++] = value;
    return this;
  }

  /** Any range leaves NULL out. */
  notNull(): this {
    if (this.ranged) return this;
    this.ranged = true;
    this.low = undefined;
    this.high = null;
    this.highIncluded = false;
    return this;
  }

  from(value: Value, included: boolean): this {
    this.notNull();
    this.low = value;
    this.lowIncluded = included;
    return this;
  }

  to(value: Value, included: boolean): this {
    this.notNull();
    this.high = value;
    this.highIncluded = included;
    return this;
  }

  /** The first row id, or -1. */
  first(): number {
    const tree = this.tree!;
    const length = this.loadEdge(this.backward);
    if (!this.ranged && !this.backward) return this.enterRun(tree.seek(length, false, false));
    return this.enter(tree.seek(length, this.isAfter(this.backward, length), this.backward));
  }

  next(): number {
    if (this.at === this.last) return this.more ? this.nextLeaf() : -1;
    this.at += this.step;
    return this.entries[this.at] | 0;
  }

  private nextLeaf(): number {
    const tree = this.tree!;
    tree.keyFrom(this.leaf!.load(), (this.at + 1) / tree.stride - 1);
    return this.enter(tree.seek(tree.width + 1, !this.backward, this.backward));
  }

  /** Like `enter`, for the entries that equal the key which is still loaded. A join does this for each row. */
  private enterRun(index: number): number {
    const tree = this.tree!;
    const { leaf, stride } = tree;
    const end = index < 0 ? index : tree.endOfRun(leaf, index, this.width);
    if (end === index) return -1;
    this.more = end === leaf.count;
    this.leaf = leaf;
    this.entries = leaf.entries;
    this.at = (index + 1) * stride - 1;
    this.last = end * stride - 1;
    this.step = stride;
    return this.entries[this.at] | 0;
  }

  /** Starts on the tree's current leaf. */
  private enter(index: number): number {
    if (index < 0) return -1;
    const { backward } = this;
    const tree = this.tree!;
    const { leaf, stride } = tree;
    const length = this.loadEdge(!backward);
    let last: number;
    if (backward) {
      last = tree.bound(leaf, 0, length, this.isAfter(false, length));
      if (last > index) return -1;
      this.more = last === 0;
    } else {
      last = tree.bound(leaf, index, length, this.isAfter(true, length)) - 1;
      if (last < index) return -1;
      this.more = last === leaf.count - 1;
    }
    this.leaf = leaf;
    this.entries = leaf.entries;
    this.at = (index + 1) * stride - 1;
    this.last = (last + 1) * stride - 1;
    this.step = backward ? -stride : stride;
    return this.entries[this.at] | 0;
  }

  /** Loads the range's start or end, in the tree's order, as its key, and returns that key's length. */
  private loadEdge(end: boolean): number {
    const { width } = this;
    const tree = this.tree!;
    for (let column = 0; column < width; column++) tree.key(column, this.prefix[column]);
    if (!this.ranged) return width;
    const value = end !== tree.shape.descending[width] ? this.high : this.low;
    if (value === undefined) return width;
    tree.key(width, value);
    return width + 1;
  }

  /** Whether that edge lies after the entries that equal its key. */
  private isAfter(end: boolean, length: number): boolean {
    if (length === this.width) return end;
    return end === (end !== this.tree!.shape.descending[this.width] ? this.highIncluded : this.lowIncluded);
  }
}
