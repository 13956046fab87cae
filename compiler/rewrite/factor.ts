// OR factoring: takes the terms that every branch of an OR shares out of it, where they can be join keys or reach an
// index. It also merges equalities on one column into an IN list.
//
//   (a.x = b.x AND a.y = 1) OR (a.x = b.x AND b.z = 2)    becomes    a.x = b.x AND (a.y = 1 OR b.z = 2)
//   x = 1 OR x = 2                                        becomes    x IN (1, 2)
//
// It must leave `(x > 0 AND 12 / x = y) OR (x < 0 AND 12 / x = y)` alone: the division would move ahead of its guards.
// It rewrites only the conditions of filters and joins, where NULL and FALSE both drop the row.

import { compareValues } from '../../runtime/types/sorting.js';
import { BOOLEAN, type Value } from '../../runtime/types/index.js';
import { and, conjuncts, FALSE, fingerprint, or } from '../plan/expressions.js';
import type { Expression, Plan } from '../plan/nodes.js';
import { isFixed, MAY_FAIL, traitsOf, VOLATILE } from '../plan/properties.js';
import { mapList, transformPlan, update } from '../plan/traverse.js';

/** Factors the condition of every filter and join, those in subqueries too. */
export function factorDisjunctions(root: Plan): Plan {
  return transformPlan(root, (plan) => {
    if (plan.kind === 'Filter') return update(plan, { predicate: factor(plan.predicate) });
    return plan.kind === 'Join' ? update(plan, { condition: plan.condition && factor(plan.condition) }) : plan;
  });
}

const isNeverTrue = (node: Expression): boolean => node.kind === 'Constant' && node.value !== true;

/** Factors one condition. */
export function factor(node: Expression): Expression {
  if (node.kind !== 'And' && node.kind !== 'Or') return node;
  const args = mapList(node.args, factor);
  if (node.kind === 'And') {
    if (args.some(isNeverTrue)) return FALSE;
    return args === node.args ? node : and(args);
  }
  const branches = gatherEqualities(args.filter((arg) => !isNeverTrue(arg)));
  const termsOfBranches = branches.map(
    (branch) => new Set(branch.kind === 'And' ? branch.args.map(fingerprint) : [fingerprint(branch)]),
  );
  const common = conjuncts(branches[0]).filter(
    (term) =>
      branches.length > 1 &&
      (traitsOf(term) & (VOLATILE | MAY_FAIL)) === 0 &&
      termsOfBranches.every((set) => set.has(fingerprint(term))),
  );
  if (common.length === 0) return args === node.args && branches.length === args.length ? node : or(branches);
  const taken = new Set(common.map(fingerprint));
  const rests = branches.map((branch) => conjuncts(branch).filter((term) => !taken.has(fingerprint(term))));
  // A branch with nothing left makes the rest of the OR true: `p OR (p AND q)` is `p`.
  if (rests.some((rest) => rest.length === 0)) return and(common);
  return and([...common, factor(or(rests.map(and)))]);
}

/** Merges the branches that compare one column with constants or parameters into one IN list for that column. */
function gatherEqualities(branches: readonly Expression[]): readonly Expression[] {
  const lists = new Map<
    number,
    { column: Expression; values: Set<Value>; variables: Expression[]; members: Expression[] }
  >();
  for (const branch of branches) {
    if (branch.kind !== 'InSet' && (branch.kind !== 'Compare' || branch.operator !== '=')) continue;
    const [column, ...items] =
      branch.kind === 'Compare' && branch.args[0].kind !== 'Column' ? branch.args.toReversed() : branch.args;
    const isListed = (item: Expression): boolean => isFixed(item) && (item.kind !== 'Constant' || item.value !== null);
    if (column.kind !== 'Column' || !items.every(isListed)) continue;
    if (!lists.has(column.id)) lists.set(column.id, { column, values: new Set(), variables: [], members: [] });
    const list = lists.get(column.id)!;
    list.members.push(branch);
    if (branch.kind === 'InSet') for (const value of branch.values) list.values.add(value);
    for (const item of items) {
      if (item.kind === 'Constant') list.values.add(item.value);
      else list.variables.push(item);
    }
  }
  const merged = [...lists.values()].filter((list) => list.members.length > 1);
  const replaced = new Set(merged.flatMap((list) => list.members));
  const sets = merged.map(({ column, values, variables }): Expression => ({
    kind: 'InSet',
    args: [column, ...variables],
    type: BOOLEAN,
    nullable: true,
    values: [...values].sort(compareValues),
  }));
  return [...sets, ...branches.filter((branch) => !replaced.has(branch))];
}
