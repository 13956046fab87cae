// Parses a TIMESTAMP WITH TIME ZONE from text: a date, perhaps a time, and perhaps an offset or the name of a zone. The
// form that drivers and dumps write is tried first. The others are those of a TIMESTAMP, and dates with a month's name.

import { MAX_DATE, MIN_DATE, MONTH_NAMES } from './calendar.js';
import { readDate, readIsoTimestamp, validDate } from './datetime-parse.js';
import { SqlState, fail } from './errors.js';
import { addExact } from './exact.js';
import type { Exact } from './sql-type.js';
import { quote } from './text.js';
import { offsetOf, zoneNamed, type TimeZone } from './time-zones.js';
import { MICROS_PER_DAY, dateOfTimestamp, timestampOf } from './timestamps.js';

const USUAL_FORM = /^(\d{4})-(\d\d)-(\d\d)[ T](\d\d):(\d\d):(\d\d)(\.\d+)?(?:(Z)|([+-])(\d\d)(?::([0-5]\d))?)?$/;
const CLOCK = /(?:^|[\sT])(\d\d?):(\d\d?)(?::(\d\d?)([.,]\d*)?)?(?: ?([AP])M\b)?/i;
const PACKED_CLOCK = /(?<=\d)[ T](\d\d)(\d\d)(\d\d)(\.\d+)?/i;
const OFFSET = /(?: |(?<=^\d{4}-\d\d-\d\d))([+-]) ?(\d\d?)(?::?([0-5]\d)(?::([0-5]\d))?)?(?= |$)/;
const ZONE_NAME = / ([a-z][\w/+:-]*)(?= \d{4}$|$)/i;
const WEEKDAY = /^(?:sun|mon|tue|wed|thu|fri|sat)[a-z]*,? /i;
const NUMERIC_DATE = /^(\d{4})(?:[/.](\d\d?)[/.](\d\d?)|(\d\d)(\d\d))$/;
const MAX_OFFSET_HOURS = 15;
const MAX_LENGTH = 200;

/** The time that a text gives, with its offset or its zone if it has one. */
interface Written {
  readonly local: Exact;
  readonly zone?: number | string;
}

function localTime(date: number | undefined, hour = 0, minute = 0, second = 0, fraction = ''): Exact | undefined {
  const fractionMicros = fraction.length > 1 ? Math.round(Number(`0.${fraction.slice(1)}`) * 1e6) : 0;
  const micros = (hour * 3600 + minute * 60 + second) * 1e6 + fractionMicros;
  // A leap second, and 24:00:00, run on into what follows.
  if (date === undefined || minute > 59 || second > 60 || micros > MICROS_PER_DAY) return undefined;
  return timestampOf(date, micros);
}

function readUsualForm(text: string): Written | undefined {
  const match = USUAL_FORM.exec(text);
  if (!match || Number(match[10]) > MAX_OFFSET_HOURS) return undefined;
  const local = localTime(validDate(+match[1], +match[2], +match[3]), +match[4], +match[5], +match[6], match[7]);
  if (local === undefined) return undefined;
  if (match[9]) return { local, zone: offsetOf(match[9], match[10], match[11]) };
  return { local, zone: match[8] ? 0 : undefined };
}

/** The number of the month that a word names or abbreviates, or 0. */
function monthNamed(word: string): number {
  const lower = word.toLowerCase();
  return word.length < 3 ? 0 : MONTH_NAMES.findIndex((name) => name.toLowerCase().startsWith(lower)) + 1;
}

/** Reads any date that a DATE takes, `2024/02/29`, `20240229`, `February 29, 2024`, `29 Feb 2024` or `2024-Feb-29`. */
function readAnyDate(text: string): number | undefined {
  const numeric = NUMERIC_DATE.exec(text);
  if (numeric) return validDate(+numeric[1], +(numeric[2] ?? numeric[4]), +(numeric[3] ?? numeric[5]));
  const words = text.split(/[ ,]+|[/-]/);
  const month = words.find(monthNamed);
  if (!month) return text.length <= 'yyyy-mm-dd'.length ? readDate(text) : undefined;
  const year = words.find((word) => /^\d{4}$/.test(word));
  const day = words.find((word) => /^\d\d?$/.test(word));
  return words.length === 3 && year && day ? validDate(+year, monthNamed(month), +day) : undefined;
}

/** Takes the time and the zone out of a text, wherever they are, and reads what is left as a date. */
function readFreeForm(text: string): Written | undefined {
  let rest = text.replace(/\s+/g, ' ').replace(WEEKDAY, '');
  const take = (match: RegExpExecArray): void => {
    rest = `${rest.slice(0, match.index)} ${rest.slice(match.index + match[0].length).trim()}`.trim();
  };
  const clock = CLOCK.exec(rest) ?? PACKED_CLOCK.exec(rest);
  if (clock) take(clock);
  else rest = rest.replace(/(?<=\d)Z$/i, ' Z');
  let zone: Written['zone'];
  const offset = OFFSET.exec(rest);
  const name = ZONE_NAME.exec(rest);
  if (offset) {
    if (Number(offset[2]) > MAX_OFFSET_HOURS) return undefined;
    zone = offsetOf(offset[1], offset[2], offset[3], offset[4]);
    take(offset);
  } else if (name && !monthNamed(name[1])) {
    zone = name[1];
    take(name);
  }
  const [, hours = '0', minutes = '0', seconds = '0', fraction, half] = clock ?? [];
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'P' ? 12 : 0) : Number(hours);
  const local = localTime(readAnyDate(rest), hour, +minutes, +seconds, fraction);
  return local === undefined ? undefined : { local, zone };
}

/** Reads IBM's form and the rare ones of ISO 8601, for which `readIsoTimestamp` applies any offset itself. */
function readRareForm(text: string): Written | undefined {
  const local = /[ :]/.test(text) && !text.includes('W') ? undefined : readIsoTimestamp(text);
  return local === undefined ? undefined : { local, zone: /T.*[Z+-]/.test(text) ? 0 : undefined };
}

function readWritten(text: string): Written | undefined {
  const usual = readUsualForm(text);
  if (usual) return usual;
  const trimmed = text.trim();
  if (trimmed.length > MAX_LENGTH) return undefined;
  if (/^(?:[+-]?infinity|now|today|tomorrow|yesterday)$|\d BC$/i.test(trimmed)) {
    const advice = /^[nty]/i.test(trimmed) ? 'Write CURRENT_TIMESTAMP or CURRENT_DATE' : 'Years run from 1 to 9999';
    fail(SqlState.FEATURE_NOT_SUPPORTED, `The timestamp ${quote(text)} is not supported. ${advice}.`);
  }
  return /^epoch$/i.test(trimmed) ? { local: 0, zone: 0 } : (readFreeForm(trimmed) ?? readRareForm(trimmed));
}

/** Whether a valid text means the same instant in every session. */
export const hasOwnZone = (text: string): boolean => readWritten(text)?.zone !== undefined;

/** Reads an instant, in `defaultZone` unless the text has a zone. Returns undefined if it is invalid, but throws for a bad zone. */
export function readInstant(text: string, defaultZone: TimeZone): Exact | undefined {
  const written = readWritten(text);
  if (!written) return undefined;
  const { local, zone } = written;
  if (typeof zone !== 'number') return (zone === undefined ? defaultZone : zoneNamed(zone)).toInstant(local);
  const instant = addExact(local, 0 - zone * 1e6);
  const date = dateOfTimestamp(instant);
  return date >= MIN_DATE && date <= MAX_DATE ? instant : undefined;
}
