// What the parts of the planner pass to each other: the properties that an operator requires of its input, the costed
// plan that comes back, and helpers that put a filter on such a plan.

import { and, type ColumnSource } from '../plan/expressions.js';
import type { Expression, Plan, SortKey } from '../plan/nodes.js';
import { hasAtMostOneRow, OVERFLOWS, MAY_FAIL, traitsOf, VOLATILE, type ColumnSet } from '../plan/properties.js';
import { extended } from '../plan/traverse.js';
import { partition } from '../plan/lists.js';
import type { Estimator } from './estimates.js';

/** Ranking takes quadratic time, so more terms than this keep their written order. */
const MAX_RANKED_TERMS = 64;
/** Slightly above 1, so that a term which keeps every row still has a finite rank. */
const ALL_ROWS = 1.001;

/** The `repeats` of a correlated subquery whose outer query is certain to have at most one row. Any other has more. */
export const SINGLE_ROW_REPEATS = 2;

/** Estimates how often an expression over a physical plan's rows is evaluated. */
export function evaluationsOver(plan: Plan): number {
  const { rows } = plan.estimate!;
  return rows > SINGLE_ROW_REPEATS || hasAtMostOneRow(plan) ? rows : SINGLE_ROW_REPEATS + 1;
}

/** A physical plan, with its rows and cost for each time that it runs. */
export interface Planned {
  readonly plan: Plan;
  readonly rows: number;
  readonly cost: number;
  /** Its rows come in the order that was asked for. */
  readonly ordered?: boolean;
}

/** What the operators above want of a plan. */
export interface RequiredProperties {
  /** How often the plan will run. The cost of a hash table that is built only once is spread over these runs. */
  readonly repeats: number;
  readonly order?: readonly SortKey[];
  /** How many rows will be read, provided that they come in `order`. */
  readonly limit?: number;
  /**
   * How many enclosing derived tables are being planned a second time, with join terms pushed into them. Each level
   * doubles the work, so the depth is limited.
   */
  readonly trials: number;
}

/** The rewrites that depend on estimates, and so run inside the planner. `disabledPasses` can name them. */
export const PLANNER_REWRITES = ['decorrelateAggregate', 'projectEarly', 'shareGroupingSets'] as const;
export type PlannerRewrite = (typeof PLANNER_REWRITES)[number];

/** The planner as its parts see it. They call back through this to plan their inputs and subqueries. */
export interface Planner {
  readonly estimator: Estimator;
  readonly columns: ColumnSource;
  isEnabled(rewrite: PlannerRewrite): boolean;
  plan(plan: Plan, required: RequiredProperties): Planned;
  /** Plans the subqueries in an expression that is evaluated so many times. */
  expression(node: Expression, required: RequiredProperties, evaluations: number): Expression;
}

/** Records the estimates on a plan's top operator, which marks it as physical. */
export function planned(plan: Plan, rows: number, cost: number, ordered?: boolean): Planned {
  return { plan: extended(plan, { estimate: { rows, cost } }), rows, cost, ordered };
}

/**
 * Orders terms by their cost for each row that they drop, so that cheap and selective ones come first. Terms that may
 * fail go last and keep their written order, so each stays behind whatever could guard it.
 */
export function inTestingOrder(
  terms: readonly Expression[],
  own: ColumnSet,
  estimator: Estimator,
): readonly Expression[] {
  if (terms.length < 2 || terms.length > MAX_RANKED_TERMS) return terms;
  const [pure, failing] = partition(terms, (term) => (traitsOf(term) & (MAY_FAIL | OVERFLOWS | VOLATILE)) === 0);
  // Both bounds of a range get the selectivity of the whole range, so that they are tested next to each other.
  const subjectOf = (term: Expression): unknown =>
    term.kind === 'Compare' && term.args[0].kind === 'Column' ? term.args[0].id : term;
  const ranks = new Map(
    pure.map((term) => {
      const selectivity = estimator.selectivity(
        pure.filter((other) => subjectOf(other) === subjectOf(term)),
        own,
      );
      return [term, (estimator.costOf(term) + 1) / (ALL_ROWS - selectivity)];
    }),
  );
  return [...pure.sort((a, b) => ranks.get(a)! - ranks.get(b)!), ...failing];
}

/** Puts a filter on a physical plan. `rows` is the estimate of the rows that pass. */
export function filtered(
  input: Planned,
  terms: readonly Expression[],
  rows: number,
  planner: Planner,
  required: RequiredProperties,
): Planned {
  if (terms.length === 0) return input;
  const cost = input.cost + input.rows * planner.estimator.costOf(terms[0]);
  const predicate = planner.expression(and(terms), required, evaluationsOver(input.plan));
  return planned({ kind: 'Filter', input: input.plan, predicate }, rows, cost, input.ordered);
}
