// The garbage collector for file space: mark and sweep over the trees of blocks. A write never overwrites a block, so
// each leaves an old copy behind, which a snapshot, a fork or another process may still be reading. A collection marks
// all that can be reached from those roots, and the rest of the file becomes free.
//
// Marking reads only the blocks that have children, about one in fifty. It is incremental: the roots are taken at the
// start, saved blocks never change, and whatever is allocated meanwhile counts as marked. So a commit can do a few steps
// and leave the rest to later ones.

import type { BlockRef } from '../storage/block.js';
import { readBytes } from './blocks/codec.js';
import type { Source } from './file-system.js';
import { hasChildren, HEADER_BYTES, readChildren, TEMPORARY_START } from './format.js';
import { Marks } from './free-space.js';

export class Collection {
  /** Of the database's file and of the temporary file. */
  readonly marks = [new Marks(), new Marks()] as const;
  private readonly source: Pick<Source, 'read'>;
  /** The marked blocks whose children are still to be marked. */
  private readonly pending: BlockRef[] = [];
  private readonly seen = new Set<number>();

  constructor(source: Pick<Source, 'read'>) {
    this.source = source;
    this.marks[0].add(0, HEADER_BYTES);
  }

  mark(ref: BlockRef): void {
    const isTemporary = ref.position >= TEMPORARY_START;
    if (ref.length > 0) this.marks[Number(isTemporary)].add(ref.position % TEMPORARY_START, ref.length);
    if (!hasChildren(ref) || this.seen.has(ref.position)) return;
    this.seen.add(ref.position);
    this.pending.push(ref);
  }

  isMarked({ position, length }: BlockRef): boolean {
    return length === 0 || this.marks[Number(position >= TEMPORARY_START)].has(position % TEMPORARY_START);
  }

  /** Reads up to so many blocks, and returns whether marking is complete. It throws if a block can't be read. */
  advance(blocks: number): boolean {
    for (let left = blocks; left > 0 && this.pending.length > 0; left--) {
      for (const child of readChildren(readBytes(this.source, this.pending.pop()!))) this.mark(child);
    }
    return this.pending.length === 0;
  }
}
