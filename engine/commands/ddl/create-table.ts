// CREATE TABLE, from column definitions or from a query (CREATE TABLE … AS), for permanent and temporary tables. ADD
// COLUMN and CREATE VIEW share its helpers for building columns.

import { bindType, settled } from '../../../compiler/bind/conversions.js';
import { namedAs } from '../../../compiler/bind/names.js';
import type { Scope } from '../../../compiler/bind/scope.js';
import type { Selected } from '../../../compiler/bind/fields.js';
import { renamed, requireDistinctNames } from '../../../compiler/bind/selections.js';
import { assign, Target } from '../../../compiler/bind/target.js';
import type * as Tree from '../../../grammar/index.js';
import { TEMPORARY_SCHEMA, type ColumnDescriptor, type TableDescriptor } from '../../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { TableStore } from '../../../runtime/storage/table-store.js';
import { declaredType, representationOf, UNTYPED, BIGINT, INTEGER, SMALLINT } from '../../../runtime/types/index.js';
import { CompiledStatement } from '../../prepare/compiled-statement.js';
import { NOTHING } from '../../execution/internal-queries.js';
import { textTablesOf } from '../text-tables/hooks.js';
import { addConstraints } from './constraints.js';
import type { SchemaEditor } from './editor.js';
import { copiedColumns, copyConstraintsAndIndexes, resolveLike } from './like.js';
import { defineDefault, defineGenerated, storable, type NewColumn } from './row-expressions.js';
import { newIdentity } from './sequences.js';

const MAX_COLUMNS = 4096;

/** Marks a column as generated until its expression has been bound. */
const PENDING = { sql: '', uses: [] };

const SIZED_SERIALS = new Map([
  ['SERIAL2', SMALLINT],
  ['SERIAL4', INTEGER],
  ['SERIAL8', BIGINT],
]);

/** Reads SERIAL2, SERIAL4 or SERIAL8 as an identity, unless the user has a type of that name. */
function withSizedSerial(editor: SchemaEditor, node: NewColumn): NewColumn {
  const spec = node.type;
  if (spec?.kind !== 'Named' || spec.name.schema || node.default || node.generated || node.identity) return node;
  const type = SIZED_SERIALS.get(spec.name.name.key);
  if (!type || editor.resolver.find('type', spec.name)) return node;
  return { ...node, type: { kind: 'BuiltIn', type, at: spec.at, end: spec.end }, identity: { always: false } };
}

/** Returns the table's descriptor with new columns appended. They get consecutive storage slots from `firstSlot` on. */
export function withColumns(
  editor: SchemaEditor,
  table: TableDescriptor,
  written: readonly NewColumn[],
  firstSlot: number,
): TableDescriptor {
  const nodes = written.map((node) => withSizedSerial(editor, node));
  if (table.columns.length + nodes.length > MAX_COLUMNS)
    fail(SqlState.TOO_MANY_COLUMNS, `A table can have ${MAX_COLUMNS} columns at most`, nodes[0].at);
  const { context } = editor.scope(undefined);
  const declared = nodes.map((node, position): ColumnDescriptor => ({
    ...namedAs(node.name),
    slot: firstSlot + position,
    type: node.type ? bindType(node.type, context) : UNTYPED,
    notNull: node.notNull || node.identity !== undefined,
    ...(node.generated && { generated: PENDING }),
    ...(node.comment !== undefined && { comment: node.comment }),
  }));
  const outline = { ...table, columns: [...table.columns, ...declared] };
  let hasIdentity = table.columns.some((column) => column.identity);
  const columns = declared.map((column, position): ColumnDescriptor => {
    const { default: fallback, generated, identity, type, at } = nodes[position];

    if (fallback) return { ...column, default: defineDefault(editor, outline, column, fallback) };
    if (generated) {
      const defined = defineGenerated(editor, outline, { label: column.label, type: type && column.type }, generated);
      return { ...column, type: storable(declaredType(defined.type)), generated: defined.stored };
    }
    if (!identity) return column;
    if (hasIdentity)
      fail(SqlState.MULTIPLE_IDENTITY_COLUMNS, `Table ${table.label} can have only one identity column`, at);
    hasIdentity = true;
    return { ...column, identity: newIdentity(editor, table, column.type, identity, at) };
  });
  return { ...table, columns: [...table.columns, ...columns] };
}

/** The names and types that a view or a new table takes from its query. */
export function columnsOfQuery(
  outputs: readonly Selected[],
  names: readonly Tree.Name[] | undefined,
  { context }: Scope,
  at: number,
) {
  const columns = renamed(outputs, names).map(({ name, label, value }) => ({
    name,
    label,
    type: declaredType(settled(value, context).type),
    nullable: value.nullable,
  }));
  requireDistinctNames(
    columns.map(({ name, label }) => ({ key: name, text: label, at, end: at })),
    SqlState.DUPLICATE_QUERY_COLUMN,
  );
  return columns;
}

/** Creates a table. Returns how many rows CREATE TABLE … AS inserted, or 0. */
export function createTable(editor: SchemaEditor, node: Tree.CreateTable): number {
  const { temporary, name, as: source } = node;
  if (temporary && name.schema && name.schema.key.toUpperCase() !== TEMPORARY_SCHEMA)
    fail(SqlState.INVALID_TEMPORARY_SCHEMA, `A temporary table is in schema ${TEMPORARY_SCHEMA}`, name.at);
  requireDistinctNames(
    node.columns.flatMap((column) => ('name' in column ? column.name : [])),
    SqlState.DUPLICATE_COLUMN,
  );
  const header = editor.newHeader('table', node, temporary !== undefined);
  if (!header) return 0;
  const { tables, pool } = editor.storeOf(header);
  if (temporary) editor.executor.session.transaction.retainTemporary();
  let table: TableDescriptor = {
    kind: 'table',
    ...header,
    slot: tables.includes(null) ? tables.indexOf(null) : tables.length,
    columns: [],
    ...(temporary && { temporary: node.onCommit ?? (temporary === 'DECLARED' ? 'DELETE' : 'PRESERVE') }),
    ...(temporary === 'DECLARED' && { declared: true }),
    ...(node.memory && { memory: true }),
    ...(node.text && { text: {} }),
  };
  if (node.text) textTablesOf(editor.executor.session.instance);
  const elements = node.columns.map((element) => ('table' in element ? resolveLike(editor, element) : element));
  if (source) {
    const scope = editor.scope(undefined);
    const columns = columnsOfQuery(scope.query(source.query).outputs, source.columns, scope, source.query.at);
    // As in PostgreSQL, a table that is made with its rows is a copy of them, free of constraints.
    table = {
      ...table,
      columns: columns.map(({ name: key, label, type, nullable }, slot) => ({
        name: key,
        label,
        slot,
        type: storable(type),
        notNull: !nullable && !source.withData,
      })),
    };
  } else {
    if (node.columns.length === 0) fail(SqlState.TABLE_WITHOUT_COLUMNS, `Table ${table.label} needs a column`, node.at);

    const columns = elements.flatMap((element) => ('table' in element ? copiedColumns(element) : element));
    requireDistinctNames(
      columns.map((column) => column.name),
      SqlState.DUPLICATE_COLUMN,
    );
    table = withColumns(editor, table, columns, 0);
  }
  const layout = table.columns.map((column) => representationOf(column.type));
  editor.replaceRows(table, new TableStore(layout, pool, table.memory));
  // The query must not see the new table, which as a temporary one may hide a table that it reads.
  const changes = source?.withData ? fill(editor, table, source.query) : 0;
  editor.put(table);
  addConstraints(editor, table.id, node.constraints, (reserved) => {
    for (const element of elements)
      if ('table' in element) copyConstraintsAndIndexes(editor, header.id, element, reserved);
  });
  return changes;
}

/** Inserts a query's rows into the new table through a generated write, and returns their number. */
function fill({ executor, text }: SchemaEditor, table: TableDescriptor, query: Tree.Query): number {
  const bind = (scope: Scope) => {
    const { plan, outputs } = scope.query(query);
    const target = new Target(table, table, scope);
    const values = target.newValues(
      'INSERT',
      new Map(table.columns.map((column) => [column.slot, assign(outputs[column.slot].value, column, scope.context)])),
    );
    return {
      root: {
        kind: 'Write',
        input: plan,
        table,
        old: [],
        actions: [target.action('INSERT', values, { scope })],
      } as const,
    };
  };
  const store = executor.session.transaction.read();
  const compiled = new CompiledStatement({ text, bind }, executor.session.compileContext(store));
  executor.session.instance.textTables?.requireUsable(executor, compiled);
  return executor.run(compiled, compiled.runner('run', 'held'), store, NOTHING, NOTHING) as number;
}
