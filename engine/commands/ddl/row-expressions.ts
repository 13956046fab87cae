// Binds and validates the expressions that a table stores: defaults, generated columns and CHECK conditions. Each is
// kept as SQL text with a list of what it uses. DDL calls this to define one, and again to test it after a change.

import { Recording } from '../../../compiler/bind/recording.js';
import { bindCondition, settled, tryConvert } from '../../../compiler/bind/conversions.js';
import { readsTimeZone } from '../../../compiler/bind/instants.js';
import { variesWithLabels } from '../../../compiler/bind/enum-labels.js';
import { ownerOf } from '../../../compiler/bind/privileges.js';
import type { Scope } from '../../../compiler/bind/scope.js';
import type { Field } from '../../../compiler/bind/fields.js';
import { inStoredText, storedExpression } from '../../../compiler/bind/stored-text.js';
import { assign } from '../../../compiler/bind/target.js';
import type { Expression } from '../../../compiler/plan/nodes.js';
import { SUBQUERY, traitsOf } from '../../../compiler/plan/properties.js';
import { quoteName } from '../../../grammar/index.js';
import type * as Tree from '../../../grammar/index.js';
import type { ColumnDescriptor, StoredSql, TableDescriptor } from '../../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { typeToSql, valueToSql, type SqlType, MAX_DECIMAL_DIGITS, TEXT } from '../../../runtime/types/index.js';
import type { SchemaEditor } from './editor.js';

/** An expression from the current statement, or one that is already stored. */
export type ExpressionSource = Tree.Expression | StoredSql;

/** A column's definition as the statement has it, or as LIKE copies it from another table. */
export interface NewColumn extends Omit<Tree.ColumnDefinition, 'default' | 'generated'> {
  readonly default?: ExpressionSource;
  readonly generated?: ExpressionSource;
  readonly comment?: string;
}

/** A column whose type may be left to its expression. */
type Typed = Pick<ColumnDescriptor, 'label'> & { readonly type?: SqlType };

export interface Options {
  /** Gives the name to write for each column in the stored text. RENAME COLUMN uses it. */
  readonly nameOf?: (column: ColumnDescriptor) => string;
  /** Gives the exact text to write for each column, in a text that is only for people. */
  readonly labelOf?: (column: ColumnDescriptor) => string;
}

/** Calls `bind` on an expression in a scope that has only `columns`. Returns its result, and the text to store. */
export function bindOver<Bound>(
  editor: SchemaEditor,
  table: TableDescriptor,
  columns: readonly ColumnDescriptor[],
  source: ExpressionSource,
  options: Options,
  bind: (tree: Tree.Expression, scope: Scope, recording: Recording) => Bound,
): { stored: StoredSql; bound: Bound } {
  const recording = new Recording();
  const isStored = 'sql' in source;
  const tree = isStored ? storedExpression(source) : source;
  const outermost = isStored ? editor.scopeOf(table, source, recording) : editor.scope(recording, ownerOf(table));
  const { context } = outermost;
  // The stored text has unqualified column names, so that it stays valid when the table is renamed.
  const fields = columns.map((column): Field => ({
    ...column,
    value: context.columns.column(column.label, column.type, true),
    range: table,
    origin: { relation: table, slot: column.slot },
    spelling: options.labelOf?.(column) ?? quoteName(options.nameOf?.(column) ?? column.name),
  }));
  const run = (): Bound => bind(tree, outermost.isolated(fields), recording);
  const bound = isStored ? inStoredText(undefined, run) : run();
  return { stored: recording.stored(context.text, tree), bound };
}

/** Binds a column's default, which can use neither columns nor subqueries. */
export function defineDefault(
  editor: SchemaEditor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  source: ExpressionSource,
): StoredSql {
  return bindOver(editor, table, [], source, {}, (tree, scope) => {
    const value = assign(scope.bind(tree, column.type), column, scope.context, tree.at);
    if (traitsOf(value) & SUBQUERY)
      fail(SqlState.SUBQUERY_IN_DEFAULT, `The default of column ${column.label} cannot have a subquery`, tree.at);
  }).stored;
}

/**
 * Returns the default that a column has once its type is `type`. The default is converted as the column's values are:
 * a constant becomes a literal of the new type, and any other expression gets a CAST if it needs one.
 */
export function convertDefault(
  editor: SchemaEditor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  type: SqlType,
  at: number,
): StoredSql {
  const stored = column.default!;
  const { bound: sql } = bindOver(editor, table, [], stored, {}, (tree, scope) => {
    const { context } = scope;
    const convert = (value: Expression): Expression | undefined =>
      tryConvert(value, type, 'assign', context) ?? tryConvert(value, type, 'explicit', context);
    const written = scope.bind(tree, column.type);
    const old = assign(written, column, context);
    const direct = tryConvert(written, type, 'assign', context);
    if (old.kind !== 'Constant' || type.user) {
      return direct ? stored.sql : `CAST(CAST(${stored.sql} AS ${typeToSql(column.type)}) AS ${typeToSql(type)})`;
    }
    // A conversion of a constant is folded, unless it fails.
    const converted = convert(old);
    if (converted?.kind !== 'Constant') return undefined;
    return direct?.kind === 'Constant' && direct.value === converted.value
      ? stored.sql
      : valueToSql(converted.value, type);
  });
  if (sql === undefined)
    fail(
      SqlState.TYPE_NOT_ASSIGNABLE,
      `The default of column ${column.label}, ${stored.sql}, cannot be converted to ${typeToSql(type)}. Drop or change the default first`,
      at,
    );
  return defineDefault(editor, table, { ...column, type }, { ...stored, sql });
}

/**
 * Binds a generated column's expression, and returns it with the column's type. It must be deterministic, and can use
 * neither subqueries nor other generated columns.
 */
export function defineGenerated(
  editor: SchemaEditor,
  table: TableDescriptor,
  column: Typed,
  source: ExpressionSource,
  options: Options = {},
): { stored: StoredSql; type: SqlType } {
  const { label, type } = column;
  const { stored, bound } = bindOver(editor, table, table.columns, source, options, (tree, scope, recording) => {
    const value = settled(scope.bind(tree, type), scope.context);
    if (traitsOf(value) & SUBQUERY)
      fail(SqlState.SUBQUERY_IN_GENERATED_COLUMN, `Generated column ${label} cannot have a subquery`, tree.at);
    if (recording.varies)
      fail(SqlState.GENERATED_COLUMN_NOT_DETERMINISTIC, `Generated column ${label} must be deterministic`, tree.at);
    if (!type && value.type.name === 'NULL')
      fail(SqlState.GENERATED_COLUMN_NEEDS_TYPE, `Generated column ${label} needs a type`, tree.at);
    const result = type ? assign(value, { label, type }, scope.context, tree.at) : value;
    if (variesWithLabels(result))
      fail(
        SqlState.GENERATED_COLUMN_NOT_DETERMINISTIC,
        `Generated column ${label} cannot convert between an enum and text, since a label can be renamed`,
        tree.at,
      );
    if (readsTimeZone(result)) {
      const message = `Generated column ${label} cannot depend on the session's time zone. Name one with AT TIME ZONE`;
      fail(SqlState.GENERATED_COLUMN_NOT_DETERMINISTIC, message, tree.at);
    }
    return result.type;
  });
  const read = stored.uses.find((use) => use.id === table.id)?.columns ?? [];
  const other = table.columns.find(({ slot, generated }) => generated && read.includes(slot));
  if (other)
    fail(
      SqlState.GENERATED_COLUMN_READS_GENERATED,
      `Generated column ${label} cannot read generated column ${other.label}`,
      'at' in source ? source.at : undefined,
    );
  return { stored, type: bound };
}

/** Binds a CHECK condition, and returns it with the slots of the columns that it reads. */
export function defineCheck(
  editor: SchemaEditor,
  table: TableDescriptor,
  source: ExpressionSource,
  options: Options = {},
): { condition: StoredSql; columns: readonly number[] } {
  const { stored } = bindOver(editor, table, table.columns, source, options, (tree, scope, recording) => {
    if (traitsOf(bindCondition(tree, scope, 'CHECK')) & SUBQUERY)
      fail(SqlState.INVALID_CHECK_EXPRESSION, 'A CHECK cannot have a subquery', tree.at);
    if (recording.varies)
      fail(
        SqlState.INVALID_CHECK_EXPRESSION,
        'A CHECK must be deterministic: it cannot read the clock, the user or a sequence',
        tree.at,
      );
  });
  return { condition: stored, columns: stored.uses.find((use) => use.id === table.id)?.columns ?? [] };
}

/**
 * Adjusts an expression's type to one that a column can have: an untyped NULL becomes TEXT, and DECIMAL precision is
 * capped.
 */
export function storable(type: SqlType): SqlType {
  if (type.name === 'NULL') return TEXT;
  return type.name === 'DECIMAL' && type.precision > MAX_DECIMAL_DIGITS
    ? { ...type, precision: MAX_DECIMAL_DIGITS }
    : type;
}

/** Binds the USING of ALTER COLUMN … TYPE, which computes a column's new value from the row's old ones. */
export function defineConversion(editor: SchemaEditor, table: TableDescriptor, source: Tree.Expression): StoredSql {
  return bindOver(editor, table, table.columns, source, {}, (tree, scope) => {
    if (traitsOf(scope.bind(tree)) & SUBQUERY)
      fail(SqlState.FEATURE_NOT_SUPPORTED, 'USING cannot have a subquery', tree.at);
  }).stored;
}
