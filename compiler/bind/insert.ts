// Binds INSERT, with ON CONFLICT (upsert) and RETURNING, into a Write node. Called by writes.ts, which also uses the
// column list and VALUES parts for the INSERT clause of MERGE.

import { quoteName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import type { ColumnDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { ONE_ROW } from '../plan/expressions.js';
import type { Plan, Write } from '../plan/nodes.js';
import { arbitersOf } from './arbiters.js';
import { withCommonTables } from './common-tables.js';
import { bindCondition } from './conversions.js';
import type { Scope } from './scope.js';
import { withSetFunctions } from './set-functions.js';
import { assign, Target, typesOf, type Assigned } from './target.js';

/**
 * The columns that an INSERT names, or all of them if it names none. In that case a stored definition gets the list
 * inserted at offset `at`, so that it still works after ADD COLUMN.
 */
export function insertedColumns(
  names: readonly Tree.TargetColumn[] | undefined,
  at: number,
  target: Target,
  { context }: Scope,
): readonly ColumnDescriptor[] {
  const { table } = target;
  const columns = names ? target.columns(names, SqlState.DUPLICATE_INSERT_COLUMN) : table.columns;
  context.require(table, 'INSERT', undefined, at);
  if (!names && context.recording) {
    context.recording.edit({ at, end: at }, `(${columns.map((column) => quoteName(column.name)).join(', ')}) `);
    for (const { slot } of columns) context.recording.use(table.id, slot);
  }
  return columns;
}

/** Whether OVERRIDING USER VALUE makes a column ignore the value that it is given. */
const isDiscarded = ({ identity }: ColumnDescriptor, overriding?: Tree.Overriding): boolean =>
  identity !== undefined && overriding?.whose === 'USER';

function requireValueCount(count: number, columns: readonly ColumnDescriptor[], at: number): void {
  if (count !== columns.length)
    fail(SqlState.COLUMN_VALUE_COUNT_MISMATCH, `${count} values are given for ${columns.length} columns`, at);
}

export function bindInsert(node: Tree.Insert, outer: Scope): Write {
  const target = Target.named(node.target, outer);
  const { plan: input, ...rest } = withCommonTables(node.with, node, outer, (scope) => {
    const { plan, assigned } = bindSource(node, target, scope);
    const { returning, onConflict } = node;
    const values = target.newValues('INSERT', assigned);
    const actions = [target.action('INSERT', values, { returning, scope: scope.with([]) })];
    if (onConflict?.set) {
      // DO UPDATE sees the existing row under the table's name, and the rejected row as EXCLUDED.
      const range = { name: 'EXCLUDED', label: 'excluded', qualifiedOnly: true };
      const excluded = target.rowAfter(values).map((field) => ({ ...field, range, origin: undefined }));
      const both = scope.with([...target.fields, ...excluded]);
      const when = onConflict.where && bindCondition(onConflict.where, both, 'WHERE');
      const changes = target.newValues('UPDATE', target.bindAssignments(onConflict.set, both));
      actions.push(target.action('UPDATE', changes, { when, returning, scope: scope.with([]) }));
    }
    return { plan, actions, arbiters: onConflict && arbitersOf(onConflict, target, scope) };
  });
  return { kind: 'Write', input, table: target.table, old: rest.arbiters ? target.scan.columns : [], ...rest };
}

/** Binds where the new rows come from: DEFAULT VALUES, a VALUES list or a query. */
function bindSource(
  { source, columns: names, overriding, at }: Tree.Insert,
  target: Target,
  scope: Scope,
): { plan: Plan; assigned: Assigned } {
  const { context } = scope;
  if (!source) {
    context.require(target.table, 'INSERT', undefined, at);
    return { plan: ONE_ROW, assigned: new Map() };
  }
  const columns = insertedColumns(names, (overriding ?? source).at, target, scope);
  const { body } = source;
  if (body.kind === 'Values' && !source.with && source.orderBy.length === 0 && !source.offset && !source.limit) {
    const inner = scope.with([]);
    const bind = () => bindRows(body.rows, columns, target, inner, overriding);
    if (body.rows.length > 1) return bind();
    const [{ assigned }, plan] = withSetFunctions(body.rows[0], inner, bind);
    return { plan, assigned };
  }
  const { plan, outputs } = scope.query(source, { hints: typesOf(columns) });
  requireValueCount(outputs.length, columns, source.at);
  columns.forEach((column) => target.requireWritable(column, source.at, overriding));
  return {
    plan,
    assigned: new Map(
      columns.flatMap((column, position) =>
        isDiscarded(column, overriding)
          ? []
          : [[column.slot, assign(outputs[position].value, column, context, source.at)]],
      ),
    ),
  };
}

/**
 * Binds the rows of `INSERT ... VALUES`. Each value is converted straight to its column's type, so the rows need no
 * common type.
 */
export function bindRows(
  rows: Tree.Values['rows'],
  columns: readonly ColumnDescriptor[],
  target: Target,
  scope: Scope,
  overriding?: Tree.Overriding,
): { plan: Plan; assigned: Assigned } {
  for (const row of rows) requireValueCount(row.length, columns, row[0].at);
  const discarded = columns.findIndex((column) => isDiscarded(column, overriding));
  // A discarded value is still bound, to check its names and to give its parameters their types.
  for (const row of discarded < 0 ? [] : rows) target.bindValue(row[discarded], columns[discarded], scope, overriding);
  // A column that is DEFAULT in every row is treated as if it weren't named.
  const given = columns.flatMap((column, position) =>
    position === discarded || rows.every((row) => row[position].kind === 'Default') ? [] : { column, position },
  );
  const values = rows.map((row) =>
    given.map(({ column, position }) => target.bindValue(row[position], column, scope, overriding)),
  );
  // A single row needs no Values node: its expressions are assigned directly.
  const outputs =
    rows.length === 1
      ? undefined
      : given.map(({ column }, position) =>
          scope.context.columns.column(
            column.label,
            column.type,
            values.some((row) => row[position].nullable),
          ),
        );
  return {
    plan: outputs ? { kind: 'Values', columns: outputs, rows: values } : ONE_ROW,
    assigned: new Map(given.map(({ column }, position) => [column.slot, (outputs ?? values[0])[position]])),
  };
}
