// Opens or creates a database file. For writing, that is: take the lock, migrate an old file, and recover.

import { BlockPool } from '../storage/block.js';
import type { CacheSize } from '../storage/cache-size.js';
import { fail, SqlState } from '../types/errors.js';
import { emptyContents } from './contents.js';
import { replaceFile, takeLock, draftPathOf } from './copies.js';
import type { OpenedFile } from './database-file.js';
import { attempt, openFailure } from './failures.js';
import { FilePager } from './file-pager.js';
import type { FileHandle, FileSystem, Lock } from './file-system.js';
import { readHeader, type Header } from './header.js';
import { appendVersion2, switchToVersion2 } from './migrate.js';
import { openForReading, type ReaderSettings } from './readonly-file.js';
import { opening, recover, reportingFailures } from './recover.js';
import { RootWriter } from './root-writer.js';
import { WritableFile, type Settings } from './writable-file.js';
import { readLog } from './write-ahead-log.js';

export interface OpenOptions {
  readonly readonly: boolean;
  readonly fileMustExist: boolean;
  readonly durability: 'full' | 'normal';
  readonly cacheSize: CacheSize;
}

export type Tuning = Omit<Settings, 'syncs'> & ReaderSettings;

const TUNING: Tuning = {
  minLogBytes: 1 << 16,
  maxLogBytes: 1 << 20,
  maxReplayWork: 16_000,
  maxUnsavedBytes: 3 << 20,
  minSpareBytes: 1 << 15,
  minGarbageBytes: 1 << 20,
  collectionStep: 16,
  lockCheckInterval: 1,
  maxReadWhole: 1 << 22,
};

/** `tuning` lets a test reach checkpoints, collections and read marks with little data. */
export function openDatabaseFile(
  fs: FileSystem,
  path: string,
  { readonly, fileMustExist, durability, cacheSize }: OpenOptions,
  tuning?: Partial<Tuning>,
): OpenedFile {
  const settings = { ...TUNING, ...tuning, syncs: durability === 'full' };
  try {
    const real = fs.resolve(path);
    if (readonly) return openForReading(fs, real, openExisting(fs, real), cacheSize, settings);
    if (fileMustExist) openExisting(fs, real).close();
    const lock = takeLock(fs, real);
    let handle: FileHandle | undefined;
    try {
      handle = openOrCreate(fs, real, cacheSize);
      return openForWriting(fs, real, lock, handle, cacheSize, settings);
    } catch (error) {
      attempt(() => handle?.close());
      attempt(() => lock.release());
      throw error;
    }
  } catch (error) {
    throw openFailure(path, error);
  }
}

function openExisting(fs: FileSystem, path: string): FileHandle {
  return fs.open(path, false) ?? fail(SqlState.DATABASE_NOT_FOUND, `The database ${path} does not exist`);
}

function openOrCreate(fs: FileSystem, path: string, cacheSize: CacheSize): FileHandle {
  const existing = fs.open(path, true);
  if (existing) return existing;
  replaceFile(fs, path, emptyContents(new BlockPool(cacheSize)));
  return (
    fs.open(path, true) ?? fail(SqlState.DATABASE_NOT_FOUND, `The database ${path} was removed while it was created`)
  );
}

function openForWriting(
  fs: FileSystem,
  path: string,
  lock: Lock,
  handle: FileHandle,
  cacheSize: CacheSize,
  settings: Settings,
): OpenedFile {
  const subject = `The file ${path}`;
  const source = reportingFailures(handle);
  const found = opening(subject, () => readHeader(source, subject));
  const migrates = found === 1 || found.isUnfinished;
  const root = found === 1 ? appendVersion2(fs, path, handle, cacheSize, settings) : found.root;
  if (migrates) switchToVersion2(handle, root);
  const header: Header = migrates ? { root, spareCopy: 1, isUnfinished: false } : found;

  const pager = new FilePager(fs, path, source, cacheSize, settings);
  const pool = new BlockPool(cacheSize, pager);
  const contents = opening(subject, () => recover(source, root, readLog(source, root), pool));
  attempt(() => fs.remove(draftPathOf(path)));
  const roots = new RootWriter(fs, path, lock, handle, header, settings.lockCheckInterval);
  const file = new WritableFile({ fs, lock, roots, pager }, contents, contents.savedCatalog, settings);
  pager.writer = file;
  if (migrates) attempt(() => file.shrink());
  return { store: contents.store, counters: contents.counters, file, pager };
}
