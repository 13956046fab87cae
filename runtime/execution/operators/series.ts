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

/** The rows of GENERATE_SERIES. Dates and timestamps step by an interval, and numbers by their third argument. */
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
