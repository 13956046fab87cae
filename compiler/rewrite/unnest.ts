import { compare, conjunction, conjuncts, FALSE, filter } from '../plan/expressions.js';
import type { Expression, Join, Plan, Subquery } from '../plan/nodes.js';
import {
  columnsOf,
  outerColumnsOf,
  overlaps,
  referencesOf,
  MAY_FAIL,
  traitsOf,
  VOLATILE,
  type ColumnSet,
} from '../plan/properties.js';
import { transformPlan } from '../plan/traverse.js';
import { sidesOf } from './quantifiers.js';

/** Turns the IN and EXISTS of a WHERE clause into semi joins, and their negations into anti joins. */
export function unnestSubqueries(root: Plan): Plan {
  return transformPlan(root, (plan) => {
    if (plan.kind !== 'Filter') return plan;
    const outer = columnsOf(plan.input);
    const joins: Omit<Join, 'left'>[] = [];
    const safe: Expression[] = [];
    const risky: Expression[] = [];
    for (const term of conjuncts(plan.predicate)) {
      const traits = traitsOf(term);
      // A term that may fail must stay behind the others that may, any of which could be its guard.
      const join = traits & VOLATILE || (traits & MAY_FAIL && risky.length > 0) ? undefined : joinFor(term, outer);
      if (join) joins.push(join);
      else (traits & (MAY_FAIL | VOLATILE) ? risky : safe).push(term);
    }
    if (joins.length === 0) return plan;
    return filter(
      joins.reduce<Plan>((left, join) => ({ ...join, left }), filter(plan.input, safe)),
      risky,
    );
  });
}

function joinFor(term: Expression, outer: ColumnSet): Omit<Join, 'left'> | undefined {
  const isNegated = term.kind === 'Not';
  const subquery = isNegated ? term.args[0] : term;
  if (subquery.kind !== 'Subquery' || !overlaps(referencesOf(subquery), outer)) return undefined;
  const type = isNegated ? 'anti' : 'semi';
  if (subquery.form === 'exists') return { kind: 'Join', type, ...decorrelate(forExistence(subquery.plan), [], outer) };
  if (subquery.form !== 'any') return undefined;
  const [test] = subquery.args;
  const sides = sidesOf(subquery);
  // A minimum or maximum answers these at once.
  if (sides && sides.operator !== '=' && sides.operator !== '<>') return undefined;
  if (!isNegated || !test.nullable)
    return { kind: 'Join', type, ...decorrelate(subquery.plan, conjuncts(test), outer) };
  // This kind of join needs a hash key, which a constant is not.
  if (sides?.operator === '=' && isUncorrelated(subquery) && referencesOf(sides.inner).size > 0) {
    return {
      kind: 'Join',
      type,
      right: subquery.plan,
      condition: compare('=', sides.outer, sides.inner),
      nullAware: true,
    };
  }
  return { kind: 'Join', type, ...decorrelate(subquery.plan, [compare('IS NOT', test, FALSE)], outer) };
}

const isUncorrelated = ({ plan }: Subquery): boolean => outerColumnsOf(plan).size === 0;

/** The plan without what can't change whether it has rows. */
function forExistence(plan: Plan): Plan {
  const keepsSome =
    plan.kind === 'Limit' && !plan.offset && plan.count?.kind === 'Constant' && Number(plan.count.value) > 0;
  const isGrouped = plan.kind === 'Aggregate' && plan.keys.length > 0 && !plan.emptyGroup;
  const isDropped = plan.kind === 'Sort' || plan.kind === 'Project' || plan.kind === 'Window';
  return keepsSome || isGrouped || isDropped ? forExistence(plan.input) : plan;
}

/** Moves the terms that refer to the outer row into the join's condition, with those that they may guard. */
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
