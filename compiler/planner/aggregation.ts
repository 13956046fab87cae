import { filter, constant, isNull, not } from '../plan/expressions.js';
import { BIGINT } from '../../runtime/types/index.js';
import type { Aggregate, Expression, GroupKey, Plan, Scan } from '../plan/nodes.js';
import { passedOn } from '../plan/properties.js';
import { cheapest } from './access-paths.js';
import { projectEarly } from './early-projection.js';
import { classesOf, factsOf } from '../rewrite/equalities.js';
import { COST, type Estimator } from './estimates.js';
import { decorrelateAggregate } from './decorrelate-aggregate.js';
import { planned, type RequiredProperties, type Planned, type Planner } from './planned.js';

export function planAggregate(node: Aggregate, planner: Planner, { repeats, trials }: RequiredProperties): Planned {
  const { estimator } = planner;
  const demand = { repeats, trials };
  if (isRowCount(node))
    return planned(
      { kind: 'RowCount', table: node.input.table, columns: node.aggregates.map((call) => call.column) },
      1,
      COST.test,
    );
  const input = planner.plan(node.input, demand);
  const keys = markRedundant(node).map((key) => ({
    ...key,
    spread: key.redundant ? undefined : estimator.spreadOf(key.value, input.rows),
  }));
  const rows = keys.length === 0 ? 1 : groupCount(keys, input.rows, estimator);
  const cost = input.cost + input.rows * (keys.length > 0 ? COST.groupRow : COST.test) + rows * COST.buildRow;
  const aggregates = node.aggregates.map((call) =>
    call.distinct ? { ...call, spread: estimator.spreadOf(call.args[0], input.rows) } : call,
  );
  let aggregate: Aggregate = { ...node, input: input.plan, keys, aggregates };
  if (planner.isEnabled('projectEarly')) aggregate = projectEarly(aggregate, planner.columns);
  const byIndex = keys.length === 0 ? planExtremes(node, planner, demand) : undefined;
  const decorrelated = planner.isEnabled('decorrelateAggregate')
    ? decorrelateAggregate(node, input, planner, demand)
    : undefined;
  const byReading = decorrelated ?? planned(aggregate, rows, cost);
  return cheapest(byIndex ? [byIndex, byReading] : [byReading])!;
}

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

function groupCount(keys: readonly GroupKey[], rows: number, estimator: Estimator): number {
  const values = keys.reduce(
    (product, key) => product * (key.redundant ? 1 : estimator.distinctOf(key.value, Math.max(1, rows / 2))),
    1,
  );
  return Math.max(1, Math.min(rows, values * -Math.expm1(-rows / values)) || rows);
}

/** Each MIN and MAX as the first row in an index's order, if there is an index for each. */
function planExtremes(node: Aggregate, planner: Planner, demand: RequiredProperties): Planned | undefined {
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
      ...demand,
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

function scansOf(plan: Plan): Scan[] {
  return plan.kind === 'Scan' ? [plan] : passedOn(plan).flatMap(scansOf);
}

/** Marks the keys that the others determine, through unique keys and equalities. */
function markRedundant({ keys, input, emptyGroup }: Aggregate): readonly GroupKey[] {
  if (keys.length < 2 || keys.length > 32 || emptyGroup) return keys;
  const classes = classesOf(factsOf(input));
  const scans = scansOf(input);
  const closure = (values: readonly Expression[]): Set<number> => {
    const known = new Set(values.flatMap((value) => (value.kind === 'Column' ? value.id : [])));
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
  // Strings are the dearest to compare, so they get the first chance to go.
  const isText = (position: number): number =>
    Number(keys[position].value.type.precision > 0 || keys[position].value.type.name === 'VARCHAR');
  for (const position of [...keys.keys()].reverse().sort((a, b) => isText(b) - isText(a))) {
    const { value } = keys[position];
    const others = marked.filter((key, at) => at !== position && !key.redundant).map((key) => key.value);
    if (value.kind === 'Column' && closure(others).has(value.id))
      marked[position] = { ...keys[position], redundant: true };
  }
  return marked;
}
