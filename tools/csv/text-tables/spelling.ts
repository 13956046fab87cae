// Spells a value as a file spells its others, from one example: after `31.01.2024`, 2025-03-04 is `04.03.2025`.
// A spelling may lose something, as `1/2/24` does a century, so each function offers several, the closest first.
// row-writer.ts takes the first that reads back as the same value.
import { MONTHS, WEEKDAY, type DateOrder } from '../dates.js';
import type { CsvOptions } from '../options.js';
import { familyOf } from '../type-families.js';
import { guardFormula, valueToText } from '../values.js';
import type { ColumnForm } from './form.js';
import { numberSpellings } from './number-style.js';

const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');
const TRUTH_VALUES = ['false true', '0 1', 'f t', 'n y', 'no yes'].map((pair) => pair.split(' '));

/** Returns a function that lists the spellings of a column's values. */
export function spellerOf(type: string, form: ColumnForm, { raw }: CsvOptions): (value: unknown) => string[] {
  const { example, dateOrder = 'dmy', decimal = 'point', numberStyle } = form;
  const spellNumber = (value: unknown) => numberSpellings(String(value), decimal, numberStyle);
  switch (familyOf(type)) {
    case 'boolean': {
      const pair = TRUTH_VALUES.find((words) => words.includes(example?.toLowerCase() ?? '')) ?? TRUTH_VALUES[0];
      return (value) => [inCaseOf(example ?? '', pair[value ? 1 : 0])];
    }
    case 'integer':
    case 'decimal':
      return spellNumber;
    case 'float':
      // A REAL such as 0.1 has many more digits as a double.
      if (type !== 'REAL') return spellNumber;
      return (value) => [6, 7, 8, 9].flatMap((digits) => spellNumber(+(value as number).toPrecision(digits)));
    case 'date':
    case 'timestamp':
      return (value) => (example ? dateSpellings(value as string, example, dateOrder) : [value as string]);
    case 'time':
      return (value) => (example ? [clockLike(value as string, example), value as string] : [value as string]);
    case 'text': {
      const guard = raw ? (text: string) => text : guardFormula;
      // A CHAR is padded again when it is read.
      return (value) => [guard((value as string).replace(/ +$/, '')), guard(value as string)];
    }
    case 'binary':
    case undefined:
      return (value) => [valueToText(value)];
  }
}

function inCaseOf(example: string, word: string): string {
  if (example === example.toLowerCase()) return word;
  return example === example.toUpperCase() ? word.toUpperCase() : word[0].toUpperCase() + word.slice(1);
}

function dateSpellings(iso: string, example: string, order: DateOrder): string[] {
  const [, dateExample, gap = ' ', clockExample] = /^(.*?)(?:(T|,? +)(\d\d?:\d\d.*))?$/is.exec(example)!;
  const clock = iso.slice(11);
  const dates = [false, true].map((isFullYear) => dateLike(iso, dateExample, order, isFullYear));
  const clocks = [clockExample ? gap + clockLike(clock || '00:00:00', clockExample) : '', gap + clock];
  return [...dates.flatMap((date) => clocks.map((time) => date + time)), iso];
}

function dateLike(iso: string, example: string, order: DateOrder, isFullYear: boolean): string {
  const [year, month, day] = iso.slice(0, 10).split('-');
  const weekdayExample = WEEKDAY.exec(example)?.[0] ?? '';
  const date = example.slice(weekdayExample.length);
  let parts = order === 'dmy' || /[a-z]/i.test(date) ? 'dmy' : 'mdy';
  if (/^\d{4}/.test(date)) parts = 'ymd';
  else if (/^[a-z]/i.test(date)) parts = 'mdy';
  const isPadded = !/(?<!\d)\d(?!\d)/.test(date);
  let next = 0;
  const spelled = date.replace(/(\d+)(st|nd|rd|th)?|[a-z]+/gi, (token, digits?: string, ordinal?: string) => {
    const part = parts[next++];
    if (!digits) return nameLike(token, MONTHS[+month - 1]);
    if (part === 'y') return digits.length === 2 && !isFullYear ? year.slice(2) : year;
    const number = part === 'm' ? month : day;
    if (ordinal) return +number + ordinalSuffix(+number);
    return isPadded || digits[0] === '0' ? number : String(+number);
  });
  const weekday = WEEKDAYS[new Date(`${year}-${month}-${day}`).getUTCDay()];
  return weekdayExample.replace(/[a-z]+/i, (token) => nameLike(token, weekday)) + spelled;
}

const nameLike = (example: string, name: string): string =>
  inCaseOf(example, example.length > 3 ? name : name.slice(0, 3));

function ordinalSuffix(day: number): string {
  return (day < 11 || day > 13 ? ['th', 'st', 'nd', 'rd'][day % 10] : undefined) ?? 'th';
}

/** Spells `hh:mm:ss` with an optional fraction. Values are in UTC, so an example's offset becomes zero. */
function clockLike(clock: string, example: string): string {
  const [hours, minutes, seconds, fraction = ''] = clock.split(/[:.]/);
  const match = /^(\d+):\d+(:\d+)?(?:([.,])(\d+))?(.*)$/s.exec(example);
  if (!match) return clock;
  const [, hourExample, secondsExample, mark = '.', fractionExample = '', rest] = match;
  const hasMeridiem = /^\s?[ap]/i.test(rest);
  const hour = hasMeridiem ? +hours % 12 || 12 : +hours;
  const digits = fraction.replace(/0+$/, '').padEnd(fractionExample.length, '0');
  let text = `${String(hour).padStart(hourExample.length, '0')}:${minutes}`;
  if (secondsExample || seconds !== '00' || digits) text += `:${seconds}`;
  if (digits) text += mark + digits;
  const suffix = hasMeridiem ? rest.replace(/[ap]/i, (letter) => inCaseOf(letter, +hours < 12 ? 'a' : 'p')) : rest;
  return text + suffix.replace(/\d/g, '0').replace('-', '+');
}
