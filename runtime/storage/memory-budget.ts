// Keeps unsaved blocks within `cacheSize`. Writers only add up what they allocate (see `BlockPool`). When that sum passes
// the pool's budget, these functions measure what is really held, between two rows of a write. A database with a file
// then spills its unsaved blocks. A database without one has nowhere to put them, and fails the write.

import { fail, SqlState } from '../types/errors.js';
import { unsavedBytes, type Block, type BlockPool } from './block.js';

/** Unsaved blocks are written out when they take this share of the cache. */
const SPILL_SHARE = 3 / 8;
/** They are measured again whenever this share of the cache has been allocated. */
const MEASURE_SHARE = 1 / 8;

/** Spills `blocks` if they hold too much, and makes room for the rest. `beforeSpill` may add to what is held. */
export function spillIfFull(pool: BlockPool, blocks: () => readonly Block[], beforeSpill?: () => void): void {
  const { cacheSize } = pool;
  const pager = pool.pager!;
  let unsaved = unsavedBytes(blocks());
  if (cacheSize.isExceededBy(unsaved / SPILL_SHARE)) {
    beforeSpill?.();
    pager.spill(blocks().flatMap((block) => block.freeze()));
    unsaved = 0;
  }
  resetBudget(pool, unsaved);
  pager.makeRoom(pool.budget);
}

/** Records an exact measurement for a database with a file. */
export function resetBudget(pool: BlockPool, unsaved: number): void {
  pool.allocated = unsaved;
  // Measuring takes time in proportion to what is held, so the steps grow with it.
  pool.budget = unsaved + Math.max(pool.cacheSize.known * MEASURE_SHARE, unsaved / 4);
}

/**
 * Fails the write if an in-memory database has passed `cacheSize`. With `mayShrink`, as for an UPDATE, a database that
 * was already too large is accepted as long as it has not grown.
 */
export function requireRoom(pool: BlockPool, blocks: readonly Block[], mayShrink: boolean): void {
  const held = unsavedBytes(blocks);
  const fits = !pool.cacheSize.isExceededBy(held) || (mayShrink && held <= pool.measured);
  pool.allocated = held;
  pool.measured = held;
  pool.budget = fits ? Math.max(held, pool.cacheSize.known) : 0;
  if (fits) return;
  fail(
    SqlState.CACHE_FULL,
    `This in-memory database would pass its cacheSize of ${pool.cacheSize.bytes} bytes. ` +
      'Delete rows, raise cacheSize, or give the database a file',
  );
}
