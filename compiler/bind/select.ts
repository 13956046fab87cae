// Binds one SELECT and its ORDER BY. The plan has the clauses in SQL's logical order: FROM, WHERE, GROUP BY, HAVING,
// window functions, set-returning functions, DISTINCT, ORDER BY. Called by queries.ts;
// RETURNING uses the select list part too.

import { quoteName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { filter, fingerprint } from '../plan/expressions.js';
import type { Computed, Expression, Plan, SortKey } from '../plan/nodes.js';
import { CALLS_USER_CODE, columnsOf, SUBQUERY, traitsOf, unionOf, VOLATILE } from '../plan/properties.js';
import { extended, forEachExpression, mapExpressions } from '../plan/traverse.js';
import { bindCondition, inferType } from './conversions.js';
import type { Grouping, QueryOptions, Selected, BoundQuery } from './fields.js';
import { firstOfEach } from './first-rows.js';
import { bindFrom, nullExtended } from './from.js';
import { GroupBy, hasSeveralSets, isSameValue, rewriteOver } from './grouping.js';
import { namedAs, asWritten } from './names.js';
import { isUnqualified, starReplacement, type Scope } from './scope.js';
import { distinct, outputPosition, project, sorted, sortKey } from './selections.js';
import { SetFunctions } from './set-functions.js';
import { Windows } from './windows.js';

/** Binds a SELECT. `orderBy` comes from the enclosing query node, and may use columns that aren't selected. */
export function bindSelect(
  node: Tree.Select,
  orderBy: readonly Tree.OrderItem[],
  outer: Scope,
  options: QueryOptions,
): BoundQuery {
  const from = bindFrom(node.from, node.overrides, outer);
  const rows = outer.with(from.fields);
  rows.grouping = { aggregates: [], forbiddenIn: 'WHERE' };
  const input = filter(from.plan, node.where ? [bindCondition(node.where, rows, 'WHERE')] : []);
  // With ROLLUP, CUBE or GROUPING SETS, any key can be NULL in a row of totals.
  const hasRollup = node.groupBy.some(hasSeveralSets);
  const scope = outer.with(hasRollup ? nullExtended(from.fields) : from.fields);
  if (hasRollup) scope.rollupColumns = unionOf(outer.rollupColumns ?? [], columnsOf(from.plan));
  // Literals after WHERE don't become auto-parameters. `GROUP BY a + 1` must match `SELECT a + 1` by value, and the
  // text of a select item may be the name of its column.
  return scope.context.binding.withoutAutoParameters(() => bindResult(node, orderBy, input, scope, options));
}

/** The expressions that a SELECT evaluates last, over its groups and windows. */
interface Selection {
  readonly outputs: readonly Selected[];
  readonly sortKeys: readonly SortKey[];
  /** The keys of DISTINCT ON. */
  readonly distinctKeys: readonly SortKey[];
}

const valuesOf = (...lists: (readonly { readonly value: Expression }[])[]): Expression[] =>
  lists.flat().map(({ value }) => value);

function rewritten(
  { outputs, sortKeys, distinctKeys }: Selection,
  rewrite: (node: Expression) => Expression,
): Selection {
  const map = <Item extends { readonly value: Expression }>(items: readonly Item[]): Item[] =>
    items.map((item) => ({ ...item, value: rewrite(item.value) }));
  return { outputs: map(outputs), sortKeys: map(sortKeys), distinctKeys: map(distinctKeys) };
}

function expressionsOf(operators: readonly Plan[]): Expression[] {
  const values: Expression[] = [];
  for (const operator of operators) forEachExpression(operator, (value) => values.push(value));
  return values;
}

/**
 * Binds everything after WHERE. Aggregates, window functions and set-returning functions are collected while the clauses
 * are bound.
 */
function bindResult(
  node: Tree.Select,
  orderBy: readonly Tree.OrderItem[],
  input: Plan,
  scope: Scope,
  options: QueryOptions,
): BoundQuery {
  const { context } = scope;
  const grouping: Grouping = { aggregates: [], forbiddenIn: undefined };
  scope.grouping = grouping;
  const groupBy = new GroupBy(scope);
  const windows = new Windows(node.windows, scope);
  const sets = new SetFunctions(scope);
  scope.bindWindowOrGrouping = (call) => (call.over ? windows.bind(call) : groupBy.bindGroupingCall(call));
  scope.bindSetFunction = (call) => sets.bind(call);
  // `EXISTS (SELECT * ...)` reads no column, so its star isn't expanded, unless another clause needs the outputs.
  const usesOutputs =
    node.distinct || node.distinctOn || orderBy.length > 0 || node.groupBy.some((key) => key.kind === 'Literal');
  const items =
    options.existence && !usesOutputs ? node.items.filter((item) => item.kind !== 'Star' || item.table) : node.items;
  let selection = bindSelection(items, orderBy, node.distinctOn ?? [], scope, options);
  scope.bindWindowOrGrouping = (call) =>
    call.over
      ? fail(SqlState.MISPLACED_AGGREGATE_OR_WINDOW, 'A window function cannot stand in HAVING', call.at)
      : groupBy.bindGroupingCall(call);
  const having = node.having ? [bindCondition(node.having, scope, 'HAVING')] : [];
  scope.bindWindowOrGrouping = undefined;
  grouping.forbiddenIn = 'GROUP BY';
  const { aggregates, directArguments = [] } = grouping;
  let { operators } = windows;
  const computedLater = [...aggregates, ...operators.flatMap((window) => window.calls)].map((call) => call.column);
  groupBy.bindKeys(node, selection.outputs, [...computedLater, ...sets.readersOf(computedLater)]);
  // A stored definition groups by position instead of by alias, since a column added later could shadow the alias. The
  // positions are unknown if a star wasn't expanded.
  if (items.length === node.items.length)
    for (const [alias, position] of groupBy.aliases) context.recording?.edit(alias, String(position + 1));
  if (!sets.isEmpty) {
    sets.refuseConditional([node.items, orderBy, node.distinctOn, node.groupBy]);
    sets.refuseIn(having, 'HAVING');
    sets.refuseIn(expressionsOf([{ kind: 'Aggregate', input, keys: [], aggregates }]), 'an aggregate');
  }

  let plan = input;
  if (node.groupBy.length > 0 || aggregates.length > 0 || node.having || groupBy.hasGroupingCalls) {
    const rows = sets.join(input, groupBy.keys);
    const selected = valuesOf(selection.outputs, selection.sortKeys, selection.distinctKeys);
    groupBy.addDependentKeys([...selected, ...having, ...directArguments, ...sets.args, ...expressionsOf(operators)]);
    const { plan: groups, rewrite, constants } = groupBy.apply(rows, aggregates);
    // Called only for its errors.
    directArguments.forEach(rewrite);
    // A sort key that names an output has the very same expression.
    const named = new Map([...constants].map(([position, column]) => [selection.outputs[position].value, column]));
    selection = rewritten(selection, (value) => named.get(value) ?? rewrite(value));
    sets.rewrite(rewrite);
    operators = operators.map((window) => mapExpressions(window, rewrite) as typeof window);
    plan = filter(groups, having.map(rewrite));
  }
  if (!sets.isEmpty) sets.refuseIn(expressionsOf(operators), 'a window');
  for (const window of operators) plan = { ...window, input: plan };
  if (!node.distinct) return sortRows(plan, selection, sets, node, scope);
  return sortDistinct({ plan: sets.join(plan), outputs: selection.outputs }, selection.sortKeys, scope, node.at);
}

/** Binds the select list, and the keys of ORDER BY and DISTINCT ON, which may name its columns. */
function bindSelection(
  items: readonly Tree.SelectItem[],
  orderBy: readonly Tree.OrderItem[],
  distinctOn: readonly Tree.Expression[],
  scope: Scope,
  options: QueryOptions,
): Selection {
  const outputs = bindItems(items, scope, options);
  const bindKey = (item: Tree.OrderItem, clause: string): SortKey | SortKey[] => {
    if (item.expression.kind === 'Row') return rowKeys(item.expression, item.descending, scope);
    const position = outputPosition(item.expression, outputs, clause, isSameValue);
    return sortKey(item, position === undefined ? scope.bind(item.expression) : outputs[position].value, scope.context);
  };
  return {
    outputs,
    sortKeys: orderBy.flatMap((item) => bindKey(item, 'ORDER BY')),
    distinctKeys: distinctOn.flatMap((expression) => bindKey({ expression, descending: false }, 'DISTINCT ON')),
  };
}

/** A row sorts by each of its values in turn. It is never NULL itself, so NULLS FIRST and LAST don't apply. */
function rowKeys({ items }: Tree.Row, descending: boolean, scope: Scope): SortKey[] {
  return items.map((expression) => sortKey({ expression, descending }, scope.bind(expression), scope.context));
}

/** Applies the set-returning functions, DISTINCT ON and ORDER BY. */
function sortRows(
  input: Plan,
  selection: Selection,
  sets: SetFunctions,
  node: Tree.Select,
  { context }: Scope,
): BoundQuery {
  const keys = valuesOf(selection.sortKeys, selection.distinctKeys);
  // As in PostgreSQL, an ordered DISTINCT ON picks its rows before the functions multiply them, unless a key needs those.
  const picksFirst = node.distinctOn && selection.sortKeys.length > 0 && !sets.isReadBy(keys);
  // A sort key that is volatile or costly is computed once, so that `SELECT RANDOM() AS r ... ORDER BY r` returns the
  // values that it sorted by.
  const computed = new Map<string, Computed>();
  for (const value of keys) {
    if (traitsOf(value) & (VOLATILE | SUBQUERY | CALLS_USER_CODE))
      computed.set(fingerprint(value), { column: context.columns.columnFor(value, 'key'), value });
  }
  const { outputs, sortKeys, distinctKeys } =
    computed.size > 0 ? rewritten(selection, (value) => computed.get(fingerprint(value))?.column ?? value) : selection;
  const plan = project(picksFirst ? input : sets.join(input), [...computed.values()]);
  if (!node.distinctOn) return { plan: sorted(plan, sortKeys), outputs };
  const first = firstOfEach(plan, distinctKeys, sortKeys, context, node.distinctOn[0].at);
  return { plan: sorted(sets.join(first.plan), first.keys), outputs };
}

/** Applies DISTINCT and then ORDER BY, whose keys may use only what is selected. */
function sortDistinct(selection: BoundQuery, keys: readonly SortKey[], { context }: Scope, at: number): BoundQuery {
  const { plan, outputs } = distinct(selection, context, at);
  const columns = new Map(
    selection.outputs.map(({ value }, position) => [fingerprint(value), outputs[position].value]),
  );
  const rewrite = rewriteOver(selection.plan, columns, (column) =>
    fail(
      SqlState.ORDER_BY_NOT_IN_DISTINCT,
      `With DISTINCT, ORDER BY can only use what is selected, which ${column.name} is not`,
      column.at ?? at,
    ),
  );
  return {
    plan: sorted(
      plan,
      keys.map((key) => ({ ...key, value: rewrite(key.value) })),
    ),
    outputs,
  };
}

/** Binds a select list or RETURNING list. An expression without an alias is named by its own text. */
export function bindItems(items: readonly Tree.SelectItem[], scope: Scope, { hints, fit }: QueryOptions): Selected[] {
  const { context } = scope;
  const outputs: Selected[] = [];
  for (const item of items) {
    if (item.kind === 'Star') {
      for (const output of expandStar(item, scope)) outputs.push(output);
      continue;
    }
    const { expression, alias } = item;
    const hint = hints?.[outputs.length];
    let value = scope.bind(expression, hint);
    if (hint && value.kind === 'Parameter') value = inferType(value, hint, context, fit ?? 'round');
    const named = alias ? namedAs(alias) : expression.kind === 'ColumnName' && scope.findField(expression);
    if (named) outputs.push({ name: named.name, label: named.label, value });
    else {
      const text = context.text.slice(item.at, item.end);
      outputs.push({ name: text.toUpperCase(), label: text, value, anonymous: true });
    }
  }
  return outputs;
}

/** Expands `*` or `t.*` into its columns. */
function expandStar(item: Extract<Tree.SelectItem, { kind: 'Star' }>, scope: Scope): Selected[] {
  const { table, at } = item;
  let fields = table
    ? ([...scope.chain()].map((candidate) => candidate.fieldsOf(table)).find((found) => found.length > 0) ?? [])
    : scope.fields.filter(isUnqualified);
  if (fields.length === 0)
    fail(
      SqlState.UNDEFINED_TABLE_FOR_STAR,
      table ? `There is no table ${asWritten(table)} here` : '* needs a FROM clause',
      at,
    );
  // As in the SQL standard, the columns of USING belong to the join, so `t.*` omits them unless it has no others.
  if (fields.some((field) => !field.merged)) fields = fields.filter((field) => !field.merged);
  // A stored definition lists the columns of a table or view, to be unaffected by ADD COLUMN. A subquery's star stays:
  // it cannot gain columns, and they may have no usable names.
  if (fields.some((field) => field.origin || field.spelling)) {
    const list = (): string => starReplacement(fields, scope).join(', ');
    scope.context.recording?.edit(item, item.isImplied ? `SELECT ${list()} FROM ` : list());
  } else if (table) scope.context.recording?.edit(table, quoteName(fields[0].range!.name));
  return fields.map((field) => {
    const value = scope.read(field, at);
    return { name: field.name, label: field.label, value: value.kind === 'Column' ? extended(value, { at }) : value };
  });
}
