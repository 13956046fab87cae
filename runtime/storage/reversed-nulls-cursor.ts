// The cursor for ASC NULLS FIRST and DESC NULLS LAST. A B+tree holds NULL as the greatest value, so this cursor reads
// the NULLs and the other values as two ranges, in the opposite order to the tree's.

import type { Value } from '../types/types.js';
import type { BTree } from './btree.js';
import { IndexCursor } from './index-cursor.js';

/** Like an `IndexCursor` without bounds. It reverses the place of the NULLs in the column after the equal ones. */
export class ReversedNullsCursor {
  private readonly backward: boolean;
  private readonly cursor: IndexCursor;
  private tree: BTree | null = null;
  private prefix: Value[] = [];
  private isOnNulls = false;
  private isOnSecondRange = false;

  constructor(backward: boolean) {
    this.backward = backward;
    this.cursor = new IndexCursor(backward);
  }

  on(tree: BTree): this {
    this.tree = tree;
    this.prefix = [];
    return this;
  }

  equal(value: Value): this {
    this.prefix.push(value);
    return this;
  }

  first(): number {
    const isAscending = this.backward === this.tree!.shape.descending[this.prefix.length];
    this.isOnSecondRange = false;
    return this.orSecondRange(this.open(isAscending));
  }

  next(): number {
    return this.orSecondRange(this.cursor.next());
  }

  private orSecondRange(rowId: number): number {
    if (rowId >= 0 || this.isOnSecondRange) return rowId;
    this.isOnSecondRange = true;
    return this.open(!this.isOnNulls);
  }

  private open(isOnNulls: boolean): number {
    const cursor = this.cursor.on(this.tree!);
    for (const value of this.prefix) cursor.equal(value);
    this.isOnNulls = isOnNulls;
    return (isOnNulls ? cursor.equal(null) : cursor.notNull()).first();
  }
}
