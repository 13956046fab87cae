// Reads single values from evicted vectors and pages. A point read of a table that doesn't fit the cache wants one value
// of each column. Loading 4,096 of them would cost several times as much, and would evict something more useful. So a
// block is loaded only if the cache has room, or once it has been missed several times in a short while.

import { activity } from '../storage/activity.js';
import type { Block } from '../storage/block.js';
import { BooleanVector } from '../storage/number-vectors.js';
import { StringPage } from '../storage/string-page.js';
import { StringVector } from '../storage/string-vector.js';
import type { Value } from '../types/types.js';
import type { BlockCache } from './block-cache.js';
import { peekCell, type SliceReader, type VectorRef } from './blocks/cells.js';
import { readBytes, readChecked } from './blocks/codec.js';
import { peekPage } from './blocks/columns.js';
import type { Source } from './file-system.js';
import { hasChildren, SLICE_BYTES } from './format.js';

/** Generated code may ask for one value several times, for instance whether it is NULL and then what it is. */
const REMEMBERED = 8;
const MAX_REMEMBERED_LENGTH = 1 << 16;
/** A vector is loaded after a miss for each of so many bytes, which is about when the misses have cost as much. */
const BYTES_PER_MISS = 8192;

export class Peeker {
  private readonly source: Pick<Source, 'read'>;
  private readonly cache: BlockCache;
  private readonly blocks = new Array<Block | null>(REMEMBERED).fill(null);
  private readonly rows = new Int32Array(REMEMBERED);
  private readonly values = new Array<Value>(REMEMBERED).fill(null);
  private next = 0;

  constructor(source: Pick<Source, 'read'>, cache: BlockCache) {
    this.source = source;
    this.cache = cache;
  }

  /** Returns a row's value, or `undefined` if the block should be loaded instead. */
  peek(block: Block, row: number): Value | undefined {
    for (let at = 0; at < REMEMBERED; at++) {
      if (this.blocks[at] === block && this.rows[at] === row && block.usedAt === activity.clock) return this.values[at];
    }
    if (this.isWorthLoading(block)) return undefined;
    const value = this.read(block, row);
    if (typeof value === 'string' && value.length > MAX_REMEMBERED_LENGTH) return value;
    this.blocks[this.next] = block;
    this.rows[this.next] = row;
    this.values[this.next] = value;
    this.next = (this.next + 1) % REMEMBERED;
    return value;
  }

  forget(): void {
    this.blocks.fill(null);
    this.values.fill(null);
  }

  private isWorthLoading(block: Block): boolean {
    const ref = block.ref!;
    // The list of a vector's pages is small, and is needed to find any of them.
    if (block.epoch.staysResident || hasChildren(ref)) return true;
    const bytes = block instanceof StringPage ? ref.length : 8 * (ref as VectorRef).capacity;
    if (this.cache.hasRoomFor(2 * bytes)) return true;
    const isRecent = activity.ticksSince(block.usedAt) <= 16 + (this.cache.blocks >> 5);
    block.misses = isRecent ? block.misses + 1 : 1;
    block.usedAt = activity.clock;
    return block.misses > (block instanceof StringPage ? 1 : bytes / BYTES_PER_MISS);
  }

  private read(block: Block, row: number): Value {
    if (block instanceof StringPage) return peekPage(readBytes(this.source, block.ref!), row);
    const cell = peekCell(block.ref as VectorRef, row, this.sliceAt, SLICE_BYTES);
    if (cell === null) return null;
    if (block instanceof StringVector) return block.words[cell as number];
    return block instanceof BooleanVector ? cell === 1 : cell;
  }

  private readonly sliceAt: SliceReader = ({ position, length, checksum, slices }, offset) => {
    if (slices.length === 0) return readChecked(this.source, position, length, checksum);
    const index = Math.floor(offset / SLICE_BYTES);
    const start = index * SLICE_BYTES;
    const seed = index === 0 ? 0 : slices[index - 1];
    return readChecked(this.source, position + start, Math.min(SLICE_BYTES, length - start), slices[index], seed);
  };
}
