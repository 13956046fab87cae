// CREATE INDEX. Each expression of the key, and the predicate of a partial index, becomes a hidden column of the table
// (see `index-columns.ts`). The index is then an ordinary one on those columns.

import { namedAs } from '../../../compiler/bind/names.js';
import type * as Tree from '../../../grammar/index.js';
import {
  describe,
  type IndexDescriptor,
  type Named,
  type StoredSql,
  type TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { MAX_KEY_COLUMNS } from '../../../runtime/storage/btree.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { isTemporary, type SchemaEditor } from './editor.js';
import { defineIndexColumn, defineMarker, slotForIndexColumn } from './index-columns.js';
import { addIndex, keyColumns, keyOptionsOf, validate } from './indexes.js';
import type { ExpressionSource } from './row-expressions.js';

/** An index's definition as CREATE INDEX has it, or as LIKE copies it from another table. */
export interface IndexSource extends Tree.KeyOptions, Pick<Tree.CreateIndex, 'name' | 'unique' | 'at'> {
  /** A copied expression comes with `stored`, the text from which it was parsed. */
  readonly columns: readonly (Tree.IndexKey & { readonly stored?: StoredSql })[];
  readonly where?: ExpressionSource;
}

/** Runs CREATE INDEX. An index is always in its table's schema. */
export function createIndex(editor: SchemaEditor, node: Tree.CreateIndex): void {
  const table = editor.ownTable({ ...node.table, schema: node.table.schema ?? node.name?.schema }, 'CREATE INDEX');
  if (node.name && isSkipped(editor, table, node.name, node.ifNotExists)) return;
  buildIndex(editor, table, node);
}

/** Adds an index to a table, checks the table's rows against it, and returns it. */
export function buildIndex(editor: SchemaEditor, table: TableDescriptor, node: IndexSource): IndexDescriptor {
  const plain = keyColumns(
    table,
    node.columns.flatMap(({ name }) => name ?? []),
  );
  if (node.columns.length + (node.where ? 1 : 0) > MAX_KEY_COLUMNS)
    fail(SqlState.TOO_MANY_KEY_COLUMNS, `A key can have ${MAX_KEY_COLUMNS} parts at most, counting its WHERE`, node.at);
  if (node.name) editor.requireFree('index', table.schema, node.name.name, isTemporary(table));
  const options = keyOptionsOf(table, node);
  const marker = node.where && defineMarker(editor, table, node.where);
  const hidden = node.columns.map(
    ({ expression, stored }) => expression && defineIndexColumn(editor, table, stored ?? expression, marker?.where),
  );
  const texts = [marker?.where, ...hidden.map((column) => column?.generated)].filter((text) => text !== undefined);

  const slots = hidden.map((column) => (column ? slotForIndexColumn(editor, table.id, column) : plain.shift()!));
  const descending = node.columns.map((key) => key.descending);
  const reversedNulls = slots.filter((_, at) => node.columns[at].nulls === (descending[at] ? 'LAST' : 'FIRST'));
  const name = node.name ? namedAs(node.name.name) : defaultName(editor, table, node);
  const header = { id: editor.nextId(table), schema: table.schema, ...name, owner: table.owner };
  const columns = marker ? [slotForIndexColumn(editor, table.id, marker), ...slots] : slots;
  const index = addIndex(editor, editor.table(table.id), header, {
    columns,
    descending: marker ? [false, ...descending] : descending,
    unique: node.unique,
    ...options,
    ...(marker && { partial: true }),
    ...(texts.length > 0 && { uses: texts.flatMap(({ uses }) => uses) }),
    ...(reversedNulls.length > 0 && { reversedNulls }),
  });
  validate(editor, index);
  return index;
}

/** Checks the schema of an index's name, and returns whether IF NOT EXISTS finds that name taken. */
function isSkipped(
  { resolver }: SchemaEditor,
  table: TableDescriptor,
  qualified: Tree.QualifiedName,
  ifNotExists = false,
): boolean {
  const { name, schema } = qualified;
  if (schema && resolver.schemaOf(qualified) !== table.schema)
    fail(SqlState.INDEX_SCHEMA_MISMATCH, `Index ${name.text} must be in the schema of ${describe(table)}`, schema.at);
  return (
    ifNotExists && !!resolver.lookUp(isTemporary(table) ? 'temporary' : 'catalog', 'index', table.schema, name.key)
  );
}

/** The word for one part of a key in a default name: a column's name, a function's name, or `expr`. */
function wordFor({ name, expression }: Tree.KeyPart): string {
  if (name) return name.text;
  if (expression.kind === 'ColumnName') return expression.name.text;
  if (expression.kind === 'Cast') return wordFor({ expression: expression.operand });
  return expression.kind === 'Call' ? expression.name.name.text.toLowerCase() : 'expr';
}

/** Names an index as PostgreSQL does: `users_email_idx` or `users_lower_idx`, with a number if that is taken. */
function defaultName(editor: SchemaEditor, table: TableDescriptor, { columns, include = [] }: IndexSource): Named {
  const base = [table.label, ...columns.map(wordFor), ...include.map(({ text }) => text), 'idx'].join('_');
  for (let count = 0; ; count++) {
    const label = count === 0 ? base : `${base}${count}`;
    const name = label.toUpperCase();
    if (!editor.existing('index', table.schema, name, isTemporary(table))) return { name, label };
  }
}
