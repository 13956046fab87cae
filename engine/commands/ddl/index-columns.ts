// The hidden columns behind partial indexes and indexes on expressions (see `IndexColumn`): defines, fills, renames and
// drops them. Indexes with the same expression and predicate share one. `create-index.ts` and ALTER TABLE call this.

import { bindCondition, settled } from '../../../compiler/bind/conversions.js';
import { variesWithLabels } from '../../../compiler/bind/enum-labels.js';
import { readsTimeZone } from '../../../compiler/bind/instants.js';
import type { Recording } from '../../../compiler/bind/recording.js';
import type { Expression } from '../../../compiler/plan/nodes.js';
import { SUBQUERY, traitsOf } from '../../../compiler/plan/properties.js';
import { parseExpression } from '../../../grammar/index.js';
import {
  inputSlotsOf,
  type ColumnDescriptor,
  type IndexColumn,
  type IndexDescriptor,
  type Named,
  type StoredSql,
  type TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState, SqlError } from '../../../runtime/types/errors.js';
import { BOOLEAN, declaredType, isOrdered, typeToSql } from '../../../runtime/types/index.js';
import { keepsFileRows } from '../text-tables/tables.js';
import type { SchemaEditor } from './editor.js';
import { rewriteColumn } from './rewrite-column.js';
import { bindOver, storable, type ExpressionSource, type Options } from './row-expressions.js';

/** A hidden column that has no slot yet. */
export type IndexColumnDefinition = Omit<IndexColumn, 'slot'>;

function requireImmutable(value: Expression, recording: Recording, what: string, at: number): void {
  if (traitsOf(value) & SUBQUERY) fail(SqlState.INVALID_INDEX_EXPRESSION, `${what} cannot have a subquery`, at);
  if (variesWithLabels(value))
    fail(
      SqlState.INVALID_INDEX_EXPRESSION,
      `${what} cannot convert between an enum and text, since a label can be renamed`,
      at,
    );
  if (readsTimeZone(value))
    fail(SqlState.INVALID_INDEX_EXPRESSION, `${what} cannot depend on the session's time zone. Use AT TIME ZONE`, at);
  if (recording.varies) {
    fail(
      SqlState.INVALID_INDEX_EXPRESSION,
      `${what} must be deterministic: it cannot read the clock, the session or a sequence, or call a function that may vary`,
      at,
    );
  }
}

/** Counts the pairs of parentheses around the whole of an expression. `(a) + (b)` has none. */
function enclosingParentheses(sql: string): number {
  const inner = /^\s*\(([^]*)\)\s*$/.exec(sql)?.[1];
  if (inner === undefined) return 0;
  try {
    parseExpression(inner);
  } catch (error) {
    if (error instanceof SqlError) return 0;
    throw error;
  }
  return 1 + enclosingParentheses(inner);
}

/** Evens out the case and spacing of a text, outside quotes. One with a comment or an unusual string is left as it is. */
function normalized(sql: string): string {
  if (/--|\/\*|[$\\]/.test(sql)) return sql;
  return sql.replace(
    /("[^"]*"|'[^']*')|[^"']+/g,
    (part, quoted) => quoted ?? part.toUpperCase().replace(/\s+/g, ' ').replace(/, /g, ','),
  );
}

/** Binds an expression, and returns it with its text for people, in which columns are spelled as they were declared. */
function labelled<Bound>(
  editor: SchemaEditor,
  table: TableDescriptor,
  source: ExpressionSource,
  options: Options,
  bind: Parameters<typeof bindOver<Bound>>[5],
) {
  const { labelOf = (column: ColumnDescriptor) => column.label, nameOf } = options;
  const { stored, bound } = bindOver(editor, table, table.columns, source, { nameOf }, bind);
  const label = bindOver(editor, table, table.columns, source, { labelOf }, bind).stored.sql;
  const depth = enclosingParentheses(stored.sql);
  const bare = (sql: string): string =>
    sql.replace(new RegExp(`^(?:\\s*\\(){${depth}}|(?:\\)\\s*){${depth}}$`, 'g'), '');
  return { stored: { ...stored, sql: bare(stored.sql) }, bound, name: bare(label), label: bare(label) };
}

/** Binds the predicate of a partial index, and returns the column that marks the rows which meet it. */
export function defineMarker(
  editor: SchemaEditor,
  table: TableDescriptor,
  source: ExpressionSource,
  options: Options = {},
): IndexColumnDefinition {
  const { stored, name, label } = labelled(editor, table, source, options, (tree, scope, recording) =>
    requireImmutable(bindCondition(tree, scope, 'WHERE'), recording, 'The predicate of an index', tree.at),
  );
  const generated = { sql: 'TRUE', uses: [] };
  return { name, label, type: BOOLEAN, notNull: false, generated, where: stored, isMarker: true };
}

/** Binds an expression of an index's key. `where` is the index's predicate. */
export function defineIndexColumn(
  editor: SchemaEditor,
  table: TableDescriptor,
  source: ExpressionSource,
  where: StoredSql | undefined,
  options: Options = {},
): IndexColumnDefinition {
  const { stored, bound, name, label } = labelled(editor, table, source, options, (tree, scope, recording) => {
    const value = settled(scope.bind(tree), scope.context);
    requireImmutable(value, recording, 'An expression in an index', tree.at);
    const type = storable(declaredType(value.type));
    if (!isOrdered(type))
      fail(SqlState.TYPE_NOT_ORDERABLE, `An index cannot hold ${typeToSql(type)}, whose values have no order`, tree.at);
    return type;
  });
  return { name, label, type: bound, notNull: false, generated: stored, where };
}

/** Binds a hidden column's texts again, in the table as it is now. It throws if they are no longer valid. */
export function redefined(
  editor: SchemaEditor,
  table: TableDescriptor,
  { slot, generated, where, isMarker }: IndexColumn,
  options: Options = {},
): IndexColumn {
  const marker = where && defineMarker(editor, table, where, options);
  return { ...(isMarker ? marker! : defineIndexColumn(editor, table, generated, marker?.where, options)), slot };
}

function putIndexColumns(editor: SchemaEditor, tableId: number, columns: readonly IndexColumn[]): TableDescriptor {
  return editor.put({ ...editor.table(tableId), indexColumns: columns.length > 0 ? columns : undefined });
}

/** Stores a hidden column's descriptor, and computes its value for every row. */
function fill(editor: SchemaEditor, tableId: number, column: IndexColumn): void {
  const others = editor.table(tableId).indexColumns?.filter(({ slot }) => slot !== column.slot) ?? [];
  const table = putIndexColumns(editor, tableId, [...others, column]);
  if (table.text) keepsFileRows(editor, table);
  rewriteColumn(editor, table, column, (target) => target.indexValue(column, target.fields));
}

/** Returns the slot of the hidden column with this definition, adding the column if the table has none. */
export function slotForIndexColumn(editor: SchemaEditor, tableId: number, definition: IndexColumnDefinition): number {
  const table = editor.table(tableId);
  const outline = ({ generated, where, isMarker }: IndexColumnDefinition): string =>
    JSON.stringify([normalized(generated.sql), where && normalized(where.sql), isMarker]);
  const shared = table.indexColumns?.find((column) => outline(column) === outline(definition));
  if (shared) return shared.slot;
  const { layout } = editor.rowsOf(table);
  const slot = layout.includes(null) ? layout.indexOf(null) : layout.length;
  fill(editor, tableId, { ...definition, slot });
  return slot;
}

/** Drops the hidden columns that no index has any more. */
export function dropUnusedIndexColumns(editor: SchemaEditor, tableId: number): void {
  const table = editor.table(tableId);
  const used = editor.list<IndexDescriptor>(keys.indexes, tableId).flatMap((index) => index.columns);
  const unused = table.indexColumns?.filter(({ slot }) => !used.includes(slot)) ?? [];
  if (unused.length === 0) return;
  const kept = table.indexColumns!.filter((column) => !unused.includes(column));
  putIndexColumns(editor, tableId, kept);
  if (table.text) keepsFileRows(editor, table);
  editor.rewriteColumns(table, (rows) => unused.forEach(({ slot }) => rows.setColumn(slot, null)));
}

/** Recomputes the hidden columns that read any of `slots`, whose types or values have changed. Returns their slots. */
export function refillIndexColumns(editor: SchemaEditor, tableId: number, slots: readonly number[]): number[] {
  const table = editor.table(tableId);
  const stale = table.indexColumns?.filter((column) => inputSlotsOf(table, column).some((it) => slots.includes(it)));
  for (const column of stale ?? []) fill(editor, tableId, redefined(editor, table, column));
  return stale?.map(({ slot }) => slot) ?? [];
}

/** Writes a column's new name into the hidden columns that read it. `table` still has the old name. */
export function renameInIndexColumns(
  editor: SchemaEditor,
  table: TableDescriptor,
  { slot }: ColumnDescriptor,
  to: Named,
): void {
  if (!table.indexColumns) return;
  const named = (column: ColumnDescriptor): Named => (column.slot === slot ? to : column);
  const options: Options = { nameOf: (column) => named(column).name, labelOf: (column) => named(column).label };
  const renamed = table.indexColumns.map((column) =>
    inputSlotsOf(table, column).includes(slot) ? redefined(editor, table, column, options) : column,
  );
  putIndexColumns(editor, table.id, renamed);
}
