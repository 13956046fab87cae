import { Catalog } from '../../runtime/catalog/catalog.js';
import { FIRST_TEMPORARY_ID } from '../../runtime/catalog/dependencies.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { Store } from '../../runtime/storage/store.js';
import type { Instance } from './instance.js';

/** A place in the undo logs to roll back to. */
export interface Mark {
  readonly main: number;
  readonly temporary: number;
}

const NO_TEMPORARY_TABLES = Catalog.empty.change([], [], FIRST_TEMPORARY_ID);

/**
 * Which version of the data a connection reads and writes. There is one writer at a time, which works in place. A
 * transaction reads one snapshot until it writes, and may write only if that is still the newest: so it is serializable.
 */
export class Transaction {
  /** BEGIN has opened it. Otherwise each statement is one. */
  isExplicit = false;
  readonly temporary = new Store(NO_TEMPORARY_TABLES);
  /** As an instance's, for the temporary tables. */
  readonly observers = new Set<(store: Store) => void>();
  private readonly instance: Instance;
  private snapshot: Store | null = null;
  private version = 0;

  constructor(instance: Instance) {
    this.instance = instance;
  }

  get isWriter(): boolean {
    return this.instance.writer === this;
  }

  get isOvertaken(): boolean {
    return this.snapshot !== null && this.version !== this.instance.version;
  }

  /** What `read` would give, without taking a snapshot. */
  peek(): Store {
    const { instance } = this;
    return instance.writer === this ? instance.store : (this.snapshot ?? instance.committed());
  }

  read(): Store {
    const { instance } = this;
    if (instance.writer === this) return instance.store;
    if (!this.isExplicit) return instance.committed();
    if (this.snapshot === null) {
      this.snapshot = instance.writer === null ? instance.store.pin() : instance.committed();
      this.version = instance.version;
    }
    return this.snapshot;
  }

  /** `isReading` says that a statement around this one may still be reading the snapshot. */
  write(isReading: boolean): Store {
    const { instance } = this;
    if (instance.writer === this) return instance.store;
    if (instance.isReadonly) fail(SqlState.READ_ONLY, 'The database is open as readonly');
    if (this.isOvertaken)
      fail(
        SqlState.SERIALIZATION_FAILURE,
        'Another connection has committed since this transaction first read. Roll back and try again',
      );
    if (instance.writer !== null)
      fail(SqlState.LOCK_NOT_AVAILABLE, 'Another connection is writing. Try again once it has committed');
    if (isReading) this.snapshot = null;
    else this.dropSnapshot();
    instance.writer = this;
    return instance.store;
  }

  get mainMark(): number {
    return this.instance.writer === this ? this.instance.store.log.length : 0;
  }

  mark(): Mark {
    return { main: this.mainMark, temporary: this.temporary.log.length };
  }

  undo(main: number, temporary: number): void {
    if (this.isWriter) this.instance.store.rollback(main);
    this.temporary.rollback(temporary);
  }

  commit(): void {
    const { instance } = this;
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

  private commitTemporary(): void {
    const { temporary } = this;
    for (const table of temporary.catalog.objects()) {
      if (table.kind !== 'table' || table.temporary !== 'DELETE') continue;
      const rows = temporary.tables[table.slot]!;
      if (rows.rowCount > 0) temporary.replaceTable(table.slot, rows.emptied());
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
