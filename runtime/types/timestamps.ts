// Puts a TIMESTAMP together from a date and a time of day, and takes it apart again. A TIMESTAMP is a count of
// microseconds since 1970-01-01, without a time zone. It is a `bigint` only when it is some 285 years or more from
// then.

import { addExact, multiplyExact } from './exact.js';
import type { Exact } from './sql-type.js';

export const MICROS_PER_DAY = 86_400_000_000;
const BIG_MICROS_PER_DAY = 86_400_000_000n;

/** The TIMESTAMP for a time in milliseconds, as `Date.now()` gives it. */
export function timestampFromMillis(millis: number): Exact {
  return multiplyExact(Math.floor(millis), 1000);
}

/** The TIMESTAMP that is `microsOfDay` after the start of a DATE. */
export function timestampOf(days: number, microsOfDay: number): Exact {
  return addExact(multiplyExact(days, MICROS_PER_DAY), microsOfDay);
}

/** The DATE of a timestamp, in days since 1970. */
export function dateOfTimestamp(timestamp: Exact): number {
  if (typeof timestamp === 'number') return Math.floor(timestamp / MICROS_PER_DAY) | 0;
  return Number((timestamp < 0n ? timestamp - BIG_MICROS_PER_DAY + 1n : timestamp) / BIG_MICROS_PER_DAY);
}

/** The time of day of a timestamp, in microseconds since midnight. */
export function microsOfTimestamp(timestamp: Exact): number {
  if (typeof timestamp === 'number') return timestamp - Math.floor(timestamp / MICROS_PER_DAY) * MICROS_PER_DAY;
  return Number(((timestamp % BIG_MICROS_PER_DAY) + BIG_MICROS_PER_DAY) % BIG_MICROS_PER_DAY);
}

/** The TIME of a timestamp, in whole seconds since midnight. */
export function timeOfTimestamp(timestamp: Exact): number {
  return (microsOfTimestamp(timestamp) / 1e6) | 0;
}

/** The TIMESTAMP at the start of a DATE. */
export function midnightOf(date: number): Exact {
  return multiplyExact(date, MICROS_PER_DAY);
}

/** The TIMESTAMP of a TIME on the current day in UTC. */
export function todayAt(time: number): Exact {
  return timestampOf(dateOfTimestamp(timestampFromMillis(Date.now())), time * 1e6);
}
