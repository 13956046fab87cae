import type { TableDescriptor } from '../runtime/catalog/descriptors.js';
import type { TableStore } from '../runtime/storage/table-store.js';
import type { ColumnSource } from './plan/expressions.js';
import type { Plan, Root } from './plan/nodes.js';
import { summarize, type Kind } from './plan/summary.js';
import { choosePlan } from './planner/choose-plan.js';
import { Estimator } from './planner/estimates.js';
import { factorDisjunctions } from './rewrite/factor.js';
import { flattenViews } from './rewrite/flatten.js';
import { foldConstants } from './rewrite/fold.js';
import { simplifyOuterJoins } from './rewrite/outer-joins.js';
import { pruneColumns } from './rewrite/prune.js';
import { pushDownPredicates } from './rewrite/push-down.js';
import { lowerQuantifiers } from './rewrite/quantifiers.js';
import { unnestSubqueries } from './rewrite/unnest.js';

interface Rewrite {
  readonly name: string;
  readonly run: (plan: Plan, columns: ColumnSource) => Plan;
  /** It has nothing to do in a statement without one of these. */
  readonly actsOn?: readonly Kind[];
  /** The code generator relies on it. */
  readonly isRequired?: boolean;
}

/** In order. Each returns a plan with the same rows, and the cost-based choice follows them. */
const rewrites: readonly Rewrite[] = [
  { name: 'flattenViews', run: flattenViews, actsOn: ['Project'] },
  { name: 'foldConstants', run: foldConstants },
  { name: 'factorDisjunctions', run: factorDisjunctions, actsOn: ['And', 'Or'] },
  { name: 'unnestSubqueries', run: unnestSubqueries, actsOn: ['Subquery'] },
  { name: 'lowerQuantifiers', run: lowerQuantifiers, actsOn: ['Subquery'], isRequired: true },
  { name: 'simplifyOuterJoins', run: simplifyOuterJoins, actsOn: ['Join'] },
  { name: 'pushDownPredicates', run: pushDownPredicates },
  { name: 'pruneColumns', run: pruneColumns },
];

export const optionalPasses: readonly string[] = rewrites.filter((pass) => !pass.isRequired).map((pass) => pass.name);

export interface OptimizerOptions {
  readonly storeOf: (table: TableDescriptor) => TableStore;
  readonly disabledPasses: readonly string[];
  /** Is shown the plan after each pass. */
  readonly observe?: (pass: string, plan: Root) => void;
}

export interface Optimized {
  readonly plan: Root;
  readonly sizes: ReadonlyMap<TableDescriptor, number>;
  /** The positions of the inputs whose values the plan was chosen for. */
  readonly planSensitive: ReadonlySet<number>;
}

export function optimize(
  root: Root,
  columns: ColumnSource,
  { storeOf, disabledPasses, observe }: OptimizerOptions,
): Optimized {
  let plan = root;
  const { kinds } = summarize(root);
  for (const { name, run, actsOn, isRequired } of rewrites) {
    if (!isRequired && disabledPasses.includes(name)) continue;
    if (!actsOn || actsOn.some((kind) => kinds.has(kind))) plan = run(plan, columns) as Root;
    observe?.(name, plan);
  }
  const estimator = new Estimator(plan, storeOf);
  plan = choosePlan(plan, estimator, columns) as Root;
  observe?.('choosePlan', plan);
  return { plan, sizes: estimator.sizes, planSensitive: estimator.planSensitive };
}
