// The store: one version of the whole database, which is a catalog, its tables and the open transaction's undo log.
// Generated code reads and writes tables through it, and `engine/session/` commits, rolls back and forks it.
//
// Forks and snapshots copy no rows. They share them by copy-on-write, and epochs tell what is shared. An epoch is a
// number that is handed out once (see layout.ts). Each store and each table version has one, and stamps it on the
// parts that it creates:
//
//   Store.epoch        is stamped on a table version (`owner`)
//   TableStore.epoch   is stamped on segments, their column vectors, and B+trees and their nodes (`epoch`)
//
// To share everything, a store only takes a new epoch: all existing tables now carry a stamp that is not its own.
// Its next write copies the path to what it changes. For an UPDATE of one value, that is the table's list of segments,
// one segment and one vector. The garbage collector frees an old version along with its last reader.
//
// Invariants:
//   1. A part is written in place only if it carries its holder's epoch. Otherwise the holder replaces it with a copy.
//   2. Nobody takes an old epoch again, so a table version that has been shared keeps its rows for ever.
//   3. Every write gets its table from `writable`, and gets it again after any code that may have taken a snapshot.
//   4. A pinned view shares the `tables` array itself, and delays the new epoch. So while `pins > 0`, every method
//      that changes a table starts an epoch first.
//   5. Every change of the open transaction is in the undo log. Undoing it, newest first, gives the last commit.
//   6. A deleted row keeps its slot and values until the commit, so the row ids in the undo log stay valid.

import type { Catalog } from '../catalog/catalog.js';
import type { Value } from '../types/types.js';
import { newEpoch } from './layout.js';
import type { TableStore } from './table-store.js';
import {
  CHANGED_CATALOG,
  DELETED_ROW,
  hasPrevious,
  INSERTED,
  REINDEXED_TABLE,
  REPLACED_TABLE,
  UndoLog,
} from './undo-log.js';

/** A transaction with this many log positions is a load, after which it pays to tidy the tables' last segments. */
const BULK_LOAD = 3 * 1024;

/** A catalog and the tables that it describes: the database as it is now, a snapshot of it, or a fork. */
export class Store {
  catalog: Catalog;
  /** By table slot. */
  tables: (TableStore | null)[];
  readonly log = new UndoLog();
  private epoch = newEpoch();
  /** The views from `pin` that still share this epoch. */
  private pins = 0;

  constructor(catalog: Catalog, tables: (TableStore | null)[] = []) {
    this.catalog = catalog;
    this.tables = tables;
  }

  /** An independent store in the same state. It copies no rows: each side copies what it first writes. */
  fork(): Store {
    this.startEpoch();
    return new Store(this.catalog, this.tables.slice());
  }

  /** A read-only view that stays as it is. It costs a writer nothing if it is unpinned before the next write. */
  pin(): Store {
    this.pins++;
    return new Store(this.catalog, this.tables);
  }

  unpin(view: Store): void {
    if (view.tables === this.tables) this.pins--;
  }

  /** Freezes every table version that anyone has got hold of so far. */
  startEpoch(): void {
    this.epoch = newEpoch();
    this.tables = this.tables.slice();
    this.pins = 0;
  }

  /**
   * Returns this store's private version of the table, copying it first if a fork or snapshot shares it. Don't keep the
   * result across a trigger or routine: either may take a snapshot.
   */
  writable(slot: number): TableStore {
    if (this.pins > 0) this.startEpoch();
    const table = this.tables[slot]!;
    return table.owner === this.epoch ? table : this.install(slot, table.copy());
  }

  setCatalog(catalog: Catalog): void {
    this.log.updated(0, 0, CHANGED_CATALOG, this.catalog);
    this.catalog = catalog;
  }

  /** Puts a new table in a slot, or empties it. `sameRows` promises that only indexes differ. */
  replaceTable(slot: number, table: TableStore | null, sameRows = false): void {
    if (this.pins > 0) this.startEpoch();
    while (this.tables.length <= slot) this.tables.push(null);
    this.log.updated(slot, 0, sameRows ? REINDEXED_TABLE : REPLACED_TABLE, this.tables[slot]);
    this.tables[slot] = table && this.install(slot, table);
  }

  /** A fork as of the last commit. */
  committed(): Store {
    const copy = this.fork();
    copy.undo(this.log, 0);
    return copy;
  }

  rollback(mark: number): void {
    const { log } = this;
    if (log.length === mark) return;
    const kept = this.undo(log, mark);
    log.previousCount = kept;
    log.previous.length = kept;
    if (mark === 0) log.clear();
    else log.length = mark;
  }

  commit(): void {
    if (this.log.hasDeletes || this.log.length >= BULK_LOAD) this.purgeDeleted();
    this.log.clear();
  }

  private install(slot: number, table: TableStore): TableStore {
    table.owner = this.epoch;
    this.tables[slot] = table;
    return table;
  }

  /** Plays a log back to a mark, and returns how many of its previous values lie before that. */
  private undo(log: UndoLog, mark: number): number {
    if (this.pins > 0) this.startEpoch();
    const { entries } = log;
    let count = log.previousCount;
    for (let at = log.length - 3; at >= mark; at -= 3) {
      const action = entries[at];
      const slot = entries[at + 1];
      const rowId = entries[at + 2];
      const previous = hasPrevious(action) ? log.previous[--count] : null;
      if (action === CHANGED_CATALOG) this.catalog = previous as Catalog;
      else if (action === REPLACED_TABLE || action === REINDEXED_TABLE) this.tables[slot] = previous as TableStore;
      else undoRow(this.writable(slot), action, rowId, previous as Value);
    }
    return count;
  }

  /** Frees the slots of deleted rows, and packs the strings that a load left loose. */
  private purgeDeleted(): void {
    const { entries, length } = this.log;
    const loaded = new Set<number>();
    let emptied: Set<number> | undefined;
    for (let at = length - 3, last = -1; at >= 0; at -= 3) {
      const action = entries[at];
      const slot = entries[at + 1];
      if (action === REPLACED_TABLE) {
        emptied ??= new Set();
        emptied.add(slot);
      } else if (emptied?.has(slot)) continue;
      else if (action === DELETED_ROW) this.writable(slot).release(entries[at + 2]);
      else if (action === INSERTED && slot !== last && length >= BULK_LOAD) {
        loaded.add(slot);
        last = slot;
      }
    }
    for (const slot of loaded) {
      const table = this.writable(slot);
      const tail = table.segments.at(-1);
      if (tail?.epoch === table.epoch) tail.packStrings();
    }
  }
}

function undoRow(table: TableStore, action: number, rowId: number, previous: Value): void {
  if (action === INSERTED) {
    table.unindex(rowId);
    table.markDeleted(rowId);
    table.release(rowId);
  } else if (action === DELETED_ROW) {
    table.revive(rowId);
    table.index(rowId);
  } else {
    table.unindex(rowId, action);
    table.write(rowId, action, previous);
    table.index(rowId, action);
  }
}
