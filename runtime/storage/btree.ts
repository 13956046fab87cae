// The copy-on-write B+tree behind every index. It maps keys to row ids, with NULL as the highest key. This file has
// the algorithms, and number-tree.ts and byte-tree.ts have the two ways of storing keys.
//
// Leaves aren't linked, because a link would make one write copy every leaf. A unique index may hold duplicates, since
// its rule applies only at the end of a statement.
//
// A key is loaded column by column with `key`, and every operation works on the key that was loaded last:
//
//   const rowId = tree.key(0, 'Oslo').key(1, 2024).find();
//
// After `prepare`, inserting or removing that entry reads nothing from the file, and so cannot fail halfway.

import type { SqlType, Value } from '../types/types.js';
import type { Epoch } from './block.js';
import { TreeNode, type Entries } from './tree-node.js';

export const MAX_KEY_COLUMNS = 32;
/** The most entries in a node. */
export const NODE_ENTRIES = 128;

/** What an index is made of. Indexes of one shape on a table share a tree. */
export interface IndexShape {
  readonly columns: readonly number[];
  readonly descending: readonly boolean[];
  /** For each column whose type has a key function, that type. The tree holds its keys. Absent if there is no such column. */
  readonly keyedTypes?: readonly (SqlType | null)[];
}

export abstract class BTree {
  readonly epoch: Epoch;
  readonly shape: IndexShape;
  /** The number of key columns. As a `length` argument, one more than this includes the row id. */
  readonly width: number;
  /** The numbers in a node's `entries` for each entry. */
  readonly stride: number;
  root: TreeNode;
  /** Where the last `seek` ended. */
  leaf: TreeNode;
  /** The last leaf, if the last change was an insertion into it. Keys that arrive in order then need no descent. */
  private tail: TreeNode | null = null;

  constructor(epoch: Epoch, shape: IndexShape, stride: number, root?: TreeNode) {
    this.epoch = epoch;
    this.shape = shape;
    this.width = shape.columns.length;
    this.stride = stride;
    this.root = root ?? this.newNode(0, null);
    this.leaf = this.root;
  }

  /** Loads one column of the key. Columns must be loaded in order. */
  abstract key(column: number, value: Value): this;
  /** Loads the row id that follows the key. */
  abstract keyRowId(rowId: number): void;
  /** Loads an entry, with its row id, as the key. */
  abstract keyFrom(node: TreeNode, index: number): void;
  /** Returns a hash of the loaded key and row id. */
  abstract hashOfKey(): number;
  /** The first position from `from` whose first `length` columns aren't below the key or, if `after`, are above it. */
  abstract bound(node: TreeNode, from: number, length: number, after: boolean): number;
  /** Whether an entry's first `length` columns are the key's. */
  abstract matches(node: TreeNode, index: number, length: number): boolean;
  /** The first position from `from` whose first `length` columns aren't the key's. */
  abstract endOfRun(node: TreeNode, from: number, length: number): number;
  /** Compares two entries, with their row ids. It leaves the loaded key alone. */
  abstract compareEntries(a: TreeNode, aIndex: number, b: TreeNode, bIndex: number): number;
  /** Whether an entry has the same first column as the one before it. */
  abstract repeatsFirstColumn(node: TreeNode, index: number): boolean;
  /** Returns a tree of the same kind and shape for another epoch: with this root, or empty. */
  abstract withRoot(epoch: Epoch, root?: TreeNode): BTree;
  /** Whether a node must be split before an entry is added to it. */
  abstract isFull(node: TreeNode): boolean;
  /** Inserts `count` entries of `source` into `target`, whose `entries` must have room. It leaves the children alone. */
  abstract copyEntries(source: TreeNode, from: number, count: number, target: TreeNode, to: number): void;
  protected abstract removeEntries(node: TreeNode, from: number, count: number): void;
  protected abstract allocate(entries: number): Entries;
  protected abstract keyHasNull(): boolean;
  /** Inserts the key into a leaf, whose `entries` must have room. */
  protected abstract place(node: TreeNode, index: number): void;
  /** Whether the key's first column lies strictly between the leaf's ends. It may answer false to save time. */
  protected abstract within(leaf: TreeNode): boolean;

  newNode(capacity: number, children: TreeNode[] | null): TreeNode {
    return new TreeNode(this.epoch, this.stride, this.allocate(capacity), children);
  }

  /**
   * Sets `leaf` and returns the index in it of the first entry past the bound or, going `backward`, of the last one
   * before it. Returns -1 if there is none.
   */
  seek(length: number, after: boolean, backward: boolean): number {
    let node = this.leaf;
    let neighbour: TreeNode | null = null;
    // A join tends to look up keys that are close together.
    if (length === 0 || !this.within(node)) {
      node = this.root.load();
      for (let children = node.nodes; children !== null; children = node.nodes) {
        const child = this.bound(node, 1, length, after) - 1;
        if (backward ? child > 0 : child + 1 < node.count) neighbour = children[backward ? child - 1 : child + 1];
        node = children[child].load();
      }
      this.leaf = node;
    }
    const index = this.bound(node, 0, length, after);
    if (backward ? index > 0 : index < node.count) return backward ? index - 1 : index;
    if (neighbour === null) return -1;
    node = neighbour.load();
    while (node.nodes !== null) node = node.nodes[backward ? node.count - 1 : 0].load();
    this.leaf = node;
    return backward ? node.count - 1 : 0;
  }

  /** Returns the first row with the whole key, or -1. */
  find(): number {
    const index = this.seek(this.width, false, false);
    if (index < 0 || !this.matches(this.leaf, index, this.width)) return -1;
    return this.leaf.rowIdAt(index);
  }

  /** Makes the path to an entry writable. Writable nodes are never evicted. */
  prepare(rowId: number): void {
    this.keyRowId(rowId);
    if (this.followsTail()) return;
    let node = this.ownRoot();
    while (node.nodes !== null) node = this.ownChild(node, this.childFor(node));
    this.leaf = node;
  }

  /**
   * Adds an entry. If `unique`, it returns whether another row may have the same key, in which nothing is NULL. At the
   * edge of a leaf it goes by the bounds in the inner nodes, which may outlive their rows. So the caller must check.
   */
  insert(rowId: number, unique: boolean): boolean {
    this.keyRowId(rowId);
    if (!this.followsTail()) return this.insertFromRoot(unique && !this.keyHasNull());
    this.leaf = this.tail!;
    this.reserve(this.leaf, this.leaf.count + 1);
    this.place(this.leaf, this.leaf.count);
    return false;
  }

  remove(rowId: number): void {
    this.keyRowId(rowId);
    this.tail = null;
    this.removeUnder(this.ownRoot());
    while (this.root.nodes !== null && this.root.count === 1) this.root = this.root.nodes[0];
    if (this.root.count === 0) this.root.nodes = null;
  }

  /** Yields the leaves in order. Each is resident until another block is read. */
  *leaves(node = this.root): Generator<TreeNode> {
    const children = node.load().nodes;
    if (children === null) yield node;
    else for (const child of children) yield* this.leaves(child);
  }

  /** Whether the key is above all others, and the last leaf has room for it. */
  private followsTail(): boolean {
    const { tail } = this;
    return tail !== null && !this.isFull(tail) && this.bound(tail, tail.count - 1, this.width, false) === tail.count;
  }

  private insertFromRoot(checksRepeat: boolean): boolean {
    const { width } = this;
    let node = this.ownRoot();
    if (this.isFull(node)) node = this.addLevel();
    // The entries of inner nodes that are the nearest bounds of the leaf, below it and above it.
    let lowNode: TreeNode | null = null;
    let highNode: TreeNode | null = null;
    let lowIndex = 0;
    let highIndex = 0;
    while (node.nodes !== null) {
      let index = this.childFor(node);
      if (this.isFull(this.ownChild(node, index))) {
        this.split(node, index, highNode === null && index === node.count - 1);
        index = this.childFor(node);
      }
      if (index > 0) {
        lowNode = node;
        lowIndex = index;
      }
      if (index + 1 < node.count) {
        highNode = node;
        highIndex = index + 1;
      }
      node = node.nodes[index];
    }
    this.leaf = node;
    this.tail = highNode === null ? node : null;
    const index = this.bound(node, 0, width + 1, true);
    let mayRepeat = false;
    if (checksRepeat) {
      const before = index > 0 ? node : lowNode;
      const after = index < node.count ? node : highNode;
      if (before !== null) mayRepeat = this.matches(before, index > 0 ? index - 1 : lowIndex, width);
      if (after !== null) mayRepeat ||= this.matches(after, index < node.count ? index : highIndex, width);
    }
    this.reserve(node, node.count + 1);
    this.place(node, index);
    return mayRepeat;
  }

  private childFor(node: TreeNode): number {
    return this.bound(node, 1, this.width + 1, true) - 1;
  }

  private own(node: TreeNode): TreeNode {
    if (node.epoch === this.epoch) return node;
    const copy = node.copy(this.epoch);
    node.supersede();
    return copy;
  }

  private ownRoot(): TreeNode {
    this.root = this.own(this.root);
    return this.root;
  }

  private ownChild(parent: TreeNode, index: number): TreeNode {
    const children = parent.nodes!;
    if (children[index].epoch !== this.epoch) children[index] = this.own(children[index]);
    return children[index];
  }

  private addLevel(): TreeNode {
    const root = this.newNode(NODE_ENTRIES, [this.root]);
    this.copyEntries(this.root, 0, 1, root, 0);
    this.root = root;
    return root;
  }

  /** Gives a node room for so many entries. Small nodes grow in steps, so that a small index stays small. */
  private reserve(node: TreeNode, count: number): void {
    if (node.entries.length >= count * this.stride) return;
    const entries = this.allocate(Math.max(count, Math.min(NODE_ENTRIES, node.count * 4 + 2)));
    entries.set(node.entries);
    this.epoch.pool.allocated += entries.byteLength - node.entries.byteLength;
    node.entries = entries;
  }

  private split(parent: TreeNode, index: number, rightmost: boolean): void {
    const left = parent.nodes![index];
    // Rows usually arrive in key order, and splitting in the middle would leave every node half empty.
    const appending = rightmost && this.bound(left, left.count - 1, this.width + 1, true) === left.count;
    const kept = appending ? left.count - 1 : left.count >> 1;
    const right = this.newNode(NODE_ENTRIES, left.nodes && left.nodes.splice(kept));
    this.copyEntries(left, kept, left.count - kept, right, 0);
    this.removeEntries(left, kept, left.count - kept);
    this.reserve(parent, parent.count + 1);
    this.copyEntries(right, 0, 1, parent, index + 1);
    parent.nodes!.splice(index + 1, 0, right);
  }

  private removeUnder(node: TreeNode): void {
    if (node.nodes === null) {
      const index = this.bound(node, 0, this.width + 1, true) - 1;
      if (index < 0 || !this.matches(node, index, this.width + 1)) throw new Error('An index has lost a row');
      this.removeEntries(node, index, 1);
      this.leaf = node;
      return;
    }
    const index = this.childFor(node);
    const child = this.ownChild(node, index);
    this.removeUnder(child);
    if (child.count === 0) this.removeChild(node, index);
    else if (child.count < NODE_ENTRIES / 4 && node.count > 1) this.merge(node, Math.max(index, 1));
  }

  private removeChild(parent: TreeNode, index: number): void {
    this.removeEntries(parent, index, 1);
    parent.nodes!.splice(index, 1);
  }

  /** Folds a child into the one before it, if both are in memory and that leaves room to spare. */
  private merge(parent: TreeNode, index: number): void {
    const right = parent.nodes![index];
    const before = parent.nodes![index - 1];
    if (!before.isResident || !right.isResident || !this.canMerge(before, right)) return;
    const left = this.ownChild(parent, index - 1);
    this.reserve(left, left.count + right.count);
    if (right.nodes === null) {
      this.copyEntries(right, 0, right.count, left, left.count);
      this.leaf = left;
    } else {
      // The first entry of an inner node bounds nothing, so the parent's entry for the node takes its place.
      this.copyEntries(parent, index, 1, left, left.count);
      this.copyEntries(right, 1, right.count - 1, left, left.count);
      left.nodes!.push(...right.nodes);
    }
    right.supersede();
    this.removeChild(parent, index);
  }

  protected canMerge(left: TreeNode, right: TreeNode): boolean {
    return left.count + right.count <= NODE_ENTRIES * 0.75;
  }
}

/** Mixes one 32-bit word into a hash. */
export function mixWord(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}
