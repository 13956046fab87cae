// What the engine asks of a database's file. writable-file.ts and readonly-file.ts implement it.

import type { Counters } from '../storage/counters.js';
import type { Store } from '../storage/store.js';
import type { Contents } from './contents.js';
import type { FilePager } from './file-pager.js';

/** The figures of a file, for `SYS.STORAGE`. */
export interface FileReport {
  readonly version: number;
  readonly fileBytes: number;
  /** The part of the file that the last checkpoint refers to. */
  readonly liveBytes: number;
  /** The commits since the last checkpoint. */
  readonly logBytes: number;
  /** The checkpoints since the file was opened. */
  readonly checkpoints: number;
}

export interface DatabaseFile {
  /**
   * Makes the store's open transaction durable, with the counters that have changed, and commits it in the store. If it
   * throws, the file is without that transaction, and the caller rolls it back.
   */
  commit(store: Store, counters: Counters): void;
  /** Records the counters alone, whatever transaction is open. */
  recordCounters(counters: Counters): void;
  /** Writes all that has been committed as blocks and empties the log, or throws. A transaction may be open. */
  checkpoint(): void;
  /** Asks the next commit to survive a power cut, whatever the `durability` option says. */
  syncNextCommit(): void;
  /** Asks the next commit to move the blocks to the start of the file, and to give back the rest. */
  shrinkAfterCommit(): void;
  report(): FileReport;
  /** Leaves the database as one file, and gives up the lock even if it throws. No transaction may be open. */
  close(): void;
}

export type OpenedFile = Contents & { readonly file: DatabaseFile; readonly pager: FilePager };
