// The B+tree behind every index: search, insert, remove and bulk fill, with copy-on-write nodes (see store.ts).
// NumberTree and ValueTree supply the key comparisons. Generated code maintains the trees as it writes rows, and reads
// them through an IndexCursor.

import type { Value } from '../types/types.js';

export const MAX_KEY_COLUMNS = 32;

/** What an index is made of. Indexes of one shape on a table share a tree. */
export interface IndexShape {
  readonly columns: readonly number[];
  readonly descending: readonly boolean[];
}

export type Entries = Float64Array | Value[];

/**
 * An entry is the key's columns followed by the row id, so that no two are equal. An inner node has one for each
 * child, a lower bound of what is under it. The first child's bounds nothing, and is never compared.
 */
export class TreeNode {
  readonly epoch: number;
  entries: Entries;
  readonly children: TreeNode[] | null;
  count = 0;

  constructor(epoch: number, entries: Entries, children: TreeNode[] | null) {
    this.epoch = epoch;
    this.entries = entries;
    this.children = children;
  }
}

/**
 * A copy-on-write B+tree of row ids, with NULL as the highest key. Leaves aren't linked, as a link would make a write
 * copy every leaf. It holds duplicates even for a unique index, whose rule applies only at the end of a statement.
 *
 * Every operation works on the key that the last calls of `key` loaded.
 */
export abstract class BTree {
  readonly epoch: number;
  readonly shape: IndexShape;
  readonly width: number;
  readonly stride: number;
  protected readonly capacity: number;
  private top: TreeNode;
  /** Gives the root of a tree that was read from a file, when something first needs it. */
  deferred: (() => TreeNode) | null = null;
  /** Where the last `seek` ended. */
  leaf: TreeNode;

  constructor(epoch: number, shape: IndexShape, capacity: number, root?: TreeNode) {
    this.epoch = epoch;
    this.shape = shape;
    this.width = shape.columns.length;
    this.stride = this.width + 1;
    this.capacity = capacity;
    this.leaf = root ?? new TreeNode(epoch, this.allocate(0), null);
    this.top = this.leaf;
  }

  get root(): TreeNode {
    if (this.deferred !== null) {
      this.top = this.deferred();
      this.deferred = null;
    }
    return this.top;
  }

  set root(node: TreeNode) {
    this.top = node;
  }

  /** Loads one column of the key. */
  abstract key(column: number, value: Value): this;
  /** Loads an entry, with its row id, as the key. */
  abstract load(entries: Entries, index: number): void;
  /** The first position from `from` whose first `length` columns aren't below the key or, if `after`, are above it. */
  abstract bound(node: TreeNode, from: number, length: number, after: boolean): number;
  abstract matches(node: TreeNode, index: number, length: number): boolean;
  /** The first position from `from` whose first `length` columns aren't the key's. */
  abstract endOfRun(node: TreeNode, from: number, length: number): number;
  abstract copy(epoch: number): BTree;
  protected abstract allocate(entries: number): Entries;
  protected abstract keyHasNull(): boolean;
  /** Opens a gap in a leaf and puts the key there. */
  protected abstract place(node: TreeNode, index: number): void;
  protected abstract move(source: Entries, from: number, target: Entries, to: number, count: number): void;
  /** Whether the key's first column lies strictly between the leaf's ends. */
  protected abstract within(leaf: TreeNode): boolean;

  /**
   * Sets `leaf` and returns the index in it of the first entry past the bound or, going `backward`, of the last one
   * before it. Returns -1 if there is none.
   */
  seek(length: number, after: boolean, backward: boolean): number {
    let node = this.leaf;
    let neighbour: TreeNode | null = null;
    // A join tends to look up keys that are close together.
    if (length === 0 || !this.within(node)) {
      node = this.root;
      for (let children = node.children; children !== null; children = node.children) {
        const child = this.bound(node, 1, length, after) - 1;
        if (backward ? child > 0 : child + 1 < node.count) neighbour = children[backward ? child - 1 : child + 1];
        node = children[child];
      }
      this.leaf = node;
    }
    const index = this.bound(node, 0, length, after);
    if (backward ? index > 0 : index < node.count) return backward ? index - 1 : index;
    if (neighbour === null) return -1;
    node = neighbour;
    while (node.children !== null) node = node.children[backward ? node.count - 1 : 0];
    this.leaf = node;
    return backward ? node.count - 1 : 0;
  }

  /** The first row with the whole key, or -1. */
  find(): number {
    const index = this.seek(this.width, false, false);
    if (index < 0 || !this.matches(this.leaf, index, this.width)) return -1;
    return (this.leaf.entries[index * this.stride + this.width] as number) | 0;
  }

  /** If `unique`, returns whether another row has the same key, in which nothing is NULL. */
  insert(rowId: number, unique: boolean): boolean {
    const { stride, width, capacity } = this;
    this.key(width, rowId);
    let node = this.own(this.root);
    this.root = node;
    if (node.count === capacity) {
      node = new TreeNode(this.epoch, this.allocate(capacity), [node]);
      this.root = node;
      node.count = 1;
    }
    let rightmost = true;
    for (let children = node.children; children !== null; children = node.children) {
      let index = this.bound(node, 1, stride, true) - 1;
      if (children[index].epoch !== this.epoch) children[index] = this.own(children[index]);
      if (children[index].count === capacity) {
        this.split(node, index, rightmost && index === node.count - 1);
        index = this.bound(node, 1, stride, true) - 1;
      }
      rightmost &&= index === node.count - 1;
      node = children[index];
    }
    this.leaf = node;
    const index = this.bound(node, 0, stride, true);
    let duplicate = false;
    if (unique && !this.keyHasNull()) {
      if (index === 0 || (index === node.count && !rightmost)) duplicate = this.find() >= 0;
      else duplicate = this.matches(node, index - 1, width) || (index < node.count && this.matches(node, index, width));
    }
    if (node.entries.length === node.count * stride) this.reserve(node, Math.min(capacity, node.count * 4 + 2));
    this.place(node, index);
    node.count++;
    return duplicate;
  }

  remove(rowId: number): void {
    this.key(this.width, rowId);
    this.root = this.own(this.root);
    this.removeUnder(this.root);
    while (this.root.children !== null && this.root.count === 1) this.root = this.root.children[0];
    this.leaf = this.root;
    while (this.leaf.children !== null) this.leaf = this.leaf.children[0];
  }

  /** Fills an empty tree with `count` entries, which `write` puts into each leaf in order. */
  fill(count: number, write: (entries: Entries, first: number, count: number) => void): void {
    const { capacity, epoch } = this;
    let level: TreeNode[] = [];
    for (let first = 0; first < count; first += capacity) {
      const size = Math.min(capacity, count - first);
      const leaf = new TreeNode(epoch, this.allocate(size), null);
      leaf.count = size;
      write(leaf.entries, first, size);
      level.push(leaf);
    }
    if (count === 0) return;
    this.leaf = level[0];
    while (level.length > 1) {
      const parents: TreeNode[] = [];
      for (let first = 0; first < level.length; first += capacity) {
        const children = level.slice(first, first + capacity);
        const parent = new TreeNode(epoch, this.allocate(capacity), children);
        for (const child of children) this.move(child.entries, 0, parent.entries, parent.count++, 1);
        parents.push(parent);
      }
      level = parents;
    }
    this.root = level[0];
  }

  *leaves(node = this.root): Generator<TreeNode> {
    if (node.children === null) yield node;
    else for (const child of node.children) yield* this.leaves(child);
  }

  private own(node: TreeNode): TreeNode {
    if (node.epoch === this.epoch) return node;
    const copy = new TreeNode(this.epoch, node.entries.slice(), node.children && node.children.slice());
    copy.count = node.count;
    return copy;
  }

  private reserve(node: TreeNode, capacity: number): void {
    const entries = this.allocate(capacity);
    this.move(node.entries, 0, entries, 0, node.count);
    node.entries = entries;
  }

  private split(parent: TreeNode, index: number, rightmost: boolean): void {
    const left = parent.children![index];
    // Rows usually arrive in key order, and would leave every node half empty.
    const appending = rightmost && this.bound(left, left.count - 1, this.stride, true) === left.count;
    const kept = appending ? left.count - 1 : left.count >> 1;
    const right = new TreeNode(this.epoch, this.allocate(this.capacity), left.children && left.children.splice(kept));
    right.count = left.count - kept;
    this.move(left.entries, kept, right.entries, 0, right.count);
    left.count = kept;
    this.move(parent.entries, index + 1, parent.entries, index + 2, parent.count - index - 1);
    this.move(right.entries, 0, parent.entries, index + 1, 1);
    parent.children!.splice(index + 1, 0, right);
    parent.count++;
  }

  private removeUnder(node: TreeNode): void {
    const { children } = node;
    const index = this.bound(node, children === null ? 0 : 1, this.stride, true) - 1;
    if (children === null) {
      if (index < 0 || !this.matches(node, index, this.stride)) throw new Error('An index has lost a row');
      return this.removeEntry(node, index);
    }
    const child = this.own(children[index]);
    children[index] = child;
    this.removeUnder(child);
    if (child.count === 0) this.removeEntry(node, index);
    else if (child.count < this.capacity >> 2 && node.count > 1) this.merge(node, Math.max(index, 1));
  }

  private removeEntry(node: TreeNode, index: number): void {
    this.move(node.entries, index + 1, node.entries, index, --node.count - index);
    node.children?.splice(index, 1);
  }

  /** Folds a child into the one before it, if that leaves room to spare. */
  private merge(parent: TreeNode, index: number): void {
    const children = parent.children!;
    const right = children[index];
    if (children[index - 1].count + right.count > this.capacity * 0.75) return;
    const left = this.own(children[index - 1]);
    children[index - 1] = left;
    if (left.entries.length < this.capacity * this.stride) this.reserve(left, this.capacity);
    this.move(right.entries, 0, left.entries, left.count, right.count);
    if (right.children !== null) {
      this.move(parent.entries, index, left.entries, left.count, 1);
      left.children!.push(...right.children);
    }
    left.count += right.count;
    this.removeEntry(parent, index);
  }
}
