// Random changes to a Store, made with the same calls as generated code and DDL use. The tests of storage and
// persistence share them.

import type { Descriptor } from '../../../runtime/catalog/descriptors.js';
import { activity } from '../../../runtime/storage/activity.js';
import { BlockPool } from '../../../runtime/storage/block.js';
import type { BTree, IndexShape } from '../../../runtime/storage/btree.js';
import { CacheSize } from '../../../runtime/storage/cache-size.js';
import { DELETED } from '../../../runtime/storage/layout.js';
import { updateValue } from '../../../runtime/storage/row-changes.js';
import type { Store } from '../../../runtime/storage/store.js';
import { TableStore } from '../../../runtime/storage/table-store.js';
import { verifyTable } from '../../../runtime/storage/verify.js';
import type { Representation, Value } from '../../../runtime/types/types.js';
import type { Random } from './random.js';

const KINDS: readonly Representation[] = ['boolean', 'int', 'float', 'exact', 'string', 'string'];
const SPREADS = [3, 200, 3000, 100_000];
const LONG_LENGTHS = [130, 130, 130, 200, 200, 200, 700, 700, 6000];
const TABLES = 3;

/** A pool for a database without a file, and without a limit. */
export function memoryPool(): BlockPool {
  return new BlockPool(new CacheSize(Infinity));
}

/** Runs `work` as the executor runs a statement that writes. */
export function statement<Result>(work: () => Result): Result {
  activity.begin();
  try {
    return work();
  } finally {
    activity.end();
  }
}

/** Calls `visit` with each index of a table, made writable and with the row's key loaded. */
export function forEachKey(table: TableStore, row: readonly Value[], visit: (tree: BTree) => void): void {
  table.indexes.forEach((index, indexSlot) => {
    if (!index) return;
    const tree = table.writableIndex(indexSlot);
    tree.shape.columns.forEach((column, at) => tree.key(at, row[column]));
    visit(tree);
  });
}

export function insertRow(store: Store, slot: number, values: readonly Value[]): number {
  const table = store.writable(slot);
  table.indexes.forEach((tree, indexSlot) => {
    if (tree?.shape.columns.some((column) => typeof values[column] === 'bigint')) table.widenIndex(indexSlot);
  });
  if (table.isPaged) {
    const next = table.prepareInsert();
    forEachKey(table, values, (tree) => tree.prepare(next));
  }
  const rowId = table.allocate();
  table.layout.forEach((kind, column) => kind && table.write(rowId, column, values[column]));
  store.log.inserted(slot, rowId);
  forEachKey(table, values, (tree) => tree.insert(rowId, false));
  store.finishInsert();
  return rowId;
}

export function updateCell(store: Store, slot: number, rowId: number, column: number, value: Value): void {
  const table = store.writable(slot);
  const previous = table.read(rowId, column);
  updateValue(table, rowId, column, value);
  store.log.updated(slot, rowId, column, previous);
  store.finishUpdate();
}

export function deleteRow(store: Store, slot: number, rowId: number): void {
  const table = store.writable(slot);
  const row = rowOf(table, rowId);
  if (table.isPaged) forEachKey(table, row, (tree) => tree.prepare(rowId));
  table.markDeleted(rowId);
  forEachKey(table, row, (tree) => tree.remove(rowId));
  store.log.deleted(slot, rowId);
  store.finishDelete();
}

export function setIndex(store: Store, slot: number, index: number, shape: IndexShape | null): void {
  const table = store.tables[slot]!.copy(store.pool);
  table.setIndex(index, shape);
  store.replaceTable(slot, table, true);
}

export function rowIdsOf(table: TableStore): number[] {
  return [...table.rowIds()];
}

export function rowOf(table: TableStore, rowId: number): Value[] {
  return table.layout.map((kind, column) => kind && table.read(rowId, column));
}

export function randomCell(random: Random, layout: Readonly<TableStore['layout']>, column: number): Value {
  const kind = layout[column];
  if (!kind || (column % 2 === 1 && random.chance(0.2))) return null;
  const value = random.value(kind, SPREADS[(column + layout.length) % SPREADS.length], layout.length % 2 === 0);
  // A long string is kept out of the dictionary, and a few of them fill a page.
  return typeof value === 'string' && random.chance(0.1) ? value.padEnd(random.pick(LONG_LENGTHS), '.') : value;
}

/** Makes one change of any kind, to at most `rows` rows. */
export function randomChange(random: Random, store: Store, rows: number): void {
  statement(() => changeTable(random, store.settle(), random.below(TABLES), rows));
}

function changeTable(random: Random, store: Store, slot: number, rows: number): void {
  const table = store.tables[slot];
  if (!table) {
    const layout = Array.from({ length: 1 + random.below(6) }, () => random.pick(KINDS));
    store.replaceTable(slot, new TableStore(layout, store.pool, random.chance(0.1)));
    return;
  }
  const { layout } = table;
  const columns = layout.flatMap((kind, column) => (kind ? [column] : []));
  const rowIds = rowIdsOf(table);
  const count = 1 + random.below(rows);
  const roll = random.below(100);
  if (roll < 40) {
    for (let left = count; left > 0; left--) {
      insertRow(
        store,
        slot,
        layout.map((_, column) => randomCell(random, layout, column)),
      );
    }
  } else if (roll < 60) {
    for (let left = Math.min(count, rowIds.length); left > 0; left--) {
      const column = random.pick(columns);
      updateCell(store, slot, random.pick(rowIds), column, randomCell(random, layout, column));
    }
  } else if (roll < 76) {
    const from = random.pick([0, random.below(rowIds.length), Math.max(0, rowIds.length - count)]);
    const share = random.pick([0.3, 1]);
    for (const rowId of rowIds.slice(from, from + count)) if (random.chance(share)) deleteRow(store, slot, rowId);
  } else if (roll < 88) {
    const keys = [...new Set([random.pick(columns), random.pick(columns)].slice(random.below(2)))];
    const shape = { columns: keys, descending: keys.map(() => random.chance(0.3)) };
    setIndex(store, slot, random.below(3), random.chance(0.2) ? null : shape);
  } else if (roll < 92) alterColumn(random, store, slot, columns);
  else if (roll < 94) store.replaceTable(slot, random.chance(0.5) ? null : table.emptied(store.pool));
  else changeCatalog(random, store);
}

function alterColumn(random: Random, store: Store, slot: number, columns: readonly number[]): void {
  const table = store.tables[slot]!.copy(store.pool);
  for (const rowId of table.rowIds(DELETED)) table.release(rowId);
  const dropped = random.pick(columns);
  if (columns.length > 1 && random.chance(0.5)) {
    table.indexes.forEach((tree, index) => tree?.shape.columns.includes(dropped) && table.setIndex(index, null));
    table.setColumn(dropped, null);
  } else table.setColumn(table.layout.length, random.pick(KINDS));
  store.replaceTable(slot, table);
}

function changeCatalog(random: Random, store: Store): void {
  const { catalog } = store;
  const existing = catalog.objects();
  const id = existing.length > 0 && random.chance(0.5) ? random.pick(existing).id : catalog.nextId;
  const label = `${String(random.value('string', 3))}${random.below(1000)}`;
  const role: Descriptor = { kind: 'role', id, schema: '', owner: 'APP', name: label.toUpperCase(), label };
  store.setCatalog(random.chance(0.3) ? catalog.change([], [id], catalog.nextId + 2) : catalog.change([role]));
}

/** Everything that a store means, as text that is equal for equal stores. It throws if a table is unsound. */
export function describeStore(store: Store): string {
  const tables = store.settle().tables.flatMap((table, slot) => {
    if (!table) return [];
    const problems = verifyTable(table);
    if (problems.length > 0) throw new Error(`Table ${slot}: ${problems.join('; ')}`);
    const indexes = table.indexes.flatMap((tree, index) =>
      tree ? [[index, tree.shape.columns, tree.shape.descending]] : [],
    );
    const exact = (value: Value): unknown => (typeof value === 'bigint' ? [String(value)] : value);
    const rows = rowIdsOf(table).map((rowId) => [rowId, ...rowOf(table, rowId).map(exact)]);
    return [[slot, table.layout, table.epoch.staysResident, indexes, rows]];
  });
  return JSON.stringify([store.catalog.nextId, store.catalog.objects(), tables]);
}
