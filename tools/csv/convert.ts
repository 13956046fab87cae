import { isIsoDate, readMoment, readTime } from './dates.js';
import { shown } from './error.js';
import type { CsvFile } from './file.js';
import { plainValue, readNumber, type DecimalMark } from './numbers.js';
import type { Field } from './records.js';
import type { Column } from './survey.js';
import { isBinary, readBoolean, unguardFormula } from './values.js';

/** Gives `undefined` for text that the type cannot hold exactly. */
type Converter = (text: string) => unknown;

/** Turns the fields of a row into the values that the database takes for these columns. */
export function rowConverter(file: CsvFile, columns: readonly Column[]): (row: Field[], line: number) => unknown[] {
  const converters = columns.map((column) => converterOf(column, file));
  const fields = columns.map(({ field }) => field);

  /** Quotes may hold spaces around a value, or nothing. */
  function convertPadded(at: number, text: string, line: number): unknown {
    const value = text.trim() === '' ? null : converters[at](text.trim());
    if (value !== undefined) return value;
    return file.fail({ line, column: fields[at] + 1 }, `${shown(text)} does not fit the type ${columns[at].type}.`);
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

function converterOf({ type, decimal = 'point', dateOrder = 'dmy' }: Column, { settings }: CsvFile): Converter {
  const shortYears = settings.dateOrder !== undefined;
  if (/^BLOB|BINARY|FOR BIT DATA$/.test(type))
    return (text) => (isBinary(text) ? Buffer.from(text.slice(2), 'hex') : undefined);
  switch (/^\w+/.exec(type)![0]) {
    case 'BOOLEAN':
      return (text) => readBoolean(text) ?? TRUTH.get(text.toLowerCase());
    case 'SMALLINT':
    case 'INT':
    case 'INTEGER':
    case 'BIGINT':
      return (text) => plainValue(text, 0) ?? toInteger(text, decimal);
    case 'DEC':
    case 'DECIMAL':
    case 'NUMERIC':
      return decimalConverter(scaleOf(type), decimal);
    case 'REAL':
    case 'FLOAT':
    case 'DOUBLE':
      return (text) => plainValue(text, decimal === 'point' ? 15 : 0) ?? toFloat(text, decimal);
    case 'DATE':
      return (text) => (isIsoDate(text) ? text : toDate(readMoment(text, dateOrder, shortYears)));
    case 'TIMESTAMP':
      return (text) => readMoment(text, dateOrder, shortYears);
    case 'TIME':
      return readTime;
    default:
      return settings.raw ? (text) => text : unguardFormula;
  }
}

/** Spellings that are truth values only in a column that is declared to hold them. */
const TRUTH = new Map('0 1 f t n y no yes'.split(' ').map((word, at) => [word, at % 2 === 1]));

function scaleOf(type: string): number {
  const match = /\(\d+(?:, ?(\d+))?\)/.exec(type);
  return match ? Number(match[1] ?? 0) : 4;
}

/** How many places after the point a number from `readNumber` needs. */
function placesOf(number: string): number {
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
    return number && placesOf(number) <= scale ? number : undefined;
  };
}

function toInteger(text: string, mark: DecimalMark): bigint | undefined {
  const number = readNumber(text, mark);
  if (!number || placesOf(number) > 0) return undefined;
  if (!number.includes('e')) return BigInt(number.split('.')[0]);
  return Number.isSafeInteger(+number) ? BigInt(+number) : undefined;
}

function toFloat(text: string, mark: DecimalMark): number | undefined {
  const number = readNumber(text, mark);
  return number === undefined || (+number === 0 && placesOf(number) > 0) ? undefined : +number;
}

/** A spreadsheet may write midnight after a date. Any other time would be lost. */
function toDate(moment: string | undefined): string | undefined {
  return moment && /^(.00:00:00(\.0+)?Z?)?$/.test(moment.slice(10)) ? moment.slice(0, 10) : undefined;
}
