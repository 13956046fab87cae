import { addMonths, addMonthsToTimestamp, checkDate, checkTimestamp } from './calendar.js';
import { SqlState, fail } from './errors.js';
import { addExact, divideExact, multiplyExact, remainderExact } from './exact.js';
import { readNumber, truncated } from './number-text.js';
import type { Implementation, Operation } from './operation.js';
import { quote } from './text.js';
import { MICROS_PER_DAY, midnightOf } from './timestamps.js';
import { BIGINT, DATE, TIME, TIMESTAMP, type Exact, type SqlType } from './types.js';

/** A unit is a number of months, whose length varies, or else of microseconds. */
export interface Unit {
  readonly months: number;
  readonly micros: number;
}

const months = (count: number): Unit => ({ months: count, micros: 0 });
const micros = (count: number): Unit => ({ months: 0, micros: count });

export const units: ReadonlyMap<string, Unit> = new Map([
  ['MILLENNIUM', months(12000)],
  ['CENTURY', months(1200)],
  ['DECADE', months(120)],
  ['YEAR', months(12)],
  ['QUARTER', months(3)],
  ['MONTH', months(1)],
  ['WEEK', micros(7 * MICROS_PER_DAY)],
  ['DAY', micros(MICROS_PER_DAY)],
  ['HOUR', micros(3600e6)],
  ['MINUTE', micros(60e6)],
  ['SECOND', micros(1e6)],
  ['MILLISECOND', micros(1e3)],
  ['MICROSECOND', micros(1)],
]);

// prettier-ignore
const ABBREVIATIONS: Readonly<Record<string, string>> = {
  Y: 'YEAR', YR: 'YEAR', MON: 'MONTH', W: 'WEEK', D: 'DAY', H: 'HOUR', HR: 'HOUR', M: 'MINUTE', MIN: 'MINUTE',
  S: 'SECOND', SEC: 'SECOND', MS: 'MILLISECOND', US: 'MICROSECOND', CENTURIES: 'CENTURY', MILLENNIA: 'MILLENNIUM',
};

/** The singular name in upper case, for a plural or an abbreviation. Any other word is only put in upper case. */
export function unitName(word: string): string {
  const upper = word.toUpperCase();
  const singular = upper.endsWith('S') ? upper.slice(0, -1) : upper;
  return ABBREVIATIONS[upper] ?? ABBREVIATIONS[singular] ?? (units.has(singular) ? singular : upper);
}

export function addUnits(timestamp: Exact, amount: Exact, unit: Unit): Exact {
  if (unit.months !== 0) return addMonthsToTimestamp(timestamp, Number(amount) * unit.months);
  return checkTimestamp(addExact(timestamp, multiplyExact(amount, unit.micros)));
}

/** Adds `sign` times an amount of units to a datetime. */
export function resolveInterval(type: SqlType, unit: string, sign: 1 | -1): Operation | undefined {
  const name = unitName(unit);
  const size = units.get(name);
  const shift = size && shiftOf(type, { months: sign * size.months, micros: sign * size.micros });
  if (!shift) return undefined;
  const infix = sign > 0 ? '+' : '-';
  return {
    name: `${sign > 0 ? 'plus' : 'minus'}${name[0]}${name.slice(1).toLowerCase()}s`,
    params: [type, BIGINT],
    result: shift[0],
    implementation: shift[1],
    fails: type.name === 'TIME' ? undefined : 'overflow',
    infix,
    toSql: ([value, amount]) => `(${value} ${infix} INTERVAL ${amount} ${name})`,
  };
}

function shiftOf(type: SqlType, unit: Unit): [result: SqlType, implementation: Implementation] | undefined {
  const days = unit.micros / MICROS_PER_DAY;
  switch (type.name) {
    case 'TIMESTAMP':
      return [TIMESTAMP, (timestamp: Exact, amount: Exact) => addUnits(timestamp, amount, unit)];
    case 'DATE':
      if (unit.months !== 0)
        return [DATE, (date: number, amount: Exact) => addMonths(date, Number(amount) * unit.months)];
      if (Number.isInteger(days))
        return [DATE, (date: number, amount: Exact) => checkDate(date + Number(amount) * days)];
      return [TIMESTAMP, (date: number, amount: Exact) => addUnits(midnightOf(date), amount, unit)];
    case 'TIME':
      if (Number.isInteger(days)) return undefined;
      return [TIME, (time: number, amount: Exact) => aroundTheClock(time, multiplyExact(amount, unit.micros))];
    default:
      return undefined;
  }
}

function aroundTheClock(time: number, shift: Exact): number {
  return (((time * 1e6 + Number(remainderExact(shift, MICROS_PER_DAY)) + MICROS_PER_DAY) / 1e6) | 0) % 86400;
}

export interface IntervalPart {
  readonly unit: string;
  /** A safe integer. */
  readonly amount: number;
}

const AMOUNT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const YEARS_AND_MONTHS = /^([+-]?)(\d+)-(\d+)$/;
const CLOCK = /^([+-]?)(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d*)?))?$/;
const ISO_DURATION =
  /^P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/;
const ISO_UNITS = ['YEAR', 'MONTH', 'WEEK', 'DAY', 'HOUR', 'MINUTE', 'SECOND'];
/** The scale at which a fractional amount is read. */
const BILLION = 1e9;

/** Reads `'3'` with a unit, `'1 year 2 days'`, `'1-6'`, `'2 03:04:05'` or `'P1DT2H'`. */
export function parseInterval(text: string, unit: string | undefined): IntervalPart[] {
  const parts = termsOf(text.trim(), unit)?.map(([amount, name]) => wholePart(amount, name));
  if (!parts?.length || parts.includes(undefined))
    fail(SqlState.INVALID_DATETIME_FORMAT, `${quote(text)} is not a valid INTERVAL.`);
  return monthsFirst(parts as IntervalPart[]);
}

/** Adding months can cut the day to a month's last, so they are added all at once, and before the rest. */
function monthsFirst(parts: IntervalPart[]): IntervalPart[] {
  const monthsOf = ({ unit }: IntervalPart): number => units.get(unit)!.months;
  if (parts.length === 1 || !parts.some(monthsOf)) return parts;
  const amount = parts.reduce((sum, part) => sum + monthsOf(part) * part.amount, 0);
  return [{ unit: 'MONTH', amount }, ...parts.filter((part) => !monthsOf(part))];
}

type Term = [amount: string, unit: string];

function termsOf(text: string, unit: string | undefined): Term[] | undefined {
  let match = ISO_DURATION.exec(text);
  if (match) return match.slice(1).flatMap((amount, at): Term[] => (amount ? [[amount, ISO_UNITS[at]]] : []));
  const words = text.match(/[a-z]+|[^a-z\s]+/gi) ?? [];
  const terms: Term[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    const next = words[at + 1] ?? '';
    if ((match = YEARS_AND_MONTHS.exec(word)))
      terms.push([match[1] + match[2], 'YEAR'], [match[1] + match[3], 'MONTH']);
    else if ((match = CLOCK.exec(word))) {
      // The sign of a leading number of days, as in '-2 03:00', covers the whole.
      const sign = match[1] || (at === 1 && words[0]?.startsWith('-') ? '-' : '');
      const fields = unit === 'MINUTE' && !match[4] ? ['MINUTE', 'SECOND'] : ['HOUR', 'MINUTE', 'SECOND'];
      for (const [field, amount] of match.slice(2).entries()) if (amount) terms.push([sign + amount, fields[field]]);
    } else if (!AMOUNT.test(word)) return undefined;
    else if (/^[a-z]/i.test(next)) terms.push([word, unitName(words[++at])]);
    else if (CLOCK.test(next)) terms.push([word, 'DAY']);
    else if (words.length === 1) terms.push([word, unitName(unit ?? 'SECOND')]);
    else return undefined;
  }
  return terms;
}

/** A fractional amount becomes whole months or microseconds. */
function wholePart(text: string, name: string): IntervalPart | undefined {
  const unit = units.get(name);
  const reading = readNumber(text, 9);
  if (!unit || !reading) return undefined;
  let billionths = truncated(reading);
  if (remainderExact(billionths, BILLION) !== 0) {
    billionths = multiplyExact(billionths, unit.months || unit.micros);
    name = unit.months ? 'MONTH' : 'MICROSECOND';
    if (unit.months && remainderExact(billionths, BILLION) !== 0) return undefined;
  }
  const amount = divideExact(billionths, BILLION);
  return typeof amount === 'number' ? { unit: name, amount } : undefined;
}
