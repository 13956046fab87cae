// Concurrency control: snapshot reads and a single writer. This decides which version of the data a connection sees.
//
//   - At most one transaction holds the write lock. It changes the live store in place, under an undo log.
//   - An explicit transaction reads one snapshot from its first read until its first write.
//   - It may start writing only if nothing has been committed since that snapshot, so transactions are serializable.
//   - Nothing waits. A conflict fails at once, and the caller can retry.

import type { TableDescriptor } from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import { Catalog } from '../../runtime/catalog/catalog.js';
import { FIRST_TEMPORARY_ID } from '../../runtime/catalog/dependencies.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { BlockPool } from '../../runtime/storage/block.js';
import { Store } from '../../runtime/storage/store.js';
import type { Instance } from './instance.js';

/** A position to roll back to: the lengths of the undo logs of the main store and of the temporary tables. */
export interface Mark {
  readonly main: number;
  readonly temporary: number;
}

const NO_TEMPORARY_TABLES = Catalog.empty.change([], [], FIRST_TEMPORARY_ID);

/** A connection's transaction. The one object is reused for each transaction in turn. */
export class Transaction {
  /** Whether BEGIN opened the transaction. Otherwise the connection is in autocommit mode. */
  isExplicit = false;
  /** When BEGIN ran, as `Date.now()` gave it. */
  begunAt = 0;
  /** The connection's temporary tables. Writing to them needs no lock. */
  readonly temporary: Store;
  /** Like `Instance.observers`, for commits to the temporary tables. */
  readonly observers = new Set<(store: Store) => void>();
  private readonly instance: Instance;
  private snapshot: Store | null = null;
  /** The instance's `version` when the snapshot was taken. */
  private version = 0;
  private hasTemporaryTables = false;

  constructor(instance: Instance) {
    this.instance = instance;
    const { cacheSize, pager } = instance.store.pool;
    this.temporary = new Store(NO_TEMPORARY_TABLES, new BlockPool(cacheSize, pager, true));
  }

  /** Notes that the connection has a temporary table, whose blocks may go to the temporary file. */
  retainTemporary(): void {
    if (!this.hasTemporaryTables) this.temporary.retain();
    this.hasTemporaryTables = true;
  }

  /** Lets go of the temporary tables, when the connection closes. */
  close(): void {
    if (this.hasTemporaryTables) this.temporary.release();
  }

  get isWriter(): boolean {
    return this.instance.writer === this;
  }

  /** Whether another connection has committed since this transaction took its snapshot. */
  get isOvertaken(): boolean {
    return this.snapshot !== null && this.version !== this.instance.version;
  }

  /** Returns the store that `read` would, but without taking a snapshot. Preparing a statement uses it. */
  peek(): Store {
    const { instance } = this;
    return instance.writer === this ? instance.store.settle() : (this.snapshot ?? instance.committed());
  }

  /** Returns the store to read from. The first call in an explicit transaction takes the snapshot. */
  read(): Store {
    const { instance } = this;
    this.temporary.settle();
    if (instance.writer === this) return instance.store.settle();
    if (!this.isExplicit) return instance.committed();
    if (this.snapshot === null) {
      this.snapshot = instance.writer === null ? instance.committed().pin() : instance.committed().retain();
      this.version = instance.version;
    }
    return this.snapshot;
  }

  /**
   * Takes the write lock, and returns the live store. `isReading` says that an enclosing statement may still be reading
   * the snapshot, which must then stay pinned.
   */
  write(isReading: boolean): Store {
    const { instance } = this;
    this.temporary.settle();
    if (instance.writer === this) return instance.store.settle();
    if (instance.isReadonly && !instance.isReloading) fail(SqlState.READ_ONLY, 'The database is open as readonly');
    if (this.isOvertaken)
      fail(
        SqlState.SERIALIZATION_FAILURE,
        'Another connection has committed since this transaction first read. Roll back and try again',
      );
    if (instance.writer !== null)
      fail(SqlState.LOCK_NOT_AVAILABLE, 'Another connection is writing. Try again once it has committed');
    instance.store.settle();
    if (isReading) this.snapshot?.release();
    else this.dropSnapshot();
    this.snapshot = null;
    instance.writer = this;
    return instance.store;
  }

  /** The `main` half of `mark()`, for callers that must not allocate. */
  get mainMark(): number {
    return this.instance.writer === this ? this.instance.store.mark : 0;
  }

  mark(): Mark {
    return { main: this.mainMark, temporary: this.temporary.mark };
  }

  /** Rolls back to a mark, given as its two halves. The transaction stays open. */
  undo(main: number, temporary: number): void {
    if (this.isWriter) this.instance.store.rollback(main);
    this.temporary.rollback(temporary);
  }

  commit(): void {
    const { instance } = this;
    this.temporary.settle();
    if (instance.writer === this) instance.commit();
    if (instance.file && instance.counters.unrecorded.size > 0) instance.file.recordCounters(instance.counters);
    if (this.temporary.log.length > 0) this.commitTemporary();
    this.end();
  }

  rollback(): void {
    this.undo(0, 0);
    if (this.isWriter) this.instance.release();
    this.end();
  }

  /** Commits the temporary tables, first emptying those declared ON COMMIT DELETE ROWS. */
  private commitTemporary(): void {
    const { temporary } = this;
    for (const table of temporary.catalog.list<TableDescriptor>(keys.emptiedAtCommit)) {
      const rows = temporary.tables[table.slot]!;
      if (rows.rowCount > 0) temporary.replaceTable(table.slot, rows.emptied(temporary.pool));
    }
    for (const observe of this.observers) observe(temporary);
    temporary.commit();
  }

  private end(): void {
    this.isExplicit = false;
    this.dropSnapshot();
  }

  private dropSnapshot(): void {
    if (this.snapshot !== null) this.instance.store.unpin(this.snapshot);
    this.snapshot = null;
  }
}
