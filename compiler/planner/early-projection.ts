import { fingerprint, type ColumnSource } from '../plan/expressions.js';
import type { Aggregate, Computed, Expression, Plan } from '../plan/nodes.js';
import { columnsOf, isSubset, referencesOf, traitsOf } from '../plan/properties.js';
import { mapArgs, mapExpressions } from '../plan/traverse.js';

/** How many times fewer rows a build side must have than are grouped. */
const SAVING = 8;

/**
 * Moves the parts of an aggregate's expressions that read only a small hashed table to where that is built, so they
 * are worked out once for each of its rows. Only what cannot fail moves, as it meets rows that may join none.
 */
export function projectEarly(node: Aggregate, columns: ColumnSource): Aggregate {
  const rows = node.input.estimate?.rows ?? 0;
  let aggregate = node;

  function visit(plan: Plan): Plan {
    if (plan.kind === 'Filter') return { ...plan, input: visit(plan.input) };
    if (plan.kind !== 'Join' || plan.type === 'full') return plan;
    const { right } = plan;
    const computed = new Map<string, Computed>();
    const move = (part: Expression): Expression => {
      if (part.args.length === 0 || part.kind === 'Subquery' || part.kind === 'Let') return part;
      const references = referencesOf(part);
      if (references.size === 0 || !isSubset(references, columnsOf(right)) || traitsOf(part) !== 0)
        return mapArgs(part, move);
      const key = fingerprint(part);
      if (!computed.has(key))
        computed.set(key, { column: columns.columnFor(part, `computed${computed.size + 1}`), value: part });
      return computed.get(key)!.column;
    };
    if (plan.type === 'inner' && plan.keys && right.estimate!.rows * SAVING < rows)
      aggregate = mapExpressions(aggregate, move) as Aggregate;
    const built: Plan =
      computed.size === 0
        ? right
        : { kind: 'Project', input: right, computed: [...computed.values()], estimate: right.estimate };
    return { ...plan, left: visit(plan.left), right: built };
  }

  const input = visit(node.input);
  return aggregate === node ? node : { ...aggregate, input };
}
