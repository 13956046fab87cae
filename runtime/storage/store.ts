// The store: one version of the whole database, which is a catalog, its tables and the open transaction's undo log.
// Generated code reads and writes tables through it, and `engine/session/` commits, rolls back and forks it.
//
// Forks and snapshots copy no rows. They share them by copy-on-write, and epochs tell what is shared. Each store and
// each table version has an epoch, and stamps it on the parts that it creates:
//
//   Store.epoch          is stamped on a table version (`owner`)
//   TableStore.current   is stamped on segments, their column vectors, and B+trees and their nodes (`epoch`)
//
// To share everything, a store only takes a new epoch: all existing tables now carry a stamp that is not its own.
// Its next write copies the path to what it changes. For an UPDATE of one value, that is the table's list of segments,
// one segment and one vector. JavaScript's garbage collector frees an old version's memory along with its last reader.
// Its space in the file is reused unless a store that has it is retained: whoever keeps a store of a database with a
// file calls `retain`, and later `release`. A statement that reads tables while anything may write them pins the store.
//
// Invariants:
//   1. A part is written in place only if it carries its holder's epoch. Otherwise the holder replaces it with a copy.
//   2. Nobody takes an old epoch again, so a table version that has been shared keeps its rows for ever.
//   3. Every row's write gets its table from `writable`, and ends with one of the `finish…` methods. Only there can
//      unsaved blocks be spilled, and the row is whole by then.
//   4. A pinned view shares the `tables` array itself, and delays the new epoch. So while `pins > 0`, every method
//      that changes a table starts an epoch first.
//   5. Every change of the open transaction is in the undo log. Undoing it, newest first, gives the last commit.
//   6. A deleted row keeps its slot and values until the commit, so the row ids in the undo log stay valid.
//   7. A rollback that can't read a block stays pending, and `settle` must finish it before the store is used again.

import type { Catalog } from '../catalog/catalog.js';
import { SqlError } from '../types/errors.js';
import type { Value } from '../types/types.js';
import { unsavedBytes, type Block, type BlockHolder, type BlockPool } from './block.js';
import { requireRoom, spillIfFull } from './memory-budget.js';
import { removeRow, reviveRow, updateValue } from './row-changes.js';
import type { TableStore } from './table-store.js';
import {
  CHANGED_CATALOG,
  DELETED_ROW,
  INSERTED,
  REINDEXED_TABLE,
  REPLACED_TABLE,
  UndoLog,
  type Previous,
} from './undo-log.js';

const NOT_PENDING = -1;

let epochs = 0;

export class Store implements BlockHolder {
  catalog: Catalog;
  /** By table slot. */
  tables: (TableStore | null)[];
  readonly pool: BlockPool;
  readonly log = new UndoLog();
  /** The mark that a rollback has still to reach, or `NOT_PENDING`. */
  private pendingMark = NOT_PENDING;
  /** The last commit, kept once a transaction has spilled, so that a rollback needn't read its changes back. */
  private base: Store | null = null;
  private epoch = ++epochs;
  /** The views from `pin` that still share this epoch. */
  private pins = 0;
  private retainers = 0;

  constructor(catalog: Catalog, pool: BlockPool, tables: (TableStore | null)[] = []) {
    this.catalog = catalog;
    this.pool = pool;
    this.tables = tables;
  }

  /** Keeps the file space of this store's blocks from being reused, until the matching `release`. */
  retain(): this {
    if (this.retainers++ === 0) this.pool.pager?.holders.add(this);
    return this;
  }

  release(): void {
    if (--this.retainers === 0) this.pool.pager?.holders.delete(this);
  }

  heldBlocks(): Block[] {
    const tables = [...this.tables, ...(this.base?.tables ?? [])].filter((table) => table !== null);
    return [...new Set([...tables, ...this.log.heldBlocks()])];
  }

  /** Returns an independent store in the same state. It copies no rows: each side copies what it first writes. */
  fork(pool = this.pool): Store {
    this.startEpoch();
    return new Store(this.catalog, pool, this.tables.slice());
  }

  /** Returns a retained, read-only view. It costs a writer nothing if it is unpinned before the next write. */
  pin(): Store {
    this.pins++;
    return new Store(this.catalog, this.pool, this.tables).retain();
  }

  /** Releases a view from `pin`, or any other retained snapshot of this store. */
  unpin(view: Store): void {
    if (view.tables === this.tables) this.pins--;
    view.release();
  }

  /** Freezes every table version that anyone has got hold of so far. */
  startEpoch(): void {
    this.epoch = ++epochs;
    this.tables = this.tables.slice();
    this.pins = 0;
  }

  /**
   * Returns this store's private version of a table, copying it first if a fork or snapshot shares it. Don't keep the
   * result across a trigger or routine: either may take a snapshot.
   */
  writable(slot: number): TableStore {
    if (this.pins > 0) this.startEpoch();
    const table = this.tables[slot]!;
    return table.owner === this.epoch ? table : this.copyTable(slot);
  }

  /** Changes and logs one value that is in no index. */
  updateUnindexed(slot: number, rowId: number, column: number, value: Value): void {
    const table = this.writable(slot);
    const previous = table.read(rowId, column);
    table.write(rowId, column, value);
    this.log.updated(slot, rowId, column, previous);
  }

  /** Ends the insertion of a row. It may spill, or fail the statement because an in-memory database is full. */
  finishInsert(): void {
    if (this.pool.allocated > this.pool.budget || this.log.length > this.log.limit) this.checkMemory('grows');
  }

  finishUpdate(): void {
    if (this.pool.allocated > this.pool.budget || this.log.length > this.log.limit) this.checkMemory('may grow');
  }

  finishDelete(): void {
    if (this.pool.allocated > this.pool.budget || this.log.length > this.log.limit) this.checkMemory('shrinks');
  }

  setCatalog(catalog: Catalog): void {
    this.settle();
    this.log.replaced(0, CHANGED_CATALOG, this.catalog);
    this.catalog = catalog;
  }

  /** Puts a new table in a slot, or empties it. `sameRows` promises that only indexes differ. */
  replaceTable(slot: number, table: TableStore | null, sameRows = false): void {
    this.settle();
    if (this.pins > 0) this.startEpoch();
    while (this.tables.length <= slot) this.tables.push(null);
    this.log.replaced(slot, sameRows ? REINDEXED_TABLE : REPLACED_TABLE, this.tables[slot]);
    if (table) table.owner = this.epoch;
    this.tables[slot] = table;
  }

  /** Whether the open transaction has written blocks to the file, or is too large to describe in a log record. */
  get isLargeTransaction(): boolean {
    return this.base !== null || this.log.isArchived;
  }

  /** Returns a retained fork as of the last commit. */
  committed(): Store {
    if (this.base !== null) return this.base.fork().retain();
    const copy = this.fork().retain();
    if (this.log.length === 0) return copy;
    try {
      copy.log.copyFrom(this.log);
      copy.undo(0);
      return copy;
    } catch (error) {
      copy.release();
      throw error;
    }
  }

  /** The position in the undo log that the store's state belongs to, once a pending rollback is finished. */
  get mark(): number {
    return this.pendingMark === NOT_PENDING ? this.log.length : this.pendingMark;
  }

  /** Undoes the changes since a mark. It never fails for I/O: if a block can't be read, the rest stays pending. */
  rollback(mark: number): void {
    if (this.mark <= mark) return;
    this.pendingMark = mark;
    try {
      this.settle();
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
    }
  }

  /** Finishes a pending rollback, or throws if a block still can't be read. */
  settle(): this {
    if (this.pendingMark !== NOT_PENDING) this.finishRollback();
    return this;
  }

  commit(): void {
    if (this.log.hasDeletes) this.purgeDeleted(this.log);
    this.endTransaction();
  }

  /** Returns a retained fork in the state that `commit` would leave, for a commit that writes that state to the file. */
  afterCommit(): Store {
    const next = this.fork().retain();
    try {
      if (this.log.hasDeletes) next.purgeDeleted(this.log, () => next.spillIfFull());
      return next;
    } catch (error) {
      next.release();
      throw error;
    }
  }

  /** Takes over the state of a fork, and ends the open transaction. */
  adopt(state: Store): void {
    this.catalog = state.catalog;
    this.tables = state.tables;
    this.startEpoch();
    this.endTransaction();
  }

  /** Spills if there is a file and too much is unsaved. It is for writes that aren't in the undo log, as in recovery. */
  spillIfFull(): void {
    const { pool } = this;
    if (pool.allocated > pool.budget && pool.pager !== null) spillIfFull(pool, () => this.heldBlocks());
  }

  private copyTable(slot: number): TableStore {
    this.settle();
    const table = this.tables[slot]!;
    if (table.owner === this.epoch) return table;
    const copy = table.copy(this.pool);
    copy.owner = this.epoch;
    this.tables[slot] = copy;
    return copy;
  }

  private checkMemory(change: 'grows' | 'may grow' | 'shrinks'): void {
    const { pool, log } = this;
    const isPaged = pool.pager !== null;
    const grows = change === 'grows' || (change === 'may grow' && !isPaged && this.hasLastChangeGrown());
    if (log.length > log.limit) {
      if (isPaged) this.keepBase();
      log.archive(pool);
    }
    if (pool.allocated <= pool.budget) return;
    if (isPaged) {
      spillIfFull(
        pool,
        () => this.heldBlocks(),
        () => this.keepBase(),
      );
    } else if (grows) {
      const tables = this.tables.filter((table) => table !== null);
      requireRoom(pool, tables);
    }
  }

  /**
   * Whether the last UPDATE of a row has made a value longer, or the last DDL a table larger. A full database accepts
   * any other change, as that may be making room, even though it can take a little more memory at first.
   */
  private hasLastChangeGrown(): boolean {
    let hasGrown = false;
    this.log.forEach(this.log.startOfLastChange, (action, slot, rowId, previous) => {
      const table = this.tables[slot]!;
      if (action >= 0) hasGrown ||= lengthOf(table.read(rowId, action)) > lengthOf(previous as Value);
      else hasGrown ||= unsavedBytes([table]) > unsavedBytes(previous ? [previous as TableStore] : []);
    });
    return hasGrown;
  }

  private keepBase(): void {
    this.base ??= this.committed();
  }

  private endTransaction(): void {
    this.log.clear();
    if (this.base === null) return;
    this.base.release();
    this.base = null;
  }

  private finishRollback(): void {
    const mark = this.pendingMark;
    this.pendingMark = NOT_PENDING;
    if (mark === 0 && this.base !== null) return this.adopt(this.base);
    try {
      this.undo(mark);
    } catch (error) {
      this.pendingMark = mark;
      // No table is this store's own now, so `writable` can't return one without calling `settle`.
      this.startEpoch();
      throw error;
    }
  }

  private undo(mark: number): void {
    if (this.pins > 0) this.startEpoch();
    let canSpill = this.pool.pager !== null;
    const spill = (): void => {
      try {
        if (canSpill) this.spillIfFull();
      } catch {
        // A rollback must go on when the disk is full, even if it passes the cache's size.
        canSpill = false;
      }
    };
    this.log.unwind(mark, (action, slot, rowId, previous) => this.undoEntry(action, slot, rowId, previous), spill);
    if (mark === 0) this.log.clear();
  }

  private undoEntry(action: number, slot: number, rowId: number, previous: Previous): void {
    if (action === CHANGED_CATALOG) this.catalog = previous as Catalog;
    else if (action === REPLACED_TABLE || action === REINDEXED_TABLE) this.tables[slot] = previous as TableStore | null;
    else if (action === INSERTED) removeRow(this.writable(slot), rowId);
    else if (action === DELETED_ROW) reviveRow(this.writable(slot), rowId);
    else updateValue(this.writable(slot), rowId, action, previous as Value);
  }

  /** Frees the slots of the rows that a transaction has deleted, except from table versions that it replaced later. */
  private purgeDeleted(log: UndoLog, afterEach?: () => void): void {
    const replacements = log.countReplacements();
    log.forEach(0, (action, slot, rowId) => {
      if (action === REPLACED_TABLE) replacements!.set(slot, replacements!.get(slot)! - 1);
      if (action !== DELETED_ROW || replacements?.get(slot)) return;
      this.writable(slot).release(rowId);
      afterEach?.();
    });
  }
}

/** Ranks values by the room that they take. */
function lengthOf(value: Value): number {
  if (typeof value === 'string') return value.length;
  return value === null ? 0 : 1;
}
