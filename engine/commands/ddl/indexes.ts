// Adds, validates and removes indexes, for CREATE INDEX and for constraints. An index is a descriptor that
// points to a B+tree in its table's storage. Indexes with the same columns and directions share one tree.

import { columnNamed } from '../../../compiler/bind/names.js';
import { requireDistinctNames } from '../../../compiler/bind/selections.js';
import type * as Tree from '../../../grammar/index.js';
import {
  columnAt,
  type ConstraintDescriptor,
  type IndexDescriptor,
  type TableDescriptor,
  type KeyOptions,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlError, SqlState } from '../../../runtime/types/errors.js';
import { MAX_KEY_COLUMNS, type IndexShape } from '../../../runtime/storage/btree.js';
import { isOrdered } from '../../../runtime/types/index.js';
import type { SchemaEditor, ObjectHeader } from './editor.js';
import { dropUnusedIndexColumns } from './index-columns.js';
import { withKeyedTypes } from './rewrite-column.js';
import { pendingChecksFor } from './validation.js';

/** Resolves the column names of a key to slots, and checks that they can form a key. */
export function keyColumns(table: TableDescriptor, names: readonly Tree.Name[]): number[] {
  requireDistinctNames(names, SqlState.DUPLICATE_KEY_COLUMN);
  if (names.length > MAX_KEY_COLUMNS)
    fail(SqlState.TOO_MANY_KEY_COLUMNS, `A key can have ${MAX_KEY_COLUMNS} columns at most`, names[MAX_KEY_COLUMNS].at);
  return names.map((name) => {
    const { slot, type, label } = columnNamed(table, name);
    return !isOrdered(type)
      ? fail(
          SqlState.TYPE_NOT_ORDERABLE,
          `Column ${label} cannot be in a key, as values of its type have no order`,
          name.at,
        )
      : slot;
  });
}

/** Resolves NULLS NOT DISTINCT and INCLUDE. */
export function keyOptionsOf(table: TableDescriptor, { nullsNotDistinct, include }: Tree.KeyOptions): KeyOptions {
  return {
    ...(nullsNotDistinct && { nullsNotDistinct }),
    ...(include && { include: include.map((name) => columnNamed(table, name).slot) }),
  };
}

const isSameShape = (a: IndexShape, b: IndexShape): boolean =>
  `${a.columns} ${a.descending}` === `${b.columns} ${b.descending}`;

/** Returns the slot of the table's B+tree with these columns and directions, building the tree if there is none. */
export function treeFor(editor: SchemaEditor, table: TableDescriptor, { columns, descending }: IndexShape): number {
  const shape = withKeyedTypes(table, { columns, descending });
  const { indexes } = editor.rowsOf(table);
  const shared = indexes.findIndex((tree) => tree && isSameShape(tree.shape, shape));
  if (shared >= 0) return shared;
  const slot = indexes.includes(null) ? indexes.indexOf(null) : indexes.length;
  editor.reindex(table, (rows) => rows.setIndex(slot, shape));
  return slot;
}

export function addIndex(
  editor: SchemaEditor,
  table: TableDescriptor,
  header: ObjectHeader,
  fields: Omit<IndexDescriptor, keyof ObjectHeader | 'kind' | 'table' | 'slot'>,
): IndexDescriptor {
  return editor.put({ kind: 'index', ...header, table: table.id, slot: treeFor(editor, table, fields), ...fields });
}

/** A violation has another SQLSTATE when a new constraint finds it in the rows that are already there. */
const STATE_FOR_EXISTING_ROWS: Readonly<Record<string, SqlState | undefined>> = {
  [SqlState.FOREIGN_KEY_VIOLATION]: SqlState.EXISTING_ROW_VIOLATES_FOREIGN_KEY,
  [SqlState.CHECK_VIOLATION]: SqlState.EXISTING_ROW_VIOLATES_CHECK,
};

/**
 * Checks a table's existing rows against an index or a constraint. For a deferred one, the checks wait for the commit.
 */
export function validate(editor: SchemaEditor, rule: IndexDescriptor | ConstraintDescriptor): void {
  try {
    editor.executor.constraints.apply(pendingChecksFor(rule, editor.storeOf(rule)));
  } catch (error) {
    const sqlState = error instanceof SqlError && STATE_FOR_EXISTING_ROWS[error.sqlState];
    throw sqlState ? new SqlError(sqlState, error.message) : error;
  }
}

/** Removes an index, and its B+tree unless another index shares that. */
export function removeIndex(editor: SchemaEditor, index: IndexDescriptor): void {
  editor.remove(index);
  if (editor.list<IndexDescriptor>(keys.indexes, index.table).some((other) => other.slot === index.slot)) return;
  editor.reindex(editor.table(index.table), (rows) => rows.setIndex(index.slot, null));
  dropUnusedIndexColumns(editor, index.table);
}

export const labelsOf = (table: TableDescriptor, slots: readonly number[]): string[] =>
  slots.map((slot) => columnAt(table, slot).label);

/** Finds an index by its name. For the index that backs a constraint, it returns the constraint, whose name it has. */
export function findIndex(
  { resolver }: SchemaEditor,
  name: Tree.QualifiedName,
): IndexDescriptor | ConstraintDescriptor | undefined {
  const constraint = resolver.find<ConstraintDescriptor>('constraint', name);
  return resolver.find<IndexDescriptor>('index', name) ?? (constraint?.type === 'CHECK' ? undefined : constraint);
}
