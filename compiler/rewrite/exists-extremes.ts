// Answers an EXISTS that is linked to the outer row by one inequality from the least or greatest inner value. With no
// equality to hash, it would otherwise scan the inner rows again for each outer row.
//
//   EXISTS (SELECT * FROM b WHERE b.open AND b.price > a.price)
//   becomes    EXISTS (SELECT * FROM (SELECT MAX(price) AS most FROM b WHERE b.open) m WHERE m.most > a.price)
//
// It must leave `b.price > a.price AND b.size > a.size` alone, where one row has to meet both. It also leaves a subquery
// that may fail, since the aggregate reads the rows after the first match too.

import { aggregateCall } from '../plan/aggregate-calls.js';
import { compare, conjuncts, filter, isNull, not, or, type ColumnSource } from '../plan/expressions.js';
import { partition } from '../plan/lists.js';
import type { Expression, Plan } from '../plan/nodes.js';
import {
  columnsOf,
  isMovable,
  isSubset,
  isUncorrelated,
  planTraits,
  referencesOf,
  traitsOf,
} from '../plan/properties.js';
import { mapArgs, mapExpressions, transformPlan, update } from '../plan/traverse.js';
import { extremesFor, sidesOf } from './quantifiers.js';
import { forExistence } from './unnest.js';

export function existsByExtremes(root: Plan, columns: ColumnSource): Plan {
  function rewrite(original: Expression): Expression {
    const node = mapArgs(original, rewrite);
    if (node.kind !== 'Subquery' || node.form !== 'exists') return node;
    return update(node, { plan: byExtremes(forExistence(node.plan), root, columns) ?? node.plan });
  }
  return transformPlan(root, (plan) => mapExpressions(plan, rewrite));
}

function byExtremes(plan: Plan, root: Plan, columns: ColumnSource): Plan | undefined {
  if (plan.kind !== 'Filter') return undefined;
  const { input } = plan;
  const [local, linking] = partition(conjuncts(plan.predicate), (term) =>
    isSubset(referencesOf(term), columnsOf(input)),
  );
  const sides = linking.length === 1 ? sidesOf(linking[0], input) : undefined;
  if (!sides || sides.operator === '=' || referencesOf(sides.inner).size === 0) return undefined;
  const { operator, outer, inner } = sides;
  const rows = filter(input, inner.nullable ? [...local, not(isNull(inner))] : local);
  if ((planTraits(rows) | traitsOf(inner)) !== 0 || !isUncorrelated(rows, root)) return undefined;
  // As written, the outer value is not evaluated if there are no rows.
  if (!isMovable(outer)) return undefined;

  const aggregates = extremesFor(operator).map((name) => aggregateCall(name, [inner], columns));
  const test = or(aggregates.map(({ column }) => compare(operator, outer, column)));
  return filter({ kind: 'Aggregate', input: rows, keys: [], aggregates }, [test]);
}
