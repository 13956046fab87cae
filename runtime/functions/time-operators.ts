// The operators `+ - * /` on timestamps, times and values of type INTERVAL, and SUM and AVG of intervals. `date + 7`,
// `date - date` and a literal interval beside a DATE, TIME or TIMESTAMP have rules of their own, in runtime/types.

import { checkTimestamp } from '../types/calendar.js';
import { addExact, remainderExact } from '../types/exact.js';
import {
  addIntervals,
  divideInterval,
  multiplyInterval,
  negateInterval,
  shiftTimestamp,
  subtractIntervals,
  timestampDifference,
} from '../types/interval-arithmetic.js';
import { packInterval, unpackInterval } from '../types/interval-value.js';
import type { Accumulator, Aggregation } from '../types/operation.js';
import { sessionZone } from '../types/session-zone.js';
import { UTC } from '../types/time-zones.js';
import { MICROS_PER_DAY, timeOfTimestamp, timestampOf } from '../types/timestamps.js';
import { hasDate } from '../types/timestamptz.js';
import { DATE, DOUBLE, INTERVAL, TIME, TIMESTAMP, TIMESTAMPTZ, isCharacter, isNumeric } from '../types/types.js';
import type { Exact, SqlType, Value } from '../types/types.js';
import type { Definition, FunctionTable, Overload } from './definition.js';
import { rememberingLast } from './memo.js';

/** Whether an operand is a string, a parameter or NULL, and so takes the type that the operator gives it. */
export const isUnknown = (type: SqlType): boolean => type.name === 'NULL' || isCharacter(type);
const isSpan = ({ name }: SqlType): boolean => name === 'INTERVAL' || name === 'TIME';

function overload(params: readonly SqlType[], result: SqlType, implementation: Overload['implementation']): Overload {
  return { params, result, implementation, fails: 'overflow' };
}

function swapped({ params, implementation, ...rest }: Overload): Overload {
  return { ...rest, params: params.toReversed(), implementation: (a: Value, b: Value) => implementation(b, a) };
}

/** Resolves `start + interval`, or `start - interval` if `sign` is -1. A TIME wraps around at midnight. */
export function shiftOverload(start: SqlType, sign: 1 | -1): Overload {
  const unpack = rememberingLast(unpackInterval);
  if (start.name === 'TIME') {
    const shift = (time: number, interval: string): number =>
      timeOfTimestamp(time * 1e6 + sign * Number(remainderExact(unpack(interval).micros, MICROS_PER_DAY)));
    return { params: [TIME, INTERVAL], result: TIME, implementation: shift };
  }
  const readsTimeZone = start.name === 'TIMESTAMPTZ';
  const type = readsTimeZone ? TIMESTAMPTZ : TIMESTAMP;
  const zone = readsTimeZone ? sessionZone() : UTC;
  const shift = (timestamp: Exact, interval: string): Exact => shiftTimestamp(timestamp, unpack(interval), sign, zone);
  return { readsTimeZone, ...overload([type, INTERVAL], type, shift) };
}

function sum(a: SqlType, b: SqlType): Overload | undefined {
  if (a.name === 'DATE' && b.name === 'TIME')
    return overload([DATE, TIME], TIMESTAMP, (date: number, time: number) =>
      checkTimestamp(timestampOf(date, time * 1e6)),
    );
  if (hasDate(a) && (isSpan(b) || isUnknown(b))) return shiftOverload(a, 1);
  if (b.name !== 'INTERVAL' && !isUnknown(b)) return undefined;
  if (a.name === 'TIME') return shiftOverload(a, 1);
  return a.name === 'INTERVAL' ? overload([INTERVAL, INTERVAL], INTERVAL, addIntervals) : undefined;
}

function difference(left: SqlType, right: SqlType): Overload | undefined {
  const a = isUnknown(left) ? right : left;
  const b = isUnknown(right) ? left : right;
  if (hasDate(a) && hasDate(b)) {
    const type = a.name === 'TIMESTAMPTZ' || b.name === 'TIMESTAMPTZ' ? TIMESTAMPTZ : TIMESTAMP;
    return overload([type, type], INTERVAL, timestampDifference);
  }
  if (!isSpan(b)) return undefined;
  if (a.name === 'INTERVAL') return overload([INTERVAL, INTERVAL], INTERVAL, subtractIntervals);
  if (a.name === 'TIME' && b.name === 'TIME')
    return overload([TIME, TIME], INTERVAL, (x: number, y: number) => packInterval(0, 0, (x - y) * 1e6));
  return hasDate(a) || a.name === 'TIME' ? shiftOverload(a, -1) : undefined;
}

const isScaling = (a: SqlType, b: SqlType): boolean => a.name === 'INTERVAL' && (isNumeric(b) || isUnknown(b));

function product(a: SqlType, b: SqlType): Overload | undefined {
  return isScaling(a, b) ? overload([INTERVAL, DOUBLE], INTERVAL, multiplyInterval) : undefined;
}

function quotient(a: SqlType, b: SqlType): Overload | undefined {
  const implementation = (value: string, divisor: number): string => divideInterval(unpackInterval(value), divisor);
  return isScaling(a, b)
    ? { params: [INTERVAL, DOUBLE], result: INTERVAL, implementation, fails: 'domain' }
    : undefined;
}

function commutative(resolve: (a: SqlType, b: SqlType) => Overload | undefined): Definition {
  return ([a, b]) => {
    if (!b) return undefined;
    const direct = resolve(a.type, b.type);
    const mirrored = direct ? undefined : resolve(b.type, a.type);
    return mirrored ? swapped(mirrored) : direct;
  };
}

export const timeOperators: FunctionTable = {
  '+': commutative(sum),
  '-': ([a, b]) => {
    if (b) return difference(a.type, b.type);
    return a.type.name === 'INTERVAL' ? overload([INTERVAL], INTERVAL, negateInterval) : undefined;
  },
  '*': commutative(product),
  '/': ([a, b]) => b && quotient(a.type, b.type),
};

class IntervalSum implements Accumulator {
  private months = 0;
  private days = 0;
  private micros: Exact = 0;
  private count = 0;

  constructor(private readonly isAverage: boolean) {}

  add(value: Value): void {
    const { months, days, micros } = unpackInterval(value as string);
    this.months += months;
    this.days += days;
    this.micros = addExact(this.micros, micros);
    this.count++;
  }

  merge(later: this): void {
    this.months += later.months;
    this.days += later.days;
    this.micros = addExact(this.micros, later.micros);
    this.count += later.count;
  }

  result(): Value {
    const { months, days, micros, count } = this;
    if (count === 0) return null;
    return this.isAverage ? divideInterval({ months, days, micros }, count) : packInterval(months, days, micros);
  }
}

/** SUM or AVG of intervals. Its name differs from that of the numeric one, which generated code computes in line. */
export function intervalAggregate(name: 'SUM' | 'AVG'): Aggregation {
  const create = (): Accumulator => new IntervalSum(name === 'AVG');
  return { name: `${name} OF INTERVALS`, params: [INTERVAL], result: INTERVAL, create };
}
