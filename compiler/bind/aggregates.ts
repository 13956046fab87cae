// Binds calls of aggregates, such as `SUM(x) FILTER (WHERE y > 0)`. Each call is added to the SELECT that owns it, and
// is replaced in its expression by the column that the Aggregate operator will produce. calls.ts sends plain aggregates
// here, and windows.ts those with an OVER clause.

import type * as Tree from '../../grammar/index.js';
import type { RoutineDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { orderedAggregation } from '../../runtime/execution/operators/ordered-aggregation.js';
import { userAggregation } from '../../runtime/execution/routines/aggregates.js';
import { resolveAggregate } from '../../runtime/functions/aggregates.js';
import { typeToSql, type Aggregation } from '../../runtime/types/index.js';
import { fingerprint, TRUE } from '../plan/expressions.js';
import type { AggregateCall, Expression } from '../plan/nodes.js';
import { referencesOf, unionOf, type ColumnSet } from '../plan/properties.js';
import { extended } from '../plan/traverse.js';
import { bindCondition, convert, requireOrderable, settled } from './conversions.js';
import type { Grouping } from './fields.js';
import { asInstant } from './instants.js';
import { asWritten } from './names.js';
import { bindOrderedSet, isOrderedSet } from './ordered-set.js';
import { asKey } from './padding.js';
import { bindArguments, marshallerOf, useRoutine } from './routines.js';
import type { Scope } from './scope.js';
import { sortKey } from './selections.js';
import { sqliteArgumentAdvice } from './sqlite-names.js';
import { bindRowArguments, buildsJson } from './whole-rows.js';

/** An aggregate call that has no output column yet. */
export type BoundAggregate = Omit<AggregateCall, 'column'>;

/** Runs `bind` with window functions and GROUPING forbidden, as they are inside an aggregate. */
function withoutWindows<Bound>(scope: Scope, bind: () => Bound): Bound {
  const { bindWindowOrGrouping } = scope;
  scope.bindWindowOrGrouping = undefined;
  const bound = bind();
  scope.bindWindowOrGrouping = bindWindowOrGrouping;
  return bound;
}

/**
 * Chooses the implementation of an aggregate and binds its arguments. `routine` is set for a user-defined aggregate.
 */
export function resolveAggregateCall(
  node: Tree.Call,
  routine: RoutineDescriptor | undefined,
  scope: Scope,
): BoundAggregate {
  const { context } = scope;
  const name = node.name.name.key.toUpperCase();
  if (!routine && isOrderedSet(name)) return bindOrderedSet(name, node, scope);
  const [row] = node.args;
  if (!routine && name === 'COUNT' && node.distinct && !node.orderBy && node.args.length === 1 && row.kind === 'Row')
    return countDistinctRows(row, node.filter, scope);
  let args: Expression[];
  let aggregation: Aggregation;
  if (routine) {
    args = bindArguments(routine, node.args, node.at, scope);
    const types = args.map((arg) => arg.type);
    aggregation = userAggregation(routine, useRoutine(routine, node.name, context), types, marshallerOf(context));
  } else {
    bindRowArguments(name, node, scope);
    const bound = node.args.map((arg) => scope.bind(arg));
    const given = buildsJson(name) ? bound.map((arg) => asInstant(arg, context)) : bound;
    const types = given.map((arg) => arg.type);
    const isStarValid = (given.length === 0) === Boolean(node.star);
    aggregation =
      (isStarValid ? resolveAggregate(name, types) : undefined) ??
      fail(
        SqlState.WRONG_AGGREGATE_ARGUMENTS,
        `${asWritten(node.name)} cannot take (${node.star ? '*' : types.map(typeToSql).join(', ')})${sqliteArgumentAdvice(name, given.length)}`,
        node.at,
      );
    args = given.map((arg, position) => convert(arg, aggregation.params[position], context, node.at));
  }
  // DISTINCT cannot change the result of the built-in MIN or MAX, so it is dropped there.
  const distinct = Boolean(node.distinct) && (routine !== undefined || (name !== 'MIN' && name !== 'MAX'));
  if (distinct) args = args.map((arg) => asKey(requireOrderable(arg, node.at)));
  if (node.orderBy?.length) {
    const keys = node.orderBy.map((item) => sortKey(item, scope.bind(item.expression), context));
    aggregation = orderedAggregation(aggregation, keys);
    args = [...args, ...keys.map((key) => key.value)];
  }
  if (distinct && aggregation.name === 'ARRAY_AGG' && !routine) {
    // PostgreSQL finds the distinct values by sorting them, and programs rely on that order.
    const key = sortKey({ expression: node.args[0], descending: false }, args[0], context);
    aggregation = orderedAggregation(aggregation, [key]);
    args = [...args, key.value];
  }
  return { aggregation, args, distinct, filter: node.filter && bindCondition(node.filter, scope, 'FILTER') };
}

/** Binds `COUNT(DISTINCT (a, b))`. A row counts even if its values are NULL, so a constant stands as the first argument. */
function countDistinctRows({ items }: Tree.Row, filter: Tree.Expression | undefined, scope: Scope): BoundAggregate {
  const values = items.map((item) => asKey(requireOrderable(settled(scope.bind(item), scope.context), item.at)));
  const args = [TRUE, ...values];
  const aggregation = { ...resolveAggregate('COUNT', [])!, name: 'COUNT ROWS', params: args.map(({ type }) => type) };
  return { aggregation, args, distinct: true, filter: filter && bindCondition(filter, scope, 'FILTER') };
}

const partsOf = ({ args, filter }: BoundAggregate): Expression[] => (filter ? [...args, filter] : [...args]);

/** A key that is equal for two calls that compute the same value. */
const signature = (call: BoundAggregate): string =>
  [call.aggregation.name, call.distinct, call.args.length, ...partsOf(call).map(fingerprint)].join();

/** Adds an aggregate call to the SELECT that owns it, and returns the column that holds its result. */
export function bindAggregate(node: Tree.Call, routine: RoutineDescriptor | undefined, scope: Scope): Expression {
  const call = withoutWindows(scope, () => resolveAggregateCall(node, routine, scope));
  const references = unionOf(...partsOf(call).map(referencesOf));
  const grouping = ownerOf(references, scope);
  if (!grouping || grouping.forbiddenIn) {
    fail(
      SqlState.MISPLACED_AGGREGATE_OR_WINDOW,
      `Aggregate ${asWritten(node.name)} cannot stand ${grouping ? `in ${grouping.forbiddenIn}` : 'here'}`,
      node.at,
    );
  }
  if (grouping.aggregates.some(({ column }) => references.has(column.id))) {
    fail(SqlState.NESTED_AGGREGATE, `Aggregate ${asWritten(node.name)} cannot contain another`, node.at);
  }
  if (!routine && isOrderedSet(call.aggregation.name))
    grouping.directArguments = [...(grouping.directArguments ?? []), ...call.args.slice(1)];
  // Equal calls share one column. User-defined and ordered aggregates don't, as a signature doesn't identify them.
  const key = routine || node.orderBy?.length ? undefined : signature(call);
  const same = key && grouping.known?.get(key);
  if (same) return same;
  const { name, result, userDefined } = call.aggregation;
  const column = scope.context.columns.column(name.toLowerCase(), result, name !== 'COUNT' || Boolean(userDefined));
  grouping.aggregates.push(extended(call, { column }));
  if (key) {
    grouping.known ??= new Map();
    grouping.known.set(key, column);
  }
  return column;
}

/**
 * Finds the SELECT that an aggregate belongs to: the innermost one whose columns it reads. In `SELECT (SELECT MAX(t.a)
 * FROM u) FROM t`, that is the outer one.
 */
function ownerOf(references: ColumnSet, scope: Scope): Grouping | undefined {
  for (const { fields, grouping } of scope.chain()) {
    const reads = (value: Expression): boolean => value.kind === 'Column' && references.has(value.id);
    if (fields.some((field) => reads(field.value)) || grouping?.aggregates.some(({ column }) => reads(column)))
      return grouping;
  }
  return scope.grouping;
}
