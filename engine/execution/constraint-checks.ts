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

/** Something that broke a rule at one moment, and must no longer do so when the rule applies. */
export type PendingConstraintCheck =
  | { readonly kind: 'duplicate'; readonly index: IndexDescriptor; readonly key: readonly Value[] }
  | { readonly kind: 'orphan' | 'referenced'; readonly reference: Reference; readonly key: readonly Value[] }
  | { readonly kind: 'unchecked'; readonly check: CheckDescriptor };

/** When a rule is applied, which decides its error's code. */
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

/** Gives the values of a check's columns in a row that breaks it, if there is one. */
export type CheckRunner = (table: TableDescriptor, check: CheckDescriptor) => readonly Value[] | undefined;

/** The ids of the rows that have a key, up to a limit. */
export function rowsWithKey(tree: BTree, key: readonly Value[], limit = Infinity): number[] {
  const cursor = new IndexCursor(false).on(tree);
  for (const value of key) cursor.equal(value);
  const rowIds: number[] = [];
  for (let rowId = cursor.first(); rowId >= 0 && rowIds.push(rowId) < limit; rowId = cursor.next());
  return rowIds;
}

export const treeOf = (store: Store, table: TableDescriptor, slot: number): BTree =>
  store.tables[table.slot]!.indexes[slot]!;

/** The id of the constraint or unique index that it concerns. */
export function ruleOf(suspect: PendingConstraintCheck): number {
  if (suspect.kind === 'duplicate') return suspect.index.constraint ?? suspect.index.id;
  return suspect.kind === 'unchecked' ? suspect.check.id : suspect.reference.constraint.id;
}

/** Throws if the suspect still breaks its rule. One whose rule has been dropped meanwhile is let go. */
export function verify(suspect: PendingConstraintCheck, store: Store, occasion: Occasion, runCheck: CheckRunner): void {
  const { catalog } = store;
  const byId = <Kind extends Descriptor>(id: number): Kind => catalog.get<Kind>(id)!;
  if (suspect.kind === 'duplicate') {
    const index = catalog.get(suspect.index.id);
    if (index?.kind !== 'index' || !index.unique || index.table !== suspect.index.table) return;
    const table = byId<TableDescriptor>(index.table);
    if (rowsWithKey(treeOf(store, table, index.slot), suspect.key, 2).length > 1)
      duplicateViolation(table, index, suspect.key, SQL_STATES.unique[occasion]);
    return;
  }
  const constraint = constraintIn(catalog, ruleOf(suspect));
  if (suspect.kind === 'unchecked') {
    if (constraint?.type !== 'CHECK') return;
    const table = byId<TableDescriptor>(constraint.table);
    const row = runCheck(table, constraint);
    if (row) checkViolation(table, constraint, row, SQL_STATES.check[occasion]);
  } else if (constraint?.type === 'FOREIGN KEY') {
    const reference = occasion === 'statement' ? suspect.reference : referenceOf(constraint, { byId });
    const has = (table: TableDescriptor, slot: number): boolean =>
      rowsWithKey(treeOf(store, table, slot), suspect.key, 1).length > 0;
    if (!has(reference.child, constraint.indexSlot) || has(reference.parent, reference.parentIndexSlot)) return;
    (suspect.kind === 'orphan' ? orphanViolation : referencedViolation)(
      reference,
      suspect.key,
      SQL_STATES.foreignKey[occasion],
    );
  }
}

export function constraintIn(catalog: Catalog, id: number): ConstraintDescriptor | undefined {
  const found = catalog.get(id);
  return found?.kind === 'constraint' ? found : undefined;
}
