// Estimates the work that logged commits have left to the next checkpoint, so that a checkpoint comes before it would
// take long. That work is writing the changed blocks, and listing the unchanged children of each again. The lists are
// most of it when the changes are scattered over a large table.

import { forEachUnsaved } from '../storage/block.js';
import type { Store } from '../storage/store.js';
import { ENTRY_SIZE } from '../storage/undo-log.js';

/** Listing one unchanged block takes about as long as writing this many bytes. */
const BYTES_PER_LISTED_BLOCK = 300;
/** Measuring walks the changed blocks, so it is done only each time that this share of the limit has been allocated. */
const MEASURE_SHARE = 1 / 4;
/** A transaction with up to this many entries in its undo log has changed only a few rows. */
const FEW_ENTRIES = 16;

export class CheckpointBacklog {
  private readonly limit: number;
  /** The unsaved bytes at the last measurement. */
  private measured = 0;
  /** The work of the first commit, if that is small but passes the limit. One very wide row must not force a checkpoint. */
  private allowance = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  /** Notes that a checkpoint has been made. */
  reset(): void {
    this.measured = 0;
    this.allowance = 0;
  }

  /** Whether the store's open transaction should be committed by a checkpoint. */
  isTooLarge(store: Store, isFirstCommit: boolean): boolean {
    const { pool } = store;
    if (pool.allocated <= this.measured + this.limit * MEASURE_SHARE) return false;
    let bytes = 0;
    let listed = 0;
    forEachUnsaved(
      store.heldBlocks(),
      (block) => {
        bytes += block.bytes;
      },
      () => listed++,
    );
    pool.allocated = bytes;
    this.measured = bytes;
    const work = bytes + listed * BYTES_PER_LISTED_BLOCK;
    if (work > this.limit && isFirstCommit && store.log.length <= FEW_ENTRIES * ENTRY_SIZE) this.allowance = work;
    return work > this.limit + this.allowance;
  }
}
