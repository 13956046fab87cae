// Plans an Aggregate for choose-plan.ts. The usual plan is a hash aggregate over the planned input, and there are two
// shortcuts:
//
//   SELECT COUNT(*) FROM t    becomes    the row count that the table keeps
//   SELECT MAX(a) FROM t      becomes    SELECT a FROM t WHERE a IS NOT NULL ORDER BY a DESC LIMIT 1, by an index
//
// It must leave `COUNT(a)` of a nullable column alone, and an aggregate with FILTER: they don't take in every row.

import { filter, constant, isNull, not } from '../plan/expressions.js';
import { keyFunctionOf, BIGINT } from '../../runtime/types/index.js';
import type { Aggregate, Expression, GroupKey, Plan, Scan } from '../plan/nodes.js';
import {
  CALLS_USER_CODE,
  columnsOf,
  isSubset,
  scansOf,
  referencesOf,
  SUBQUERY,
  traitsOf,
  VOLATILE,
} from '../plan/properties.js';
import { partition } from '../plan/lists.js';
import { cheapest, COST } from './costs.js';
import { projectEarly } from './early-projection.js';
import { classesOf, factsOf } from '../rewrite/equalities.js';
import type { Estimator } from './estimates.js';
import { decorrelateAggregate } from './decorrelate-aggregate.js';
import { shareGroupingSets } from './grouping-sets.js';
import { planned, type RequiredProperties, type Planned, type Planner } from './planned.js';

/** Finding redundant keys takes quadratic time or more, so it is skipped for more keys than this. */
const MAX_ANALYZED_KEYS = 32;

/** Returns the cheapest plan for an aggregate, with the estimates by which its hash table is sized. */
export function planAggregate(node: Aggregate, planner: Planner, { repeats, trials }: RequiredProperties): Planned {
  const { estimator } = planner;
  const required = { repeats, trials };
  if (isRowCount(node))
    return planned(
      { kind: 'RowCount', table: node.input.table, columns: node.aggregates.map((call) => call.column) },
      1,
      COST.test,
    );
  const shared = planner.isEnabled('shareGroupingSets') ? shareGroupingSets(node, planner, required) : undefined;
  if (shared) return shared;
  const input = planner.plan(node.input, required);
  const keys = markRedundant(node).map((key) => ({
    ...key,
    spread: key.redundant ? undefined : estimator.spreadOf(key.value, input.rows),
  }));
  const rows = keys.length === 0 ? 1 : groupCount(keys, input, estimator);
  const cost = input.cost + input.rows * (keys.length > 0 ? COST.groupRow : COST.test) + rows * COST.buildRow;
  const aggregates = node.aggregates.map((call) =>
    call.distinct ? { ...call, spread: estimator.spreadOf(call.args[0], input.rows) } : call,
  );
  let aggregate: Aggregate = { ...node, input: input.plan, keys, aggregates };
  if (planner.isEnabled('projectEarly')) aggregate = projectEarly(aggregate, planner.columns);
  const byIndex = keys.length === 0 ? planMinMaxByIndex(node, planner, required) : undefined;
  const decorrelated = planner.isEnabled('decorrelateAggregate')
    ? decorrelateAggregate(node, input, planner, required)
    : undefined;
  const byReading = decorrelated ?? planned(aggregate, rows, cost);
  return cheapest(byIndex ? [byIndex, byReading] : [byReading])!;
}

/** Whether an aggregate only counts all the rows of one table. */
function isRowCount(node: Aggregate): node is Aggregate & { input: Scan } {
  const countsRows = ({ aggregation, args, distinct, filter: only }: Aggregate['aggregates'][number]): boolean =>
    aggregation.name === 'COUNT' &&
    !aggregation.userDefined &&
    !distinct &&
    !only &&
    args.every((arg) => !arg.nullable && arg.args.length === 0 && arg.kind !== 'Host');
  return (
    node.keys.length === 0 &&
    node.input.kind === 'Scan' &&
    node.input.access.method === 'table' &&
    node.aggregates.every(countsRows)
  );
}

/** Estimates the number of groups: how many distinct values turn up when `rows` are drawn from all possible keys. */
function groupCount(keys: readonly GroupKey[], { plan, rows }: Planned, estimator: Estimator): number {
  /** The keys that come from one side of a hash join have no more combinations than that side has rows. */
  const combinations = (values: readonly Expression[], from: Plan): number => {
    if (values.length === 0) return 1;
    if (from.kind !== 'Join')
      return values.reduce((product, value) => product * estimator.distinctOf(value, Math.max(1, rows / 2)), 1);
    const [ofRight, others] = partition(values, (value) => isSubset(referencesOf(value), columnsOf(from.right)));
    const right = Math.min(combinations(ofRight, from.right), from.keys ? from.right.estimate!.rows : Infinity);
    const isOfLeft = others.every((value) => isSubset(referencesOf(value), columnsOf(from.left)));
    const left = Math.min(combinations(others, from.left), isOfLeft ? from.left.estimate!.rows : Infinity);
    return Math.max(1, left) * Math.max(1, right);
  };
  const values = combinations(
    keys.flatMap((key) => (key.redundant ? [] : key.value)),
    plan,
  );
  return Math.max(1, Math.min(rows, values * -Math.expm1(-rows / values)) || rows);
}

/** Reads each MIN and MAX from one end of an index, if all the aggregates are such and each has an index. */
function planMinMaxByIndex(node: Aggregate, planner: Planner, required: RequiredProperties): Planned | undefined {
  const scan = node.input.kind === 'Filter' ? node.input.input : node.input;
  if (scan.kind !== 'Scan' || scan.indexes.length === 0) return undefined;
  let result: Planned | undefined;
  for (const call of node.aggregates) {
    const { name, userDefined } = call.aggregation;
    const [value] = call.args;
    if ((name !== 'MIN' && name !== 'MAX') || userDefined || call.filter || value.kind !== 'Column') return undefined;
    const descending = name === 'MAX';
    const order = [{ value, descending, nullsFirst: descending }];
    const first = planner.plan(filter(node.input, value.nullable ? [not(isNull(value))] : []), {
      ...required,
      order,
      limit: 1,
    });
    if (!first.ordered) return undefined;
    const cost = first.cost / Math.max(1, first.rows) + COST.indexSeek;
    const input = planned({ kind: 'Limit', input: first.plan, count: constant(1, BIGINT) }, 1, cost).plan;
    const one = planned({ ...node, input, aggregates: [call] }, 1, cost);
    result = result
      ? planned({ kind: 'Join', type: 'inner', left: result.plan, right: one.plan }, 1, result.cost + cost)
      : one;
  }
  return result;
}

/**
 * Marks the grouping keys that the others determine, through unique keys and equalities (functional dependencies). In
 * `GROUP BY c.id, c.name`, only the primary key `c.id` then needs to be hashed, and in `GROUP BY ip, ip / 256` only `ip`.
 */
function markRedundant({ keys, input, emptyGroup }: Aggregate): readonly GroupKey[] {
  if (keys.length < 2 || keys.length > MAX_ANALYZED_KEYS || emptyGroup) return keys;
  const classes = classesOf(factsOf(input));
  const scans = scansOf(input);
  /** Returns the ids of all the columns that the given ones determine. */
  const closure = (values: readonly Expression[]): Set<number> => {
    // Values that are equal by their keys may differ, and so determine nothing.
    const known = new Set(
      values.flatMap((value) => (value.kind === 'Column' && !keyFunctionOf(value.type) ? value.id : [])),
    );
    for (let size = -1; size !== known.size;) {
      size = known.size;
      for (const id of known) for (const other of classes.get(id) ?? []) known.add(other.id);
      for (const { columns, indexes } of scans) {
        const isKnown = (slot: number): boolean =>
          columns.some((item) => item.slot === slot && !item.column.nullable && known.has(item.column.id));
        if (indexes.some((index) => index.unique && !index.deferrable && index.columns.every(isKnown)))
          for (const { column } of columns) known.add(column.id);
      }
    }
    return known;
  };
  const marked = keys.slice();
  // Strings and decimals cost the most to compare, so they are tried first.
  const isCostly = (position: number): number =>
    Number(keys[position].value.type.precision > 0 || keys[position].value.type.name === 'VARCHAR');
  for (const position of [...keys.keys()].reverse().sort((a, b) => isCostly(b) - isCostly(a))) {
    const { value } = keys[position];
    const others = marked.filter((key, at) => at !== position && !key.redundant).map((key) => key.value);
    const isDeterministic = (traitsOf(value) & (VOLATILE | SUBQUERY | CALLS_USER_CODE)) === 0;
    if (isDeterministic && others.length > 0 && isSubset(referencesOf(value), closure(others)))
      marked[position] = { ...keys[position], redundant: true };
  }
  return marked;
}
