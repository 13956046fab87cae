// GENERATE_SERIES over dates and timestamps. Each value is the one before it plus the step, as in PostgreSQL, so a series of
// months that starts on the 31st stays on the 28th or 29th after February.
import { fail, SqlState } from '../../types/errors.js';
import type { Exact, SqlType, Value } from '../../types/index.js';
import { shiftTimestamp } from '../../types/interval-arithmetic.js';
import { formatInterval, unpackInterval } from '../../types/interval-value.js';
import { sessionZone } from '../../types/session-zone.js';
import { UTC } from '../../types/time-zones.js';
import { dateOfTimestamp, midnightOf } from '../../types/timestamps.js';

/** Returns the generator of a series' rows. It yields the same array each time. */
export function timeSeries(type: SqlType): (host: unknown, ...args: Value[]) => Iterable<readonly Value[]> {
  const zone = type.name === 'TIMESTAMPTZ' ? sessionZone() : UTC;
  const isDate = type.name === 'DATE';
  return function* generateSeries(_host, start, stop, step) {
    if (start === null || stop === null || step === null) return;
    const interval = unpackInterval(step as string);
    const last = isDate ? midnightOf(stop as number) : (stop as Exact);
    let value = isDate ? midnightOf(start as number) : (start as Exact);
    const second = shiftTimestamp(value, interval, 1, zone);
    if (second === value) fail(SqlState.INVALID_ARGUMENT_VALUE, 'The step of GENERATE_SERIES cannot be zero');
    const isRising = second > value;
    const row = [start];
    while (isRising ? value <= last : value >= last) {
      row[0] = isDate ? dateOfTimestamp(value) : value;
      yield row;
      const next = shiftTimestamp(value, interval, 1, zone);
      // A step such as `1 mon -30 days` leads forward from some dates and not from others.
      if (isRising ? next <= value : next >= value)
        fail(
          SqlState.INVALID_ARGUMENT_VALUE,
          `GENERATE_SERIES makes no progress by '${formatInterval(step as string)}'`,
        );
      value = next;
    }
  };
}
