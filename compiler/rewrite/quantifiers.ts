import { resolveAggregate } from '../../runtime/functions/aggregates.js';
import { INTEGER } from '../../runtime/types/index.js';
import {
  choose,
  compare,
  constant,
  exists,
  FALSE,
  filter,
  isNull,
  MIRRORED,
  scalar,
  TRUE,
  UNKNOWN,
  type ColumnSource,
} from '../plan/expressions.js';
import type { AggregateCall, Comparator, Expression, Plan, Subquery } from '../plan/nodes.js';
import { columnsOf, outerColumnsOf, overlaps, referencesOf } from '../plan/properties.js';
import { mapArgs, mapExpressions, mapList, transformPlan, update } from '../plan/traverse.js';

/** The condition of an ANY, if it is one comparison between an outer value and one of the subquery's. */
export function sidesOf({
  args: [test],
  plan,
}: Subquery): { operator: Comparator; outer: Expression; inner: Expression } | undefined {
  if (test.kind !== 'Compare' || test.operator === 'IS' || test.operator === 'IS NOT') return undefined;
  const own = columnsOf(plan);
  const [left, right] = test.args;
  const isInner = (side: Expression): boolean => [...referencesOf(side)].every((id) => own.has(id));
  if (!overlaps(referencesOf(left), own) && isInner(right))
    return { operator: test.operator, outer: left, inner: right };
  if (!overlaps(referencesOf(right), own) && isInner(left))
    return { operator: MIRRORED[test.operator], outer: right, inner: left };
  return undefined;
}

/** Spells each ANY that is no join in the forms that code is generated for. */
export function lowerQuantifiers(root: Plan, columns: ColumnSource): Plan {
  const aggregate = (name: string, args: readonly Expression[]): AggregateCall => {
    const aggregation = resolveAggregate(
      name,
      args.map((arg) => arg.type),
    )!;
    return {
      column: columns.column(name.toLowerCase(), aggregation.result, name !== 'COUNT'),
      aggregation,
      args,
      distinct: false,
    };
  };
  const over = (input: Plan, aggregates: AggregateCall[], value: Expression): Expression =>
    scalar({ kind: 'Aggregate', input, keys: [], aggregates }, value);
  const number = (value: number): Expression => constant(value, INTEGER);

  /** In a condition, NULL is as good as false. */
  function lower(node: Expression, isCondition: boolean): Expression {
    const mapped =
      node.kind === 'And' || node.kind === 'Or'
        ? update(node, { args: mapList(node.args, (arg) => lower(arg, isCondition)) })
        : mapArgs(node, (arg) => lower(arg, false));
    if (mapped.kind !== 'Subquery' || mapped.form !== 'any') return mapped;
    const { plan, type } = mapped;
    const [test] = mapped.args;
    const sides = sidesOf(mapped);
    if (sides?.operator === '=' && outerColumnsOf(plan).size === 0)
      return { ...mapped, form: 'in', args: [sides.inner, sides.outer] };
    if (sides && sides.operator !== '=' && sides.operator !== '<>') {
      const best = aggregate(sides.operator[0] === '<' ? 'MAX' : 'MIN', [sides.inner]);
      const [rows, known] = [aggregate('COUNT', []), aggregate('COUNT', [sides.inner])];
      const branches = [
        compare('=', rows.column, number(0)),
        FALSE,
        compare(sides.operator, sides.outer, best.column),
        TRUE,
      ];
      branches.push(isNull(sides.outer), UNKNOWN, compare('<', known.column, rows.column), UNKNOWN, FALSE);
      return over(plan, [best, rows, known], choose(branches, type));
    }
    if (isCondition || !test.nullable) return exists(filter(plan, [test]));
    const best = aggregate('MAX', [choose([test, number(2), isNull(test), number(1), number(0)], INTEGER)]);
    return over(
      plan,
      [best],
      choose([compare('=', best.column, number(2)), TRUE, compare('=', best.column, number(1)), UNKNOWN, FALSE], type),
    );
  }

  return transformPlan(root, (plan) =>
    mapExpressions(plan, (node) => lower(node, plan.kind === 'Filter' || plan.kind === 'Join')),
  );
}
