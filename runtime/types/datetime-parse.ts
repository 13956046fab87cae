import { MAX_DATE, MIN_DATE, dateOf, isValidDate, isoWeekday, isoYear, yearOf } from './calendar.js';
import { SqlState, fail } from './errors.js';
import type { Exact } from './sql-type.js';
import { quote } from './text.js';
import { MICROS_PER_DAY, dateOfTimestamp, timeOfTimestamp, timestampOf } from './timestamps.js';

// Each `read` function returns `undefined` for a wrong spelling or an impossible value. The usual spelling is read
// by position, and the others by pattern.

const ISO_DATE = /^(\d{4})-(\d\d?)-(\d\d?)$/;
const US_DATE = /^(\d\d?)\/(\d\d?)\/(\d{4})$/;
const EUROPEAN_DATE = /^(\d\d?)\.(\d\d?)\.(\d{4})$/;
const TIME = /^(\d\d?)([:.])(\d\d)(?:\2(\d\d))?$/;
const US_TIME = /^(\d\d?)(?::(\d\d))? ?([AP])M$/i;
const IBM_TIMESTAMP = /^(\d{4}-\d\d?-\d\d?)-(\d\d?)\.(\d\d)\.(\d\d)(?:\.(\d{0,9}))?$/;
const ISO_TIMESTAMP =
  /^(\d{4}-\d\d?-\d\d?)[ T](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{0,9}))?)? ?(?:Z|([+-]\d\d)(?::?(\d\d))?)?$/i;
/** The rest of ISO 8601: the basic format, week dates, ordinal dates and a bare hour. */
const RARE_ISO_TIMESTAMP =
  /^([\dW-]{7,10})(?:T(\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/;
const RARE_ISO_DATE = /^(\d{4})-?(?:(\d\d)-?(\d\d)|(\d{3})|W(\d\d)-?([1-7]))$/;

/** NaN unless all are digits. */
function digitsAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (!(digit >= 0 && digit <= 9)) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

export function validDate(year: number, month: number, day: number): number | undefined {
  return isValidDate(year, month, day) ? dateOf(year, month, day) : undefined;
}

export function ordinalDate(year: number, day: number): number | undefined {
  const date = dateOf(year, 1, day);
  return year >= 1 && yearOf(date) === year ? date : undefined;
}

/** Allows 24:00:00. */
export function validSeconds(hour: number, minute: number, second: number): number | undefined {
  const seconds = hour * 3600 + minute * 60 + second;
  return minute < 60 && second < 60 && seconds <= 86400 ? seconds : undefined;
}

function leadingDate(text: string): number | undefined {
  if (text.charCodeAt(4) !== 45 || text.charCodeAt(7) !== 45) return undefined;
  return validDate(digitsAt(text, 0, 4), digitsAt(text, 5, 7), digitsAt(text, 8, 10));
}

function clockAt(text: string, at: number): number | undefined {
  if (text.charCodeAt(at + 2) !== 58 || text.charCodeAt(at + 5) !== 58) return undefined;
  return validSeconds(digitsAt(text, at, at + 2), digitsAt(text, at + 3, at + 5), digitsAt(text, at + 6, at + 8));
}

function readBareDate(text: string): number | undefined {
  let match = ISO_DATE.exec(text);
  if (match) return validDate(+match[1], +match[2], +match[3]);
  if ((match = US_DATE.exec(text))) return validDate(+match[3], +match[1], +match[2]);
  if ((match = EUROPEAN_DATE.exec(text))) return validDate(+match[3], +match[2], +match[1]);
  return undefined;
}

/** `match` has, from 2: hour, minute, second, fraction, and the offset's signed hours and its minutes. */
function combine(date: number | undefined, match: RegExpExecArray): Exact | undefined {
  const [, , hour = '0', minute = '0', second = '0', fraction = '', zoneHours = '+0', zoneMinutes = '0'] = match;
  const seconds = validSeconds(+hour, +minute, +second);
  if (date === undefined || seconds === undefined || Math.abs(+zoneHours) > 23 || +zoneMinutes > 59) return undefined;
  const micros = seconds * 1e6 + Number(fraction.slice(0, 6).padEnd(6, '0'));
  if (micros > MICROS_PER_DAY) return undefined;
  const offset = +zoneHours * 60 + (zoneHours[0] === '-' ? -zoneMinutes : +zoneMinutes);
  const timestamp = timestampOf(date, micros - offset * 60e6);
  const day = dateOfTimestamp(timestamp);
  return day >= MIN_DATE && day <= MAX_DATE ? timestamp : undefined;
}

/** A timestamp that has its time of day. */
function readDateAndTime(text: string): Exact | undefined {
  const { length } = text;
  if (length === 19 || (length > 20 && length <= 26 && text.charCodeAt(19) === 46)) {
    const date = leadingDate(text);
    const seconds = clockAt(text, 11);
    const fraction = length === 19 ? 0 : digitsAt(text, 20, length) * 10 ** (26 - length);
    if (date !== undefined && text.charCodeAt(10) === 32 && seconds !== undefined && seconds < 86400 && fraction >= 0) {
      return timestampOf(date, seconds * 1e6 + fraction);
    }
  }
  const trimmed = text.trim();
  const match = ISO_TIMESTAMP.exec(trimmed) ?? IBM_TIMESTAMP.exec(trimmed);
  return match ? combine(readBareDate(match[1]), match) : undefined;
}

export function readDate(text: string): number | undefined {
  const date = (text.length === 10 ? leadingDate(text) : undefined) ?? readBareDate(text.trim());
  if (date !== undefined) return date;
  const timestamp = readDateAndTime(text);
  return timestamp === undefined ? undefined : dateOfTimestamp(timestamp);
}

export function readTime(text: string): number | undefined {
  const seconds = (text.length === 8 ? clockAt(text, 0) : undefined) ?? readBareTime(text.trim());
  if (seconds !== undefined) return seconds % 86400;
  const timestamp = readDateAndTime(text);
  return timestamp === undefined ? undefined : timeOfTimestamp(timestamp);
}

function readBareTime(text: string): number | undefined {
  let match = TIME.exec(text);
  if (match) return validSeconds(+match[1], +match[3], +(match[4] ?? 0));
  if (!(match = US_TIME.exec(text))) return undefined;
  const hour = +match[1];
  const minute = +(match[2] ?? 0);
  const afternoon = match[3].toUpperCase() === 'P';
  if (hour > 12 || (hour === 0 && (afternoon || minute > 0))) return undefined;
  return validSeconds((hour % 12) + (afternoon ? 12 : 0), minute, 0);
}

/** A date alone means its midnight. */
export function readTimestamp(text: string): Exact | undefined {
  const timestamp = readDateAndTime(text);
  if (timestamp !== undefined) return timestamp;
  const date = readBareDate(text.trim());
  return date === undefined ? undefined : timestampOf(date, 0);
}

/** Also the spellings of ISO 8601 that SQL lacks. */
export function readIsoTimestamp(text: string): Exact | undefined {
  const timestamp = readTimestamp(text);
  if (timestamp !== undefined) return timestamp;
  const match = RARE_ISO_TIMESTAMP.exec(text);
  return match ? combine(readRareIsoDate(match[1]), match) : undefined;
}

function readRareIsoDate(text: string): number | undefined {
  const match = RARE_ISO_DATE.exec(text);
  if (!match) return undefined;
  const [, year, month, day, ordinal, week, weekday] = match;
  if (month) return validDate(+year, +month, +day);
  if (ordinal) return ordinalDate(+year, +ordinal);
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
