// Collects a few facts about a whole plan in one walk. The optimizer uses them to skip passes, and later stages to
// learn which tables a statement reads and how much work it is.

import type { TableDescriptor } from '../../runtime/catalog/descriptors.js';
import type { Expression, Plan } from './nodes.js';
import { callsUserCode } from './properties.js';
import { stepsOf } from './steps.js';
import { forEachExpression, inputsOf } from './traverse.js';

/** `IndexedExpression` stands for the scan of a table that has a partial index or an index on an expression. */
export type Kind = Plan['kind'] | Expression['kind'] | 'IndexedExpression';

/** What is anywhere in a plan, its subqueries and steps included. */
export interface PlanSummary {
  readonly kinds: ReadonlySet<Kind>;
  /** The tables that the plan reads. */
  readonly tables: ReadonlySet<TableDescriptor>;
  /** The plan calls a user's function, which may itself run SQL. */
  readonly callsUserCode: boolean;
  /** The highest estimated cost of any operator. */
  readonly cost: number;
}

export function summarize(root: Plan): PlanSummary {
  const found = { kinds: new Set<Kind>(), tables: new Set<TableDescriptor>(), callsUserCode: false, cost: 0 };
  function expression(node: Expression): void {
    found.kinds.add(node.kind);
    for (let at = 0; at < node.args.length; at++) expression(node.args[at]);
    if (node.kind === 'Call' && node.callsUserCode) found.callsUserCode = true;
    if (node.kind === 'Subquery') operator(node.plan);
  }
  function operator(plan: Plan): void {
    found.kinds.add(plan.kind);
    found.callsUserCode ||= callsUserCode(plan);
    if (plan.estimate && plan.estimate.cost > found.cost) found.cost = plan.estimate.cost;
    if (plan.kind === 'Scan' || plan.kind === 'RowCount') found.tables.add(plan.table);
    if (plan.kind === 'Scan' && plan.indexed) found.kinds.add('IndexedExpression');
    for (const input of inputsOf(plan)) operator(input);
    forEachExpression(plan, expression);
  }
  for (const step of stepsOf(root)) operator(step.root);
  operator(root);
  return found;
}
