// Binds the items of FROM whose rows come from a function: a user's table function, a built-in one, or a system view.
// Each becomes a TableFunction node. Called by from.ts, and by set-functions.ts for a call in a select list.

import type * as Tree from '../../grammar/index.js';
import type { SystemView } from '../../runtime/catalog/dependencies.js';
import { describe, type TypedName } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { numbered } from '../../runtime/execution/operators/row-streams.js';
import { functionNames } from '../../runtime/functions/index.js';
import { series } from '../../runtime/execution/operators/series.js';
import { tableRows, type TableImplementation } from '../../runtime/execution/routines/tables.js';
import { resolveTableFunction, tableFunctionNames } from '../../runtime/functions/table-functions.js';
import { hasDate } from '../../runtime/types/timestamptz.js';
import { BIGINT, INTEGER, isNumeric, sameType, typeToSql, withAllDigits } from '../../runtime/types/index.js';
import { constant } from '../plan/expressions.js';
import type { Expression, TableFunction } from '../plan/nodes.js';
import { referencesOf } from '../plan/properties.js';
import type { Context } from './context.js';
import { bindType, convert, inferType, unifiedType } from './conversions.js';
import type { BoundTable } from './fields.js';
import { findFunction } from './function-lookup.js';
import { asWritten, namedAs } from './names.js';
import { describeArgument } from './operators.js';
import { bindArguments, marshallerOf, useRoutine } from './routines.js';
import { rowTypeOf, takesRowType } from './row-types.js';
import type { Scope } from './scope.js';
import { bindTimeSeries } from './time-series.js';
import { renamed, requireDistinctNames } from './selections.js';

/** The planner's estimate for a function whose number of rows is unknown. */
const DEFAULT_ROW_ESTIMATE = 1000;

type FunctionRows = BoundTable & { readonly plan: TableFunction };

function functionTable(
  node: Omit<TableFunction, 'kind' | 'columns'>,
  columns: readonly TypedName[],
  context: Context,
): FunctionRows {
  const fields = columns.map(({ name, label, type }) => ({
    name,
    label,
    value: context.columns.column(label, type, true),
  }));
  return {
    plan: { kind: 'TableFunction', ...node, columns: fields.map(({ value }, slot) => ({ column: value, slot })) },
    fields,
  };
}

/** Binds a view of INFORMATION_SCHEMA or another system schema. */
export function bindSystemView(view: SystemView, name: string, context: Context): BoundTable {
  const rows = view.rows as TableFunction['rows'];
  return functionTable(
    { name, args: [], rows, callsUserCode: false, expectedRows: DEFAULT_ROW_ESTIMATE },
    view.columns,
    context,
  );
}

/** The name in upper case, if a call may mean a built-in function. */
function builtInName({ schema, name }: Tree.QualifiedName): string {
  return !schema || schema.key === 'PG_CATALOG' ? name.key.toUpperCase() : '';
}

export function isBuiltInTableFunction(name: Tree.QualifiedName): boolean {
  const builtIn = builtInName(name);
  return builtIn === 'GENERATE_SERIES' || tableFunctionNames.includes(builtIn);
}

/** Binds a function call in FROM, with its WITH ORDINALITY, its alias, and new names for its first columns. */
export function bindTableFunction(node: Tree.TableFunction, scope: Scope): BoundTable {
  const { context } = scope;
  let { plan, fields } = bindFunctionRows(node, scope);
  if (node.ordinality) {
    const column = context.columns.column('ordinality', BIGINT, false);
    const slot = fields.length;
    plan = { ...plan, columns: [...plan.columns, { column, slot }], rows: numbered(plan.rows, slot) };
    fields = [...fields, { name: 'ORDINALITY', label: 'ordinality', value: column }];
  }
  const named = node.columns?.length ?? 0;
  const range = namedAs(node.alias ?? node.name.name);
  const standsForRow = fields.length === 1 && !node.definitions && !takesRowType(builtInName(node.name));
  fields = [...renamed(fields.slice(0, named), node.columns), ...fields.slice(named)];
  return { plan, fields: fields.map((field) => ({ ...field, range, standsForRow })) };
}

/** Binds the call itself. A user's function takes precedence over a built-in one, except in stored SQL. */
export function bindFunctionRows(node: Tree.TableFunction, scope: Scope): FunctionRows {
  const { context } = scope;
  const routine = findFunction(node.name, context);
  const builtIn = routine ? '' : builtInName(node.name);
  if (node.definitions && !tableFunctionNames.includes(builtIn) && (routine || isBuiltInTableFunction(node.name)))
    refuseDefinitions(node);
  if (builtIn === 'GENERATE_SERIES') return bindSeries(node, scope);
  if (tableFunctionNames.includes(builtIn)) return bindBuiltIn(builtIn, node, scope);
  if (functionNames.includes(builtIn)) return bindScalarFunction(node, scope);
  if (!routine) return context.resolver.missing('function', node.name, SqlState.UNDEFINED_ROUTINE, 'table function');
  if (routine.returns)
    fail(SqlState.INVALID_TABLE_FUNCTION_CALL, `The ${describe(routine)} does not return a table`, node.at);
  const args = context.binding.withoutAutoParameters(() => bindArguments(routine, node.args, node.at, scope));
  const implementation = useRoutine(routine, node.name, context) as TableImplementation;
  const marshaller = marshallerOf(context);
  const constantOf = (arg: Expression, position: number): unknown =>
    arg.kind === 'Constant'
      ? marshaller.toHost(arg.type)(arg.value)
      : fail(
          SqlState.INVALID_TABLE_FUNCTION_CALL,
          `The columns of ${describe(routine)} depend on its arguments, so those must be literals`,
          node.args[position].at,
        );
  // A function that declares no columns computes them from its arguments, which must then be constants.
  const columns = routine.returnsTable ?? implementation.columnsFor!(args.map(constantOf));
  const rows = tableRows(
    routine,
    implementation,
    columns,
    args.map((arg) => arg.type),
    marshaller,
  );
  return functionTable(
    { name: routine.label, args, rows, callsUserCode: true, expectedRows: DEFAULT_ROW_ESTIMATE },
    columns,
    context,
  );
}

function refuseDefinitions({ name, at }: Tree.TableFunction): never {
  fail(
    SqlState.SYNTAX_ERROR,
    `${asWritten(name)} has columns of its own, so it takes no list of columns with types`,
    at,
  );
}

/** Binds a built-in scalar function in FROM, which gives one row. */
function bindScalarFunction(node: Tree.TableFunction, scope: Scope): FunctionRows {
  const { name, args, at, end } = node;
  if (node.definitions) refuseDefinitions(node);
  const value = scope.bind({ kind: 'Call', name, args, at, end });
  return functionTable(
    { name: 'value', args: [value], rows: (_, result) => [[result]], callsUserCode: false, expectedRows: 1 },
    [{ ...namedAs(node.alias ?? name.name), type: value.type }],
    scope.context,
  );
}

/** Binds a call of a function from runtime/functions/table-functions.ts. */
function bindBuiltIn(name: string, node: Tree.TableFunction, scope: Scope): FunctionRows {
  const { context } = scope;
  const rowType = takesRowType(name) ? rowTypeOf(name, node, context) : undefined;
  const given = node.args.slice(rowType ? 1 : 0).map((arg) => scope.bind(arg));
  const types = given.map(({ type }) => typeToSql(type)).join(', ');
  const names = node.definitions?.map((definition) => definition.name) ?? [];
  requireDistinctNames(names, SqlState.DUPLICATE_NAME_IN_COLUMN_LIST);
  const declared =
    rowType ?? node.definitions?.map(({ name, type }) => ({ ...namedAs(name), type: bindType(type, context) }));
  const { params, columns, rows, expectedRows } =
    resolveTableFunction(name, given.map(describeArgument), declared) ??
    fail(SqlState.WRONG_ARGUMENT_TYPES, `${name} cannot take (${types})`, node.at);
  const isDeclared =
    declared?.length === columns.length &&
    declared.every(({ label, type }, at) => label === columns[at].label && sameType(type, columns[at].type));
  if (declared && !isDeclared) refuseDefinitions(node);
  const args = given.map((arg, at) => convert(arg, params[at], context, node.at));
  // No condition can guard arguments that are the same for every row.
  const mayFail = args.some((arg) => referencesOf(arg).size > 0);
  const unlabelled = node.alias ? namedAs(node.alias) : { name, label: name.toLowerCase() };
  // The elements of a parameter stay a parameter's values, so that a `Date` among them is still an instant.
  const passedOn = (at: number) =>
    name === 'UNNEST' && context.binding.isValueType(args[at].type) ? args[at].type.element : undefined;
  return functionTable(
    { name: name.toLowerCase(), args, rows, callsUserCode: false, mayFail, expectedRows },
    columns.map(({ label, type }, at) => ({
      ...(label ? { name: declared?.[at].name ?? label.toUpperCase(), label } : unlabelled),
      type: passedOn(at) ?? type,
    })),
    context,
  );
}

/** Binds `GENERATE_SERIES(start, stop[, step])`. As in PostgreSQL, its one column is named after its alias. */
function bindSeries(node: Tree.TableFunction, scope: Scope): FunctionRows {
  const { context } = scope;
  if (node.args.length < 2 || node.args.length > 3)
    fail(SqlState.WRONG_ARGUMENT_COUNT, 'GENERATE_SERIES takes a start, a stop and perhaps a step', node.at);
  const [start, stop, step] = node.args.map((arg) => (arg.kind === 'Interval' ? undefined : scope.bind(arg)));
  if (!start || !stop)
    fail(SqlState.WRONG_ARGUMENT_TYPES, 'GENERATE_SERIES cannot start or stop at an interval', node.at);
  const name = node.alias ? namedAs(node.alias) : { name: 'GENERATE_SERIES', label: 'generate_series' };
  if (
    node.args[2]?.kind === 'Interval' ||
    step?.type.name === 'INTERVAL' ||
    hasDate(start.type) ||
    hasDate(stop.type)
  ) {
    const { type, ...call } = bindTimeSeries([start, stop], node.args[2], step, scope, node.at);
    const estimate = { callsUserCode: false, expectedRows: DEFAULT_ROW_ESTIMATE };
    return functionTable({ name: 'generate_series', ...call, ...estimate }, [{ ...name, type }], context);
  }
  const given = [start, stop, step ?? constant(1, INTEGER)];
  const type = unifiedType(given, 'GENERATE_SERIES', node.at, INTEGER);
  const result = type.name === 'NULL' ? INTEGER : withAllDigits(type);
  const args = given.map((arg) => convert(inferType(arg, result, context), result, context, node.at));
  const [first, last, stride] = args.map((arg) => (arg.kind === 'Constant' ? Number(arg.value) : NaN));
  // The count is NaN unless all three arguments are constants.
  const expectedRows = Math.max(1, (last - first) / stride + 1) || DEFAULT_ROW_ESTIMATE;
  if (!isNumeric(result)) {
    fail(SqlState.WRONG_ARGUMENT_TYPES, `GENERATE_SERIES cannot count in ${typeToSql(type)} by that step`, node.at);
  }
  const rows = series(result);
  return functionTable(
    { name: 'generate_series', args, rows, callsUserCode: false, expectedRows },
    [{ ...name, type: result }],
    context,
  );
}
