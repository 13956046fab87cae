import { and, conjuncts } from '../plan/expressions.js';
import type { Expression, Plan, Scan } from '../plan/nodes.js';
import { isFixed, OVERFLOWS, traitsOf } from '../plan/properties.js';
import { partition } from '../plan/lists.js';
import { restrictionOf } from '../plan/restrictions.js';
import { COST, type Estimator } from './estimates.js';
import { planned, type RequiredProperties, type Planned } from './planned.js';

/**
 * The plan for one table's row by a unique key, if that is all there is to plan. No other could be cheaper, so the most
 * common of statements needs neither a search nor statistics.
 */
export function planPointLookup(node: Plan, estimator: Estimator, demand: RequiredProperties): Planned | undefined {
  if (node.kind !== 'Filter' || demand.order || demand.repeats > 1) return undefined;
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
    // As in any filter, what may overflow comes after what may guard it.
    const tests = partition(rest, (term) => traitsOf(term) === 0).flat();
    return planned({ kind: 'Filter', input: found.plan, predicate: and(tests) }, 1, cost + COST.test);
  }
  return undefined;
}

function equalityOn(
  scan: Scan,
  slot: number,
  terms: readonly Expression[],
): { term: Expression; value: Expression } | undefined {
  const id = scan.columns.find((item) => item.slot === slot)?.column.id;
  for (const term of terms) {
    const restriction = restrictionOf(
      term,
      (side, other) => side.kind === 'Column' && side.id === id && isFixed(other),
    );
    if (restriction?.operator === '=') return { term, value: restriction.value };
  }
  return undefined;
}
