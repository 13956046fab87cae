// Early projection: computes an aggregate's expression over a small hashed table while that hash table is built, once
// for each of its rows instead of once for each joined row. aggregation.ts calls it after the join order is chosen.
//
//   SELECT COUNT(*) FROM sales JOIN shops USING (shop) GROUP BY COALESCE(region, 'none')
//   becomes    … JOIN (SELECT shop, COALESCE(region, 'none') AS r FROM shops) s USING (shop) GROUP BY r
//
// It must leave `100 / shops.size` alone, which could fail for a shop without sales. It also leaves the right side of a
// left join alone, where the expression must see the NULLs of an unmatched row.

import { fingerprint, type ColumnSource } from '../plan/expressions.js';
import type { Aggregate, Computed, Expression, Plan } from '../plan/nodes.js';
import { columnsOf, isSubset, referencesOf, traitsOf } from '../plan/properties.js';
import { mapArgs, mapExpressions } from '../plan/traverse.js';

/** The aggregate must read this many times as many rows as the hash table holds. */
const MIN_ROW_RATIO = 8;

/** Returns the aggregate with such expressions moved into its input, or the same object if there are none. */
export function projectEarly(node: Aggregate, columns: ColumnSource): Aggregate {
  const rows = node.input.estimate?.rows ?? 0;
  let aggregate = node;

  function visit(plan: Plan): Plan {
    if (plan.kind === 'Filter') return { ...plan, input: visit(plan.input) };
    if (plan.kind !== 'Join' || plan.type === 'full') return plan;
    const { right } = plan;
    const computed = new Map<string, Computed>();
    /** Replaces each largest part of an expression that reads only this join's right side with a new column. */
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
    if (plan.type === 'inner' && plan.keys && right.estimate!.rows * MIN_ROW_RATIO < rows)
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
