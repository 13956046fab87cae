// TO_DATE and TO_TIMESTAMP of a text: reads its fields by a template, as leniently as PostgreSQL does, and puts them together.

import { checkDate, isoWeekday, JULIAN_EPOCH, MONTH_NAMES, roundTimestamp } from '../../types/calendar.js';
import { ordinalDate, validDate } from '../../types/datetime-parse.js';
import { SqlState, fail } from '../../types/errors.js';
import { quote } from '../../types/text.js';
import { zoneAtOffset, type TimeZone } from '../../types/time-zones.js';
import { timestampOf } from '../../types/timestamps.js';
import type { Exact } from '../../types/types.js';
import { romanNumeral, WEEKDAY_NAMES, type Piece } from './template.js';

// prettier-ignore
type Field =
  | 'year' | 'century' | 'month' | 'day' | 'yearDay' | 'week' | 'monthWeek' | 'weekday' | 'julian' | 'ignored'
  | 'hour' | 'minute' | 'second' | 'daySecond' | 'millis' | 'micros' | 'isAfternoon' | 'isBeforeChrist'
  | 'offsetHours' | 'offsetMinutes';

/** The field that each numeric pattern sets, and its digits. */
// prettier-ignore
const NUMBERS: Partial<Record<string, readonly [Field, number]>> = {
  YYYY: ['year', 4], YYY: ['year', 3], YY: ['year', 2], Y: ['year', 1], CC: ['century', 2], Q: ['ignored', 1],
  IYYY: ['year', 4], IYY: ['year', 3], IY: ['year', 2], I: ['year', 1], IW: ['week', 2], ID: ['weekday', 1],
  IDDD: ['yearDay', 3], MM: ['month', 2], WW: ['week', 2], W: ['monthWeek', 1], DDD: ['yearDay', 3], DD: ['day', 2],
  D: ['weekday', 1], J: ['julian', 1], HH: ['hour', 2], HH12: ['hour', 2], HH24: ['hour', 2], MI: ['minute', 2],
  SS: ['second', 2], SSSS: ['daySecond', 4], SSSSS: ['daySecond', 5], MS: ['millis', 3], US: ['micros', 6],
  FF1: ['micros', 1], FF2: ['micros', 2], FF3: ['micros', 3], FF4: ['micros', 4], FF5: ['micros', 5], FF6: ['micros', 6],
  TZH: ['offsetHours', 2], TZM: ['offsetMinutes', 2],
};

const GREGORIAN_PATTERN = /^(?:Y.*|MM|MON.*|RM|WW?|D{1,3})$/;
const isBlank = (character: string | undefined): boolean => character !== undefined && character.trim() === '';
const isSeparator = (character: string): boolean => /^[^\dA-Za-z\u007f-\uffff]$/.test(character);

/** The field that a word sets, the words, and the value of the first of them. */
function wordsOf(pattern: string): readonly [Field, readonly string[], number] | undefined {
  const short = (name: string): string => name.slice(0, 3);
  if (pattern === 'MONTH' || pattern === 'MON')
    return ['month', pattern === 'MON' ? MONTH_NAMES.map(short) : MONTH_NAMES, 1];
  if (pattern === 'DAY' || pattern === 'DY')
    return ['weekday', pattern === 'DY' ? WEEKDAY_NAMES.map(short) : WEEKDAY_NAMES, 1];
  if (pattern === 'RM') return ['month', MONTH_NAMES.map((_, at) => romanNumeral(at + 1)), 1];
  if (pattern === 'AM' || pattern === 'PM') return ['isAfternoon', ['AM', 'PM'], 0];
  if (pattern === 'A.M.' || pattern === 'P.M.') return ['isAfternoon', ['A.M.', 'P.M.'], 0];
  if (pattern === 'AD' || pattern === 'BC') return ['isBeforeChrist', ['AD', 'BC'], 0];
  return pattern === 'A.D.' || pattern === 'B.C.' ? ['isBeforeChrist', ['A.D.', 'B.C.'], 0] : undefined;
}

/** Completes a year of fewer than four digits to the one nearest 2020. */
function nearYear(year: number): number {
  if (year >= 70 && year < 100) return year + 1900;
  if (year < 520) return year + 2000;
  return year < 1000 ? year + 1000 : year;
}

/** The reading of one text by a template. */
export class DatetimeReader {
  private readonly fields: Partial<Record<Field, number>> = {};
  private at = 0;
  /** How many more blanks have been skipped than the template has asked for. */
  private spareBlanks = 0;
  /** Set by FX, after which each character of the template stands for one of the text. */
  private isFixed = false;
  private isIso: boolean | undefined;
  private hasTwelveHours = false;
  private hasShortYear = false;
  private fractionDigits = 6;
  private offsetSign = '';

  constructor(
    private readonly text: string,
    pieces: readonly Piece[],
  ) {
    for (let index = 0; index < pieces.length && this.at < text.length; index++) {
      const piece = pieces[index];
      if (piece.pattern === 'FX') this.isFixed = true;
      else if (piece.pattern !== '' || index === 0) this.skipBlanks();
      if (piece.pattern === '') this.skipText(piece);
      else if (piece.pattern !== 'FX') this.readPattern(piece, pieces[index + 1]);
    }
  }

  date(): number {
    const { month, day, monthWeek, week, weekday, julian, isBeforeChrist } = this.fields;
    if (isBeforeChrist) fail(SqlState.FEATURE_NOT_SUPPORTED, `The date ${quote(this.text)} is before the year 1.`);
    if (julian) return checkDate(julian - JULIAN_EPOCH);
    const year = this.year();
    const yearDay = week ? (week - 1) * 7 + 1 : this.fields.yearDay;
    if (this.isIso && yearDay) {
      // 4 January is always in week 1. `weekday` counts from Sunday.
      const inFirstWeek = validDate(year, 1, 4) ?? this.outOfRange();
      return checkDate(inFirstWeek - isoWeekday(inFirstWeek) + yearDay + (week && weekday ? (weekday + 5) % 7 : 0));
    }
    if (yearDay && !(month && day)) return (year <= 9999 ? ordinalDate(year, yearDay) : undefined) ?? this.outOfRange();
    return validDate(year, month || 1, monthWeek ? (monthWeek - 1) * 7 + 1 : day || 1) ?? this.outOfRange();
  }

  /** The microseconds since midnight. */
  time(): number {
    const { daySecond = 0, isAfternoon, millis = 0, micros = 0 } = this.fields;
    const { minute = Math.floor(daySecond / 60) % 60, second = daySecond % 60 } = this.fields;
    let { hour = Math.floor(daySecond / 3600) } = this.fields;
    if (this.hasTwelveHours) {
      if (hour < 1 || hour > 12) this.refuse(`the hour ${hour} is not on the 12-hour clock. Use HH24`);
      hour = (hour % 12) + (isAfternoon ? 12 : 0);
    }
    const fraction = millis * 1000 + micros;
    if (Math.min(hour, minute, second, fraction) < 0 || hour > 23 || minute > 59 || second > 59 || fraction >= 1e6)
      this.outOfRange();
    return (hour * 3600 + minute * 60 + second) * 1e6 + fraction;
  }

  /** The instant, in `zone` unless the text has an offset. */
  instant(zone: TimeZone): Exact {
    const { offsetHours = 0, offsetMinutes = 0 } = this.fields;
    if (offsetHours < 0 || offsetHours > 15 || offsetMinutes < 0 || offsetMinutes > 59) this.outOfRange();
    const offset = offsetHours * 3600 + offsetMinutes * 60;
    const own = this.offsetSign ? zoneAtOffset(this.offsetSign === '-' ? 0 - offset : offset) : zone;
    return roundTimestamp(own.toInstant(timestampOf(this.date(), this.time())), this.fractionDigits);
  }

  private year(): number {
    const { year, century } = this.fields;
    if (!century) return year || 1;
    if (!year) return (century - 1) * 100 + 1;
    return this.hasShortYear ? (century - 1) * 100 + (year % 100 || 100) : year;
  }

  private skipBlanks(): void {
    for (; !this.isFixed && isBlank(this.text[this.at]); this.at++) this.spareBlanks++;
  }

  /** A separator in the template skips one in the text, if there is one. Other text skips any character. */
  private skipText({ text, isQuoted }: Piece): void {
    if (this.isFixed) this.at++;
    else if (!isQuoted && isSeparator(text)) {
      if (isSeparator(this.text[this.at] ?? '')) this.at++;
      else this.spareBlanks--;
    } else if (this.spareBlanks > 0) this.spareBlanks--;
    else this.at += (this.text.codePointAt(this.at) ?? 0) > 0xffff ? 2 : 1;
  }

  private readPattern(piece: Piece, next: Piece | undefined): void {
    const { pattern } = piece;
    const isIso = pattern.startsWith('I');
    if (isIso || GREGORIAN_PATTERN.test(pattern)) {
      if (this.isIso === !isIso) this.refuse('the template mixes ISO weeks with months or calendar years');
      this.isIso = isIso;
    }
    this.hasTwelveHours ||= /^(?:HH|HH12|[AP]\.?M\.?)$/.test(pattern);
    const words = wordsOf(pattern);
    if (words) this.readWord(piece, ...words);
    else if (pattern === 'Y,YYY') this.set('year', Number(this.take(/\d+,\d{3}/y, piece).replace(',', '')), piece);
    else if (NUMBERS[pattern]) this.readNumber(piece, next);
    else fail(SqlState.FEATURE_NOT_SUPPORTED, `The pattern ${piece.text} is only for TO_CHAR. Use TZH and TZM.`);
    if (piece.ordinal) this.at += 2;
    this.spareBlanks = 0;
    this.skipBlanks();
  }

  private readWord(piece: Piece, field: Field, words: readonly string[], first: number): void {
    let found = -1;
    words.forEach((word, index) => {
      const matches = this.text.slice(this.at, this.at + word.length).toUpperCase() === word.toUpperCase();
      if (matches && (found < 0 || word.length > words[found].length)) found = index;
    });
    if (found < 0) this.mismatch(piece);
    this.at += words[found].length;
    this.set(field, first + found, piece);
  }

  /** A number takes all the digits that there are, unless another follows it directly in the template. */
  private readNumber(piece: Piece, next: Piece | undefined): void {
    const { pattern } = piece;
    const [field, width] = NUMBERS[pattern]!;
    if (pattern === 'TZH') this.readOffsetSign();
    if (pattern === 'TZM') this.offsetSign ||= '+';
    const precedesDigits = next && (NUMBERS[next.pattern] ?? /^\d|^Y,/.test(next.text));
    const start = this.at;
    if (precedesDigits && !piece.isCompact && !piece.ordinal) {
      this.take(/\s*/y, piece);
      const digits = this.text.slice(this.at, this.at + width);
      if (digits.length < width || !/^[+-]?\d+$/.test(digits)) this.mismatch(piece);
      this.at += width;
    } else {
      this.take(/\s*[+-]?\d+/y, piece);
    }
    const length = this.at - start;
    let value = Number(this.text.slice(start, this.at)) + 0;
    if (Math.abs(value) >= 2 ** 31) this.outOfRange();
    if (field === 'millis' || field === 'micros') value *= 10 ** Math.max(0, (field === 'millis' ? 3 : 6) - length);
    if (pattern.startsWith('FF')) this.fractionDigits = width;
    if (field === 'year') this.hasShortYear = width <= 2;
    if (field === 'year' && width < 4 && length < 4) value = nearYear(value);
    this.set(field, pattern === 'ID' ? (value % 7) + 1 : value, piece);
  }

  /** The minus of an offset may have been skipped as a separator. */
  private readOffsetSign(): void {
    const next = this.text[this.at];
    const isSign = next === '+' || next === '-' || next === ' ';
    const isNegative = isSign ? next === '-' : this.spareBlanks > 0 && this.text[this.at - 1] === '-';
    this.offsetSign = isNegative ? '-' : '+';
    if (isSign) this.at++;
  }

  private take(expected: RegExp, piece: Piece): string {
    expected.lastIndex = this.at;
    const [taken] = expected.exec(this.text) ?? this.mismatch(piece);
    this.at += taken.length;
    return taken;
  }

  private set(field: Field, value: number, piece: Piece): void {
    const earlier = this.fields[field];
    if (earlier && earlier !== value && field !== 'ignored') this.refuse(`${piece.text} contradicts an earlier field`);
    this.fields[field] = value;
  }

  private mismatch(piece: Piece): never {
    return this.refuse(`character ${this.at + 1} does not start a value for ${piece.text}`);
  }

  private refuse(reason: string): never {
    return fail(SqlState.INVALID_DATETIME_FORMAT, `${quote(this.text)} does not fit its template: ${reason}.`);
  }

  private outOfRange(): never {
    return fail(SqlState.INVALID_DATETIME_ARGUMENT, `A field of ${quote(this.text)} is out of range.`);
  }
}
