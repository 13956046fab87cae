// An open database file, as the engine sees it. It appends each commit to the write-ahead log, and decides when the log
// is long enough to be replaced by a checkpoint. open.ts creates it.

import type { Catalog } from '../catalog/catalog.js';
import { fail, SqlState } from '../types/errors.js';
import type { Counters } from '../storage/counters.js';
import type { Store } from '../storage/store.js';
import { replaceFile } from './checkpoint.js';
import type { Contents } from './contents.js';
import type { Encoder } from './encoder.js';
import { attempt, writeFailure } from './failures.js';
import type { FileHandle, FileSystem, Lock } from './file-system.js';
import { WriteAheadLog, type LogSettings } from './write-ahead-log.js';
import type { Extent } from './recover.js';
import { writeCounters, writeTransaction } from './write-commit.js';

/** What makes an open database's commits last. */
export interface DatabaseFile {
  /**
   * Records the store's open transaction, before `store.commit()`, and the counters that have changed. If it throws,
   * the file is without that transaction, and the caller rolls it back.
   */
  commit(store: Store, counters: Counters): void;
  /** Records the counters alone, whatever transaction is open. */
  recordCounters(counters: Counters): void;
  /** Leaves the database as one file, and gives up the lock even if it throws. No transaction may be open. */
  close(contents: Contents): void;
}

export interface Settings extends LogSettings {
  /** A log shorter than this isn't worth a checkpoint, however small the database. */
  readonly shortestLog: number;
}

/** Replaying a log costs several times as much as reading a checkpoint, so closing tolerates a shorter one. */
const CLOSING_SHARE = 1 / 16;

export class WritableFile implements DatabaseFile {
  private readonly fs: FileSystem;
  private readonly path: string;
  private readonly lock: Lock;
  private readonly settings: Settings;
  private log: WriteAheadLog;
  /** The store that last committed, and the catalog that the file has. */
  private store: Store;
  private catalog: Catalog;
  /** The length of the log past which a checkpoint is tried. */
  private longestLog: number;
  /** How many rows there were at the last checkpoint, or on opening. */
  private rows: number;
  private closed = false;

  constructor(
    fs: FileSystem,
    path: string,
    lock: Lock,
    file: FileHandle | null,
    state: Contents & Extent,
    settings: Settings,
  ) {
    this.fs = fs;
    this.path = path;
    this.lock = lock;
    this.settings = settings;
    this.log = new WriteAheadLog(fs, path, file, state, settings);
    this.store = state.store;
    this.catalog = state.store.catalog;
    this.longestLog = this.allowance();
    this.rows = rowsIn(state.store);
  }

  commit(store: Store, counters: Counters): void {
    if (store.log.length === 0 && store.catalog === this.catalog) return this.recordCounters(counters);
    this.append(counters, (out) => writeTransaction(out, store, this.catalog));
    this.store = store;
    this.catalog = store.catalog;
    if (this.isCheckpointDue()) this.checkpoint({ store, counters });
  }

  recordCounters(counters: Counters): void {
    if (counters.unrecorded.size === 0) return;
    this.append(counters);
    if (!this.isCheckpointDue()) return;
    this.checkpoint({ store: this.store.log.length === 0 ? this.store : this.store.committed(), counters });
  }

  close(contents: Contents): void {
    if (this.closed) return;
    try {
      if (!this.lock.isHeld()) return;
      // No commit has used these values, so a full disk that loses them breaks no promise.
      if (contents.counters.unrecorded.size > 0) attempt(() => this.append(contents.counters));
      if (this.isWorthCompacting(contents.store)) this.checkpoint(contents);
      this.log.seal();
      if (this.log.syncFailed) throw new Error('the last commits may not have reached the disk');
    } catch (error) {
      throw writeFailure(this.path, error);
    } finally {
      this.closed = true;
      this.log.release();
      attempt(() => this.lock.release());
    }
  }

  private append(counters: Counters, write?: (out: Encoder) => void): void {
    if (this.closed) fail(SqlState.CONNECTION_CLOSED, `The database ${this.path} is closed`);
    try {
      this.checkLock();
      this.log.append((out) => {
        write?.(out);
        writeCounters(out, counters, counters.unrecorded);
      });
    } catch (error) {
      throw writeFailure(this.path, error);
    }
    if (counters.unrecorded.size > 0) counters.unrecorded.clear();
  }

  private checkLock(): void {
    if (!this.lock.isHeld())
      fail(SqlState.DATABASE_LOCKED, `The lock on the database ${this.path} has been removed or taken over`);
  }

  private allowance(): number {
    return Math.max(this.settings.shortestLog, this.log.header.checkpointEnd);
  }

  private isCheckpointDue(): boolean {
    return this.log.length > this.longestLog || this.log.syncFailed;
  }

  private isWorthCompacting(store: Store): boolean {
    const { length, syncFailed: doubtful, header } = this.log;
    const hasShrunk = rowsIn(store) < this.rows / 2 && header.checkpointEnd > this.settings.shortestLog * CLOSING_SHARE;
    return doubtful || hasShrunk || length > this.allowance() * CLOSING_SHARE;
  }

  /** The old file has all that the new one would, so a failure loses nothing, and only puts the next try off. */
  private checkpoint(contents: Contents): void {
    const replaced = attempt(() => {
      const extent = replaceFile(this.fs, this.path, contents, () => {
        this.checkLock();
        // Windows won't replace a file that is open.
        this.log.release();
      });
      this.log = new WriteAheadLog(this.fs, this.path, null, extent, this.settings);
      this.rows = rowsIn(contents.store);
    });
    this.longestLog = this.log.length + this.allowance();
    // If this fails, the next commit tries again before it relies on the new file.
    if (replaced) attempt(() => this.fs.syncName(this.path));
  }
}

function rowsIn(store: Store): number {
  return store.tables.reduce((rows, table) => rows + (table?.rowCount ?? 0), 0);
}

/** A file that was read once, and is no longer open. */
export function readonlyFile(path: string): DatabaseFile {
  return {
    commit(store) {
      if (store.log.length > 0) fail(SqlState.READ_ONLY, `The database ${path} is open for reading only`);
    },
    recordCounters() {},
    close() {},
  };
}
