// How an INTERVAL is held, and its text. It has three parts that don't convert to each other: months, days and
// microseconds. For comparisons alone, a month counts as 30 days and a day as 24 hours.
//
// A value is a string of four numbers, in digits of six bits from '0' on. The first two are its length by that count, in
// whole days and microseconds, and are its comparison key. The others are its months and its days.

import { SqlState, fail } from './errors.js';
import { divideExact, remainderExact } from './exact.js';
import type { Exact } from './sql-type.js';
import { dateOfTimestamp, microsOfTimestamp, timestampOf } from './timestamps.js';

/** Months and days fit 32 bits, and microseconds 64. */
export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: Exact;
}

export const DAYS_PER_MONTH = 30;
export const MICROS_PER_HOUR = 3600e6;
export const MICROS_PER_MINUTE = 60e6;

const ZERO_DIGIT = 48;
/** The numbers of the key have seven digits, and the others six. */
const KEY_LENGTH = 14;
const DAYS_AT = 20;
const LENGTH = 26;
/** What is added to a signed number, so that its digits sort. */
const KEY_BIAS = 2 ** 41;
const PART_BIAS = 2 ** 31;

const codes = new Array<number>(LENGTH).fill(0);

function writeDigits(value: number, start: number, end: number): void {
  for (let at = end - 1; at >= start; at--) {
    codes[at] = ZERO_DIGIT + (value & 63);
    value = Math.floor(value / 64);
  }
}

function readDigits(value: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) number = number * 64 + (value.charCodeAt(at) - ZERO_DIGIT);
  return number;
}

export function intervalOutOfRange(): never {
  return fail(SqlState.VALUE_OUT_OF_RANGE, 'The resulting INTERVAL is out of range.');
}

/** Whether each part of an interval is within its range. */
export function fitsInterval(months: number, days: number, micros: Exact): boolean {
  const isLong = typeof micros === 'number' || BigInt.asIntN(64, micros) === micros;
  return (months | 0) === months && (days | 0) === days && isLong;
}

/** Makes a value, or raises an error if a part is out of range. */
export function packInterval(months: number, days: number, micros: Exact): string {
  if (!fitsInterval(months, days, micros)) intervalOutOfRange();
  writeDigits(months * DAYS_PER_MONTH + days + dateOfTimestamp(micros) + KEY_BIAS, 0, KEY_LENGTH / 2);
  writeDigits(microsOfTimestamp(micros), KEY_LENGTH / 2, KEY_LENGTH);
  writeDigits(months + PART_BIAS, KEY_LENGTH, DAYS_AT);
  writeDigits(days + PART_BIAS, DAYS_AT, LENGTH);
  return String.fromCharCode(...codes);
}

export function unpackInterval(value: string): Interval {
  const months = (readDigits(value, KEY_LENGTH, DAYS_AT) - PART_BIAS) | 0;
  const days = (readDigits(value, DAYS_AT, LENGTH) - PART_BIAS) | 0;
  const daysOfMicros = readDigits(value, 0, KEY_LENGTH / 2) - KEY_BIAS - months * DAYS_PER_MONTH - days;
  return { months, days, micros: timestampOf(daysOfMicros, readDigits(value, KEY_LENGTH / 2, KEY_LENGTH)) };
}

export const intervalKey = (value: string): string => value.slice(0, KEY_LENGTH);

/** Returns the key of an interval's sum with another, or of their difference if `sign` is -1. */
export function shiftIntervalKey(key: string, offset: string, sign: number): string {
  const half = KEY_LENGTH / 2;
  const micros = readDigits(key, half, KEY_LENGTH) + sign * readDigits(offset, half, KEY_LENGTH);
  writeDigits(
    readDigits(key, 0, half) + sign * (readDigits(offset, 0, half) - KEY_BIAS) + dateOfTimestamp(micros),
    0,
    half,
  );
  writeDigits(microsOfTimestamp(micros), half, KEY_LENGTH);
  return intervalKey(String.fromCharCode(...codes));
}

/** Returns -1, 0 or 1, as an interval compares with zero. */
export function signOfInterval(value: string): number {
  const wholeDays = readDigits(value, 0, KEY_LENGTH / 2) - KEY_BIAS;
  return Math.sign(wholeDays || readDigits(value, KEY_LENGTH / 2, KEY_LENGTH));
}

/** Splits microseconds into hours, minutes and the microseconds that are left. All have the sign of the whole. */
export function clockOf(micros: Exact): { hours: number; minutes: number; micros: number } {
  const inHour = Number(remainderExact(micros, MICROS_PER_HOUR));
  return {
    hours: Number(divideExact(micros, MICROS_PER_HOUR)),
    minutes: (inHour / MICROS_PER_MINUTE) | 0,
    micros: (inHour % MICROS_PER_MINUTE) + 0,
  };
}

const twoDigits = (value: number): string => String(Math.trunc(Math.abs(value))).padStart(2, '0');

function formatClock(total: Exact): string {
  const { hours, minutes, micros } = clockOf(total);
  const fraction = Math.abs(micros % 1e6);
  const digits = fraction === 0 ? '' : `.${String(fraction).padStart(6, '0').replace(/0+$/, '')}`;
  return `${twoDigits(hours)}:${twoDigits(minutes)}:${twoDigits(micros / 1e6)}${digits}`;
}

/** Formats an interval as PostgreSQL does: `1 year 2 mons -3 days +04:05:06.5`. A part after a negative one has a sign. */
export function formatInterval(value: string): string {
  const { months, days, micros } = unpackInterval(value);
  const parts: string[] = [];
  let plus = '';
  const add = (amount: number, unit: string): void => {
    if (amount === 0) return;
    parts.push(`${amount > 0 ? plus : ''}${amount} ${unit}${amount === 1 ? '' : 's'}`);
    plus = amount < 0 ? '+' : '';
  };
  add(Math.trunc(months / 12), 'year');
  add(months % 12, 'mon');
  add(days, 'day');
  if (micros !== 0 || parts.length === 0) parts.push((micros < 0 ? '-' : plus) + formatClock(micros));
  return parts.join(' ');
}
