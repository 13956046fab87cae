// The built-in conversion functions that are named after a type, such as `INTEGER(x)`, `CHAR(x, 10)` and `DATE(x)`.
// They come from Apache Derby. Most are another way to write a CAST, and a few accept more than CAST does.

import type { Conversion } from '../types/behaviour.js';
import { MAX_DATE } from '../types/calendar.js';
import { resolveCast } from '../types/casts.js';
import { ordinalDate, readDate, readTimestamp } from '../types/datetime-parse.js';
import { SqlState, fail } from '../types/errors.js';
import { shortestReal } from '../types/number-text.js';
import { castToText } from '../types/text-casts.js';
import { quote } from '../types/text.js';
import { timestampOf } from '../types/timestamps.js';
import {
  BIGINT,
  DATE,
  DOUBLE,
  INTEGER,
  SMALLINT,
  TEXT,
  TIME,
  TIMESTAMP,
  isApproximate,
  isCharacter,
  isInteger,
  isNumeric,
  maxTextLength,
  sqlType,
} from '../types/types.js';
import type { Exact, SqlType, Value } from '../types/types.js';
import { DOMAIN, byFirstType, signature, oneOf, typeOr } from './definition.js';
import type { Definition, FunctionTable, Overload } from './definition.js';

/** The greatest length that a call of CHAR or VARCHAR may ask for, which is Derby's limit for a VARCHAR. */
const MAX_REQUESTED_LENGTH = 32672;

const unchanged = (value: Value): Value => value;

/** Makes a function's overload out of a cast. Returns `undefined` if the cast is not allowed. */
function overloadOfCast(params: readonly SqlType[], result: SqlType, conversion: Conversion): Overload | undefined {
  if (conversion === 'same') return { params, result, implementation: unchanged };
  return conversion && { ...conversion, params, result };
}

/** A function that is another spelling of a CAST. */
function castTo(result: SqlType): Definition {
  return (args) => {
    if (args.length !== 1) return undefined;
    const type = typeOr(args[0], result);
    return overloadOfCast([type], result, resolveCast(type, result, 'explicit'));
  };
}

/** Formats a float as Derby's CHAR does: always with a point, and with an exponent outside 0.001 to 10,000,000. */
function formatWithPoint(value: number): string {
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7);
  const [digits, exponent] = (plain ? String(value) : value.toExponential()).split('e');
  return (digits.includes('.') ? digits : `${digits}.0`) + (plain ? '' : `E${Number(exponent)}`);
}

/** The length of the result of `CHAR(value)` or `VARCHAR(value)` where the call gives none. */
function defaultLength(type: SqlType): number {
  if (isApproximate(type)) return 53;
  return type.name === 'TIMESTAMP' ? 29 : maxTextLength(type);
}

/** `CHAR(value, length?)` and `VARCHAR(value, length?)`, where the length is a literal. */
function toText(name: 'CHAR' | 'VARCHAR'): Definition {
  return (args) => {
    if (args.length < 1 || args.length > 2) return undefined;
    const type = typeOr(args[0], TEXT);
    const length = args.length === 1 ? defaultLength(type) : isInteger(args[1].type) && args[1].constant;
    if (typeof length !== 'number' || (args.length === 2 && (length < 1 || length > MAX_REQUESTED_LENGTH)))
      return undefined;
    const result = length === 0 ? TEXT : sqlType(name, length);
    const params = args.length === 1 ? [type] : [type, INTEGER];
    if (!isApproximate(type)) return overloadOfCast(params, result, resolveCast(type, result, 'explicit'));
    const format = type.name === 'REAL' ? (value: number) => formatWithPoint(shortestReal(value)) : formatWithPoint;
    return overloadOfCast(params, result, castToText(type, result, format));
  };
}

/** `DATE(number)`, where day 1 is 1970-01-01. */
function dateFromNumber(day: number): number {
  if (day < 1 || day >= MAX_DATE + 2)
    fail(SqlState.INVALID_DATETIME_ARGUMENT, `DATE takes a day from 1 to ${MAX_DATE + 1}, not ${day}.`);
  return Math.trunc(day) - 1;
}

/** `DATE(text)`, which accepts all that a CAST does, and also `yyyyddd`: a year and a day of that year. */
function dateFromText(text: string): number {
  const date = /^\d{7}$/.test(text) ? ordinalDate(+text.slice(0, 4), +text.slice(4)) : readDate(text);
  return date ?? fail(SqlState.INVALID_DATETIME_ARGUMENT, `${quote(text)} is not a valid argument of DATE.`);
}

const PACKED_TIMESTAMP = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/;

/** `TIMESTAMP(text)`, which accepts all that a CAST does, and also `yyyymmddhhmmss`. */
function timestampFromText(text: string): Exact {
  const timestamp = readTimestamp(text) ?? readTimestamp(text.replace(PACKED_TIMESTAMP, '$1-$2-$3 $4:$5:$6'));
  return timestamp ?? fail(SqlState.INVALID_DATETIME_ARGUMENT, `${quote(text)} is not a valid argument of TIMESTAMP.`);
}

export const conversionFunctions: FunctionTable = {
  SMALLINT: castTo(SMALLINT),
  'INTEGER INT': castTo(INTEGER),
  BIGINT: castTo(BIGINT),
  DOUBLE: castTo(DOUBLE),
  CHAR: toText('CHAR'),
  VARCHAR: toText('VARCHAR'),
  DATE: byFirstType(DATE, (type) => {
    if (isNumeric(type)) return signature([DOUBLE], DATE, dateFromNumber, DOMAIN);
    return isCharacter(type) ? signature([TEXT], DATE, dateFromText, DOMAIN) : castTo(DATE);
  }),
  TIME: castTo(TIME),
  TIMESTAMP: oneOf(
    signature([DATE, TIME], TIMESTAMP, (date: number, time: number) => timestampOf(date, time * 1e6)),
    byFirstType(TIMESTAMP, (type) =>
      isCharacter(type) ? signature([TEXT], TIMESTAMP, timestampFromText, DOMAIN) : castTo(TIMESTAMP),
    ),
  ),
};
