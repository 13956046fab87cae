// Binds one SELECT and its ORDER BY. The plan has the clauses in SQL's logical order: FROM, WHERE, GROUP BY, HAVING,
// window functions, DISTINCT, ORDER BY. Called by queries.ts; RETURNING uses the select list part too.

import { quoteName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { filter, fingerprint } from '../plan/expressions.js';
import type { Computed, Expression, Plan, SortKey } from '../plan/nodes.js';
import { CALLS_USER_CODE, columnsOf, SUBQUERY, traitsOf, unionOf, VOLATILE } from '../plan/properties.js';
import { extended, forEachExpression, mapExpressions } from '../plan/traverse.js';
import { bindCondition, inferType } from './conversions.js';
import type { Field, Grouping, QueryOptions, Selected, BoundQuery } from './fields.js';
import { distinctOn } from './first-rows.js';
import { bindFrom, nullExtended } from './from.js';
import { GroupBy, hasSeveralSets, isSameValue, rewriteOver } from './grouping.js';
import { namedAs, asWritten } from './names.js';
import { isUnqualified, spellingOf, type Scope } from './scope.js';
import { distinct, outputPosition, project, sorted, sortKey } from './selections.js';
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

/** Binds everything after WHERE. Aggregates and window functions are collected while the clauses are bound. */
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
  scope.bindWindowOrGrouping = (call) => (call.over ? windows.bind(call) : groupBy.bindGroupingCall(call));
  // `EXISTS (SELECT * ...)` reads no column, so its star isn't expanded, unless another clause needs the outputs.
  const needsNoColumns =
    options.existence &&
    !node.distinct &&
    !node.distinctOn &&
    orderBy.length === 0 &&
    node.groupBy.every((key) => key.kind !== 'Literal');
  const items = needsNoColumns ? node.items.filter((item) => item.kind !== 'Star' || item.table) : node.items;
  let outputs = bindItems(items, scope, options);
  const bindKey = (item: Tree.OrderItem, clause: string): SortKey => {
    const position = outputPosition(item.expression, outputs, clause, isSameValue);
    return sortKey(item, position === undefined ? scope.bind(item.expression) : outputs[position].value, context);
  };
  let keys = orderBy.map((item) => bindKey(item, 'ORDER BY'));
  let distinctKeys = (node.distinctOn ?? []).map((expression) =>
    bindKey({ expression, descending: false }, 'DISTINCT ON'),
  );
  scope.bindWindowOrGrouping = (call) =>
    call.over
      ? fail(SqlState.MISPLACED_AGGREGATE_OR_WINDOW, 'A window function cannot stand in HAVING', call.at)
      : groupBy.bindGroupingCall(call);
  const having = node.having && bindCondition(node.having, scope, 'HAVING');
  scope.bindWindowOrGrouping = undefined;
  grouping.forbiddenIn = 'GROUP BY';
  let { operators } = windows;
  const computedLater = [...grouping.aggregates, ...operators.flatMap((window) => window.calls)].map(
    (call) => call.column,
  );
  groupBy.bindKeys(node, outputs, computedLater);
  // A stored definition groups by position instead of by alias, since a column added later could shadow the alias. The
  // positions are unknown if a star wasn't expanded.
  if (items.length === node.items.length)
    for (const [alias, position] of groupBy.aliases) context.recording?.edit(alias, String(position + 1));

  let plan = input;
  const rewriteAll = (rewrite: (node: Expression) => Expression): void => {
    outputs = outputs.map((output) => ({ ...output, value: rewrite(output.value) }));
    keys = keys.map((key) => ({ ...key, value: rewrite(key.value) }));
    distinctKeys = distinctKeys.map((key) => ({ ...key, value: rewrite(key.value) }));
  };
  if (node.groupBy.length > 0 || grouping.aggregates.length > 0 || having || groupBy.hasGroupingCalls) {
    const perGroup = [...outputs, ...keys, ...distinctKeys].map(({ value }) => value);
    perGroup.push(...(having ? [having] : []), ...(grouping.directArguments ?? []));
    for (const window of operators) forEachExpression(window, (value) => perGroup.push(value));
    groupBy.addDependentKeys(perGroup);
    const grouped = groupBy.apply(input, grouping.aggregates);
    // Called only for its errors.
    grouping.directArguments?.forEach(grouped.rewrite);
    rewriteAll(grouped.rewrite);
    operators = operators.map((window) => mapExpressions(window, grouped.rewrite) as typeof window);
    plan = filter(grouped.plan, having ? [grouped.rewrite(having)] : []);
  }
  for (const window of operators) plan = { ...window, input: plan };
  if (node.distinct) return sortDistinct({ plan, outputs }, keys, scope, node.at);

  // A sort key that is volatile or costly is computed once, so that `SELECT RANDOM() AS r ... ORDER BY r` returns the
  // values that it sorted by.
  const computed = new Map<string, Computed>();
  for (const { value } of [...keys, ...distinctKeys]) {
    if (traitsOf(value) & (VOLATILE | SUBQUERY | CALLS_USER_CODE))
      computed.set(fingerprint(value), { column: context.columns.columnFor(value, 'key'), value });
  }
  if (computed.size > 0) rewriteAll((value) => computed.get(fingerprint(value))?.column ?? value);
  plan = project(plan, [...computed.values()]);
  if (node.distinctOn) ({ plan, keys } = distinctOn(plan, distinctKeys, keys, context, node.distinctOn[0].at));
  return { plan: sorted(plan, keys), outputs };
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

/**
 * The select items that replace a star in stored SQL. A subquery whose columns are all taken is written `alias.*`, as
 * their names may be made up or repeated.
 */
function starReplacement(fields: readonly Field[], scope: Scope): string[] {
  const named = new Set(scope.fields.flatMap(({ range, origin, merged }) => (origin || merged ? range : [])));
  return fields.flatMap((field, position) => {
    const { range, origin, spelling } = field;
    if (!range || origin || spelling || named.has(range)) return spellingOf(field);
    return fields[position - 1]?.range === range ? [] : `${quoteName(range.name)}.*`;
  });
}
