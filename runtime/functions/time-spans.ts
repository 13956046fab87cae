// The built-in functions on spans of time: AGE, DATE_BIN, OVERLAPS, MAKE_INTERVAL and the JUSTIFY functions.

import { checkTimestamp, dayOf, daysInMonth, monthOf, yearOf } from '../types/calendar.js';
import { SqlState, fail } from '../types/errors.js';
import { addExact, divideExact, multiplyExact, remainderExact, subtractExact } from '../types/exact.js';
import { wholeMicros } from '../types/interval-arithmetic.js';
import { DAYS_PER_MONTH, formatInterval, packInterval, unpackInterval } from '../types/interval-value.js';
import { sessionZone } from '../types/session-zone.js';
import { UTC, type TimeZone } from '../types/time-zones.js';
import { MICROS_PER_DAY, dateOfTimestamp, microsOfTimestamp } from '../types/timestamps.js';
import { BOOLEAN, DOUBLE, INTEGER, INTERVAL, TIME, TIMESTAMP, TIMESTAMPTZ } from '../types/types.js';
import type { Exact, SqlType, Value } from '../types/types.js';
import {
  DOMAIN,
  OVERFLOW,
  oneOf,
  signature,
  type Argument,
  type Definition,
  type FunctionTable,
} from './definition.js';
import { rememberingLast } from './memo.js';
import { shiftOverload } from './time-operators.js';

/** The timestamp type in which some arguments meet: the one with a zone, if any of them has that. */
const timestampTypeOf = (args: readonly Argument[]): SqlType =>
  args.some(({ type }) => type.name === 'TIMESTAMPTZ') ? TIMESTAMPTZ : TIMESTAMP;

/** Subtracts field by field. Days are borrowed from the month of the earlier date. */
function ageOf(a: Exact, b: Exact, zone: TimeZone): string {
  const sign = a < b ? -1 : 1;
  const later = zone.toLocal(a < b ? b : a);
  const earlier = zone.toLocal(a < b ? a : b);
  const to = dateOfTimestamp(later);
  const from = dateOfTimestamp(earlier);
  let micros = microsOfTimestamp(later) - microsOfTimestamp(earlier);
  let days = dayOf(to) - dayOf(from);
  let months = (yearOf(to) - yearOf(from)) * 12 + monthOf(to) - monthOf(from);
  if (micros < 0) {
    micros += MICROS_PER_DAY;
    days--;
  }
  for (; days < 0; months--) days += daysInMonth(yearOf(from), monthOf(from));
  return packInterval(sign * months, sign * days, sign * micros + 0);
}

const age: Definition = (args) => {
  const type = timestampTypeOf(args);
  const readsTimeZone = type === TIMESTAMPTZ;
  const zone = readsTimeZone ? sessionZone() : UTC;
  const overload = signature([type, type], INTERVAL, (a: Exact, b: Exact) => ageOf(a, b, zone), OVERFLOW)(args);
  return overload && { ...overload, readsTimeZone };
};

function strideOf(value: string): Exact {
  const { months, days, micros } = unpackInterval(value);
  if (months !== 0)
    fail(
      SqlState.FEATURE_NOT_SUPPORTED,
      `DATE_BIN cannot make bins of '${formatInterval(value)}': months vary in length.`,
    );
  const length = addExact(multiplyExact(days, MICROS_PER_DAY), micros);
  if (length > 0) return length;
  return fail(SqlState.INVALID_DATETIME_ARGUMENT, `DATE_BIN needs a positive stride, not '${formatInterval(value)}'.`);
}

const dateBin: Definition = (args) => {
  const type = timestampTypeOf(args);
  const lengthOf = rememberingLast(strideOf);
  const bin = (stride: string, value: Exact, origin: Exact): Exact => {
    const length = lengthOf(stride);
    const excess = remainderExact(subtractExact(value, origin), length);
    return checkTimestamp(subtractExact(value, excess < 0 ? addExact(excess, length) : excess));
  };
  return signature([INTERVAL, type, type], type, bin, DOMAIN)(args);
};

type Point = Exact | null;

/** Puts the ends of a period in order. If only one is known, it comes first. */
const ordered = (a: Point, b: Point): [Point, Point] => (a === null || (b !== null && a > b) ? [b, a] : [a, b]);

/** Whether two periods share an instant. A period includes its start, and not its end unless that is its start. */
function periodsOverlap([start1, end1]: [Point, Point], [start2, end2]: [Point, Point]): boolean | null {
  if (start1 === null || start2 === null) return null;
  const endOfFirst = start1 < start2 ? end1 : end2;
  const startOfSecond = start1 < start2 ? start2 : start1;
  if (start1 !== start2 && endOfFirst !== null && startOfSecond < endOfFirst) return true;
  return end1 === null || end2 === null ? null : start1 === start2;
}

/** `(start, end) OVERLAPS (start, end)`, where an end may be given as an interval from its start. */
const overlaps: Definition = (args) => {
  if (args.length !== 4) return undefined;
  const type = args.some((arg) => arg.type.name === 'TIME') ? TIME : timestampTypeOf(args);
  const [end1, end2] = [args[1], args[3]].map((end) => (end.type.name === 'INTERVAL' ? INTERVAL : type));
  const shift = shiftOverload(type, 1);
  const period = (start: Point, end: Value, endType: SqlType): [Point, Point] => {
    if (endType !== INTERVAL || end === null) return ordered(start, end as Point);
    return ordered(start, start === null ? null : (shift.implementation(start, end) as Exact));
  };
  const test = (a: Point, b: Value, c: Point, d: Value): Value =>
    periodsOverlap(period(a, b, end1), period(c, d, end2));
  const traits = { acceptsNull: true, returnsNull: true, ...OVERFLOW };
  const overload = signature([type, end1, type, end2], BOOLEAN, test, traits)(args);
  return overload && { ...overload, readsTimeZone: shift.readsTimeZone && (end1 === INTERVAL || end2 === INTERVAL) };
};

/** Carries each 24 hours into a day, each 30 days into a month, or both. */
function justify(carries: { hours: boolean; days: boolean }): Definition {
  const implementation = (value: string): string => {
    let { months, days, micros } = unpackInterval(value);
    if (carries.hours) {
      days += Number(divideExact(micros, MICROS_PER_DAY));
      micros = remainderExact(micros, MICROS_PER_DAY);
    }
    const timeSign = carries.hours ? Math.sign(Number(micros)) : 0;
    if (carries.days) {
      months += Math.trunc(days / DAYS_PER_MONTH);
      days %= DAYS_PER_MONTH;
      // The parts must end up with one sign, so a larger one lends to a smaller one of the other sign.
      const lent = Math.sign(months) * (Math.sign(days) || timeSign) < 0 ? Math.sign(months) : 0;
      months -= lent;
      days += lent * DAYS_PER_MONTH;
    }
    const lent = Math.sign(days) * timeSign < 0 ? Math.sign(days) : 0;
    return packInterval(months, days - lent, addExact(micros, lent * MICROS_PER_DAY));
  };
  return signature([INTERVAL], INTERVAL, implementation, OVERFLOW);
}

function makeInterval(years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0): string {
  const micros = addExact(multiplyExact(hours * 60 + minutes, 60e6), wholeMicros(seconds * 1e6));
  return packInterval(years * 12 + months, weeks * 7 + days, micros);
}

export const spanFunctions: FunctionTable = {
  AGE: age,
  DATE_BIN: dateBin,
  OVERLAPS: overlaps,
  JUSTIFY_HOURS: justify({ hours: true, days: false }),
  JUSTIFY_DAYS: justify({ hours: false, days: true }),
  JUSTIFY_INTERVAL: justify({ hours: true, days: true }),
  MAKE_INTERVAL: signature([...new Array<SqlType>(6).fill(INTEGER), DOUBLE], INTERVAL, makeInterval, {
    optional: 7,
    ...OVERFLOW,
  }),
  // Bowler has no infinite datetimes.
  ISFINITE: oneOf(...[TIMESTAMP, TIMESTAMPTZ, INTERVAL].map((type) => signature([type], BOOLEAN, () => true))),
};
