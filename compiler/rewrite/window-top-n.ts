import type { Expression, Window } from '../plan/nodes.js';
import { isFixed } from '../plan/properties.js';
import { restrictionOf } from '../plan/restrictions.js';

/** What these give a row doesn't depend on the rows after it. */
const RANKINGS = ['ROW_NUMBER', 'RANK', 'DENSE_RANK'];

/** Tells a window that its rows must meet the terms, if one of them limits a rank. They are still to be tested. */
export function limitRanks(node: Window, terms: readonly Expression[]): Window {
  const { calls, orderBy } = node;
  if (orderBy.length === 0 || calls.some((call) => call.callsOut || !RANKINGS.includes(call.function.name)))
    return node;
  for (const call of calls) {
    for (const term of terms) {
      const limit = restrictionOf(
        term,
        (side, other) => side.kind === 'Column' && side.id === call.column.id && isFixed(other),
      );
      if (limit && ['=', '<', '<='].includes(limit.operator))
        return { ...node, leading: { value: limit.value, isDense: call.function.name === 'DENSE_RANK' } };
    }
  }
  return node;
}
