import type { Expression, Plan } from '../plan/nodes.js';
import { CALLS_USER_CODE, SUBQUERY, traitsOf, VOLATILE } from '../plan/properties.js';
import { mapExpressions, mapInputs, mapSubqueries, substitute, update } from '../plan/traverse.js';

/** Views on views could otherwise double an expression at each level. */
const LARGEST_INLINED = 40;

function isSmall(node: Expression): boolean {
  let budget = LARGEST_INLINED;
  const fits = (inner: Expression): boolean => --budget >= 0 && inner.args.every(fits);
  return fits(node);
}

/**
 * Puts the expressions of views and derived tables where their columns are used, so that their tables join those of
 * the query around them. An expression is then evaluated later and for fewer rows, so it can raise no new error.
 */
export function flattenViews(root: Plan): Plan {
  const inlined = new Map<number, Expression>();

  /** Where an outer join may make the plan's columns NULL, an expression over them would not become so. */
  function flatten(plan: Plan, isOptional: boolean): Plan {
    const passesOn = plan.kind !== 'Aggregate' && plan.kind !== 'SetOperation' && plan.kind !== 'Recursive';
    const below =
      plan.kind === 'Join'
        ? update(plan, {
            left: flatten(plan.left, isOptional || plan.type === 'full'),
            right: flatten(plan.right, isOptional || plan.type === 'full' || plan.type === 'left'),
          })
        : mapInputs(plan, (input) => flatten(input, isOptional && passesOn));
    const flat = mapExpressions(below, (node) =>
      substitute(
        mapSubqueries(node, (inner) => flatten(inner, false)),
        inlined,
      ),
    );
    if (flat.kind !== 'Project') return flat;
    const computed = flat.computed.filter(({ column, value }) => {
      const canMove =
        !isOptional && (traitsOf(value) & (VOLATILE | SUBQUERY | CALLS_USER_CODE)) === 0 && isSmall(value);
      if (canMove) inlined.set(column.id, value);
      return !canMove;
    });
    return computed.length === 0 ? flat.input : computed.length === flat.computed.length ? flat : { ...flat, computed };
  }

  return flatten(root, false);
}
