// Parses dates, times and timestamps from text, for literals, casts and parameters. It accepts the ISO, US, European
// and IBM formats that Derby does. The usual format is read by character position, for speed, and the others by regular
// expression. For invalid text, a `read…` function returns `undefined`, and a `parse…` function raises an error.

import { MAX_DATE, MIN_DATE, dateOf, isValidDate, isoWeekday, isoYear, yearOf } from './calendar.js';
import { SqlState, fail } from './errors.js';
import type { Exact } from './sql-type.js';
import { quote } from './text.js';
import { MICROS_PER_DAY, dateOfTimestamp, timeOfTimestamp, timestampOf } from './timestamps.js';

const ISO_DATE = /^(\d{4})-(\d\d?)-(\d\d?)$/;
const US_DATE = /^(\d\d?)\/(\d\d?)\/(\d{4})$/;
const EUROPEAN_DATE = /^(\d\d?)\.(\d\d?)\.(\d{4})$/;
const TIME = /^(\d\d?)([:.])(\d\d)(?:\2(\d\d))?$/;
const US_TIME = /^(\d\d?)(?::(\d\d))? ?([AP])M$/i;
const IBM_TIMESTAMP = /^(\d{4}-\d\d?-\d\d?)-(\d\d?)\.(\d\d)\.(\d\d)(?:\.(\d{0,9}))?$/;
const ISO_TIMESTAMP =
  /^(\d{4}-\d\d?-\d\d?)[ T](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{0,9}))?)? ?(?:Z|([+-]\d\d)(?::?(\d\d))?)?$/i;
/** The rest of ISO 8601: `20240229T1305`, week dates (`2024-W09-4`), ordinal dates (`2024-060`) and a bare hour. */
const RARE_ISO_TIMESTAMP =
  /^([\dW-]{7,10})(?:T(\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/;
const RARE_ISO_DATE = /^(\d{4})-?(?:(\d\d)-?(\d\d)|(\d{3})|W(\d\d)-?([1-7]))$/;

const SPACE = 32;
const DASH = 45;
const POINT = 46;
const COLON = 58;

/** The number from offset `start` to `end`, or NaN if any character there is not a digit. */
function digitsAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (!(digit >= 0 && digit <= 9)) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** The DATE for a year, month and day, or `undefined` if there is no such day. */
export function validDate(year: number, month: number, day: number): number | undefined {
  return isValidDate(year, month, day) ? dateOf(year, month, day) : undefined;
}

/** The DATE for a day of a year, counted from 1, or `undefined` if the year has no such day. */
export function ordinalDate(year: number, day: number): number | undefined {
  const date = dateOf(year, 1, day);
  return year >= 1 && yearOf(date) === year ? date : undefined;
}

/** The seconds since midnight for a time of day, or `undefined` if it is invalid. 24:00:00 is allowed. */
export function validSeconds(hour: number, minute: number, second: number): number | undefined {
  const seconds = hour * 3600 + minute * 60 + second;
  return minute < 60 && second < 60 && seconds <= 86400 ? seconds : undefined;
}

/** Reads `yyyy-mm-dd` at the start of the text. */
function leadingDate(text: string): number | undefined {
  if (text.charCodeAt(4) !== DASH || text.charCodeAt(7) !== DASH) return undefined;
  return validDate(digitsAt(text, 0, 4), digitsAt(text, 5, 7), digitsAt(text, 8, 10));
}

/** Reads `hh:mm:ss` at an offset. */
function clockAt(text: string, at: number): number | undefined {
  if (text.charCodeAt(at + 2) !== COLON || text.charCodeAt(at + 5) !== COLON) return undefined;
  return validSeconds(digitsAt(text, at, at + 2), digitsAt(text, at + 3, at + 5), digitsAt(text, at + 6, at + 8));
}

/** Reads a date that has no time of day. */
function readBareDate(text: string): number | undefined {
  const iso = ISO_DATE.exec(text);
  if (iso) return validDate(+iso[1], +iso[2], +iso[3]);
  const us = US_DATE.exec(text);
  if (us) return validDate(+us[3], +us[1], +us[2]);
  const european = EUROPEAN_DATE.exec(text);
  return european ? validDate(+european[3], +european[2], +european[1]) : undefined;
}

/** Whether a time that has a time zone offset is converted to UTC, or is taken as the clock in that zone shows it. */
type Zone = 'UTC' | 'as written';

/**
 * Adds the time of day in `match` to a date. The groups from 2 on are the hour, minute, second and fraction, then the
 * signed hours and the minutes of the time zone offset.
 */
function withTimeOfDay(date: number | undefined, match: RegExpExecArray, zone: Zone): Exact | undefined {
  const [, , hour = '0', minute = '0', second = '0', fraction = '', zoneHours = '+0', zoneMinutes = '0'] = match;
  const seconds = validSeconds(+hour, +minute, +second);
  if (date === undefined || seconds === undefined || Math.abs(+zoneHours) > 23 || +zoneMinutes > 59) return undefined;
  const micros = seconds * 1e6 + Number(fraction.slice(0, 6).padEnd(6, '0'));
  if (micros > MICROS_PER_DAY) return undefined;
  const offset = +zoneHours * 60 + (zoneHours[0] === '-' ? -zoneMinutes : +zoneMinutes);
  const timestamp = timestampOf(date, zone === 'UTC' ? micros - offset * 60e6 : micros);
  const day = dateOfTimestamp(timestamp);
  return day >= MIN_DATE && day <= MAX_DATE ? timestamp : undefined;
}

/** Reads a timestamp that includes a time of day. */
function readDateAndTime(text: string, zone: Zone): Exact | undefined {
  const { length } = text;
  // The fast path reads `yyyy-mm-dd hh:mm:ss`, which has 19 characters, and a fraction of up to six digits.
  if (length === 19 || (length > 20 && length <= 26 && text.charCodeAt(19) === POINT)) {
    const date = leadingDate(text);
    const seconds = clockAt(text, 11);
    const fraction = length === 19 ? 0 : digitsAt(text, 20, length) * 10 ** (26 - length);
    if (
      date !== undefined &&
      text.charCodeAt(10) === SPACE &&
      seconds !== undefined &&
      seconds < 86400 &&
      fraction >= 0
    ) {
      return timestampOf(date, seconds * 1e6 + fraction);
    }
  }
  const trimmed = text.trim();
  const match = ISO_TIMESTAMP.exec(trimmed) ?? IBM_TIMESTAMP.exec(trimmed);
  return match ? withTimeOfDay(readBareDate(match[1]), match, zone) : undefined;
}

/** Reads a date, or takes the date of a timestamp as it is written, whatever its offset. */
export function readDate(text: string): number | undefined {
  const date = (text.length === 10 ? leadingDate(text) : undefined) ?? readBareDate(text.trim());
  if (date !== undefined) return date;
  const timestamp = readDateAndTime(text, 'as written');
  return timestamp === undefined ? undefined : dateOfTimestamp(timestamp);
}

/** Reads a time, or takes the time of a timestamp as it is written, whatever its offset. */
export function readTime(text: string): number | undefined {
  const seconds = (text.length === 8 ? clockAt(text, 0) : undefined) ?? readBareTime(text.trim());
  if (seconds !== undefined) return seconds % 86400;
  const timestamp = readDateAndTime(text, 'as written');
  return timestamp === undefined ? undefined : timeOfTimestamp(timestamp);
}

/** Reads a time that has no date, such as `13:05`, `13.05.00` or `1:05 PM`. */
function readBareTime(text: string): number | undefined {
  let match = TIME.exec(text);
  if (match) return validSeconds(+match[1], +match[3], +(match[4] ?? 0));
  match = US_TIME.exec(text);
  if (!match) return undefined;
  const hour = +match[1];
  const minute = +(match[2] ?? 0);
  const afternoon = match[3].toUpperCase() === 'P';
  if (hour > 12 || (hour === 0 && (afternoon || minute > 0))) return undefined;
  return validSeconds((hour % 12) + (afternoon ? 12 : 0), minute, 0);
}

/** Reads a timestamp. A date alone stands for midnight at its start. */
export function readTimestamp(text: string): Exact | undefined {
  const timestamp = readDateAndTime(text, 'UTC');
  if (timestamp !== undefined) return timestamp;
  const date = readBareDate(text.trim());
  return date === undefined ? undefined : timestampOf(date, 0);
}

/** Like `readTimestamp`, but also accepts the ISO 8601 formats that SQL lacks. Parameters are read with this. */
export function readIsoTimestamp(text: string): Exact | undefined {
  const timestamp = readTimestamp(text);
  if (timestamp !== undefined) return timestamp;
  const match = RARE_ISO_TIMESTAMP.exec(text);
  return match ? withTimeOfDay(readRareIsoDate(match[1]), match, 'UTC') : undefined;
}

function readRareIsoDate(text: string): number | undefined {
  const match = RARE_ISO_DATE.exec(text);
  if (!match) return undefined;
  const [, year, month, day, ordinal, week, weekday] = match;
  if (month) return validDate(+year, +month, +day);
  if (ordinal) return ordinalDate(+year, +ordinal);
  // 4 January is always in week 1.
  const inFirstWeek = dateOf(+year, 1, 4);
  const date = inFirstWeek - isoWeekday(inFirstWeek) + (+week - 1) * 7 + +weekday;
  return isoYear(date) === +year ? date : undefined;
}

export function parseDate(text: string): number {
  return readDate(text) ?? fail(SqlState.INVALID_DATETIME_FORMAT, `${quote(text)} is not a valid DATE.`);
}

export function parseTime(text: string): number {
  return readTime(text) ?? fail(SqlState.INVALID_DATETIME_FORMAT, `${quote(text)} is not a valid TIME.`);
}

export function parseTimestamp(text: string): Exact {
  return readTimestamp(text) ?? fail(SqlState.INVALID_DATETIME_FORMAT, `${quote(text)} is not a valid TIMESTAMP.`);
}
