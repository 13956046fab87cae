// Equivalence classes of columns, and the predicates that follow from them (transitive closure). Predicate pushdown,
// the join graph and the aggregate planner use them.
//
//   a.x = b.x AND a.x < 5    implies    b.x < 5
//
// The ON clause of an outer join gives no such fact about the join's rows, because an unmatched row does not meet it.

import { conjuncts, fingerprint } from '../plan/expressions.js';
import type { Column, Expression, Plan } from '../plan/nodes.js';
import { isFixed } from '../plan/properties.js';
import { substitute } from '../plan/traverse.js';

/** Returns the predicates that every row of a plan is known to meet, appended to `facts`. */
export function factsOf(plan: Plan, facts: Expression[] = []): Expression[] {
  if (plan.kind === 'Filter') for (const term of conjuncts(plan.predicate)) facts.push(term);
  if (plan.kind === 'Filter' || plan.kind === 'Project' || plan.kind === 'Sort') return factsOf(plan.input, facts);
  if (plan.kind !== 'Join' || plan.type === 'full') return facts;
  if (plan.type === 'inner') {
    for (const term of conjuncts(plan.condition)) facts.push(term);
    factsOf(plan.right, facts);
  }
  return factsOf(plan.left, facts);
}

/** Returns the two columns of a term of the form `a = b`. */
export function equatedColumns(term: Expression): readonly [Column, Column] | undefined {
  const [left, right] = term.args;
  const isEquality = term.kind === 'Compare' && term.operator === '=';
  return isEquality && left.kind === 'Column' && right.kind === 'Column' && left.id !== right.id
    ? [left, right]
    : undefined;
}

/** Maps the id of each column that the terms equate to its equivalence class. All members share one array. */
export function classesOf(terms: readonly Expression[]): Map<number, Column[]> {
  const classes = new Map<number, Column[]>();
  for (const term of terms) {
    const pair = equatedColumns(term);
    if (!pair) continue;
    const [a, b] = pair.map((column) => classes.get(column.id) ?? [column]);
    if (a === b) continue;
    const [large, small] = a.length >= b.length ? [a, b] : [b, a];
    classes.set(large[0].id, large);
    for (const column of small) {
      large.push(column);
      classes.set(column.id, large);
    }
  }
  return classes;
}

/** Returns the new terms that follow from copying each comparison with a constant to the equal columns. */
export function impliedTerms(terms: readonly Expression[]): Expression[] {
  const classes = classesOf(terms);
  if (classes.size === 0) return [];
  const known = new Set(terms.map(fingerprint));
  const implied: Expression[] = [];
  for (const term of terms) {
    const [column, ...others] =
      term.kind === 'Compare' || term.kind === 'InSet' ? term.args.filter((arg) => !isFixed(arg)) : [];
    if (column?.kind !== 'Column' || others.length > 0) continue;
    for (const other of classes.get(column.id) ?? []) {
      const copy = substitute(term, new Map([[column.id, other]]));
      if (known.has(fingerprint(copy))) continue;
      known.add(fingerprint(copy));
      implied.push(copy);
    }
  }
  return implied;
}
