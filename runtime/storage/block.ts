// Blocks, the unit of copy-on-write, of caching and of file I/O. Column vectors, pages of strings and B+tree nodes are
// blocks, and so are the groups and records that list them. A table is a tree of blocks.
//
// A block's object is a handle, which stays valid while its contents come and go. A block is in one of three states:
//
//   unsaved    only in memory (`ref` is null). Every block of a database without a file is in this state.
//   cached     in memory and in a file. The cache may evict it at any read of another block.
//   evicted    only in a file. Its methods read it again when they need it.
//
// Invariants:
//   1. A block that has a `ref` is never changed. A writer replaces it with an unsaved copy.
//   2. If a block has a `ref`, so have all blocks below it.
//   3. Eviction only drops the handle's pointers to its arrays. Code that has taken an array may go on reading it.
//   4. Loading a block may evict any other cached block, but never an unsaved one, and it never writes.

import type { Value } from '../types/types.js';
import type { CacheSize } from './cache-size.js';

/** Where a block is in a file. The checksum is kept here, so a misplaced or overwritten block cannot be misread. */
export interface BlockRef {
  readonly position: number;
  readonly length: number;
  readonly checksum: number;
  /** The file space taken by this block and all blocks below it. */
  readonly total: number;
}

/** The estimated size on the JavaScript heap of a handle with its `ref`, and of one typed array. */
export const HANDLE_BYTES = 160;
export const ARRAY_BYTES = 200;

export const NO_BLOCKS: readonly never[] = [];

// The fields are `declare`d and set in the constructor. With this many subclasses, V8 runs field initializers in its
// slow path.
export abstract class Block {
  declare readonly epoch: Epoch;
  declare ref: BlockRef | null;
  /** The clock of activity.ts at the block's last use. */
  declare usedAt: number;
  /** How many single values have lately been read from the file while the block was evicted. */
  declare misses: number;
  /** What the cache has noted about the block, while it is cached. */
  declare cacheEntry: object | null;

  constructor(epoch: Epoch) {
    this.epoch = epoch;
    this.ref = null;
    this.usedAt = 0;
    this.misses = 0;
    this.cacheEntry = null;
  }

  /** The memory that the block's own contents take now. */
  abstract get bytes(): number;
  abstract get isResident(): boolean;
  /** Drops the contents. Only the cache calls this. */
  abstract unload(): void;

  /** Returns the blocks that this one refers to. It must be resident. */
  children(): readonly Block[] {
    return NO_BLOCKS;
  }

  /** Like `children`, for a caller that needs only the reference of a saved child. It makes no handle for that. */
  childrenOrRefs(): readonly (Block | BlockRef)[] {
    return this.children();
  }

  /** Returns the blocks to write to the file when memory is short. None of them will be changed in place again. */
  freeze(): readonly Block[] {
    return [this];
  }

  /** Reads the contents from the file if they have been evicted. */
  load(): this {
    if (!this.isResident) this.epoch.pool.pager!.load(this);
    return this;
  }

  /** Frees the cache space of a block that a copy has just replaced. A snapshot that still needs it reads it again. */
  supersede(): void {
    if (this.cacheEntry !== null) this.epoch.pool.pager!.evict(this);
  }
}

/**
 * The right to write blocks in place. Each version of a table has an epoch of its own, and stamps it on the blocks that
 * it creates. A block that carries any other epoch is shared or saved, and is copied before it is written.
 */
export class Epoch {
  readonly pool: BlockPool;
  /** Whether the blocks belong to a MEMORY table, and so are never evicted. */
  readonly staysResident: boolean;

  constructor(pool: BlockPool, staysResident: boolean) {
    this.pool = pool;
    this.staysResident = staysResident;
  }

  /** Returns a new epoch for the same table. */
  next(): Epoch {
    return new Epoch(this.pool, this.staysResident);
  }
}

/** The account of the unsaved blocks of one database or fork. memory-budget.ts acts when it passes its budget. */
export class BlockPool {
  readonly cacheSize: CacheSize;
  /** Null for a database without a file. */
  readonly pager: Pager | null;
  /** Whether blocks are saved to the temporary file, as those of a fork are, and not to the database's. */
  readonly isTemporary: boolean;
  /** An upper bound of the unsaved bytes: the last exact measurement, plus everything allocated since. */
  allocated = 0;
  /** When `allocated` passes this, it is time to measure again. */
  budget: number;
  /** The unsaved bytes of the first few rows after the last spill, and how many of those rows are still to come. */
  workingBytes = 0;
  rowsToSample = 0;

  constructor(cacheSize: CacheSize, pager: Pager | null = null, isTemporary = false) {
    this.cacheSize = cacheSize;
    this.pager = pager;
    this.isTemporary = isTemporary;
    this.budget = pager === null ? cacheSize.known : cacheSize.known / 8;
  }

  /** Returns a pool for a fork, which shares all present blocks. */
  fork(): BlockPool {
    const pool = new BlockPool(this.cacheSize, this.pager, true);
    pool.allocated = this.allocated;
    return pool;
  }
}

/** Something that may still read blocks, such as a store or a snapshot. */
export interface BlockHolder {
  heldBlocks(): readonly Block[];
}

/** Moves blocks between memory and a file. runtime/persistence/ implements it. Its methods throw `SqlError`s. */
export interface Pager {
  /** The file space of a block is reused only when none of these can reach the block. */
  readonly holders: Set<BlockHolder>;
  /** Keeps a block, with all below it, from being reused until the running statements have ended. */
  holdWhileRunning(block: Block): void;
  load(block: Block): void;
  /**
   * Returns one row's value from an evicted vector or page, reading only the part of the file that has it. Returns
   * `undefined` if it has loaded the whole block instead, which it does when that is likely to pay.
   */
  peek(block: Block, row: number): Value | undefined;
  evict(block: Block): void;
  /** Writes an unsaved block and those below it, after which they can be evicted. */
  save(block: Block): void;
  /** Like `save`, at a point where `holders` reach every block in use. So it may first reclaim file space. */
  spill(blocks: readonly Block[]): void;
  /** Evicts blocks until there is room for so many unsaved bytes. */
  makeRoom(unsavedBytes: number): void;
}

/** Calls `visit` for each unsaved block at or below `blocks`, and `visitSaved` for the topmost saved ones. */
export function forEachUnsaved(
  blocks: readonly (Block | BlockRef)[],
  visit: (block: Block) => void,
  visitSaved?: (ref: BlockRef) => void,
): void {
  for (const block of blocks) {
    if (!(block instanceof Block)) visitSaved?.(block);
    else if (block.ref !== null) visitSaved?.(block.ref);
    else {
      visit(block);
      forEachUnsaved(block.childrenOrRefs(), visit, visitSaved);
    }
  }
}

/** Returns the memory taken by the unsaved blocks at or below `blocks`. */
export function unsavedBytes(blocks: readonly Block[]): number {
  let bytes = 0;
  forEachUnsaved(blocks, (block) => {
    bytes += block.bytes;
  });
  return bytes;
}
