// Helpers for the persistence tests: open a database on any file system, run random transactions, and describe its
// contents as text that can be compared.

import { expect } from 'vitest';
import type { Settings } from '../../../runtime/persistence/database-file.js';
import { openDatabaseFile, type Contents, type FileSystem } from '../../../runtime/persistence/index.js';
import type { OpenOptions } from '../../../runtime/persistence/open.js';
import { SqlError } from '../../../runtime/types/errors.js';
import type { Random } from '../storage/random.js';
import { describeStore, randomChange } from '../storage/workload.js';

export type Opened = ReturnType<typeof openDatabaseFile>;

export const PATH = 'test.db';

/** Makes a few rows enough for commits of many frames, and for checkpoints. */
export const TINY: Partial<Settings> = { shortestLog: 1200, aheadBytes: 256, payloadBytes: 96 };
export const NO_CHECKPOINTS: Partial<Settings> = { ...TINY, shortestLog: Infinity };

export function open(fs: FileSystem, options: Partial<OpenOptions> = {}, tuning = TINY, path = PATH): Opened {
  return openDatabaseFile(fs, path, { readonly: false, fileMustExist: false, durability: 'full', ...options }, tuning);
}

export function describeContents({ store, counters }: Contents): string {
  return `${describeStore(store)} ${[...counters.last].sort(([a], [b]) => a - b).join(' ')}`;
}

export function stateOf(fs: FileSystem, path = PATH): string {
  return describeContents(open(fs, { readonly: true }, TINY, path));
}

/** Leaves a transaction open, of which parts may have been rolled back. */
export function randomTransaction(random: Random, { store, counters }: Contents, rows = 6): void {
  do {
    const mark = store.log.length;
    randomChange(random, store, rows);
    if (random.chance(0.1)) store.rollback(mark);
    if (random.chance(0.1)) store.fork();
  } while (random.chance(0.6) || store.log.length === 0);
  if (random.chance(0.3)) counters.set(random.below(4), random.pick([undefined, -(2n ** 63n), random.below(1000)]));
}

/** Commits as the engine does. */
export function commit({ store, counters, file }: Opened): void {
  try {
    file.commit(store, counters);
  } catch (error) {
    store.rollback(0);
    throw error;
  }
  store.commit();
}

/** The state of the `SqlError` that a step throws, or `null` if it succeeds. */
export function failureOf(step: () => unknown): string | null {
  try {
    step();
    return null;
  } catch (error) {
    if (error instanceof SqlError) return error.sqlState;
    throw error;
  }
}

/** Compares long texts without printing a diff of them. */
export function expectAmong(state: string, allowed: readonly string[], context = ''): void {
  if (!allowed.includes(state))
    expect.fail(`${context}: recovered a state that is not among the ${allowed.length} allowed`);
}
