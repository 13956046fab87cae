// Parses a value of type INTERVAL as PostgreSQL does: `1 year 2 days ago`, SQL's `1-2` and `3 04:05:06`, and ISO 8601's
// `P1Y2M3DT4H`. A fraction of a unit spills into the smaller ones: 1.5 months is a month and 15 days.

import { addExact, multiplyExact, subtractExact, toExact } from './exact.js';
import { DAYS_PER_MONTH, fitsInterval, packInterval } from './interval-value.js';
import { unitName, units } from './intervals.js';
import type { Exact } from './sql-type.js';
import { MICROS_PER_DAY } from './timestamps.js';

/** Why a text is not an interval. */
export interface IntervalFault {
  readonly reason: string;
}

/** Rounds to the nearest integer, and a half to the even one, as C's `rint` does. */
export function roundToEven(value: number): number {
  const rounded = Math.round(value);
  return (rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded) + 0;
}

/** The sum of the amounts that have been read so far. */
class Total {
  months = 0;
  days = 0;
  micros: Exact = 0;
  hasOverflowed = false;

  /** Adds an amount such as `-1.5` of a unit. */
  add(amount: string, name: string): void {
    const [, sign, digits, decimals] = /^([+-]?)(\d*)(.*)$/.exec(amount)!;
    const whole = toExact(BigInt(sign + (digits || '0')));
    const fraction = Number(`${sign}0${decimals}`);
    const unit = units.get(name)!;
    if (name === 'MONTH') {
      this.months += Number(whole);
      this.addDays(fraction * DAYS_PER_MONTH);
    } else if (unit.months > 0) {
      this.months += Number(whole) * unit.months + roundToEven(fraction * unit.months);
    } else if (unit.micros >= MICROS_PER_DAY) {
      this.days += Number(whole) * (unit.micros / MICROS_PER_DAY);
      this.addDays(fraction * (unit.micros / MICROS_PER_DAY));
    } else {
      this.micros = addExact(this.micros, multiplyExact(whole, unit.micros));
      this.addMicros(fraction * unit.micros);
    }
    this.hasOverflowed ||= !fitsInterval(this.months, this.days, this.micros);
  }

  negate(): void {
    this.months = 0 - this.months;
    this.days = 0 - this.days;
    this.micros = subtractExact(0, this.micros);
    this.hasOverflowed ||= !fitsInterval(this.months, this.days, this.micros);
  }

  private addDays(days: number): void {
    this.days += Math.trunc(days);
    this.addMicros((days - Math.trunc(days)) * MICROS_PER_DAY);
  }

  private addMicros(micros: number): void {
    const whole = Math.trunc(micros);
    this.micros = addExact(this.micros, whole + (Math.abs(micros - whole) > 0.5 ? Math.sign(micros) : 0));
  }
}

const MAX_LENGTH = 256;
const TOKEN = /[+-]?\s*\.?\d[\d:.-]*|[a-z]+|[^\s@,]/gi;
const AMOUNT = /^[+-]?(?:\d+\.?\d*|\.\d+)$/;
const YEARS_AND_MONTHS = /^([+-]?)(\d+)-(0?\d|1[01])$/;
const CLOCK = /^([+-]?)(\d+):(\d+)(?::(\d+))?(\.\d*)?$/;
const SECOND_UNITS = ['SECOND', 'MILLISECOND', 'MICROSECOND'];

/** Adds `4:05:06.5` or `4:05`. That is minutes and seconds if it has a fraction, or the type is MINUTE TO SECOND. */
function addClock(total: Total, clock: RegExpExecArray, fields: string | undefined): boolean {
  const [, sign, first, second, third, fraction = ''] = clock;
  const lacksHours = third === undefined && (fraction !== '' || fields === 'MINUTE TO SECOND');
  const [hours, minutes, seconds] = lacksHours ? ['0', first, second] : [first, second, third ?? '0'];
  total.add(sign + hours, 'HOUR');
  total.add(sign + minutes, 'MINUTE');
  total.add(sign + seconds + fraction, 'SECOND');
  return Number(minutes) < 60 && Number(seconds) <= 60;
}

/** Reads the forms other than ISO 8601's, from right to left, since a unit follows its amount. Returns any fault. */
function addWords(total: Total, text: string, fields: string | undefined): string | undefined {
  const tokens = (text.match(TOKEN) ?? []).map((token) => token.replace(/\s/g, ''));
  const isAgo = tokens.at(-1)?.toLowerCase() === 'ago';
  if (isAgo) tokens.pop();
  const seen = new Set<string>();
  let unit = fields?.split(' ').at(-1) ?? 'SECOND';
  for (let at = tokens.length - 1; at >= 0; at--) {
    const token = tokens[at];
    const clock = CLOCK.exec(token);
    const yearsAndMonths = YEARS_AND_MONTHS.exec(token);
    let given: readonly string[] = [];
    if (clock) {
      if (!addClock(total, clock, fields)) return `${token} is not a time`;
      given = ['HOUR', 'MINUTE', ...SECOND_UNITS];
      unit = 'DAY';
    } else if (yearsAndMonths) {
      const [, sign, years, months] = yearsAndMonths;
      total.add(sign + years, 'YEAR');
      total.add(sign + months, 'MONTH');
      unit = 'MONTH';
      given = [unit];
    } else if (AMOUNT.test(token)) {
      total.add(token, unit);
      given = unit === 'SECOND' && /\.\d*[1-9]/.test(token) ? SECOND_UNITS : [unit];
      if (unit === 'HOUR') unit = 'DAY';
    } else {
      unit = unitName(token);
      if (!units.has(unit)) return `"${token}" is neither an amount nor a unit`;
      if (!AMOUNT.test(tokens[at - 1] ?? '')) return `"${token}" has no amount`;
    }
    const repeated = given.find((name) => seen.has(name));
    if (repeated) return `it gives the ${repeated.toLowerCase()}s twice`;
    for (const name of given) seen.add(name);
  }
  if (isAgo) total.negate();
  return seen.size === 0 ? 'it has no amount' : undefined;
}

const ISO_AMOUNT = /^-?(?:\d+\.?\d*|\.\d+)/;
const ISO_DATE_UNITS: Partial<Record<string, string>> = { Y: 'YEAR', M: 'MONTH', W: 'WEEK', D: 'DAY' };
const ISO_TIME_UNITS: Partial<Record<string, string>> = { H: 'HOUR', M: 'MINUTE', S: 'SECOND' };

/** Adds the part of an ISO 8601 duration before or after its T: `1Y2M`, or the alternative `0001-02-00` or `00010200`. */
function addIsoPart(total: Total, part: string, isTime: boolean): boolean {
  if (/[A-Z]/.test(part)) {
    for (let rest = part; rest !== '';) {
      const amount = ISO_AMOUNT.exec(rest)?.[0];
      const unit = amount && (isTime ? ISO_TIME_UNITS : ISO_DATE_UNITS)[rest[amount.length]];
      if (!unit) return false;
      total.add(amount, unit);
      rest = rest.slice(amount.length + 1);
    }
    return true;
  }
  if (part === '') return true;
  const packed = (isTime ? /^(\d\d)(\d\d)(\d\d)$/ : /^(\d{4})(\d\d)(\d\d)$/).exec(part);
  const amounts = packed?.slice(1) ?? part.split(isTime ? ':' : /(?<=[\d.])-/);
  if (amounts.length > 3 || !amounts.every((amount) => AMOUNT.test(amount))) return false;
  const names = isTime ? ['HOUR', 'MINUTE', 'SECOND'] : ['YEAR', 'MONTH', 'DAY'];
  amounts.forEach((amount, at) => total.add(amount, names[at]));
  return true;
}

function addIso(total: Total, text: string): string | undefined {
  const [date, time = '', ...others] = text.slice(1).split('T');
  const isValid =
    text.length > 1 && others.length === 0 && addIsoPart(total, date, false) && addIsoPart(total, time, true);
  return isValid ? undefined : 'it is not an ISO 8601 duration';
}

/** Reads an interval. `fields` is a qualifier such as `DAY TO HOUR`, whose last unit is that of a bare number. */
export function readInterval(text: string, fields?: string): string | IntervalFault {
  if (text.length > MAX_LENGTH) return { reason: 'it is too long' };
  const total = new Total();
  const reason = text.startsWith('P') ? addIso(total, text) : addWords(total, text, fields);
  if (reason) return { reason };
  return total.hasOverflowed ? { reason: 'it is out of range' } : packInterval(total.months, total.days, total.micros);
}
