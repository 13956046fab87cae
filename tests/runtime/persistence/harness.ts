// Helpers for the persistence tests: open a database on any file system, run random transactions, describe its
// contents as text that can be compared, and record which paths of the writer a test has reached.

import { expect } from 'vitest';
import type { OpenedFile } from '../../../runtime/persistence/database-file.js';
import { deserialize, openDatabaseFile, type Contents, type FileSystem } from '../../../runtime/persistence/index.js';
import type { OpenOptions, Tuning } from '../../../runtime/persistence/open.js';
import { CacheSize } from '../../../runtime/storage/cache-size.js';
import { TableStore } from '../../../runtime/storage/table-store.js';
import { SqlError } from '../../../runtime/types/errors.js';
import type { Random } from '../storage/random.js';
import { describeStore, insertRow, randomChange, setIndex } from '../storage/workload.js';
import type { Operation } from './simulated-disk.js';

export type Opened = OpenedFile;
export type Options = Partial<Omit<OpenOptions, 'cacheSize'> & Tuning & { cacheBytes: number; path: string }>;

export const PATH = 'test.db';

/** Makes a few rows enough to fill the log, and to start collections that take several commits. */
const TINY: Partial<Tuning> = {
  minLogBytes: 1024,
  maxLogBytes: 4096,
  maxReplayWork: 200,
  minSpareBytes: 2048,
  minGarbageBytes: 2048,
  collectionStep: 2,
  // Checking the lock by the clock would make the sequence of operations differ from run to run.
  lockCheckInterval: Infinity,
};

export const NO_CHECKPOINTS: Options = { minLogBytes: 1 << 16, maxLogBytes: 1 << 16, maxReplayWork: Infinity };

/** With the first of these caches nearly every transaction spills, with the second some do, and with the last none. */
export const CACHES = [1 << 13, 1 << 16, 1 << 26];

export function cacheFor(seed: number): number {
  return CACHES[seed % CACHES.length];
}

export function open(fs: FileSystem, options: Options = {}): Opened {
  const { readonly = false, fileMustExist = false, durability = 'full', path = PATH, cacheBytes = 1 << 26 } = options;
  const cacheSize = new CacheSize(cacheBytes);
  return openDatabaseFile(fs, path, { readonly, fileMustExist, durability, cacheSize }, { ...TINY, ...options });
}

/** Gives a database the committed table 0, of a number and a text, with an index on the text. */
export function addRows(db: Opened, rows: number, textOf = (row: number) => `the text of row ${row}`): Opened {
  db.store.replaceTable(0, new TableStore(['int', 'string'], db.store.pool));
  for (let row = 0; row < rows; row++) insertRow(db.store, 0, [row, textOf(row)]);
  setIndex(db.store, 0, 0, { columns: [1], descending: [true] });
  commit(db);
  return db;
}

export function fromBytes(bytes: Uint8Array): Contents {
  return deserialize(bytes, new CacheSize(Infinity));
}

export function describeContents({ store, counters }: Contents): string {
  return `${describeStore(store)} ${[...counters.last].sort(([a], [b]) => a - b).join(' ')}`;
}

/** What a reader finds in the file. */
export function stateOf(fs: FileSystem, options: Options = {}, describe = describeContents): string {
  const db = open(fs, { readonly: true, ...options });
  try {
    return describe(db);
  } finally {
    db.file.close();
  }
}

/** Leaves a transaction open, of which parts may have been rolled back. */
export function randomTransaction(random: Random, { store, counters }: Contents, rows = 6): void {
  do {
    const { mark } = store;
    randomChange(random, store, rows);
    if (random.chance(0.1)) store.rollback(mark);
    if (random.chance(0.1)) store.fork();
  } while (random.chance(0.6) || store.mark === 0);
  if (random.chance(0.3)) counters.set(random.below(4), random.pick([undefined, -(2n ** 63n), random.below(1000)]));
}

/** Commits as the engine does. */
export function commit({ store, counters, file }: Opened): void {
  try {
    file.commit(store.settle(), counters);
  } catch (error) {
    store.rollback(0);
    throw error;
  }
}

/** Commits the open transaction and shrinks the file, as VACUUM does. */
export function vacuum(db: Opened): void {
  db.file.shrinkAfterCommit();
  commit(db);
}

export function refuse(): never {
  throw new Error('EIO: i/o error');
}

export function refusing(...refused: Operation[]): (operation: Operation) => void {
  return (operation) => (refused.includes(operation) ? refuse() : undefined);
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

/** The text that a step returns, or the state of the `SqlError` that it throws. */
export function outcomeOf(step: () => string): string {
  let text = '';
  const failure = failureOf(() => {
    text = step();
  });
  return failure ?? text;
}

/** Compares long texts without printing a diff of them. */
export function expectAmong(state: string, allowed: readonly string[], context = ''): void {
  if (allowed.includes(state)) return;
  expect.fail(`${context}: found ${state.slice(0, 40)}, which is not among the ${allowed.length} allowed`);
}

export type Path = 'log' | 'checkpoint' | 'spill' | 'collection under way' | 'reuse' | 'shrinking';

/** The paths of the writer that the commits of a test have taken. */
export class Coverage {
  private readonly reached = new Set<Path>();

  /** Runs a step that commits, and notes what the writer did. */
  watch({ store, file, pager }: Opened, step: () => void): void {
    const before = file.report();
    const note = (path: Path, isTaken: boolean): unknown => isTaken && this.reached.add(path);
    note('spill', store.isLargeTransaction);
    note('collection under way', pager.isCollecting);
    const { holeBytes } = pager.writer!.blocks.space;
    step();
    const after = file.report();
    note('log', after.logBytes > before.logBytes);
    note('checkpoint', after.checkpoints > before.checkpoints);
    note('reuse', pager.writer!.blocks.space.holeBytes < holeBytes && after.fileBytes === before.fileBytes);
    note('shrinking', after.fileBytes < before.fileBytes);
  }

  expectAll(): void {
    const paths: Path[] = ['log', 'checkpoint', 'spill', 'collection under way', 'reuse', 'shrinking'];
    expect(this.reached).toEqual(new Set(paths));
  }
}
