// Lowers each ANY subquery that did not become a join to a form that the code generator knows. The binder has already
// written IN and ALL in terms of ANY.
//
//   x = ANY (SELECT y FROM t)     becomes    a lookup of x in a set of y that is built once. Rows work likewise
//   x < ANY (SELECT y FROM t)     becomes    x < (SELECT MAX(y) FROM t), with cases for no rows and for NULLs
//   x = ANY (SELECT y FROM t WHERE t.k = k)    becomes    EXISTS (SELECT * FROM t WHERE t.k = k AND x = y)
//
// It must not use EXISTS where the result is a value, as in a select list: EXISTS is FALSE where ANY would be NULL.

import { MAX_ROW_SET_WIDTH } from '../../runtime/execution/operators/row-set.js';
import { INTEGER } from '../../runtime/types/index.js';
import { aggregateCall } from '../plan/aggregate-calls.js';
import {
  caseWhen,
  compare,
  constant,
  exists,
  FALSE,
  filter,
  inRows,
  isNull,
  or,
  MIRRORED,
  scalar,
  TRUE,
  UNKNOWN,
  type ColumnSource,
} from '../plan/expressions.js';
import type { AggregateCall, Comparator, Expression, Plan, Subquery } from '../plan/nodes.js';
import {
  columnsOf,
  isMovable,
  isUncorrelated,
  MAY_FAIL,
  OVERFLOWS,
  overlaps,
  planTraits,
  referencesOf,
  traitsOf,
} from '../plan/properties.js';
import { mapArgs, mapExpressions, mapList, transformPlan, update } from '../plan/traverse.js';

/** A comparison of an outer value with one of a subquery's. */
export interface Sides {
  readonly operator: Comparator;
  readonly outer: Expression;
  readonly inner: Expression;
}

/** Splits the test of an ANY into `outer operator inner`, if it compares an outer value with one of the subquery's. */
export function sidesOf(test: Expression, plan: Plan): Sides | undefined {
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

/** The aggregates that decide whether `x operator y` holds for any y: it does if it holds for one of their results. */
export function extremesFor(operator: Comparator): readonly string[] {
  if (operator === '<>') return ['MIN', 'MAX'];
  return operator[0] === '<' ? ['MAX'] : ['MIN'];
}

/**
 * Whether an ANY is best answered by MIN or MAX. `canStop` says that a search for a match could end at the first one, as
 * a `<>` usually does at once. The search is then kept if the subquery is correlated, or if a later row may fail.
 */
export function usesExtremes({ operator, inner }: Sides, plan: Plan, root: Plan, canStop: boolean): boolean {
  if (operator !== '<>') return operator !== '=';
  const mayFail = ((planTraits(plan) | traitsOf(inner)) & (MAY_FAIL | OVERFLOWS)) !== 0;
  return isUncorrelated(plan, root) && !(canStop && mayFail);
}

/** Returns the sides of each column, if the test of an ANY is `(a, b) = (x, y)` and a set of rows can answer it. */
export function rowSidesOf({ args: [test], plan }: Subquery, root: Plan): Sides[] | undefined {
  if (test.kind !== 'And' || test.args.length > MAX_ROW_SET_WIDTH || !isUncorrelated(plan, root)) return undefined;
  // The set evaluates every column, whereas the AND stops at the first that differs.
  if (!isMovable(test)) return undefined;
  const sides = test.args.flatMap((term) => sidesOf(term, plan) ?? []).filter(({ operator }) => operator === '=');
  return sides.length === test.args.length ? sides : undefined;
}

/** Replaces every `any` subquery of a plan. The code generator relies on this pass. */
export function lowerQuantifiers(root: Plan, columns: ColumnSource): Plan {
  const aggregate = (name: string, args: readonly Expression[]): AggregateCall => aggregateCall(name, args, columns);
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
    const sides = sidesOf(test, plan);
    if (sides?.operator === '=' && isUncorrelated(plan, root))
      return { ...mapped, form: 'in', args: [sides.inner, sides.outer] };
    const isExistenceTest = isCondition || !test.nullable;
    if (sides && usesExtremes(sides, plan, root, isExistenceTest)) {
      const extremes = extremesFor(sides.operator).map((name) => aggregate(name, [sides.inner]));
      const [rows, nonNull] = [aggregate('COUNT', []), aggregate('COUNT', [sides.inner])];
      const whens = [
        [compare('=', rows.column, number(0)), FALSE],
        [or(extremes.map(({ column }) => compare(sides.operator, sides.outer, column))), TRUE],
        [isNull(sides.outer), UNKNOWN],
        [compare('<', nonNull.column, rows.column), UNKNOWN],
      ];
      return scalarAggregate(plan, [...extremes, rows, nonNull], caseWhen([...whens.flat(), FALSE], type));
    }
    if (isExistenceTest) return exists(filter(plan, [test]));
    const row = rowSidesOf(mapped, root);
    if (row)
      return inRows(
        row.map(({ outer }) => outer),
        row.map(({ inner }) => inner),
        plan,
      );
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
