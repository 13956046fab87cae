// A node of a B+tree index, which is one block. Its entries are rows of a typed array, each ending with a row id. A tree
// of number keys has the keys in that array (number-tree.ts). Any other tree has encoded keys in `keys` (byte-tree.ts).

import { activity } from './activity.js';
import { ARRAY_BYTES, Block, HANDLE_BYTES, NO_BLOCKS, type Epoch } from './block.js';
import { NO_BYTES } from './null-flags.js';

export type Entries = Float64Array | Int32Array;

export const NO_ENTRIES = new Float64Array(0);
export const NO_HEADS = -1;

/**
 * A leaf's entry is a key followed by a row id, so that no two are equal. An inner node has an entry for each child,
 * which is a lower bound of everything under that child. The first child's entry bounds nothing, and is never compared.
 */
export class TreeNode extends Block {
  entries: Entries;
  /** Null in a leaf. */
  nodes: TreeNode[] | null;
  /** The number of entries, or -1 while the node is evicted. */
  count = 0;
  /** The numbers in `entries` for each entry. */
  stride: number;
  keys: Uint8Array = NO_BYTES;
  /** The bytes of `keys` from here on are unused. */
  keysEnd = 0;
  /** How many bytes of `keys` belong to an entry. */
  keyBytes = 0;
  /** The length of a prefix that all keys share, or `NO_HEADS` if the entries' heads are not valid. */
  prefixBytes = NO_HEADS;

  constructor(epoch: Epoch, stride: number, entries: Entries, nodes: TreeNode[] | null) {
    super(epoch);
    this.stride = stride;
    this.entries = entries;
    this.nodes = nodes;
    if (entries !== NO_ENTRIES) epoch.pool.allocated += HANDLE_BYTES + ARRAY_BYTES + entries.byteLength;
  }

  get bytes(): number {
    const keys = this.keys === NO_BYTES ? 0 : ARRAY_BYTES + this.keys.length;
    return HANDLE_BYTES * (1 + (this.nodes?.length ?? 0)) + ARRAY_BYTES + this.entries.byteLength + keys;
  }

  get isResident(): boolean {
    return this.count >= 0;
  }

  unload(): void {
    this.count = -1;
    this.entries = NO_ENTRIES;
    this.keys = NO_BYTES;
    this.prefixBytes = NO_HEADS;
    this.nodes = null;
  }

  override children(): readonly Block[] {
    return this.nodes ?? NO_BLOCKS;
  }

  override load(): this {
    this.usedAt = activity.clock;
    if (this.count < 0) this.epoch.pool.pager!.load(this);
    return this;
  }

  rowIdAt(index: number): number {
    return this.entries[(index + 1) * this.stride - 1] | 0;
  }

  /** Returns a node for another epoch, which shares the children. */
  copy(epoch: Epoch): TreeNode {
    this.load();
    const copy = new TreeNode(epoch, this.stride, this.entries.slice(), this.nodes && this.nodes.slice());
    copy.count = this.count;
    if (this.keys !== NO_BYTES) {
      copy.keys = this.keys.slice();
      copy.keysEnd = this.keysEnd;
      copy.keyBytes = this.keyBytes;
      copy.prefixBytes = this.prefixBytes;
    }
    epoch.pool.allocated += copy.keys.length + HANDLE_BYTES * (copy.nodes?.length ?? 0);
    return copy;
  }
}
