// The planner's fast path for `WHERE id = ?`: one row of one table by a unique key. No other plan could be cheaper, so
// the most common statement needs neither a join search nor statistics. choose-plan.ts tries it first.

import { and, conjuncts } from '../plan/expressions.js';
import type { Expression, Plan, Scan } from '../plan/nodes.js';
import { isFixed, OVERFLOWS, traitsOf } from '../plan/properties.js';
import { partition } from '../plan/lists.js';
import { indexedColumnOf, restrictionOf } from '../plan/restrictions.js';
import { COST } from './costs.js';
import type { Estimator } from './estimates.js';
import { planned, type RequiredProperties, type Planned } from './planned.js';

/** Returns an index lookup if the node is a filter on a table that fixes every column of a unique index. */
export function planPointLookup(node: Plan, estimator: Estimator, required: RequiredProperties): Planned | undefined {
  if (node.kind !== 'Filter' || required.order || required.repeats > 1) return undefined;
  const { input: scan, predicate } = node;
  if (scan.kind !== 'Scan' || scan.overrides || scan.access.method !== 'table') return undefined;
  if ((traitsOf(predicate) & ~OVERFLOWS) !== 0) return undefined;
  const terms = conjuncts(predicate);
  for (const index of scan.indexes) {
    if (!index.unique || index.deferrable) continue;
    const keys = index.columns.map((slot) => equalityOn(scan, slot, terms));
    if (!keys.every((key) => key !== undefined)) continue;

    const equal = keys.map(({ value }) => ({ value, matchesNull: false }));
    const cost = COST.indexSeek + estimator.missCost(estimator.rowsOf(scan.table));
    const found = planned({ ...scan, access: { method: 'index', range: { index, equal }, backward: false } }, 1, cost);
    const rest = terms.filter((term) => !keys.some((key) => key.term === term));
    if (rest.length === 0) return found;
    // Terms that may overflow go last, after those that could guard them.
    const tests = partition(rest, (term) => traitsOf(term) === 0).flat();
    return planned({ kind: 'Filter', input: found.plan, predicate: and(tests) }, 1, cost + COST.test);
  }
  return undefined;
}

/** Finds a term that equates the column in `slot` with a constant or a parameter. */
function equalityOn(
  scan: Scan,
  slot: number,
  terms: readonly Expression[],
): { term: Expression; value: Expression } | undefined {
  const id = scan.columns.find((item) => item.slot === slot)?.column.id;
  for (const term of terms) {
    const restriction = restrictionOf(
      term,
      (side, other) => id !== undefined && indexedColumnOf(side)?.id === id && isFixed(other),
    );
    if (restriction?.operator === '=') return { term, value: restriction.value };
  }
  return undefined;
}
