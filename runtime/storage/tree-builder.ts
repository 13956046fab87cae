// Bulk loading of a B+tree: builds it from the bottom up, from full leaves that arrive in order.

import { NODE_ENTRIES, type BTree } from './btree.js';
import type { TreeNode } from './tree-node.js';

export class TreeBuilder {
  private readonly tree: BTree;
  private readonly savesNodes: boolean;
  /** The inner node that is being filled at each level, from the one above the leaves upwards. */
  private readonly levels: TreeNode[] = [];

  /** `tree` must be empty. With `savesNodes`, each finished node goes to the file, so the tree needn't fit in memory. */
  constructor(tree: BTree, savesNodes: boolean) {
    this.tree = tree;
    this.savesNodes = savesNodes;
  }

  addLeaf(leaf: TreeNode): void {
    this.add(leaf, 0);
  }

  /** Returns the finished tree. Its nodes belong to an older epoch, since saved ones must not be written in place. */
  finish(epoch: BTree['epoch']): BTree {
    const { levels, tree } = this;
    for (let level = 0; level < levels.length - 1; level++) this.add(levels[level], level + 1);
    const top = levels.at(-1);
    return tree.withRoot(epoch, top?.count === 1 ? top.nodes![0] : top);
  }

  private add(child: TreeNode, level: number): void {
    const { levels, tree } = this;
    const isNew = level === levels.length;
    if (isNew || tree.isFull(levels[level])) {
      if (!isNew) this.add(levels[level], level + 1);
      levels[level] = tree.newNode(NODE_ENTRIES, []);
    }
    const parent = levels[level];
    tree.copyEntries(child, 0, 1, parent, parent.count);
    parent.nodes!.push(child);
    if (this.savesNodes) tree.epoch.pool.pager!.save(child);
  }
}
