// Binds the aggregates that are written with WITHIN GROUP, such as `PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY x)`, for
// aggregates.ts. They are called with `x` as their first argument, followed by those in the parentheses.

import type * as Tree from '../../grammar/index.js';
import { withinGroupAggregates } from '../../runtime/functions/ordered-set.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { typeToSql } from '../../runtime/types/index.js';
import type { AggregateCall } from '../plan/nodes.js';
import { bindCondition, convert } from './conversions.js';
import { asKey } from './padding.js';
import type { Scope } from './scope.js';

export const isOrderedSet = (name: string): name is keyof typeof withinGroupAggregates =>
  Object.hasOwn(withinGroupAggregates, name);

export function bindOrderedSet(
  name: keyof typeof withinGroupAggregates,
  node: Tree.Call,
  scope: Scope,
): Omit<AggregateCall, 'column'> {
  const { orderBy = [], at } = node;
  if (!node.withinGroup || orderBy.length !== 1 || node.distinct || node.star)
    fail(SqlState.SYNTAX_ERROR, `${name} needs WITHIN GROUP (ORDER BY …) with one key, and takes no DISTINCT`, at);
  if (node.over) fail(SqlState.FEATURE_NOT_SUPPORTED, `${name} cannot be a window function`, at);
  const direct = node.args.map((arg) => scope.bind(arg));
  const given = [asKey(scope.bind(orderBy[0].expression)), ...direct];
  const [key, ...others] = given.map(({ type }) => type);
  const resolved =
    withinGroupAggregates[name]([key, ...others], orderBy[0].descending) ??
    fail(
      SqlState.WRONG_AGGREGATE_ARGUMENTS,
      `${name} cannot take (${others.map(typeToSql).join(', ')}) WITHIN GROUP (ORDER BY ${typeToSql(key)})`,
      at,
    );
  const args = given.map((arg, position) => convert(arg, resolved.params[position], scope.context, at));
  const filter = node.filter && bindCondition(node.filter, scope, 'FILTER');
  return { aggregation: { name, ...resolved }, args, distinct: false, filter };
}
