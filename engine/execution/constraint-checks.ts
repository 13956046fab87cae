// Decides whether a constraint is really violated. In the middle of a statement a violation may be temporary, as when
// `UPDATE t SET id = id + 1` briefly duplicates a key. Generated code therefore only records a pending check, and
// `ConstraintTiming` calls `verify` on it at the end of the statement or, if it is deferred, of the transaction.

import type { Catalog } from '../../runtime/catalog/catalog.js';
import type {
  CheckDescriptor,
  ConstraintDescriptor,
  Descriptor,
  IndexDescriptor,
  TableDescriptor,
} from '../../runtime/catalog/descriptors.js';
import type { BTree } from '../../runtime/storage/btree.js';
import { IndexCursor } from '../../runtime/storage/index-cursor.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Value } from '../../runtime/types/index.js';
import {
  checkViolation,
  duplicateViolation,
  orphanViolation,
  referencedViolation,
} from '../../runtime/execution/violations.js';
import type { Reference } from '../../runtime/execution/write-effects.js';
import { referenceOf } from '../../compiler/bind/effects.js';
import { SqlState } from '../../runtime/types/errors.js';

/**
 * A violation that was seen during a write, and is an error only if it is still there when the constraint is checked.
 *
 * - `duplicate`: a unique index got a key that it already had.
 * - `orphan`: a child row got a key that the parent table lacked.
 * - `referenced`: a parent key that child rows referred to was deleted or changed.
 * - `unchecked`: a CHECK constraint must be evaluated over its whole table.
 */
export type PendingConstraintCheck =
  | { readonly kind: 'duplicate'; readonly index: IndexDescriptor; readonly key: readonly Value[] }
  | { readonly kind: 'orphan' | 'referenced'; readonly reference: Reference; readonly key: readonly Value[] }
  | { readonly kind: 'unchecked'; readonly check: CheckDescriptor };

/** When a constraint is checked. Each occasion has its own SQLSTATE for a violation. */
export type Occasion = 'statement' | 'commit' | 'setImmediate';

const SQL_STATES = {
  unique: {
    statement: SqlState.UNIQUE_VIOLATION,
    commit: SqlState.UNIQUE_VIOLATION_AT_COMMIT,
    setImmediate: SqlState.UNIQUE_VIOLATION_AT_SET_IMMEDIATE,
  },
  check: {
    statement: SqlState.CHECK_VIOLATION,
    commit: SqlState.CHECK_VIOLATION_AT_COMMIT,
    setImmediate: SqlState.CHECK_VIOLATION_AT_SET_IMMEDIATE,
  },
  foreignKey: {
    statement: SqlState.FOREIGN_KEY_VIOLATION,
    commit: SqlState.FOREIGN_KEY_VIOLATION_AT_COMMIT,
    setImmediate: SqlState.FOREIGN_KEY_VIOLATION_AT_SET_IMMEDIATE,
  },
};

/** Finds a row that violates a CHECK constraint, and returns the values of the columns that the constraint reads. */
export type CheckRunner = (table: TableDescriptor, check: CheckDescriptor) => readonly Value[] | undefined;

/** Returns the ids of the rows that have `key` in an index, at most `limit` of them. */
export function rowsWithKey(tree: BTree, key: readonly Value[], limit = Infinity): number[] {
  const cursor = new IndexCursor(false).on(tree);
  for (const value of key) cursor.equal(value);
  const rowIds: number[] = [];
  for (let rowId = cursor.first(); rowId >= 0; rowId = cursor.next()) {
    rowIds.push(rowId);
    if (rowIds.length >= limit) break;
  }
  return rowIds;
}

/** Returns the B+tree in one of a table's index slots. */
export const treeOf = (store: Store, table: TableDescriptor, slot: number): BTree =>
  store.tables[table.slot]!.indexes[slot]!;

/** Returns the id of the constraint that a check is for, or of the unique index if that backs no constraint. */
export function constraintIdOf(pending: PendingConstraintCheck): number {
  if (pending.kind === 'duplicate') return pending.index.constraint ?? pending.index.id;
  return pending.kind === 'unchecked' ? pending.check.id : pending.reference.constraint.id;
}

/** Throws if the violation is still there. It does nothing if the constraint has been dropped in the meantime. */
export function verify(pending: PendingConstraintCheck, store: Store, occasion: Occasion, runCheck: CheckRunner): void {
  const { catalog } = store;
  const byId = <Kind extends Descriptor>(id: number): Kind => catalog.get<Kind>(id)!;
  if (pending.kind === 'duplicate') {
    const index = catalog.get(pending.index.id);
    if (index?.kind !== 'index' || !index.unique || index.table !== pending.index.table) return;
    const table = byId<TableDescriptor>(index.table);
    if (rowsWithKey(treeOf(store, table, index.slot), pending.key, 2).length > 1)
      duplicateViolation(table, index, pending.key, SQL_STATES.unique[occasion]);
    return;
  }
  const constraint = constraintIn(catalog, constraintIdOf(pending));
  if (pending.kind === 'unchecked') {
    if (constraint?.type !== 'CHECK') return;
    const table = byId<TableDescriptor>(constraint.table);
    const row = runCheck(table, constraint);
    if (row) checkViolation(table, constraint, row, SQL_STATES.check[occasion]);
  } else if (constraint?.type === 'FOREIGN KEY') {
    const reference = occasion === 'statement' ? pending.reference : referenceOf(constraint, { byId });
    const has = (table: TableDescriptor, slot: number): boolean =>
      rowsWithKey(treeOf(store, table, slot), pending.key, 1).length > 0;
    if (!has(reference.child, constraint.indexSlot)) return;
    // Only MATCH FULL reports a key with a NULL, which matches no parent.
    if (!pending.key.includes(null) && has(reference.parent, reference.parentIndexSlot)) return;
    const raise = pending.kind === 'orphan' ? orphanViolation : referencedViolation;
    raise(reference, pending.key, SQL_STATES.foreignKey[occasion]);
  }
}

/** Returns the constraint with that id, or `undefined` if it has been dropped or the id is an index's. */
export function constraintIn(catalog: Catalog, id: number): ConstraintDescriptor | undefined {
  const found = catalog.get(id);
  return found?.kind === 'constraint' ? found : undefined;
}
