// Opens a database file for `new Database(path)`: takes the lock, creates the file if it is missing, and recovers its
// contents into memory.

import { fail, SqlState } from '../types/errors.js';
import { temporaryPathOf, replaceFile } from './checkpoint.js';
import { emptyContents, type Contents } from './contents.js';
import { readonlyFile, WritableFile, type DatabaseFile, type Settings } from './database-file.js';
import { attempt, openFailure } from './failures.js';
import type { FileHandle, FileSystem, Lock } from './file-system.js';
import { MAX_PAYLOAD_BYTES } from './format.js';
import { recover } from './recover.js';

export interface OpenOptions {
  readonly readonly: boolean;
  readonly fileMustExist: boolean;
  readonly durability: 'full' | 'normal';
}

type Opened = Contents & { file: DatabaseFile };

const SETTINGS: Record<OpenOptions['durability'], Settings> = {
  full: { unsyncedBytes: 0, aheadBytes: 1 << 18, payloadBytes: MAX_PAYLOAD_BYTES, shortestLog: 1 << 20 },
  normal: { unsyncedBytes: 1 << 20, aheadBytes: 0, payloadBytes: MAX_PAYLOAD_BYTES, shortestLog: 1 << 20 },
};

/** Loads a database, or creates it. `tuning` lets a test reach checkpoints and long commits with little data. */
export function openDatabaseFile(
  fs: FileSystem,
  path: string,
  options: OpenOptions,
  tuning?: Partial<Settings>,
): Opened {
  try {
    const real = fs.resolve(path);
    if (options.readonly) return openForReading(fs, real);
    if (options.fileMustExist) openExisting(fs, real).close();
    return openForWriting(fs, real, { ...SETTINGS[options.durability], ...tuning });
  } catch (error) {
    throw openFailure(path, error);
  }
}

export function takeLock(fs: FileSystem, path: string): Lock {
  return (
    fs.lock(path) ??
    fail(SqlState.DATABASE_LOCKED, `The database ${path} is already open for writing, in this process or another`)
  );
}

function openExisting(fs: FileSystem, path: string): FileHandle {
  return fs.open(path, false) ?? fail(SqlState.DATABASE_NOT_FOUND, `The database ${path} does not exist`);
}

function openForReading(fs: FileSystem, path: string): Opened {
  const handle = openExisting(fs, path);
  try {
    const { store, counters } = recover(handle, `The file ${path}`);
    return { store, counters, file: readonlyFile(path) };
  } finally {
    attempt(() => handle.close());
  }
}

function openForWriting(fs: FileSystem, path: string, settings: Settings): Opened {
  const lock = takeLock(fs, path);
  let handle: FileHandle | null = null;
  try {
    handle = fs.open(path, true);
    if (!handle) {
      replaceFile(fs, path, emptyContents());
      fs.syncName(path);
      handle =
        fs.open(path, true) ??
        fail(SqlState.DATABASE_NOT_FOUND, `The database ${path} was removed while it was created`);
    }
    const state = recover(handle, `The file ${path}`);
    attempt(() => fs.remove(temporaryPathOf(path)));
    const file = new WritableFile(fs, path, lock, handle, state, settings);
    return { store: state.store, counters: state.counters, file };
  } catch (error) {
    attempt(() => handle?.close());
    attempt(() => lock.release());
    throw error;
  }
}
