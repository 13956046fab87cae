import { civilOf } from './calendar.js';
import type { Exact } from './sql-type.js';
import { dateOfTimestamp, microsOfTimestamp } from './timestamps.js';

const DASH = 45;
const COLON = 58;
const tens = (value: number): number => 48 + ((value / 10) | 0);
const ones = (value: number): number => 48 + (value % 10);

// A column's dates mostly lie within a few years, so a direct-mapped cache nearly always hits.
const CACHE_SIZE = 4096;
const cachedDates = new Int32Array(CACHE_SIZE).fill(0x7fffffff);
const cachedTexts = new Array<string>(CACHE_SIZE).fill('');

export function formatDate(date: number): string {
  const slot = date & (CACHE_SIZE - 1);
  if (cachedDates[slot] !== date) {
    cachedDates[slot] = date;
    cachedTexts[slot] = spellDate(civilOf(date));
  }
  return cachedTexts[slot];
}

function spellDate(civil: number): string {
  const century = ((civil >> 9) / 100) | 0;
  const year = (civil >> 9) % 100;
  const month = (civil >> 5) & 15;
  const day = civil & 31;
  // prettier-ignore
  return String.fromCharCode(
    tens(century), ones(century), tens(year), ones(year), DASH, tens(month), ones(month), DASH, tens(day), ones(day),
  );
}

export function formatTime(time: number): string {
  const hour = (time / 3600) | 0;
  const minute = ((time / 60) | 0) % 60;
  const second = time % 60;
  // prettier-ignore
  return String.fromCharCode(
    tens(hour), ones(hour), COLON, tens(minute), ones(minute), COLON, tens(second), ones(second),
  );
}

/** Without trailing zeros in the fraction, and without a fraction of zero. */
export function formatTimestamp(timestamp: Exact): string {
  const micros = microsOfTimestamp(timestamp);
  const time = (micros / 1e6) | 0;
  const text = `${formatDate(dateOfTimestamp(timestamp))} ${formatTime(time)}`;
  let fraction = (micros - time * 1e6) | 0;
  if (fraction === 0) return text;
  // The leading 1 keeps the zeros after the point.
  for (fraction += 1_000_000; fraction % 10 === 0;) fraction = (fraction / 10) | 0;
  return `${text}.${`${fraction}`.slice(1)}`;
}

/** A TIMESTAMP cast to a string always has a fraction, as in Derby. */
export function timestampToText(timestamp: Exact): string {
  const text = formatTimestamp(timestamp);
  return text.length === 19 ? `${text}.0` : text;
}
