// Subquery unnesting: turns IN and EXISTS in a WHERE clause into semi joins, and their negations into anti joins.
//
//   FROM a WHERE EXISTS (SELECT * FROM b WHERE b.a = a.id)    becomes    FROM a SEMI JOIN b ON b.a = a.id
//   FROM a WHERE x NOT IN (SELECT y FROM b)                   becomes    FROM a ANTI JOIN b ON x = y, or either is NULL
//
// It must leave `WHERE a.n = 1 OR EXISTS (…)` alone: a semi join would drop the rows that only `a.n = 1` keeps.

import { compare, conjunction, conjuncts, FALSE, filter } from '../plan/expressions.js';
import type { Expression, Join, Plan } from '../plan/nodes.js';
import {
  columnsOf,
  isUncorrelated,
  overlaps,
  referencesOf,
  MAY_FAIL,
  traitsOf,
  VOLATILE,
  type ColumnSet,
} from '../plan/properties.js';
import { transformPlan } from '../plan/traverse.js';
import { rowSidesOf, sidesOf, usesExtremes } from './quantifiers.js';

/** Unnests the subqueries that are whole terms of a filter. Terms that may fail stay above the new joins. */
export function unnestSubqueries(root: Plan): Plan {
  return transformPlan(root, (plan) => {
    if (plan.kind !== 'Filter') return plan;
    const outer = columnsOf(plan.input);
    const joins: Omit<Join, 'left'>[] = [];
    const movable: Expression[] = [];
    const unmovable: Expression[] = [];
    for (const term of conjuncts(plan.predicate)) {
      const traits = traitsOf(term);
      // A term that may fail must stay behind any earlier one that may, which could be its guard.
      const mustStay = traits & VOLATILE || (traits & MAY_FAIL && unmovable.length > 0);
      const join = mustStay ? undefined : joinFor(term, outer, root);
      if (join) joins.push(join);
      else (traits & (MAY_FAIL | VOLATILE) ? unmovable : movable).push(term);
    }
    if (joins.length === 0) return plan;
    return filter(
      joins.reduce<Plan>((left, join) => ({ ...join, left }), filter(plan.input, movable)),
      unmovable,
    );
  });
}

/** Returns the join, less its left side, that does the work of a term. `outer` holds the columns of that side. */
function joinFor(term: Expression, outer: ColumnSet, root: Plan): Omit<Join, 'left'> | undefined {
  const isNegated = term.kind === 'Not';
  const subquery = isNegated ? term.args[0] : term;
  if (subquery.kind !== 'Subquery' || !overlaps(referencesOf(subquery), outer)) return undefined;
  const type = isNegated ? 'anti' : 'semi';
  if (subquery.form === 'exists') return { kind: 'Join', type, ...decorrelate(forExistence(subquery.plan), [], outer) };
  if (subquery.form !== 'any') return undefined;
  const [test] = subquery.args;
  const sides = sidesOf(test, subquery.plan);
  // `x < ANY (…)` and its like are cheaper as a comparison with MIN or MAX, which `lowerQuantifiers` makes.
  if (sides && usesExtremes(sides, subquery.plan, root, true)) return undefined;
  if (!isNegated || !test.nullable)
    return { kind: 'Join', type, ...decorrelate(subquery.plan, conjuncts(test), outer) };
  // NOT IN over nullable values. A null-aware anti join needs a hash key, so the subquery must not select a constant.
  if (sides?.operator === '=' && isUncorrelated(subquery.plan, root) && referencesOf(sides.inner).size > 0) {
    return {
      kind: 'Join',
      type,
      right: subquery.plan,
      condition: compare('=', sides.outer, sides.inner),
      nullAware: true,
    };
  }
  // With several columns it has no hash key either, so `lowerQuantifiers` makes it a lookup in a set of rows.
  if (rowSidesOf(subquery, root)) return undefined;
  return { kind: 'Join', type, ...decorrelate(subquery.plan, [compare('IS NOT', test, FALSE)], outer) };
}

/** Strips the operators that cannot change whether a plan has any row, such as a sort. */
export function forExistence(plan: Plan): Plan {
  const keepsSome =
    plan.kind === 'Limit' && !plan.offset && plan.count?.kind === 'Constant' && Number(plan.count.value) > 0;
  const isGrouped = plan.kind === 'Aggregate' && plan.keys.length > 0 && !plan.emptyGroup;
  const isDropped = plan.kind === 'Sort' || plan.kind === 'Project' || plan.kind === 'Window';
  return keepsSome || isGrouped || isDropped ? forExistence(plan.input) : plan;
}

/**
 * Moves the subquery's terms that read the outer row into the join's condition. Terms that may fail move too, because a
 * correlated term could be their guard.
 */
function decorrelate(plan: Plan, tests: readonly Expression[], outer: ColumnSet): Pick<Join, 'right' | 'condition'> {
  if (plan.kind !== 'Filter') return { right: plan, condition: conjunction(tests) };
  const terms = conjuncts(plan.predicate);
  const isCorrelated = (term: Expression): boolean => overlaps(referencesOf(term), outer);
  if (!terms.some(isCorrelated)) return { right: plan, condition: conjunction(tests) };
  const moves = (term: Expression): boolean => isCorrelated(term) || (traitsOf(term) & MAY_FAIL) !== 0;
  return {
    right: filter(
      plan.input,
      terms.filter((term) => !moves(term)),
    ),
    condition: conjunction([...terms.filter(moves), ...tests]),
  };
}
