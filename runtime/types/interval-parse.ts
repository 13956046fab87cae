// Parses the text of an INTERVAL literal into whole amounts of single units: `'1.5 years 2 days'` is 18 months and 2
// days. It accepts the standard's forms, PostgreSQL's and ISO 8601 durations. The binder calls `readIntervalParts`, and
// adds each part to a datetime with `resolveInterval`.

import { divideExact, multiplyExact, remainderExact } from './exact.js';
import { unitName, units } from './intervals.js';
import { readNumber, truncated } from './number-text.js';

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
/** An amount is read in billionths, so that a fraction of up to nine digits is exact. */
const BILLION = 1e9;

/**
 * Parses `'3'`, `'1 year 2 days'`, `'1-6'`, `'2 03:04:05'` or `'P1DT2H'`. `unit` is the keyword after the literal, as
 * in `INTERVAL '3' DAY`, if there is one. Returns `undefined` for any other text.
 */
export function readIntervalParts(text: string, unit: string | undefined): IntervalPart[] | undefined {
  const parts = termsOf(text.trim(), unit)?.map(([amount, name]) => wholePart(amount, name));
  return !parts?.length || parts.includes(undefined) ? undefined : monthsFirst(parts as IntervalPart[]);
}

/**
 * Merges all months and years into one part, and puts it first. Adding months may move the day back to the end of a
 * shorter month, which must happen only once, and before any days are added.
 */
function monthsFirst(parts: IntervalPart[]): IntervalPart[] {
  const monthsOf = ({ unit }: IntervalPart): number => units.get(unit)!.months;
  if (parts.length === 1 || !parts.some(monthsOf)) return parts;
  const amount = parts.reduce((sum, part) => sum + monthsOf(part) * part.amount, 0);
  return [{ unit: 'MONTH', amount }, ...parts.filter((part) => !monthsOf(part))];
}

type Term = [amount: string, unit: string];

/** Splits the text into amounts with their units, or returns `undefined` if it has no valid form. */
function termsOf(text: string, unit: string | undefined): Term[] | undefined {
  const iso = ISO_DURATION.exec(text);
  if (iso) return iso.slice(1).flatMap((amount, at): Term[] => (amount ? [[amount, ISO_UNITS[at]]] : []));
  const words = text.match(/[a-z]+|[^a-z\s]+/gi) ?? [];
  const terms: Term[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    const next = words[at + 1] ?? '';
    const yearsAndMonths = YEARS_AND_MONTHS.exec(word);
    const clock = CLOCK.exec(word);
    if (yearsAndMonths) {
      const [, sign, years, months] = yearsAndMonths;
      terms.push([sign + years, 'YEAR'], [sign + months, 'MONTH']);
    } else if (clock) {
      // The sign of a leading number of days, as in '-2 03:00', applies to the time too.
      const followsNegativeDays = at === 1 && words[0]?.startsWith('-');
      terms.push(...clockTerms(clock, unit, followsNegativeDays ? '-' : ''));
    } else if (!AMOUNT.test(word)) {
      return undefined;
    } else if (/^[a-z]/i.test(next)) {
      terms.push([word, unitName(next)]);
      at++;
    } else if (CLOCK.test(next)) {
      terms.push([word, 'DAY']);
    } else if (words.length === 1) {
      terms.push([word, unitName(unit ?? 'SECOND')]);
    } else {
      return undefined;
    }
  }
  return terms;
}

/** The terms of `3:04:05` or `3:04`. The latter is hours and minutes, unless the literal's unit is MINUTE. */
function clockTerms(clock: RegExpExecArray, unit: string | undefined, defaultSign: string): Term[] {
  const sign = clock[1] || defaultSign;
  const fields = unit === 'MINUTE' && !clock[4] ? ['MINUTE', 'SECOND'] : ['HOUR', 'MINUTE', 'SECOND'];
  return clock.slice(2).flatMap((amount, at): Term[] => (amount ? [[sign + amount, fields[at]]] : []));
}

/** Converts a term to a whole amount. A fraction becomes months, which must come out even, or else microseconds. */
function wholePart(text: string, name: string): IntervalPart | undefined {
  const unit = units.get(name);
  const parsed = readNumber(text, 9);
  if (!unit || !parsed) return undefined;
  let billionths = truncated(parsed);
  if (remainderExact(billionths, BILLION) !== 0) {
    billionths = multiplyExact(billionths, unit.months || unit.micros);
    name = unit.months ? 'MONTH' : 'MICROSECOND';
    if (unit.months && remainderExact(billionths, BILLION) !== 0) return undefined;
  }
  const amount = divideExact(billionths, BILLION);
  return typeof amount === 'number' ? { unit: name, amount } : undefined;
}
