// Formats DATE, TIME and TIMESTAMP values as text, such as `2024-02-29 13:05:00.25`. Every datetime in a query's result
// passes through here, so the strings are built directly from character codes.

import { civilOf } from './calendar.js';
import type { Exact } from './sql-type.js';
import { dateOfTimestamp, microsOfTimestamp } from './timestamps.js';

const DASH = 45;
const COLON = 58;
/** The character code of the first digit of a number below 100. `ones` gives that of the second. */
const tens = (value: number): number => 48 + ((value / 10) | 0);
const ones = (value: number): number => 48 + (value % 10);

// A direct-mapped cache of formatted dates. It nearly always hits, since a column's dates tend to span few years.
const CACHE_SIZE = 4096;
const cachedDates = new Int32Array(CACHE_SIZE).fill(0x7fffffff);
const cachedTexts = new Array<string>(CACHE_SIZE).fill('');

/** Formats a DATE as `yyyy-mm-dd`. */
export function formatDate(date: number): string {
  const slot = date & (CACHE_SIZE - 1);
  if (cachedDates[slot] !== date) {
    cachedDates[slot] = date;
    cachedTexts[slot] = formatCivil(civilOf(date));
  }
  return cachedTexts[slot];
}

function formatCivil(civil: number): string {
  const century = ((civil >> 9) / 100) | 0;
  const year = (civil >> 9) % 100;
  const month = (civil >> 5) & 15;
  const day = civil & 31;
  // prettier-ignore
  return String.fromCharCode(
    tens(century), ones(century), tens(year), ones(year), DASH, tens(month), ones(month), DASH, tens(day), ones(day),
  );
}

/** Formats a TIME as `hh:mm:ss`. */
export function formatTime(time: number): string {
  const hour = (time / 3600) | 0;
  const minute = ((time / 60) | 0) % 60;
  const second = time % 60;
  // prettier-ignore
  return String.fromCharCode(
    tens(hour), ones(hour), COLON, tens(minute), ones(minute), COLON, tens(second), ones(second),
  );
}

/** Formats a TIMESTAMP as the API returns it. The fraction has no trailing zeros, and is left out if it is zero. */
export function formatTimestamp(timestamp: Exact): string {
  const micros = microsOfTimestamp(timestamp);
  const time = (micros / 1e6) | 0;
  const text = `${formatDate(dateOfTimestamp(timestamp))} ${formatTime(time)}`;
  let fraction = (micros - time * 1e6) | 0;
  if (fraction === 0) return text;
  // Adding a million preserves the fraction's leading zeros: 50 becomes 1000050, and the 1 is sliced off below.
  fraction += 1_000_000;
  while (fraction % 10 === 0) fraction = (fraction / 10) | 0;
  return `${text}.${`${fraction}`.slice(1)}`;
}

/** A TIMESTAMP cast to a string always has a fraction, as in Derby. */
export function timestampToText(timestamp: Exact): string {
  const text = formatTimestamp(timestamp);
  return text.length === 19 ? `${text}.0` : text;
}
