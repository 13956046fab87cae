// TO_CHAR of a timestamp or an interval. A template is turned once into a list of functions, one for each of its pieces.

import { JULIAN_EPOCH, MONTH_NAMES, civilOf, dayOfYear, isoWeek, isoWeekday, isoYear } from '../../types/calendar.js';
import { SqlState, fail } from '../../types/errors.js';
import { clockOf, DAYS_PER_MONTH, unpackInterval } from '../../types/interval-value.js';
import type { TimeZone } from '../../types/time-zones.js';
import { dateOfTimestamp, microsOfTimestamp } from '../../types/timestamps.js';
import type { Exact } from '../../types/types.js';
import { ordinalSuffix, romanNumeral, splitDatetimeTemplate, WEEKDAY_NAMES, type Piece } from './template.js';

/** A timestamp or an interval, taken apart. An interval's fields may be zero, negative or large, and it has no date. */
export interface Fields {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  /** The microseconds since the start of the minute. */
  readonly micros: number;
  readonly date: number | undefined;
  /** For a TIMESTAMPTZ, the zone in which the other fields are. */
  readonly zone: TimeZone | undefined;
  readonly instant: Exact;
}

export function fieldsOfTimestamp(instant: Exact, zone?: TimeZone): Fields {
  const local = zone ? zone.toLocal(instant) : instant;
  const date = dateOfTimestamp(local);
  const civil = civilOf(date);
  const { hours: hour, minutes: minute, micros } = clockOf(microsOfTimestamp(local));
  return { year: civil >> 9, month: (civil >> 5) & 15, day: civil & 31, hour, minute, micros, date, zone, instant };
}

export function fieldsOfInterval(value: string): Fields {
  const { months, days: day, micros: time } = unpackInterval(value);
  const { hours: hour, minutes: minute, micros } = clockOf(time);
  const year = Math.trunc(months / 12);
  return { year, month: months % 12, day, hour, minute, micros, date: undefined, zone: undefined, instant: 0 };
}

const offsetOf = ({ zone, instant }: Fields): number => zone?.offsetAt(instant) ?? 0;
const secondOf = ({ micros }: Fields): number => Math.trunc(micros / 1e6);
const secondOfDay = (fields: Fields): number => fields.hour * 3600 + fields.minute * 60 + secondOf(fields);
const hourOfHalfDay = ({ hour }: Fields): number => hour % 12 || 12;
const fraction = (digits: number): NumberPattern => [
  digits,
  ({ micros }) => Math.trunc((micros % 1e6) / 10 ** (6 - digits)),
];
const yearDay = ({ date, year, month, day }: Fields): number =>
  date === undefined ? (year * 12 + month) * DAYS_PER_MONTH + day : dayOfYear(date);

/** The digits to which a number is padded, and its value. */
type NumberPattern = readonly [width: number, read: (fields: Fields) => number];

const NUMBERS: Partial<Record<string, NumberPattern>> = {
  HH: [2, hourOfHalfDay],
  HH12: [2, hourOfHalfDay],
  HH24: [2, ({ hour }) => hour],
  MI: [2, ({ minute }) => minute],
  SS: [2, secondOf],
  SSSS: [0, secondOfDay],
  SSSSS: [0, secondOfDay],
  YYYY: [4, ({ year }) => year],
  YYY: [3, ({ year }) => year % 1000],
  YY: [2, ({ year }) => year % 100],
  Y: [1, ({ year }) => year % 10],
  CC: [2, ({ year, date }) => (date === undefined ? Math.trunc(year / 100) : Math.ceil(year / 100))],
  Q: [1, ({ month }) => Math.trunc((month - 1) / 3) + 1],
  MM: [2, ({ month }) => month],
  WW: [2, (fields) => Math.trunc((yearDay(fields) - 1) / 7) + 1],
  W: [1, ({ day }) => Math.trunc((day - 1) / 7) + 1],
  DDD: [3, yearDay],
  DD: [2, ({ day }) => day],
};

/** The numbers that only a date has. */
const DATE_NUMBERS: Partial<Record<string, readonly [width: number, read: (date: number) => number]>> = {
  D: [1, (date) => (isoWeekday(date) % 7) + 1],
  ID: [1, isoWeekday],
  IDDD: [3, (date) => (isoWeek(date) - 1) * 7 + isoWeekday(date)],
  IW: [2, isoWeek],
  IYYY: [4, isoYear],
  IYY: [3, (date) => isoYear(date) % 1000],
  IY: [2, (date) => isoYear(date) % 100],
  I: [1, (date) => isoYear(date) % 10],
  J: [1, (date) => date + JULIAN_EPOCH],
};

const padded = (value: number, width: number): string =>
  (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(width, '0');
const offsetHours = (offset: number, width: number): string =>
  (offset < 0 ? '-' : '+') + padded(Math.floor(Math.abs(offset) / 3600), width);
const offsetMinutes = (offset: number): string => padded(Math.floor(Math.abs(offset) / 60) % 60, 2);
const weekdayName = ({ date }: Fields): string => WEEKDAY_NAMES[isoWeekday(date!) % 7];

/** The words that only a date has, each with the length to which it is padded. */
const DATE_WORDS: Partial<Record<string, readonly [width: number, read: (fields: Fields) => string]>> = {
  MONTH: [9, ({ month }) => MONTH_NAMES[month - 1]],
  MON: [0, ({ month }) => MONTH_NAMES[month - 1].slice(0, 3)],
  DAY: [9, weekdayName],
  DY: [0, (fields) => weekdayName(fields).slice(0, 3)],
  AD: [0, () => 'AD'],
  BC: [0, () => 'AD'],
  'A.D.': [0, () => 'A.D.'],
  'B.C.': [0, () => 'A.D.'],
  TZ: [0, ({ zone, instant }) => zone?.abbreviationAt(instant) ?? ''],
  TZH: [0, (fields) => offsetHours(offsetOf(fields), 2)],
  TZM: [0, (fields) => offsetMinutes(offsetOf(fields))],
};

type Writer = (fields: Fields) => string;

function numberWriter({ pattern, isCompact }: Piece): Writer | undefined {
  const ofDate = DATE_NUMBERS[pattern];
  if (ofDate) return ({ date }) => padded(ofDate[1](date!), isCompact ? 0 : ofDate[0]);
  if (pattern === 'Y,YYY') return ({ year }) => `${Math.trunc(year / 1000)},${padded(year % 1000, 3)}`;
  const digits = /^FF\d$/.test(pattern) ? Number(pattern[2]) : { MS: 3, US: 6 }[pattern];
  const [width, read] = digits ? fraction(digits) : (NUMBERS[pattern] ?? []);
  // A fraction keeps its leading zeros in spite of FM.
  return read && ((fields) => padded(read(fields), isCompact && !digits ? 0 : width!));
}

function wordWriter({ pattern, isCompact }: Piece): Writer {
  const ofDate = DATE_WORDS[pattern];
  if (ofDate) return (fields) => ofDate[1](fields).padEnd(isCompact ? 0 : ofDate[0]);
  switch (pattern) {
    case 'FX':
      return () => '';
    case 'RM':
      return ({ month, year }) =>
        month === 0 && year === 0 ? '' : romanNumeral(((month + 11) % 12) + 1).padEnd(isCompact ? 0 : 4);
    case 'OF':
      return (fields) => {
        const offset = offsetOf(fields);
        return offsetHours(offset, isCompact ? 0 : 2) + (offset % 3600 === 0 ? '' : `:${offsetMinutes(offset)}`);
      };
    default: {
      const [morning, afternoon] = pattern.includes('.') ? ['A.M.', 'P.M.'] : ['AM', 'PM'];
      return ({ hour }) => (hour % 24 >= 12 ? afternoon : morning);
    }
  }
}

function writerOf(piece: Piece, isInterval: boolean): Writer {
  const { pattern, text, ordinal } = piece;
  if (pattern === '') return () => text;
  if (isInterval && (DATE_NUMBERS[pattern] || DATE_WORDS[pattern] || pattern === 'OF'))
    fail(SqlState.INVALID_DATETIME_FORMAT, `An INTERVAL has no date, and so nothing for the pattern ${text}.`);
  const number = numberWriter(piece);
  if (number) {
    if (!ordinal) return number;
    return (fields) => number(fields) + ordinalSuffix(number(fields), ordinal);
  }
  const word = wordWriter(piece);
  if (text === pattern) return (fields) => word(fields).toUpperCase();
  return text === pattern.toLowerCase() ? (fields) => word(fields).toLowerCase() : word;
}

/** Compiles a template. As in PostgreSQL, an empty one gives NULL. */
export function datetimeWriter(template: string, isInterval: boolean): (fields: Fields) => string | null {
  if (template === '') return () => null;
  const writers = splitDatetimeTemplate(template).map((piece) => writerOf(piece, isInterval));
  return (fields) => {
    let text = '';
    for (const write of writers) text += write(fields);
    return text;
  };
}
