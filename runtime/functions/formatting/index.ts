// The functions that write and read values by a template: TO_CHAR, TO_DATE, TO_TIMESTAMP of a text, and TO_NUMBER. Each call
// keeps its last template compiled.

import { SqlError } from '../../types/errors.js';
import { roundDigits, scaleUp } from '../../types/exact.js';
import { decimalToDouble, roundFloat, shortestReal } from '../../types/number-text.js';
import { sessionZone } from '../../types/session-zone.js';
import { textToExact } from '../../types/text-parsers.js';
import { DATE, INTERVAL, MAX_DECIMAL_DIGITS, TEXT, TIMESTAMP, TIMESTAMPTZ } from '../../types/types.js';
import { isApproximate, isNumeric, sqlType, type Exact, type SqlType, type Value } from '../../types/types.js';
import { byFirstType, DOMAIN, signature, type Definition, type FunctionTable } from '../definition.js';
import { rememberingLast } from '../memo.js';
import { NumberTemplate } from './numbers.js';
import { DatetimeReader } from './read-datetime.js';
import { splitDatetimeTemplate } from './template.js';
import { datetimeWriter, fieldsOfInterval, fieldsOfTimestamp, type Fields } from './write-datetime.js';

/** The places of TO_NUMBER's result, if its template is not a literal. */
const DEFAULT_SCALE = 10;

function writingDatetime<Held>(type: SqlType, fieldsOf: (value: Held) => Fields): Definition {
  const writerOf = rememberingLast((template) => datetimeWriter(template, type === INTERVAL));
  const write = (value: Held, template: string): Value => writerOf(template)(fieldsOf(value));
  return signature([type, TEXT], TEXT, write, { returnsNull: true, ...DOMAIN });
}

function writingNumber(type: SqlType): Definition {
  const templateOf = rememberingLast((template) => new NumberTemplate(template));
  const writeFloat = (value: number, template: string): string => {
    const shortest = type.name === 'REAL' ? shortestReal(value) : value;
    return templateOf(template).write((scale) => roundFloat(shortest, scale), shortest);
  };
  const writeExact = (value: Exact, template: string): string => {
    const round = (scale: number): Exact =>
      scale < type.scale ? roundDigits(value, type.scale - scale) : scaleUp(value, scale - type.scale);
    return templateOf(template).write(round, decimalToDouble(value, type.scale));
  };
  return signature([type, TEXT], TEXT, isApproximate(type) ? writeFloat : writeExact, DOMAIN);
}

function toChar(type: SqlType): Definition {
  if (isNumeric(type)) return writingNumber(type);
  if (type.name === 'INTERVAL' || type.name === 'TIME') return writingDatetime(INTERVAL, fieldsOfInterval);
  if (type.name === 'TIMESTAMP') return writingDatetime(TIMESTAMP, fieldsOfTimestamp);
  const zone = sessionZone();
  return writingDatetime(TIMESTAMPTZ, (instant: Exact) => fieldsOfTimestamp(instant, zone));
}

function readingDatetime(result: SqlType, finish: (reader: DatetimeReader) => Value): Definition {
  const piecesOf = rememberingLast(splitDatetimeTemplate);
  const read = (text: string, template: string): Value => finish(new DatetimeReader(text, piecesOf(template)));
  return signature([TEXT, TEXT], result, read, DOMAIN);
}

const toTimestamp: Definition = (args) => {
  const zone = sessionZone();
  const overload = readingDatetime(TIMESTAMPTZ, (reader) => reader.instant(zone))(args);
  return overload && { ...overload, readsTimeZone: true };
};

/** The scale of a literal template. An invalid one raises its error only if the call is evaluated. */
function scaleOf(template: Value | undefined): number {
  if (typeof template !== 'string') return DEFAULT_SCALE;
  try {
    const { scale, shift } = new NumberTemplate(template);
    return Math.min(scale + shift, MAX_DECIMAL_DIGITS);
  } catch (error) {
    if (error instanceof SqlError) return DEFAULT_SCALE;
    throw error;
  }
}

const toNumber: Definition = (args) => {
  const result = sqlType('DECIMAL', MAX_DECIMAL_DIGITS, scaleOf(args[1]?.constant));
  const parse = textToExact(result, 'round').implementation;
  const templateOf = rememberingLast((template) => new NumberTemplate(template));
  const read = (text: string, template: string): Value => {
    if (template === '') return null;
    const compiled = templateOf(template);
    return parse(compiled.read(text) + (compiled.shift > 0 ? `e-${compiled.shift}` : ''));
  };
  return signature([TEXT, TEXT], result, read, { returnsNull: true, ...DOMAIN })(args);
};

export const formattingFunctions: FunctionTable = {
  TO_CHAR: byFirstType(TIMESTAMPTZ, toChar),
  TO_DATE: (args) => readingDatetime(DATE, (reader) => reader.date())(args),
  TO_TIMESTAMP: toTimestamp,
  TO_NUMBER: toNumber,
};
