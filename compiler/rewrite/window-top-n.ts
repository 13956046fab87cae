// Window top-N: tells a window that only its first ranks are wanted, so that it can drop rows before it sorts them.
// Predicate pushdown calls it with the terms that have reached the window.
//
//   SELECT * FROM (SELECT RANK() OVER (PARTITION BY team ORDER BY points) AS place FROM t) v WHERE place <= 3
//   becomes the same query, with the window marked "up to rank 3"
//
// It must leave a window that also computes `LEAD(x)` or `SUM(x)` alone: those may read the rows beyond the limit.

import type { Expression, Window } from '../plan/nodes.js';
import { isFixed } from '../plan/properties.js';
import { restrictionOf } from '../plan/restrictions.js';

/** The functions whose value for a row does not depend on the rows after it. */
const RANKINGS = ['ROW_NUMBER', 'RANK', 'DENSE_RANK'];

/** Marks the window if one of the terms puts an upper limit on a rank. The caller must still test every term. */
export function limitRanks(node: Window, terms: readonly Expression[]): Window {
  const { calls, orderBy } = node;
  if (orderBy.length === 0 || calls.some((call) => call.callsUserCode || !RANKINGS.includes(call.function.name)))
    return node;
  for (const call of calls) {
    for (const term of terms) {
      const limit = restrictionOf(
        term,
        (side, other) => side.kind === 'Column' && side.id === call.column.id && isFixed(other),
      );
      if (limit && ['=', '<', '<='].includes(limit.operator))
        return { ...node, rankLimit: { value: limit.value, isDense: call.function.name === 'DENSE_RANK' } };
    }
  }
  return node;
}
