import { conjuncts } from '../plan/expressions.js';
import type { Expression, Join, Plan } from '../plan/nodes.js';
import { columnsOf, type ColumnSet } from '../plan/properties.js';
import { mapExpressions, mapInputs, mapSubqueries, update } from '../plan/traverse.js';

/** Whether it is NULL whenever all of the columns are. */
function isNullWith(node: Expression, columns: ColumnSet): boolean {
  const follows = (arg: Expression): boolean => isNullWith(arg, columns);
  switch (node.kind) {
    case 'Column':
      return columns.has(node.id);
    case 'Call':
      return !node.operation.acceptsNull && node.args.some(follows);
    case 'Compare':
      return node.operator !== 'IS' && node.operator !== 'IS NOT' && node.args.some(follows);
    case 'Not':
    case 'InSet':
      return follows(node.args[0]);
    case 'And':
    case 'Or':
    case 'Coalesce':
      return node.args.every(follows);
    default:
      return false;
  }
}

function rejectsNulls(node: Expression, columns: ColumnSet): boolean {
  if (node.kind === 'And') return node.args.some((arg) => rejectsNulls(arg, columns));
  if (node.kind === 'Or') return node.args.every((arg) => rejectsNulls(arg, columns));
  return isNullWith(node.kind === 'Not' && node.args[0].kind === 'IsNull' ? node.args[0].args[0] : node, columns);
}

/** Makes an outer join inner where a condition above it would throw away the rows that it pads with NULLs. */
export function simplifyOuterJoins(root: Plan): Plan {
  return simplify(root, []);
}

function simplify(original: Plan, above: readonly Expression[]): Plan {
  const plan = mapExpressions(original, (node) => mapSubqueries(node, simplifyOuterJoins));
  if (plan.kind === 'Join') return simplifyJoin(plan, above);
  const passesOn = plan.kind === 'Project' || plan.kind === 'Sort' || plan.kind === 'With';
  const conditions = plan.kind === 'Filter' ? [...above, plan.predicate] : passesOn ? above : [];
  return mapInputs(plan, (input) => simplify(input, conditions));
}

function simplifyJoin(join: Join, above: readonly Expression[]): Join {
  const isNeeded = (side: Plan): boolean => above.some((condition) => rejectsNulls(condition, columnsOf(side)));
  if (join.type === 'full' && isNeeded(join.left)) join = { ...join, type: 'left' };
  else if (join.type === 'full' && isNeeded(join.right))
    join = { ...join, type: 'left', left: join.right, right: join.left };
  if (join.type === 'left' && isNeeded(join.right)) join = { ...join, type: 'inner' };
  const own = join.nullAware || join.type === 'full' ? [] : conjuncts(join.condition);
  const both = [...above, ...own];
  return update(join, {
    left: simplify(join.left, join.type === 'inner' || join.type === 'semi' ? both : join.type === 'full' ? [] : above),
    right: simplify(join.right, join.type === 'inner' ? both : own),
  });
}
