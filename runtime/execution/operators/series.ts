// The table function GENERATE_SERIES over numbers. The binder builds one generator for each call, and generated code loops
// over it. time-series.ts has the series of dates and timestamps.
import { fail, SqlState } from '../../types/errors.js';
import { addExact, isApproximate, type Exact, type SqlType, type Value } from '../../types/index.js';

/** Returns the generator of a series' rows. It yields the same array each time, so a row must be read before the next is asked for. */
export function series(type: SqlType): (host: unknown, ...args: Value[]) => Iterable<readonly Value[]> {
  const advance = (value: Exact, step: Exact): Exact =>
    isApproximate(type) ? (value as number) + (step as number) : addExact(value, step);
  return function* generateSeries(_host, start, stop, step) {
    if (start === null || stop === null || step === null) return;
    const second = advance(start as Exact, step as Exact);
    if (second === start) fail(SqlState.INVALID_ARGUMENT_VALUE, 'The step of GENERATE_SERIES cannot be zero');
    const isRising = second > (start as Exact);
    const row = [start];
    for (
      let value = start as Exact;
      isRising ? value <= (stop as Exact) : value >= (stop as Exact);
      value = advance(value, step as Exact)
    ) {
      row[0] = value;
      yield row;
    }
  };
}
