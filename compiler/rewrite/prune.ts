// Column pruning: drops the columns, expressions, aggregates and window calls that nothing uses.
//
//   SELECT a FROM (SELECT a, b, SUM(c) FROM t GROUP BY a, b) v    becomes    SELECT a FROM t GROUP BY a, b
//
// It must leave the unused grouping key `b` alone, and every column of an INTERSECT or EXCEPT: they decide which rows
// there are. It also keeps a volatile projection, such as NEXT VALUE FOR, for its effect.

import { constant } from '../plan/expressions.js';
import type { Column, Expression, Plan, With } from '../plan/nodes.js';
import { traitsOf, VOLATILE } from '../plan/properties.js';
import { mapArgs, mapExpressions, mapInputs, update } from '../plan/traverse.js';

/** Walks the plan from the root down, so that it meets every use of a column before its definition. */
export function pruneColumns(root: Plan): Plan {
  // Column ids are unique in a statement, so one set serves the whole walk.
  const used = new Set<number>();
  /** For each WITH table's buffer, the positions of the columns that its readers use. */
  const usedSlots = new Map<number, Set<number>>();

  function keep<Item extends { readonly column: Column }>(
    items: readonly Item[],
    isForced?: (item: Item) => boolean,
  ): readonly Item[] {
    const kept = items.filter((item) => used.has(item.column.id) || isForced?.(item));
    return kept.length === items.length ? items : kept;
  }

  /** Notes the columns that an expression reads, and prunes its subqueries. */
  function visit(node: Expression): Expression {
    if (node.kind === 'Column') used.add(node.id);
    const mapped = mapArgs(node, visit);
    return mapped.kind === 'Subquery' ? update(mapped, { plan: prune(mapped.plan) }) : mapped;
  }

  /** Drops the unused columns that the operator itself defines. */
  function narrow(plan: Plan): Plan {
    switch (plan.kind) {
      case 'Reuse': {
        const columns = keep(plan.columns);
        const slots = usedSlots.get(plan.buffer) ?? new Set();
        for (const { slot } of columns) slots.add(slot);
        usedSlots.set(plan.buffer, slots);
        return update(plan, { columns });
      }
      case 'Scan':
      case 'InputRows':
      case 'TableFunction':
        return update(plan, { columns: keep(plan.columns) });
      case 'Project': {
        const computed = keep(plan.computed, ({ value }) => (traitsOf(value) & VOLATILE) !== 0);
        return computed.length === 0 ? narrow(plan.input) : update(plan, { computed });
      }
      case 'Aggregate':
        return update(plan, { aggregates: keep(plan.aggregates) });
      case 'Window': {
        const calls = keep(plan.calls);
        return calls.length === 0 ? narrow(plan.input) : update(plan, { calls });
      }
      case 'SetOperation': {
        const isUsed = (_: unknown, at: number): boolean => used.has(plan.columns[at].id);
        if (plan.operator !== 'UNION' || plan.columns.every(isUsed)) return plan;
        return {
          ...plan,
          columns: plan.columns.filter(isUsed),
          branches: plan.branches.map((branch) => ({ ...branch, values: branch.values.filter(isUsed) })),
        };
      }
      default:
        return plan;
    }
  }

  /** Prunes a WITH table after its readers. An unused column becomes NULL, so that the others keep their positions. */
  function pruneWith(plan: With): Plan {
    const input = prune(plan.input);
    const values = plan.source.values.map((value, slot) => {
      const isKept = usedSlots.get(plan.buffer)?.has(slot) || traitsOf(value) & VOLATILE;
      return isKept ? visit(value) : constant(null, value.type);
    });
    return { ...plan, input, source: { values, plan: prune(plan.source.plan) } };
  }

  function prune(original: Plan): Plan {
    const narrowed = narrow(original);
    if (narrowed.kind === 'With') return pruneWith(narrowed);
    const plan = mapExpressions(narrowed, visit);
    if (plan.kind !== 'Join') return mapInputs(plan, prune);
    // The right side goes first, because it may read columns of the left.
    const right = prune(plan.right);
    return update(plan, { right, left: prune(plan.left) });
  }

  return prune(root);
}
