// Index maintenance for a statement that writes much of a table. Changing an index at a random place costs several
// times what building it costs for one row. So such a statement suspends those indexes, and builds them anew at its
// end. Generated code (codegen/writes/action.ts) reports each row here, and skips an index whose tree is null.
//
// An index that the rows reach in order, as with ascending ids, is cheap to maintain and is left alone. The statement
// watches a few of its own writes to tell which those are.
//
// To the undo log, suspending is like DROP INDEX: it keeps the table's version with the old trees. A rollback therefore
// gets them back, wherever the statement failed. Nothing may read the table between the first row and `finish`.

import { partsExemptIfNull } from '../catalog/descriptors.js';
import type { BTree, IndexShape } from '../storage/btree.js';
import type { Store } from '../storage/store.js';
import type { TableStore } from '../storage/table-store.js';
import type { TreeNode } from '../storage/tree-node.js';
import type { Value } from '../types/types.js';
import type { Host } from './activation.js';
import type { WriteEffects } from './write-effects.js';

/** So many rows are written one by one in any case. An index then has enough leaves to show an order. */
const FIRST_ROWS = 2048;
/** The writes that are watched. */
const WATCHED_ROWS = 64;
/** Building an index takes about as long for this many rows as maintaining it does for one. */
const ROWS_BUILT_PER_CHANGE = 4;

/** One index, while the statement's writes to it are watched. */
interface WatchedIndex {
  readonly slot: number;
  leaf: TreeNode | null;
  /** How often a write went to another leaf than the one before it. */
  jumps: number;
}

export class BulkWrite {
  private readonly store: Store;
  private readonly effects: WriteEffects;
  private readonly indexes: readonly WatchedIndex[];
  private rowsUntilWatching: number;
  private watchedRows = 0;
  private readonly suspended: { readonly slot: number; readonly shape: IndexShape }[] = [];

  /** `slots` are the indexes that may be suspended. `rows` is how many rows will be written, or null if unknown. */
  constructor(store: Store, effects: WriteEffects, slots: readonly number[], rows: number | null) {
    this.store = store;
    this.effects = effects;
    this.indexes = slots.map((slot) => ({ slot, leaf: null, jumps: 0 }));
    const { rowCount } = this.table;
    if (rows === null) {
      // Waiting until maintenance has cost as much as a rebuild at most doubles the cost of the better choice.
      this.rowsUntilWatching = Math.max(FIRST_ROWS, Math.floor(rowCount / (ROWS_BUILT_PER_CHANGE - 1)));
    } else {
      const rowsAfter = rowCount + { INSERT: rows, UPDATE: 0, DELETE: -rows }[effects.event];
      this.rowsUntilWatching = (rows - FIRST_ROWS) * ROWS_BUILT_PER_CHANGE >= rowsAfter ? FIRST_ROWS : Infinity;
    }
  }

  afterRow(): void {
    if (--this.rowsUntilWatching < 0) this.watch();
  }

  /** Builds the suspended indexes, and reports the keys that a unique one has twice. A limit can stop it between two. */
  finish(host: Pick<Host, 'duplicate' | 'poll'>): void {
    const { store, effects } = this;
    for (const { slot, shape } of this.suspended) {
      host.poll();
      const table = store.writable(effects.table.slot);
      table.setIndex(slot, shape);
      const uniques = effects.event === 'DELETE' ? [] : effects.uniques.filter((index) => index.slot === slot);
      const report = (key: Value[]): void => {
        for (const index of uniques) if (!partsExemptIfNull(index, key).includes(null)) host.duplicate(index, key);
      };
      if (uniques.length > 0) forEachRepeat(table, table.indexes[slot]!, report);
      if (effects.event === 'INSERT') store.finishInsert();
      else if (effects.event === 'UPDATE') store.finishUpdate();
      else store.finishDelete();
    }
  }

  private get table(): TableStore {
    return this.store.tables[this.effects.table.slot]!;
  }

  private watch(): void {
    const { table } = this;
    for (const index of this.indexes) {
      const { leaf } = table.indexes[index.slot]!;
      if (leaf !== index.leaf) index.jumps++;
      index.leaf = leaf;
    }
    if (++this.watchedRows < WATCHED_ROWS) return;
    this.rowsUntilWatching = Infinity;
    const scattered = this.indexes.filter(({ jumps }) => jumps > WATCHED_ROWS / 2);
    if (scattered.length > 0) this.suspend(scattered);
  }

  private suspend(indexes: readonly WatchedIndex[]): void {
    const { store } = this;
    const table = this.table.copy(store.pool);
    for (const { slot } of indexes) {
      this.suspended.push({ slot, shape: table.indexes[slot]!.shape });
      table.setIndex(slot, null);
    }
    store.replaceTable(this.effects.table.slot, table, true);
  }
}

/** Calls `report` for each entry whose key is that of the entry before it. */
function forEachRepeat(table: TableStore, tree: BTree, report: (key: Value[]) => void): void {
  let isFirst = true;
  for (const leaf of tree.leaves()) {
    const repeats: number[] = [];
    for (let index = 0; index < leaf.count; index++) {
      if (!isFirst && tree.matches(leaf, index, tree.width)) repeats.push(leaf.rowIdAt(index));
      else tree.keyFrom(leaf, index);
      isFirst = false;
    }
    // Reading a row may evict the leaf, so that comes afterwards.
    for (const rowId of repeats) report(tree.shape.columns.map((slot) => table.read(rowId, slot)));
  }
}
