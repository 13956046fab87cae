// Date arithmetic in the proleptic Gregorian calendar, for casts, date functions and intervals. A DATE is a count of
// days since 1970-01-01, and a "civil" date is its year, month and day. The conversions between the two count years
// from 1 March. That puts the leap day last, and gives the months a pattern of 153 days in every five.

import { SqlState, fail } from './errors.js';
import { addExact } from './exact.js';
import { POWERS_OF_TEN } from './powers.js';
import type { Exact } from './sql-type.js';
import { MICROS_PER_DAY, dateOfTimestamp, microsOfTimestamp, timestampOf } from './timestamps.js';

/** 0001-01-01 and 9999-12-31. */
export const MIN_DATE = -719162;
export const MAX_DATE = 2932896;
/** The Julian day number of 1970-01-01. */
export const JULIAN_EPOCH = 2440588;
/** The number of days from 0000-03-01 to 1970-01-01. */
const EPOCH = 719468;
const DAYS_PER_400_YEARS = 146097;
const DAYS_PER_4_YEARS = 1461;

// prettier-ignore
export const MONTH_NAMES: readonly string[] = [
  'January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December',
];

/** The DATE for a year, a month from 1 to 12 and a day. A day past the month's end counts on into later months. */
export function dateOf(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  const months = month > 2 ? month - 3 : month + 9;
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  return years * 365 + leapDays + (((153 * months + 2) / 5) | 0) + day - 1 - EPOCH;
}

/** A cache of `civilOf` for the dates from 1970 to 2059. An entry is 0 until it is first needed. */
const civilCache = new Int32Array(1 << 15);

/** A date's year, month and day, packed as `year << 9 | month << 5 | day` so that no object is allocated. */
export function civilOf(date: number): number {
  if (date >= 0 && date < civilCache.length) return civilCache[date] || computeAndCacheCivil(date);
  return computeCivil(date);
}

function computeAndCacheCivil(date: number): number {
  const civil = computeCivil(date);
  civilCache[date] = civil;
  return civil;
}

function computeCivil(date: number): number {
  // Counted in quarter days, the average century and the average year both have a whole length.
  const quarterDays = (4 * (date + EPOCH) + 3) | 0;
  const century = (quarterDays / DAYS_PER_400_YEARS) | 0;
  const inCentury = (quarterDays - century * DAYS_PER_400_YEARS) | 3;
  const years = (inCentury / DAYS_PER_4_YEARS) | 0;
  const days = (inCentury - years * DAYS_PER_4_YEARS) >> 2;
  const months = ((5 * days + 2) / 153) | 0;
  const day = days - (((153 * months + 2) / 5) | 0) + 1;
  const year = century * 100 + years;
  // Months 10 and 11, counted from March, are January and February of the next year.
  return months < 10 ? (year << 9) | ((months + 3) << 5) | day : ((year + 1) << 9) | ((months - 9) << 5) | day;
}

export const yearOf = (date: number): number => civilOf(date) >> 9;
export const monthOf = (date: number): number => (civilOf(date) >> 5) & 15;
export const dayOf = (date: number): number => civilOf(date) & 31;
export const quarterOf = (date: number): number => ((monthOf(date) + 2) / 3) | 0;
export const dayOfYear = (date: number): number => date - dateOf(yearOf(date), 1, 1) + 1;
/** Monday is 1 and Sunday 7. */
export const isoWeekday = (date: number): number => ((date - MIN_DATE) % 7) + 1;
/** The Thursday of a date's week. In ISO 8601, a week belongs to the year that its Thursday is in. */
const thursdayOf = (date: number): number => date - isoWeekday(date) + 4;
export const isoYear = (date: number): number => yearOf(thursdayOf(date));
export const isoWeek = (date: number): number => ((dayOfYear(thursdayOf(date)) + 6) / 7) | 0;

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export function isValidDate(year: number, month: number, day: number): boolean {
  return year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

function outsideCalendar(): never {
  return fail(SqlState.VALUE_OUT_OF_RANGE, 'The resulting date is outside the years 1 to 9999.');
}

/** Returns a DATE if it is within the years 1 to 9999, and raises an error otherwise. */
export function checkDate(date: number): number {
  return date >= MIN_DATE && date <= MAX_DATE ? date | 0 : outsideCalendar();
}

/** The same check for a TIMESTAMP. One that fits a `number` is within 286 years of 1970, and so always in range. */
export function checkTimestamp(timestamp: Exact): Exact {
  if (typeof timestamp === 'number') return timestamp;
  const inRange = timestamp >= MIN_DATE * MICROS_PER_DAY && timestamp < (MAX_DATE + 1) * MICROS_PER_DAY;
  return inRange ? timestamp : outsideCalendar();
}

/** Adds months to a date. If the resulting month is too short, as for 31 January + 1, the result is its last day. */
export function addMonths(date: number, months: number): number {
  const civil = civilOf(date);
  const total = (civil >> 9) * 12 + ((civil >> 5) & 15) - 1 + months;
  if (!(total >= 12 && total < 120000)) outsideCalendar();
  const year = (total / 12) | 0;
  const month = total - year * 12 + 1;
  return dateOf(year, month, Math.min(civil & 31, daysInMonth(year, month)));
}

export function addMonthsToTimestamp(timestamp: Exact, months: number): Exact {
  return timestampOf(addMonths(dateOfTimestamp(timestamp), months), microsOfTimestamp(timestamp));
}

/** Rounds a timestamp to `fractionDigits` places of a second, for a TIMESTAMP(p). A half goes to the later time. */
export function roundTimestamp(timestamp: Exact, fractionDigits: number): Exact {
  const unit = POWERS_OF_TEN[6 - fractionDigits];
  const excess = microsOfTimestamp(timestamp) % unit;
  return checkTimestamp(addExact(timestamp, excess * 2 >= unit ? unit - excess : 0 - excess));
}
