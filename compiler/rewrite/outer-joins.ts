// Outer join simplification: turns an outer join into an inner one when a later filter rejects the NULLs that it adds.
// A full join likewise becomes a left join. Inner joins leave the planner free to choose their order.
//
//   a LEFT JOIN b ON a.id = b.a WHERE b.qty > 0    becomes    a JOIN b ON a.id = b.a WHERE b.qty > 0
//
// It must leave `WHERE b.qty IS NULL` and `WHERE COALESCE(b.qty, 1) > 0` alone: both are true for an unmatched row.

import { conjuncts, strictOperandsOf } from '../plan/expressions.js';
import type { Expression, Join, Plan } from '../plan/nodes.js';
import { columnsOf, type ColumnSet } from '../plan/properties.js';
import { mapExpressions, mapInputs, mapSubqueries, update } from '../plan/traverse.js';

/** Whether an expression is sure to be NULL when all of the given columns are NULL. */
function isNullWith(node: Expression, columns: ColumnSet): boolean {
  const follows = (arg: Expression): boolean => isNullWith(arg, columns);
  switch (node.kind) {
    case 'Column':
      return columns.has(node.id);
    case 'And':
    case 'Or':
    case 'Coalesce':
      return node.args.every(follows);
    default:
      return strictOperandsOf(node).some(follows);
  }
}

/** Whether a predicate drops every row in which all of the given columns are NULL. */
function rejectsNulls(node: Expression, columns: ColumnSet): boolean {
  if (node.kind === 'And') return node.args.some((arg) => rejectsNulls(arg, columns));
  if (node.kind === 'Or') return node.args.every((arg) => rejectsNulls(arg, columns));
  if (node.kind === 'Call' && node.operation.membersOf) return node.args.some((arg) => isNullWith(arg, columns));
  const isNotNullTest = node.kind === 'Not' && node.args[0].kind === 'IsNull';
  return isNullWith(isNotNullTest ? node.args[0].args[0] : node, columns);
}

/** Simplifies every outer join of a plan, those in subqueries too. */
export function simplifyOuterJoins(root: Plan): Plan {
  return simplify(root, []);
}

/** `above` holds the predicates that each row of the plan must meet further up. */
function simplify(original: Plan, above: readonly Expression[]): Plan {
  const plan = mapExpressions(original, (node) => mapSubqueries(node, simplifyOuterJoins));
  if (plan.kind === 'Join') return simplifyJoin(plan, above);
  const passesOn = plan.kind === 'Project' || plan.kind === 'Sort' || plan.kind === 'With';
  let conditions = passesOn ? above : [];
  if (plan.kind === 'Filter') conditions = [...above, plan.predicate];
  return mapInputs(plan, (input) => simplify(input, conditions));
}

function simplifyJoin(join: Join, above: readonly Expression[]): Join {
  const rejectsPadding = (side: Plan): boolean => above.some((condition) => rejectsNulls(condition, columnsOf(side)));
  if (join.type === 'full' && rejectsPadding(join.left)) join = { ...join, type: 'left' };
  else if (join.type === 'full' && rejectsPadding(join.right))
    join = { ...join, type: 'left', left: join.right, right: join.left };
  if (join.type === 'left' && rejectsPadding(join.right)) join = { ...join, type: 'inner' };
  const own = join.nullAware || join.type === 'full' ? [] : conjuncts(join.condition);
  const both = [...above, ...own];
  // A join's own condition counts only for a side whose unmatched rows the join drops.
  const forLeft = { inner: both, semi: both, left: above, anti: above, full: [] }[join.type];
  const forRight = join.type === 'inner' ? both : own;
  return update(join, { left: simplify(join.left, forLeft), right: simplify(join.right, forRight) });
}
