// Decorrelation of an aggregate subquery: aggregates all groups in one pass, and looks the result up for each outer
// row. aggregation.ts tries it where the subquery would otherwise find its rows in a hash table that is built once.
//
//   (SELECT SUM(n) FROM b WHERE b.k = a.k)
//   becomes    (SELECT total FROM (SELECT k, SUM(n) AS total FROM b GROUP BY k) g WHERE g.k = a.k)
//
// A COUNT is wrapped in COALESCE(…, 0), since a key without rows has no group. The rewrite must leave `MIN(100 / n)`
// and the SUM of a BIGINT alone: they could fail for a group that the query never asks for.

import { BIGINT } from '../../runtime/types/index.js';
import { coalesce, constant, isOneRow } from '../plan/expressions.js';
import type { Aggregate, AggregateCall, Computed, Plan } from '../plan/nodes.js';
import { columnsOf, isSubset, referencesOf, traitsOf } from '../plan/properties.js';
import { COST } from './costs.js';
import { hasSafeSum } from './partial-aggregates.js';
import { planned, type RequiredProperties, type Planned, type Planner } from './planned.js';

/** With fewer rows than this in a group, aggregating them for each outer row is as quick. */
const MIN_GROUP_SIZE = 3;

/** Returns the decorrelated plan, if the rewrite is safe and pays. `input` is the aggregate's planned input. */
export function decorrelateAggregate(
  node: Aggregate,
  input: Planned,
  planner: Planner,
  required: RequiredProperties,
): Planned | undefined {
  const join = input.plan;
  if (node.keys.length > 0 || join.kind !== 'Join' || join.type !== 'inner' || join.condition) return undefined;
  const { left, right, keys = [] } = join;
  const isLookup = isOneRow(left) && keys.length > 0;
  if (!isLookup || required.repeats <= 1 || input.rows < MIN_GROUP_SIZE) return undefined;
  if (!planner.estimator.isInvariant(right) || !node.aggregates.every((call) => isHarmless(call, right)))
    return undefined;

  const { columns } = planner;
  const groupKeys = keys.map((key) => ({ column: columns.columnFor(key.right, 'key'), value: key.right }));
  const finished: Computed[] = [];
  const aggregates = node.aggregates.map((call) => {
    if (call.aggregation.name !== 'COUNT') return call;
    const column = columns.column(call.column.name, BIGINT, true);
    finished.push({ column: call.column, value: coalesce([column, constant(0, BIGINT)], BIGINT) });
    return { ...call, column };
  });
  const groups = planner.plan({ ...node, input: right, keys: groupKeys, aggregates }, { ...required, repeats: 1 });
  const cost = (groups.cost + groups.rows * COST.buildRow) / required.repeats + COST.probe + COST.match;
  const one = (plan: Plan): Plan => planned(plan, 1, cost).plan;
  const found = one({
    ...join,
    type: 'left',
    right: groups.plan,
    keys: keys.map((key, at) => ({ ...key, right: groupKeys[at].column })),
  });
  const whole = finished.length > 0 ? one({ kind: 'Project', input: found, computed: finished }) : found;
  return planned({ kind: 'Limit', input: whole, count: constant(1, BIGINT) }, 1, cost);
}

/**
 * Whether an aggregate can be computed for groups that nobody asks for: it reads no outer column, cannot fail, and does
 * not keep every value as DISTINCT does.
 */
function isHarmless({ aggregation, args, filter, distinct }: AggregateCall, rows: Plan): boolean {
  const inputs = filter ? [...args, filter] : args;
  if (aggregation.userDefined || distinct) return false;
  if (inputs.some((arg) => traitsOf(arg) || !isSubset(referencesOf(arg), columnsOf(rows)))) return false;
  const { name, params } = aggregation;
  if (name !== 'SUM' && name !== 'AVG') return ['COUNT', 'MIN', 'MAX'].includes(name);
  const [type] = params;
  return hasSafeSum(type) || (name === 'AVG' && type.name === 'BIGINT');
}
