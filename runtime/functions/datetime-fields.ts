// The built-in functions that read one field of a date, time or timestamp: `EXTRACT(YEAR FROM d)`, its synonym
// DATE_PART, and shorthands such as `YEAR(d)`. The calendar arithmetic is in types/calendar.ts.

import {
  JULIAN_EPOCH,
  dayOf,
  dayOfYear,
  isoWeek,
  isoWeekday,
  isoYear,
  monthOf,
  quarterOf,
  yearOf,
} from '../types/calendar.js';
import { unitName } from '../types/intervals.js';
import { decimalToDouble } from '../types/number-text.js';
import type { Implementation } from '../types/operation.js';
import { MICROS_PER_DAY, dateOfTimestamp, microsOfTimestamp, timeOfTimestamp } from '../types/timestamps.js';
import { DATE, DOUBLE, INTEGER, TEXT, TIME, TIMESTAMP, isCharacter, type Exact, type SqlType } from '../types/types.js';
import { typeOr, type Definition, type FunctionTable, type Overload } from './definition.js';

/** An integer field of a DATE or of a TIME, as `of` says. A TIMESTAMP has the fields of both. */
interface Field {
  readonly of: SqlType;
  readonly read: (value: number) => number;
}

const hourOf = (time: number): number => (time / 3600) | 0;
const minuteOf = (time: number): number => ((time / 60) | 0) % 60;
const secondOf = (time: number): number => time % 60;

const fields = new Map<string, Field>([
  ['MILLENNIUM', { of: DATE, read: (date) => Math.ceil(yearOf(date) / 1000) }],
  ['CENTURY', { of: DATE, read: (date) => Math.ceil(yearOf(date) / 100) }],
  ['DECADE', { of: DATE, read: (date) => Math.floor(yearOf(date) / 10) }],
  ['YEAR', { of: DATE, read: yearOf }],
  ['ISOYEAR', { of: DATE, read: isoYear }],
  ['QUARTER', { of: DATE, read: quarterOf }],
  ['MONTH', { of: DATE, read: monthOf }],
  ['WEEK', { of: DATE, read: isoWeek }],
  ['DAY', { of: DATE, read: dayOf }],
  ['DOY', { of: DATE, read: dayOfYear }],
  ['DOW', { of: DATE, read: (date) => isoWeekday(date) % 7 }],
  ['ISODOW', { of: DATE, read: isoWeekday }],
  ['HOUR', { of: TIME, read: hourOf }],
  ['MINUTE', { of: TIME, read: minuteOf }],
  ['SECOND', { of: TIME, read: secondOf }],
]);

/** The fields that include a TIMESTAMP's fraction of a second, and so are of type DOUBLE. */
const fractionalFields = new Map<string, (timestamp: Exact) => number>([
  ['SECOND', (timestamp) => (microsOfTimestamp(timestamp) % 60e6) / 1e6],
  ['MILLISECOND', (timestamp) => (microsOfTimestamp(timestamp) % 60e6) / 1e3],
  ['MICROSECOND', (timestamp) => microsOfTimestamp(timestamp) % 60e6],
  ['EPOCH', (timestamp) => decimalToDouble(timestamp, 6)],
  ['JULIAN', (timestamp) => dateOfTimestamp(timestamp) + JULIAN_EPOCH + microsOfTimestamp(timestamp) / MICROS_PER_DAY],
]);

const unaryOverload = (type: SqlType, result: SqlType, implementation: Implementation): Overload => ({
  params: [type],
  result,
  implementation,
});

/** The overload that reads the named field from a value of `type`, or `undefined` if the type lacks that field. */
export function readerOf(name: string, type: SqlType): Overload | undefined {
  const field = fields.get(name);
  if (field && (type.name === field.of.name || isCharacter(type))) return unaryOverload(field.of, INTEGER, field.read);
  const fractional = fractionalFields.get(name);
  if (fractional && type.name === 'TIME' && name !== 'JULIAN')
    return unaryOverload(TIME, DOUBLE, (time: number) => fractional(time * 1e6));
  const isOfDate = type.name === 'DATE' && (name === 'EPOCH' || name === 'JULIAN');
  if (fractional && (type.name === 'TIMESTAMP' || isCharacter(type) || isOfDate)) {
    return unaryOverload(TIMESTAMP, DOUBLE, fractional);
  }
  if (!field || type.name !== 'TIMESTAMP') return undefined;
  const { read } = field;
  if (field.of === DATE)
    return unaryOverload(TIMESTAMP, INTEGER, (timestamp: Exact) => read(dateOfTimestamp(timestamp)));
  return unaryOverload(TIMESTAMP, INTEGER, (timestamp: Exact) => read(timeOfTimestamp(timestamp)));
}

/** Defines a shorthand such as `YEAR(value)`. */
function fieldFunction(name: string): Definition {
  return (args) => (args.length === 1 ? readerOf(name, typeOr(args[0], TEXT)) : undefined);
}

// Queries often group by year, month or day. Each of these has a function of its own, so that V8 can inline it.
const dateExtractors = new Map<Implementation, Implementation>([
  [yearOf, (_: string, date: number) => yearOf(date)],
  [monthOf, (_: string, date: number) => monthOf(date)],
  [dayOf, (_: string, date: number) => dayOf(date)],
]);

/** `EXTRACT(field FROM value)`. The field's name arrives as a constant first argument. */
const extract: Definition = (args) => {
  const word = args.length === 2 ? args[0].constant : undefined;
  if (typeof word !== 'string') return undefined;
  const name = unitName(word);
  const reader = readerOf(name, typeOr(args[1], TIMESTAMP));
  if (!reader) return undefined;
  const read = reader.implementation;
  const implementation = dateExtractors.get(read) ?? ((_: string, value: Exact) => read(value));
  return { params: [TEXT, ...reader.params], result: reader.result, implementation, variant: name };
};

export const fieldFunctions: FunctionTable = {
  'EXTRACT DATE_PART': extract,
  YEAR: fieldFunction('YEAR'),
  QUARTER: fieldFunction('QUARTER'),
  MONTH: fieldFunction('MONTH'),
  WEEK: fieldFunction('WEEK'),
  DAY: fieldFunction('DAY'),
  HOUR: fieldFunction('HOUR'),
  MINUTE: fieldFunction('MINUTE'),
  SECOND: fieldFunction('SECOND'),
};
