// Changes one row together with its index entries, for undo and for replaying the log. Statements don't use this: they
// run generated code that does the same for one table (codegen/writes/apply.ts).
//
// Each function first loads every block that it will change. So a failed read leaves the row as it was.

import type { Value } from '../types/types.js';
import type { BTree } from './btree.js';
import type { TableStore } from './table-store.js';

/** A row's key in one index. */
interface IndexKey {
  readonly indexSlot: number;
  readonly values: readonly Value[];
}

/** Returns a row's keys in every index, or in those that have the column `onlyWith`. */
function keysOf(table: TableStore, valueOf: (slot: number) => Value, onlyWith?: number): IndexKey[] {
  const keys: IndexKey[] = [];
  table.indexes.forEach((tree, indexSlot) => {
    if (!tree || (onlyWith !== undefined && !tree.shape.columns.includes(onlyWith))) return;
    const values = tree.shape.columns.map(valueOf);
    if (values.some((value) => typeof value === 'bigint')) table.widenIndex(indexSlot);
    keys.push({ indexSlot, values });
  });
  return keys;
}

function treeWith(table: TableStore, { indexSlot, values }: IndexKey): BTree {
  const tree = table.writableIndex(indexSlot);
  for (let column = 0; column < values.length; column++) tree.key(column, values[column]);
  return tree;
}

function prepare(table: TableStore, rowId: number, keys: readonly IndexKey[]): void {
  if (table.isPaged) for (const key of keys) treeWith(table, key).prepare(rowId);
}

/** Adds a row with a given id, which must not be live. `values` are by column slot. Only recovery may fail halfway. */
export function insertRow(table: TableStore, rowId: number, values: readonly Value[]): void {
  const keys = keysOf(table, (slot) => values[slot]);
  table.claim(rowId);
  for (let slot = 0; slot < table.layout.length; slot++) if (table.layout[slot]) table.write(rowId, slot, values[slot]);
  for (const key of keys) treeWith(table, key).insert(rowId, false);
}

/** Removes a live row, and frees its slot at once. */
export function removeRow(table: TableStore, rowId: number): void {
  const keys = keysOf(table, (slot) => table.read(rowId, slot));
  prepare(table, rowId, keys);
  table.markDeleted(rowId);
  for (const key of keys) treeWith(table, key).remove(rowId);
  table.release(rowId);
}

/** Brings back a row that the open transaction has deleted. */
export function reviveRow(table: TableStore, rowId: number): void {
  const keys = keysOf(table, (slot) => table.read(rowId, slot));
  prepare(table, rowId, keys);
  table.revive(rowId);
  for (const key of keys) treeWith(table, key).insert(rowId, false);
}

export function updateValue(table: TableStore, rowId: number, column: number, value: Value): void {
  const before = keysOf(table, (slot) => table.read(rowId, slot), column);
  const after = keysOf(table, (slot) => (slot === column ? value : table.read(rowId, slot)), column);
  const isMoved = before.length > 0 && table.read(rowId, column) !== value;
  if (isMoved) prepare(table, rowId, [...before, ...after]);
  table.write(rowId, column, value);
  if (!isMoved) return;
  // Removing may drop a leaf, after which the new key could belong to one that wasn't prepared. So that comes last.
  for (const key of after) treeWith(table, key).insert(rowId, false);
  for (const key of before) treeWith(table, key).remove(rowId);
}
