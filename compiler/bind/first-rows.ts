// DISTINCT ON and FETCH … WITH TIES, which both keep the first rows of an order. Each becomes a ranking window and a
// filter, so the window's top-N drops most other rows before it sorts.
//
//   SELECT DISTINCT ON (k) … ORDER BY k, d     keeps the rows with  ROW_NUMBER() OVER (PARTITION BY k ORDER BY d) = 1
//   … ORDER BY d FETCH FIRST 3 ROWS WITH TIES  keeps the rows with  RANK() OVER (ORDER BY d) <= 3

import { resolveWindowFunction, type Frame } from '../../runtime/execution/operators/window.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { BIGINT, resolveArithmetic } from '../../runtime/types/index.js';
import { call, caseWhen, coalesce, compare, constant, filter, fingerprint } from '../plan/expressions.js';
import type { Expression, Limit, Plan, Sort, SortKey, Window } from '../plan/nodes.js';
import type { Context } from './context.js';
import { convert } from './conversions.js';

const FRAME: Frame = { unit: 'RANGE', start: 'UNBOUNDED PRECEDING', end: 'CURRENT ROW', descending: false };
const ZERO = constant(0, BIGINT);
/** More rows than any query has. */
const ALL_ROWS = constant(2 ** 50, BIGINT);

/** Bounds a number of rows, so that the sum of two can't overflow. */
const capped = (rows: Expression): Expression => caseWhen([compare('<', rows, ALL_ROWS), rows, ALL_ROWS], BIGINT);

/** Keeps the rows whose rank in a window is at most `last`. */
function upToRank(
  name: 'ROW_NUMBER' | 'RANK',
  window: Pick<Window, 'input' | 'partitionBy' | 'orderBy'>,
  last: Expression,
  { columns }: Context,
): Plan {
  const column = columns.column(name.toLowerCase(), BIGINT, false);
  const calls = [{ column, function: resolveWindowFunction(name, [])!, args: [], frame: FRAME, callsUserCode: false }];
  const rankLimit = window.orderBy.length > 0 ? { value: last, isDense: false } : undefined;
  return filter({ kind: 'Window', ...window, calls, rankLimit }, [compare('<=', column, last)]);
}

/**
 * Keeps the first row, by `keys`, of each set of rows that are equal in `on`. Returns the keys that the result must
 * still be sorted by. `at` is the offset of the clause.
 */
export function firstOfEach(
  input: Plan,
  on: readonly SortKey[],
  keys: readonly SortKey[],
  context: Context,
  at: number,
): { plan: Plan; keys: SortKey[] } {
  const partitions = new Map(on.map(({ value }) => [fingerprint(value), value]));
  const firstOther = keys.findIndex(({ value }) => !partitions.has(fingerprint(value)));
  const leading = keys.slice(0, firstOther < 0 ? keys.length : firstOther);
  if (firstOther >= 0 && new Set(leading.map(({ value }) => fingerprint(value))).size < partitions.size)
    fail(SqlState.ORDER_BY_NOT_IN_DISTINCT, 'ORDER BY must start with the expressions of DISTINCT ON', at);
  const window = { input, partitionBy: [...partitions.values()], orderBy: keys.slice(leading.length) };
  return { plan: upToRank('ROW_NUMBER', window, constant(1, BIGINT), context), keys: leading };
}

/** Makes a Limit over a Sort also give the rows that tie with its last one. */
export function withTies(limit: Limit, context: Context): Plan {
  const sort = limit.input as Sort;
  const count = convert(limit.count!, BIGINT, context);
  let last = capped(coalesce([count, ALL_ROWS], BIGINT));
  if (limit.offset) {
    const offset = capped(coalesce([convert(limit.offset, BIGINT, context), ZERO], BIGINT));
    last = call(resolveArithmetic('+', BIGINT, BIGINT)!, [last, offset]);
  }
  const input = upToRank('RANK', { input: sort.input, partitionBy: [], orderBy: sort.keys }, last, context);
  // The Limit still gets a count below one, so that zero gives no rows and a negative count is an error.
  const checked = caseWhen([compare('<=', count, ZERO), count, constant(null, BIGINT)], BIGINT);
  return { ...limit, input: { ...sort, input }, count: checked };
}
