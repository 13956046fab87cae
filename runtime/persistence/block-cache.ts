// The block cache, which decides what to evict. It holds the blocks that are both in memory and in a file.
//
// The policy is that of S3-FIFO, so that one large scan doesn't flush everything else. A new block joins a probation
// queue. If a later statement has used it by the time it reaches the front, it moves to the main queue, and otherwise
// it is evicted. The main queue gives a block another round for as long as it keeps being used. A use costs a reader
// one store of the clock (`Block.usedAt`), and never touches the queues.

import { activity } from '../storage/activity.js';
import type { Block } from '../storage/block.js';
import type { CacheSize } from '../storage/cache-size.js';
import { assert } from '../types/assert.js';

/** The main queue is evicted from only while probation has less than this share of the cached bytes. */
const PROBATION_SHARE = 0.1;
/** So many blocks stay whatever their size, so that one step of a scan or a join can't evict what the next needs. */
const MIN_BLOCKS = 4;
/** Within one long statement, the clock advances whenever this share of the cache has been read. */
const TICK_SHARE = 1 / 32;

interface Entry {
  /** Null once the block has been evicted out of turn. */
  block: Block | null;
  readonly bytes: number;
  /** The block's `usedAt` when it joined its queue. */
  queuedAt: number;
  queue: Queue;
}

class Queue {
  bytes = 0;
  count = 0;
  private entries: Entry[] = [];
  private head = 0;

  push(entry: Entry): void {
    if (this.entries.length > 2 * this.count + 64) {
      this.entries = this.live();
      this.head = 0;
    }
    entry.queue = this;
    entry.queuedAt = entry.block!.usedAt;
    this.entries.push(entry);
    this.bytes += entry.bytes;
    this.count++;
  }

  /** Takes the oldest entry off the queue, which must not be empty. */
  shift(): Entry {
    while (this.entries[this.head].block === null) this.head++;
    const entry = this.entries[this.head++];
    this.forget(entry);
    return entry;
  }

  forget(entry: Entry): void {
    this.bytes -= entry.bytes;
    this.count--;
  }

  live(): Entry[] {
    return this.entries.slice(this.head).filter(({ block }) => block !== null);
  }
}

export class BlockCache {
  /** The part of the cache that unsaved blocks take, or soon may. */
  reserved = 0;
  private readonly size: CacheSize;
  private readonly probation = new Queue();
  private readonly main = new Queue();
  private bytesSinceTick = 0;

  constructor(size: CacheSize) {
    this.size = size;
  }

  get bytes(): number {
    return this.probation.bytes + this.main.bytes;
  }

  get blocks(): number {
    return this.probation.count + this.main.count;
  }

  hasRoomFor(bytes: number): boolean {
    return !this.size.isExceededBy(this.bytes + this.reserved + bytes);
  }

  /** Takes in a block that has just been read or written. It evicts others if need be, but not this one. */
  admit(block: Block): void {
    DEBUG: assert(block.cacheEntry === null, 'a block is in the cache only once');
    const { bytes } = block;
    this.trim(bytes);
    this.bytesSinceTick += bytes;
    if (this.bytesSinceTick > this.size.known * TICK_SHARE) {
      this.bytesSinceTick = 0;
      activity.tick();
    }
    const entry: Entry = { block, bytes, queuedAt: 0, queue: this.probation };
    block.usedAt = activity.clock;
    block.cacheEntry = entry;
    this.probation.push(entry);
  }

  /** Evicts blocks until there is room for so many more bytes. */
  trim(bytes = 0): void {
    const { probation, main } = this;
    while (this.blocks >= MIN_BLOCKS && !this.hasRoomFor(bytes)) {
      const isFromProbation = probation.count > 0 && probation.bytes >= this.bytes * PROBATION_SHARE;
      const entry = (isFromProbation ? probation : main).shift();
      if (entry.block!.usedAt === entry.queuedAt) drop(entry);
      else main.push(entry);
    }
  }

  evict(block: Block): void {
    const entry = block.cacheEntry as Entry;
    entry.queue.forget(entry);
    drop(entry);
  }

  /** Evicts the blocks that pass a test. */
  evictWhere(test: (block: Block) => boolean): void {
    for (const { block } of [...this.probation.live(), ...this.main.live()]) if (test(block!)) this.evict(block!);
  }
}

function drop(entry: Entry): void {
  const block = entry.block!;
  entry.block = null;
  block.cacheEntry = null;
  block.misses = 0;
  block.unload();
}
