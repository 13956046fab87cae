// View merging: puts the expressions of views and derived tables where their columns are used, so that their tables
// can be joined in any order with those of the query around them.
//
//   SELECT * FROM (SELECT a + 1 AS n FROM t) v WHERE n > 5    becomes    SELECT a + 1 FROM t WHERE a + 1 > 5
//
// It must leave `s LEFT JOIN (SELECT id, 1 AS one FROM t) v ON …` alone: `one` is NULL for an unmatched row, and the
// constant would not be. It also leaves volatile calls, subqueries and users' functions, which a copy would run again.

import type { Expression, Plan } from '../plan/nodes.js';
import { CALLS_USER_CODE, SUBQUERY, traitsOf, VOLATILE } from '../plan/properties.js';
import { mapExpressions, mapInputs, mapSubqueries, substitute, update } from '../plan/traverse.js';

/** The most nodes that an inlined expression may have. Views on views could otherwise double it at each level. */
const MAX_INLINED_SIZE = 40;

function isSmall(node: Expression): boolean {
  let budget = MAX_INLINED_SIZE;
  const fits = (inner: Expression): boolean => --budget >= 0 && inner.args.every(fits);
  return fits(node);
}

/** Inlines every projection that can be. An inlined expression runs for no more rows, so it raises no new error. */
export function flattenViews(root: Plan): Plan {
  const inlined = new Map<number, Expression>();

  /** `isNullPadded` says that an outer join above may replace this plan's columns with NULLs. */
  function flatten(plan: Plan, isNullPadded: boolean): Plan {
    const passesOn = plan.kind !== 'Aggregate' && plan.kind !== 'SetOperation' && plan.kind !== 'Recursive';
    const below =
      plan.kind === 'Join'
        ? update(plan, {
            left: flatten(plan.left, isNullPadded || plan.type === 'full'),
            right: flatten(plan.right, isNullPadded || plan.type === 'full' || plan.type === 'left'),
          })
        : mapInputs(plan, (input) => flatten(input, isNullPadded && passesOn));
    const flat = mapExpressions(below, (node) =>
      substitute(
        mapSubqueries(node, (inner) => flatten(inner, false)),
        inlined,
      ),
    );
    if (flat.kind !== 'Project') return flat;
    const computed = flat.computed.filter(({ column, value }) => {
      const canMove =
        !isNullPadded && (traitsOf(value) & (VOLATILE | SUBQUERY | CALLS_USER_CODE)) === 0 && isSmall(value);
      if (canMove) inlined.set(column.id, value);
      return !canMove;
    });
    if (computed.length === 0) return flat.input;
    return computed.length === flat.computed.length ? flat : { ...flat, computed };
  }

  return flatten(root, false);
}
