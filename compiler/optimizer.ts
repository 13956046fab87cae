// The optimizer's driver. It runs the logical rewrites (rewrite/) on a bound plan in a fixed order, and then the
// cost-based planner (planner/), which makes the plan physical. Plans are immutable, so each pass is a function from
// plan to plan. The engine calls `optimize` between binding and code generation.

import type { TableDescriptor } from '../runtime/catalog/descriptors.js';
import type { TableStore } from '../runtime/storage/table-store.js';
import type { ColumnSource } from './plan/expressions.js';
import type { Plan, Root } from './plan/nodes.js';
import { mapParts, partsOf } from './plan/steps.js';
import { summarize, type Kind } from './plan/summary.js';
import { transformPlan } from './plan/traverse.js';
import { choosePlan } from './planner/choose-plan.js';
import { lookUpEarly } from './planner/early-lookups.js';
import { Estimator } from './planner/estimates.js';
import { existsByExtremes } from './rewrite/exists-extremes.js';
import { factorDisjunctions } from './rewrite/factor.js';
import { flattenViews } from './rewrite/flatten.js';
import { foldConstants } from './rewrite/fold.js';
import { simplifyOuterJoins } from './rewrite/outer-joins.js';
import { pruneColumns } from './rewrite/prune.js';
import { pushDownPredicates } from './rewrite/push-down.js';
import { lowerQuantifiers } from './rewrite/quantifiers.js';
import { tabulateRowLists } from './rewrite/row-lists.js';
import { unnestSubqueries } from './rewrite/unnest.js';
import { deduplicateWithTables, filterWithTables } from './rewrite/with-tables.js';
import { verifyPlan, type Stage } from './plan/verify.js';
import { PLANNER_REWRITES } from './planner/planned.js';
import { matchIndexedExpressions } from './rewrite/indexed-expressions.js';

interface Rewrite {
  readonly name: string;
  readonly run: (plan: Plan, columns: ColumnSource, planSensitive: Set<number>) => Plan;
  /** The pass is skipped for a statement whose bound plan has no node of any of these kinds. */
  readonly actsOn?: readonly Kind[];
  /** The code generator relies on the pass, so `disabledPasses` can't name it. */
  readonly isRequired?: boolean;
}

/** The logical rewrites, in the order in which they run. Each returns a plan that gives the same rows. */
const rewrites: readonly Rewrite[] = [
  { name: 'flattenViews', run: flattenViews, actsOn: ['Project'] },
  { name: 'tabulateRowLists', run: tabulateRowLists, actsOn: ['Or'] },
  { name: 'foldConstants', run: foldConstants },
  { name: 'factorDisjunctions', run: factorDisjunctions, actsOn: ['And', 'Or'] },
  { name: 'existsByExtremes', run: existsByExtremes, actsOn: ['Subquery'] },
  { name: 'unnestSubqueries', run: unnestSubqueries, actsOn: ['Subquery'] },
  { name: 'lowerQuantifiers', run: lowerQuantifiers, actsOn: ['Subquery'], isRequired: true },
  { name: 'simplifyOuterJoins', run: simplifyOuterJoins, actsOn: ['Join'] },
  { name: 'pushDownPredicates', run: pushDownPredicates },
  { name: 'filterWithTables', run: filterWithTables, actsOn: ['With'] },
  { name: 'matchIndexedExpressions', run: matchIndexedExpressions, actsOn: ['IndexedExpression'] },
  { name: 'pruneColumns', run: pruneColumns },
  { name: 'deduplicateWithTables', run: deduplicateWithTables, actsOn: ['With'] },
];

/** The names that the `disabledPasses` option accepts. */
export const optionalPasses: readonly string[] = [
  ...rewrites.filter((pass) => !pass.isRequired).map((pass) => pass.name),
  ...PLANNER_REWRITES,
];

export interface OptimizerOptions {
  /** Finds a table's rows, from which the planner takes its size and statistics. */
  readonly storeOf: (table: TableDescriptor) => TableStore;
  readonly disabledPasses: readonly string[];
  /** Called with the plan after each pass, for EXPLAIN. */
  readonly observe?: (pass: string, plan: Root) => void;
}

export interface Optimized {
  readonly plan: Root;
  /** The row counts that the plan was costed for. The engine recompiles once a table is far from its count. */
  readonly sizes: ReadonlyMap<TableDescriptor, number>;
  /**
   * The positions of the auto-parameters (literals taken out of the text) for which another value might need another
   * plan.
   */
  readonly planSensitive: ReadonlySet<number>;
}

/** Returns the physical plan for a bound one. `columns` gives out the ids of the columns that the passes add. */
export function optimize(
  root: Root,
  columns: ColumnSource,
  { storeOf, disabledPasses, observe }: OptimizerOptions,
): Optimized {
  let plan = root;
  const { kinds } = summarize(root);
  const planSensitive = new Set<number>();
  DEBUG: verifyParts(root, 'bind', 'logical');
  for (const { name, run, actsOn, isRequired } of rewrites) {
    if (!isRequired && disabledPasses.includes(name)) continue;
    if (!actsOn || actsOn.some((kind) => kinds.has(kind)))
      plan = mapParts(plan, (part) => run(part, columns, planSensitive) as Root);
    DEBUG: verifyParts(plan, name, stageAfter(name));
    observe?.(name, plan);
  }
  const sizes = new Map<TableDescriptor, number>();
  const stepRows = new Map<number, number>();
  plan = mapParts(plan, (logical, step) => {
    const part = stepRows.size > 0 ? withStepRows(logical, stepRows) : logical;
    const estimator = new Estimator(part, storeOf);
    const chosen = choosePlan(part, estimator, columns, disabledPasses) as Root;
    for (const [table, rows] of estimator.sizes) sizes.set(table, rows);
    for (const position of estimator.planSensitive) planSensitive.add(position);
    if (step) stepRows.set(step.id, chosen.estimate!.rows);
    return chosen;
  });
  if (plan.steps) plan = lookUpEarly(plan, columns);
  DEBUG: verifyParts(plan, 'choosePlan', 'physical');
  observe?.('choosePlan', plan);
  return { plan, sizes, planSensitive };
}

/** Tells the readers of earlier steps how many rows those are estimated to give. */
function withStepRows(part: Root, rows: ReadonlyMap<number, number>): Plan {
  return transformPlan(part, (node) =>
    node.kind === 'InputRows' && node.step !== undefined ? { ...node, expectedRows: rows.get(node.step) } : node,
  );
}

function verifyParts(root: Root, pass: string, stage: Stage): void {
  for (const part of partsOf(root)) verifyPlan(part, pass, stage);
}

/** Which invariants a plan must meet after the named rewrite. */
function stageAfter(pass: string): Stage {
  const position = rewrites.findIndex(({ name }) => name === pass);
  return position < rewrites.findIndex(({ run }) => run === lowerQuantifiers) ? 'logical' : 'lowered';
}
