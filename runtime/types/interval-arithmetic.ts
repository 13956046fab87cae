// Arithmetic on values of type INTERVAL, and between them and timestamps, by PostgreSQL's rules. The operators that call
// it are in runtime/functions/time-operators.ts.

import { addMonthsToTimestamp, checkTimestamp } from './calendar.js';
import {
  addExact,
  divideExact,
  divisionByZero,
  multiplyExact,
  remainderExact,
  subtractExact,
  toExact,
} from './exact.js';
import { roundToEven } from './interval-input.js';
import { DAYS_PER_MONTH, intervalOutOfRange, packInterval, unpackInterval, type Interval } from './interval-value.js';
import type { Exact } from './sql-type.js';
import { UTC, type TimeZone } from './time-zones.js';
import { MICROS_PER_DAY } from './timestamps.js';

const SECONDS_PER_DAY = 86_400;

export function addIntervals(left: string, right: string): string {
  const a = unpackInterval(left);
  const b = unpackInterval(right);
  return packInterval(a.months + b.months, a.days + b.days, addExact(a.micros, b.micros));
}

export function subtractIntervals(left: string, right: string): string {
  const a = unpackInterval(left);
  const b = unpackInterval(right);
  return packInterval(a.months - b.months, a.days - b.days, subtractExact(a.micros, b.micros));
}

export function negateInterval(value: string): string {
  const { months, days, micros } = unpackInterval(value);
  return packInterval(0 - months, 0 - days, subtractExact(0, micros));
}

/** Converts a float's microseconds to a whole number of them. */
export function wholeMicros(micros: number): Exact {
  if (!Number.isFinite(micros)) intervalOutOfRange();
  const whole = roundToEven(micros);
  return Number.isSafeInteger(whole) ? whole : toExact(BigInt(whole));
}

const toSixPlaces = (value: number): number => roundToEven(value * 1e6) / 1e6;

/** Scales each part. A fraction of a month becomes days, and one of a day becomes time. */
function scaled({ months, days, micros }: Interval, scale: (part: number) => number): string {
  const wholeMonths = Math.trunc(scale(months));
  const wholeDays = Math.trunc(scale(days));
  const spilledDays = toSixPlaces((scale(months) - wholeMonths) * DAYS_PER_MONTH);
  const spilledSeconds = toSixPlaces(
    (scale(days) - wholeDays + spilledDays - Math.trunc(spilledDays)) * SECONDS_PER_DAY,
  );
  const carriedDays = Math.trunc(spilledSeconds / SECONDS_PER_DAY);
  const time = scale(Number(micros)) + (spilledSeconds - carriedDays * SECONDS_PER_DAY) * 1e6;
  return packInterval(wholeMonths, wholeDays + carriedDays + Math.trunc(spilledDays), wholeMicros(time));
}

export function multiplyInterval(value: string, factor: number): string {
  return scaled(unpackInterval(value), (part) => part * factor);
}

export function divideInterval(interval: Interval, divisor: number): string {
  if (divisor === 0) divisionByZero();
  return scaled(interval, (part) => part / divisor);
}

/** The time from one timestamp to another, in days of 24 hours and the rest. */
export function timestampDifference(later: Exact, earlier: Exact): string {
  const micros = subtractExact(later, earlier);
  return packInterval(0, Number(divideExact(micros, MICROS_PER_DAY)), remainderExact(micros, MICROS_PER_DAY));
}

/**
 * Adds an interval to an instant, or subtracts it if `sign` is -1. Months and days move the date on the zone's calendar
 * and keep the time of day, so a day may be 23 hours. For a TIMESTAMP, the zone is UTC.
 */
export function shiftTimestamp(timestamp: Exact, interval: Interval, sign: number, zone: TimeZone): Exact {
  const { months, days, micros } = interval;
  let moved = timestamp;
  if (months !== 0) moved = zone.toInstant(addMonthsToTimestamp(zone.toLocal(moved), sign * months));
  if (days !== 0) {
    const length = multiplyExact(sign * days, MICROS_PER_DAY);
    moved =
      zone === UTC ? addExact(moved, length) : zone.toInstant(checkTimestamp(addExact(zone.toLocal(moved), length)));
  }
  return checkTimestamp(sign > 0 ? addExact(moved, micros) : subtractExact(moved, micros));
}
