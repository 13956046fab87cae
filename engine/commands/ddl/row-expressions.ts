import { Recording } from '../../../compiler/bind/recording.js';
import { bindCondition, settled } from '../../../compiler/bind/conversions.js';
import { ownerOf } from '../../../compiler/bind/privileges.js';
import type { Scope } from '../../../compiler/bind/scope.js';
import type { Field } from '../../../compiler/bind/fields.js';
import { inStoredText, storedExpression } from '../../../compiler/bind/stored-text.js';
import { assign } from '../../../compiler/bind/target.js';
import { SUBQUERY, traitsOf } from '../../../compiler/plan/properties.js';
import { quoteName } from '../../../grammar/index.js';
import type * as Tree from '../../../grammar/index.js';
import type { ColumnDescriptor, StoredSql, TableDescriptor } from '../../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import type { SqlType } from '../../../runtime/types/index.js';
import type { Editor } from './editor.js';

// The expressions that a table keeps: defaults, generated columns and checks.

/** An expression of the statement, or one that is stored already. */
export type Written = Tree.Expression | StoredSql;

/** A column whose type may be left to its expression. */
type Typed = Pick<ColumnDescriptor, 'label'> & { readonly type?: SqlType };

interface Options {
  /** Gives a column's name in the text that is stored, if that is to be another. */
  readonly nameOf?: (column: ColumnDescriptor) => string;
}

function bindOver<Bound>(
  editor: Editor,
  table: TableDescriptor,
  columns: readonly ColumnDescriptor[],
  written: Written,
  options: Options,
  bind: (tree: Tree.Expression, scope: Scope, recording: Recording) => Bound,
): { stored: StoredSql; bound: Bound } {
  const recording = new Recording();
  const isStored = 'sql' in written;
  const tree = isStored ? storedExpression(written) : written;
  const outermost = isStored ? editor.scopeOf(table, written, recording) : editor.scope(recording, ownerOf(table));
  const { context } = outermost;
  // The text has bare column names, so that it outlasts the table's name.
  const fields = columns.map((column): Field => ({
    ...column,
    value: context.columns.column(column.label, column.type, true),
    range: table,
    origin: { relation: table, slot: column.slot },
    spelling: quoteName(options.nameOf?.(column) ?? column.name),
  }));
  const run = (): Bound => bind(tree, outermost.isolated(fields), recording);
  const bound = isStored ? inStoredText(undefined, run) : run();
  return { stored: recording.stored(context.text, tree), bound };
}

export function defineDefault(
  editor: Editor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  written: Written,
): StoredSql {
  return bindOver(editor, table, [], written, {}, (tree, scope) => {
    const value = assign(scope.bind(tree, column.type), column, scope.context, tree.at);
    if (traitsOf(value) & SUBQUERY)
      fail(SqlState.SUBQUERY_IN_DEFAULT, `The default of column ${column.label} cannot have a subquery`, tree.at);
  }).stored;
}

export function defineGenerated(
  editor: Editor,
  table: TableDescriptor,
  column: Typed,
  written: Written,
  options: Options = {},
): { stored: StoredSql; type: SqlType } {
  const { label, type } = column;
  const { stored, bound } = bindOver(editor, table, table.columns, written, options, (tree, scope, recording) => {
    const value = settled(scope.bind(tree, type), scope.context);
    if (traitsOf(value) & SUBQUERY)
      fail(SqlState.SUBQUERY_IN_GENERATED_COLUMN, `Generated column ${label} cannot have a subquery`, tree.at);
    if (recording.varies)
      fail(SqlState.GENERATED_COLUMN_NOT_DETERMINISTIC, `Generated column ${label} must be deterministic`, tree.at);
    if (!type && value.type.name === 'NULL')
      fail(SqlState.GENERATED_COLUMN_NEEDS_TYPE, `Generated column ${label} needs a type`, tree.at);
    return type ? assign(value, { label, type }, scope.context, tree.at).type : value.type;
  });
  const read = stored.uses.find((use) => use.id === table.id)?.columns ?? [];
  const other = table.columns.find(({ slot, generated }) => generated && read.includes(slot));
  if (other)
    fail(
      SqlState.GENERATED_COLUMN_READS_GENERATED,
      `Generated column ${label} cannot read generated column ${other.label}`,
      'at' in written ? written.at : undefined,
    );
  return { stored, type: bound };
}

export function defineCheck(
  editor: Editor,
  table: TableDescriptor,
  written: Written,
  options: Options = {},
): { condition: StoredSql; columns: readonly number[] } {
  const { stored } = bindOver(editor, table, table.columns, written, options, (tree, scope, recording) => {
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
