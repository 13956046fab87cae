// Converts CSV fields to the values that are inserted, once each column's type is known. A value that its type cannot
// hold exactly is an error and is never rounded, except to the nearest REAL or DOUBLE.
// import.ts and read-csv.ts call it for each row.
import type { TypeDetails } from '../../engine/node.js';
import { isIsoDate, readDateTime, readTime } from './dates.js';
import { quoteValue } from './error.js';
import type { CsvFile } from './file.js';
import { plainValue, readNumber, type DecimalMark } from './numbers.js';
import type { CsvOptions } from './options.js';
import type { Field } from './records.js';
import type { Column } from './inference.js';
import { familyOf } from './type-families.js';
import { isBinary, readBoolean, unguardFormula } from './values.js';

/** Converts one field, or returns `undefined` if the type cannot hold it exactly. */
type Converter = (text: string) => unknown;

/**
 * Returns a function that converts a row's fields to values for these columns, and throws a CsvError if one won't fit.
 */
export function rowConverter(file: CsvFile, columns: readonly Column[]): (row: Field[], line: number) => unknown[] {
  const converters = columns.map((column) => converterOf(column, file.settings));
  const fields = columns.map(({ field }) => field);

  /** The second try, for a quoted field with spaces around its value. A field of only spaces is NULL. */
  function convertPadded(at: number, text: string, line: number): unknown {
    const value = text.trim() === '' ? null : converters[at](text.trim());
    if (value !== undefined) return value;
    return file.fail(
      { line, column: fields[at] + 1 },
      `${quoteValue(text)} does not fit the type ${columns[at].type}.`,
    );
  }

  return (row, line) => {
    const values = new Array<unknown>(fields.length);
    for (let at = 0; at < fields.length; at++) {
      const text = row[fields[at]];
      values[at] = text === null ? null : (converters[at](text) ?? convertPadded(at, text, line));
    }
    return values;
  };
}

/** Gives the type TEXT to each column of a type like UUID or JSON, whose fields the engine parses itself. */
export function withEngineParsing(columns: readonly Column[], targets: readonly TypeDetails[]): Column[] {
  return columns.map((column, at) => (targets[at].typeName ? { ...column, type: 'TEXT' } : column));
}

export function converterOf({ type, decimal = 'point', dateOrder = 'dmy' }: Column, settings: CsvOptions): Converter {
  // A date such as 1/2/24 is accepted only if the user has named the order of its parts.
  const shortYears = settings.dateOrder !== undefined;
  switch (familyOf(type)) {
    case 'boolean':
      return (text) => readBoolean(text) ?? DECLARED_BOOLEANS.get(text.toLowerCase());
    case 'integer':
      return (text) => plainValue(text, 0) ?? toInteger(text, decimal);
    case 'decimal':
      return decimalConverter(scaleOf(type), decimal);
    case 'float':
      return (text) => plainValue(text, decimal === 'point' ? 15 : 0) ?? toFloat(text, decimal);
    case 'date':
      return (text) => (isIsoDate(text) ? text : toDate(readDateTime(text, dateOrder, shortYears)));
    case 'timestamp':
      return (text) => readDateTime(text, dateOrder, shortYears);
    case 'time':
      return readTime;
    case 'text':
      return settings.raw ? (text) => text : unguardFormula;
    case 'binary':
      return (text) => (isBinary(text) ? Buffer.from(text.slice(2), 'hex') : undefined);
    case undefined:
      // A user-defined type takes the program's own values, which no text stands for. Only NULL can be imported.
      return () => undefined;
  }
}

/**
 * Spellings of false and true that are accepted only in a column declared BOOLEAN. They never make a column BOOLEAN.
 */
const DECLARED_BOOLEANS = new Map([
  ...['0', 'f', 'n', 'no'].map((word) => [word, false] as const),
  ...['1', 't', 'y', 'yes'].map((word) => [word, true] as const),
]);

/** Returns the scale in a type such as `DECIMAL(10, 2)`. A bare DECIMAL has the engine's default scale, 4. */
function scaleOf(type: string): number {
  const match = /\(\d+(?:, ?(\d+))?\)/.exec(type);
  return match ? Number(match[1] ?? 0) : 4;
}

/** Counts the places after the point that a result of `readNumber` needs: 1 for `2.50`, and -2 for `3e2`. */
function decimalPlacesOf(number: string): number {
  const [, whole, fraction = '', exponent = '0'] = /(\d+)(?:\.(\d+))?(?:e(.+))?/.exec(number)!;
  const digits = (whole + fraction).replace(/0+$/, '');
  return digits === '' ? 0 : digits.length - whole.length - Number(exponent);
}

function decimalConverter(scale: number, mark: DecimalMark): Converter {
  const plainLimit = mark === 'point' ? scale : 0;
  return (text) => {
    const plain = plainValue(text, plainLimit);
    if (plain !== undefined) return plain;
    const number = readNumber(text, mark);
    return number && decimalPlacesOf(number) <= scale ? number : undefined;
  };
}

function toInteger(text: string, mark: DecimalMark): bigint | undefined {
  const number = readNumber(text, mark);
  if (!number || decimalPlacesOf(number) > 0) return undefined;
  if (!number.includes('e')) return BigInt(number.split('.')[0]);
  return Number.isSafeInteger(+number) ? BigInt(+number) : undefined;
}

/** Refuses a number so small that it would be rounded to 0. */
function toFloat(text: string, mark: DecimalMark): number | undefined {
  const number = readNumber(text, mark);
  return number === undefined || (+number === 0 && decimalPlacesOf(number) > 0) ? undefined : +number;
}

/** Drops a time of midnight, which spreadsheets write after dates. Any other time is refused, as it would be lost. */
function toDate(dateTime: string | undefined): string | undefined {
  return dateTime && /^(.00:00:00(\.0+)?Z?)?$/.test(dateTime.slice(10)) ? dateTime.slice(0, 10) : undefined;
}
