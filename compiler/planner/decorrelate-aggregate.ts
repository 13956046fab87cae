import { BIGINT, isApproximate, MAX_DECIMAL_DIGITS } from '../../runtime/types/index.js';
import { coalesce, constant, isOneRow } from '../plan/expressions.js';
import type { Aggregate, AggregateCall, Computed, Plan } from '../plan/nodes.js';
import { columnsOf, isSubset, referencesOf, traitsOf } from '../plan/properties.js';
import { COST } from './estimates.js';
import { planned, type RequiredProperties, type Planned, type Planner } from './planned.js';

/** With fewer rows to a group, aggregating them on demand is as quick. */
const SMALLEST_GROUP = 3;
/** No table has rows enough to add this many digits to a sum. */
const SPARE_DIGITS = 12;

/**
 * Where a correlated aggregate would look its rows up in a hash table that is built once, this aggregates them all in
 * one pass, and looks up the result.
 */
export function decorrelateAggregate(
  node: Aggregate,
  input: Planned,
  planner: Planner,
  demand: RequiredProperties,
): Planned | undefined {
  const join = input.plan;
  if (node.keys.length > 0 || join.kind !== 'Join' || join.type !== 'inner' || join.condition) return undefined;
  const { left, right, keys = [] } = join;
  const isLookup = isOneRow(left) && keys.length > 0;
  if (!isLookup || demand.repeats <= 1 || input.rows < SMALLEST_GROUP) return undefined;
  if (!planner.estimator.isInvariant(right) || !node.aggregates.every((call) => isHarmless(call, right)))
    return undefined;

  const { columns } = planner;
  const groupKeys = keys.map((key) => ({ column: columns.columnFor(key.right, 'key'), value: key.right }));
  const counts: Computed[] = [];
  const aggregates = node.aggregates.map((call) => {
    if (call.aggregation.name !== 'COUNT') return call;
    const column = columns.column(call.column.name, BIGINT, true);
    counts.push({ column: call.column, value: coalesce([column, constant(0, BIGINT)], BIGINT) });
    return { ...call, column };
  });
  const groups = planner.plan({ ...node, input: right, keys: groupKeys, aggregates }, { ...demand, repeats: 1 });
  const cost = (groups.cost + groups.rows * COST.buildRow) / demand.repeats + COST.probe + COST.match;
  const one = (plan: Plan): Plan => planned(plan, 1, cost).plan;
  const found = one({
    ...join,
    type: 'left',
    right: groups.plan,
    keys: keys.map((key, at) => ({ ...key, right: groupKeys[at].column })),
  });
  const whole = counts.length > 0 ? one({ kind: 'Project', input: found, computed: counts }) : found;
  return planned({ kind: 'Limit', input: whole, count: constant(1, BIGINT) }, 1, cost);
}

/** Whether it needs nothing from outside, and can neither fail nor hoard values for a group that nobody asks for. */
function isHarmless({ aggregation, args, filter, distinct }: AggregateCall, rows: Plan): boolean {
  const inputs = filter ? [...args, filter] : args;
  if (aggregation.userDefined || distinct) return false;
  if (inputs.some((arg) => traitsOf(arg) || !isSubset(referencesOf(arg), columnsOf(rows)))) return false;
  const { name, params } = aggregation;
  if (name !== 'SUM' && name !== 'AVG') return ['COUNT', 'MIN', 'MAX'].includes(name);
  const [type] = params;
  if (type.name === 'DECIMAL') return type.precision + SPARE_DIGITS <= MAX_DECIMAL_DIGITS;
  return !isApproximate(type) && (name === 'AVG' || type.name !== 'BIGINT');
}
