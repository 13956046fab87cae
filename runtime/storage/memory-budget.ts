// Keeps unsaved blocks within `cacheSize`. Writers only add up what they allocate (see `BlockPool`). When that sum passes
// the pool's budget, these functions measure what is really held, between two rows of a write. A database with a file
// then spills its unsaved blocks. A database without one has nowhere to put them, and fails the write.

import { fail, SqlState } from '../types/errors.js';
import { forEachUnsaved, unsavedBytes, type Block, type BlockPool } from './block.js';

/** Unsaved blocks are written out when they take this share of the cache. */
const SPILL_SHARE = 3 / 8;
/** They are measured again whenever this share of the cache has been allocated. */
const MEASURE_SHARE = 1 / 8;
/** So many rows after a spill show which blocks the write is working on, such as the last vector of each column. */
const SAMPLED_ROWS = 8;
/** A larger block holds one large value, and the next row won't need it. */
const MAX_WORKING_BLOCK = 1 << 17;

/**
 * Spills `blocks` if they hold too much, and makes room for the rest. `beforeSpill` may add to what is held.
 *
 * The blocks that one row needs may alone be too much, if the table is wide or the cache small. Spilling them would be
 * in vain, as the next row would read them all back. So a spill also waits until it would free as much again.
 */
export function spillIfFull(pool: BlockPool, blocks: () => readonly Block[], beforeSpill?: () => void): void {
  const { cacheSize } = pool;
  const pager = pool.pager!;
  if (pool.rowsToSample > 0) {
    pool.rowsToSample--;
    pool.workingBytes = workingBytesOf(blocks());
  }
  let unsaved = unsavedBytes(blocks());
  if (unsaved > 2 * pool.workingBytes && cacheSize.isExceededBy(unsaved / SPILL_SHARE)) {
    beforeSpill?.();
    pager.spill(blocks().flatMap((block) => block.freeze()));
    resetBudget(pool);
    unsaved = 0;
  }
  // Measuring takes time in proportion to what is held, so the steps grow with it.
  const budget = unsaved + Math.max(cacheSize.known * MEASURE_SHARE, unsaved / 4);
  pool.allocated = unsaved;
  pool.budget = pool.rowsToSample > 0 ? -1 : budget;
  pager.makeRoom(budget);
}

/** Notes that every block of a database with a file has just been saved. Each of the next few rows is then measured. */
export function resetBudget(pool: BlockPool): void {
  pool.allocated = 0;
  pool.budget = -1;
  pool.rowsToSample = SAMPLED_ROWS;
  pool.pager!.makeRoom(0);
}

function workingBytesOf(blocks: readonly Block[]): number {
  let total = 0;
  forEachUnsaved(blocks, ({ bytes }) => {
    if (bytes <= MAX_WORKING_BLOCK) total += bytes;
  });
  return total;
}

/** Fails the write if an in-memory database has passed `cacheSize`. */
export function requireRoom(pool: BlockPool, blocks: readonly Block[]): void {
  const held = unsavedBytes(blocks);
  const fits = !pool.cacheSize.isExceededBy(held);
  pool.allocated = held;
  pool.budget = fits ? Math.max(held, pool.cacheSize.known) : 0;
  if (fits) return;
  fail(
    SqlState.CACHE_FULL,
    `This in-memory database would pass its cacheSize of ${pool.cacheSize.bytes} bytes. ` +
      'Delete rows, raise cacheSize, or give the database a file',
  );
}
