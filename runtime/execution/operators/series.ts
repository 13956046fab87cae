// The table function GENERATE_SERIES. The binder builds one generator for each call, and generated code loops over it.
import { fail, SqlState } from '../../types/errors.js';
import {
  addExact,
  isApproximate,
  parseInterval,
  resolveInterval,
  sameType,
  type Exact,
  type SqlType,
  type Value,
} from '../../types/index.js';

/**
 * Returns the generator of a series' rows. Dates and timestamps step by `interval`, and numbers by the third argument.
 * The generator yields the same array each time, so a row must be read before the next is asked for.
 */
export function series(
  type: SqlType,
  interval?: { text: string; unit?: string },
): (host: unknown, ...args: Value[]) => Iterable<readonly Value[]> {
  const shifts = (interval ? parseInterval(interval.text, interval.unit) : []).map(({ unit, amount }) => {
    const operation = resolveInterval(type, unit, 1);
    if (!operation || !sameType(operation.result, type))
      fail(SqlState.WRONG_ARGUMENT_TYPES, `A series of ${type.name} cannot step by ${unit}`);
    return (value: Exact): Exact => operation.implementation(value, amount) as Exact;
  });
  const advance = (value: Exact, step: Exact): Exact => {
    if (interval) return shifts.reduce((shifted, shift) => shift(shifted), value);
    return isApproximate(type) ? (value as number) + (step as number) : addExact(value, step);
  };
  return function* generateSeries(_host, start, stop, step = 0) {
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
