// CREATE INDEX, and the adding and removing of indexes that constraints share with it. An index is a descriptor that
// points to a B+tree in its table's storage. Indexes with the same columns and directions share one tree.

import { columnNamed, namedAs } from '../../../compiler/bind/names.js';
import { requireDistinctNames } from '../../../compiler/bind/selections.js';
import type * as Tree from '../../../grammar/index.js';
import {
  columnAt,
  describe,
  type ConstraintDescriptor,
  type IndexDescriptor,
  type TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlError, SqlState } from '../../../runtime/types/errors.js';
import { MAX_KEY_COLUMNS, type IndexShape } from '../../../runtime/storage/btree.js';
import { isOrdered, keyFunctionOf } from '../../../runtime/types/index.js';
import { isTemporary, type SchemaEditor, type ObjectHeader } from './editor.js';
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

const isSameShape = (a: IndexShape, b: IndexShape): boolean =>
  `${a.columns} ${a.descending}` === `${b.columns} ${b.descending}`;

/** Returns a shape with the key functions that the table's columns have. */
export function withKeyedTypes(table: TableDescriptor, shape: IndexShape): IndexShape {
  const types = shape.columns.map((slot) => columnAt(table, slot).type);
  const keyedTypes = types.map((type) => (keyFunctionOf(type) ? type : null));
  return { ...shape, keyedTypes: keyedTypes.some(Boolean) ? keyedTypes : undefined };
}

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
  fields: IndexShape & Pick<IndexDescriptor, 'unique' | 'constraint' | 'deferrable'>,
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

/** Runs CREATE INDEX. An index is always in its table's schema. */
export function createIndex(editor: SchemaEditor, node: Tree.CreateIndex): void {
  const table = editor.ownTable({ ...node.table, schema: node.table.schema ?? node.name.schema }, 'CREATE INDEX');
  const { name, schema } = node.name;
  if (schema && editor.resolver.schemaOf(node.name) !== table.schema)
    fail(SqlState.INDEX_SCHEMA_MISMATCH, `Index ${name.text} must be in the schema of ${describe(table)}`, schema.at);
  if (
    node.ifNotExists &&
    editor.resolver.lookUp(isTemporary(table) ? 'temporary' : 'catalog', 'index', table.schema, name.key)
  )
    return;
  const columns = keyColumns(
    table,
    node.columns.map((column) => column.name),
  );
  editor.requireFree('index', table.schema, name, isTemporary(table));
  const header = { id: editor.nextId(table), schema: table.schema, ...namedAs(name), owner: table.owner };
  validate(
    editor,
    addIndex(editor, table, header, {
      columns,
      descending: node.columns.map((column) => column.descending),
      unique: node.unique,
    }),
  );
}

/** Removes an index, and its B+tree unless another index shares that. */
export function removeIndex(editor: SchemaEditor, index: IndexDescriptor): void {
  editor.remove(index);
  if (editor.list<IndexDescriptor>(keys.indexes, index.table).some((other) => other.slot === index.slot)) return;
  editor.reindex(editor.table(index.table), (rows) => rows.setIndex(index.slot, null));
}

export const labelsOf = (table: TableDescriptor, slots: readonly number[]): string[] =>
  slots.map((slot) => columnAt(table, slot).label);
