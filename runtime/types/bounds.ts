// Rounds a value down or up to the nearest one of a coarser type: 2.5 to 2 or 3, and a TIMESTAMP to one of the two
// midnights around it. The binder uses this to compare a column with a finer value without converting the column, so
// that an index on it still serves.

import { addExact, scaleUp, truncateDigits } from './exact.js';
import type { Operation } from './operation.js';
import { wholeDigits } from './ranges.js';
import { dateOfTimestamp, microsOfTimestamp } from './timestamps.js';
import { DATE, isInteger, sqlType, type Exact, type SqlType } from './types.js';

export type Direction = 'floor' | 'ceil';

/** Resolves the rounding of a `fine` value for a comparison with a `coarse` one, or returns `undefined` if none is needed. */
export function resolveBound(fine: SqlType, coarse: SqlType, direction: Direction): Operation | undefined {
  const common = { params: [fine], toSql: ([value]: readonly string[]) => `${direction.toUpperCase()}(${value})` };
  if (fine.name === 'TIMESTAMP' && coarse.name === 'DATE') {
    const implementation = (value: Exact): number =>
      dateOfTimestamp(value) + (direction === 'ceil' && microsOfTimestamp(value) > 0 ? 1 : 0);
    return { name: `${direction}ToDate`, result: DATE, implementation, ...common };
  }
  if (fine.scale === 0 || fine.name !== 'DECIMAL' || !isInteger(coarse)) return undefined;
  const implementation = (value: Exact): Exact => {
    const whole = truncateDigits(value, fine.scale);
    const back = scaleUp(whole, fine.scale);
    if (direction === 'ceil') return back < value ? addExact(whole, 1) : whole;
    return back > value ? addExact(whole, -1) : whole;
  };
  return {
    name: `${direction}ToWhole`,
    result: sqlType('DECIMAL', wholeDigits(fine) + 1, 0),
    implementation,
    ...common,
  };
}
