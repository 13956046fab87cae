// Lowers each ANY subquery that did not become a join to a form that the code generator knows. The binder has already
// written IN and ALL in terms of ANY.
//
//   x = ANY (SELECT y FROM t)     becomes    a lookup of x in a set of y that is built once
//   x < ANY (SELECT y FROM t)     becomes    x < (SELECT MAX(y) FROM t), with cases for no rows and for NULLs
//   x <> ANY (SELECT y FROM t)    becomes    EXISTS (SELECT * FROM t WHERE x <> y)
//
// It must not use EXISTS where the result is a value, as in a select list: EXISTS is FALSE where ANY would be NULL.

import { resolveAggregate } from '../../runtime/functions/aggregates.js';
import { INTEGER } from '../../runtime/types/index.js';
import {
  caseWhen,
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

/** Splits the test of an ANY into `outer operator inner`, if it compares an outer value with one of the subquery's. */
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

/** Replaces every `any` subquery of a plan. The code generator relies on this pass. */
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
  const scalarAggregate = (input: Plan, aggregates: AggregateCall[], value: Expression): Expression =>
    scalar({ kind: 'Aggregate', input, keys: [], aggregates }, value);
  const number = (value: number): Expression => constant(value, INTEGER);

  /** `isCondition` says that the expression only keeps or drops a row, so that FALSE may stand for NULL. */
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
      const [rows, nonNull] = [aggregate('COUNT', []), aggregate('COUNT', [sides.inner])];
      const whens = [
        [compare('=', rows.column, number(0)), FALSE],
        [compare(sides.operator, sides.outer, best.column), TRUE],
        [isNull(sides.outer), UNKNOWN],
        [compare('<', nonNull.column, rows.column), UNKNOWN],
      ];
      return scalarAggregate(plan, [best, rows, nonNull], caseWhen([...whens.flat(), FALSE], type));
    }
    if (isCondition || !test.nullable) return exists(filter(plan, [test]));
    // Each row scores 2 for TRUE, 1 for NULL and 0 for FALSE. The highest score is the value of the ANY.
    const best = aggregate('MAX', [caseWhen([test, number(2), isNull(test), number(1), number(0)], INTEGER)]);
    return scalarAggregate(
      plan,
      [best],
      caseWhen(
        [compare('=', best.column, number(2)), TRUE, compare('=', best.column, number(1)), UNKNOWN, FALSE],
        type,
      ),
    );
  }

  return transformPlan(root, (plan) =>
    mapExpressions(plan, (node) => lower(node, plan.kind === 'Filter' || plan.kind === 'Join')),
  );
}
