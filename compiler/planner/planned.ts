import { and, type ColumnSource } from '../plan/expressions.js';
import type { Expression, Plan, SortKey } from '../plan/nodes.js';
import { OVERFLOWS, MAY_FAIL, traitsOf, VOLATILE, type ColumnSet } from '../plan/properties.js';
import { extended } from '../plan/traverse.js';
import { partition } from '../plan/lists.js';
import type { Estimator } from './estimates.js';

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
  /** How often it will run. What needs building only once costs that much less each time. */
  readonly repeats: number;
  readonly order?: readonly SortKey[];
  /** How many rows will be read, if they come in that order. */
  readonly limit?: number;
  /** How many plans around it are only being tried, which is limited, as it doubles the work at each level. */
  readonly trials: number;
}

/** The rewrites that depend on estimates, and so run inside the planner. `disabledPasses` can name them. */
export const PLANNER_REWRITES = ['decorrelateAggregate', 'projectEarly'] as const;
export type PlannerRewrite = (typeof PLANNER_REWRITES)[number];

/** The planner, for its parts to call back. */
export interface Planner {
  readonly estimator: Estimator;
  readonly columns: ColumnSource;
  isEnabled(rewrite: PlannerRewrite): boolean;
  plan(plan: Plan, demand: RequiredProperties): Planned;
  /** Plans the subqueries in an expression that is evaluated so many times. */
  expression(node: Expression, demand: RequiredProperties, evaluations: number): Expression;
}

export function planned(plan: Plan, rows: number, cost: number, ordered?: boolean): Planned {
  return { plan: extended(plan, { estimate: { rows, cost } }), rows, cost, ordered };
}

/** Cheap and selective terms first. Those that may fail keep their order, after all that could guard them. */
export function inTestingOrder(
  terms: readonly Expression[],
  own: ColumnSet,
  estimator: Estimator,
): readonly Expression[] {
  if (terms.length < 2 || terms.length > 64) return terms;
  const [pure, failing] = partition(terms, (term) => (traitsOf(term) & (MAY_FAIL | OVERFLOWS | VOLATILE)) === 0);
  // The two bounds of a range are as selective as both together.
  const subjectOf = (term: Expression): unknown =>
    term.kind === 'Compare' && term.args[0].kind === 'Column' ? term.args[0].id : term;
  const ranks = new Map(
    pure.map((term) => {
      const share = estimator.selectivity(
        pure.filter((other) => subjectOf(other) === subjectOf(term)),
        own,
      );
      return [term, (estimator.costOf(term) + 1) / (1.001 - share)];
    }),
  );
  return [...pure.sort((a, b) => ranks.get(a)! - ranks.get(b)!), ...failing];
}

/** `rows` is how many are left. */
export function filtered(
  input: Planned,
  terms: readonly Expression[],
  rows: number,
  planner: Planner,
  demand: RequiredProperties,
): Planned {
  if (terms.length === 0) return input;
  const cost = input.cost + input.rows * planner.estimator.costOf(terms[0]);
  const predicate = planner.expression(and(terms), demand, input.rows);
  return planned({ kind: 'Filter', input: input.plan, predicate }, rows, cost, input.ordered);
}
