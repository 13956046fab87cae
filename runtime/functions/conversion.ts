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
import { DOMAIN, byFirstType, fixed, oneOf, typeOr } from './definition.js';
import type { Definition, Family, Overload } from './definition.js';

const unchanged = (value: Value): Value => value;

function converting(params: readonly SqlType[], result: SqlType, conversion: Conversion): Overload | undefined {
  if (conversion === 'same') return { params, result, implementation: unchanged };
  return conversion && { ...conversion, params, result };
}

/** A function that is another spelling of a CAST. */
function castTo(result: SqlType): Definition {
  return (args) => {
    if (args.length !== 1) return undefined;
    const type = typeOr(args[0], result);
    return converting([type], result, resolveCast(type, result, 'explicit'));
  };
}

/** As Derby's CHAR spells a float: always with a point, and with an exponent outside 0.001 to 10,000,000. */
function spellWithPoint(value: number): string {
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7);
  const [digits, exponent] = (plain ? String(value) : value.toExponential()).split('e');
  return (digits.includes('.') ? digits : `${digits}.0`) + (plain ? '' : `E${Number(exponent)}`);
}

function defaultLength(type: SqlType): number {
  return isApproximate(type) ? 53 : type.name === 'TIMESTAMP' ? 29 : maxTextLength(type);
}

/** `CHAR(value, length?)` and `VARCHAR(value, length?)`, where the length is a literal. */
function toText(name: 'CHAR' | 'VARCHAR'): Definition {
  return (args) => {
    if (args.length < 1 || args.length > 2) return undefined;
    const type = typeOr(args[0], TEXT);
    const length = args.length === 1 ? defaultLength(type) : isInteger(args[1].type) && args[1].constant;
    if (typeof length !== 'number' || (args.length === 2 && (length < 1 || length > 32672))) return undefined;
    const result = length === 0 ? TEXT : sqlType(name, length);
    const params = args.length === 1 ? [type] : [type, INTEGER];
    if (!isApproximate(type)) return converting(params, result, resolveCast(type, result, 'explicit'));
    const spell = type.name === 'REAL' ? (value: number) => spellWithPoint(shortestReal(value)) : spellWithPoint;
    return converting(params, result, castToText(type, result, spell));
  };
}

/** Day 1 is 1970-01-01. */
function dateFromNumber(day: number): number {
  if (day < 1 || day >= MAX_DATE + 2)
    fail(SqlState.INVALID_DATETIME_ARGUMENT, `DATE takes a day from 1 to ${MAX_DATE + 1}, not ${day}.`);
  return Math.trunc(day) - 1;
}

/** Also `yyyyddd`. */
function dateFromText(text: string): number {
  const date = /^\d{7}$/.test(text) ? ordinalDate(+text.slice(0, 4), +text.slice(4)) : readDate(text);
  return date ?? fail(SqlState.INVALID_DATETIME_ARGUMENT, `${quote(text)} is not a valid argument of DATE.`);
}

const PACKED_TIMESTAMP = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/;

/** Also `yyyymmddhhmmss`. */
function timestampFromText(text: string): Exact {
  const timestamp = readTimestamp(text) ?? readTimestamp(text.replace(PACKED_TIMESTAMP, '$1-$2-$3 $4:$5:$6'));
  return timestamp ?? fail(SqlState.INVALID_DATETIME_ARGUMENT, `${quote(text)} is not a valid argument of TIMESTAMP.`);
}

export const conversionFunctions: Family = {
  SMALLINT: castTo(SMALLINT),
  'INTEGER INT': castTo(INTEGER),
  BIGINT: castTo(BIGINT),
  DOUBLE: castTo(DOUBLE),
  CHAR: toText('CHAR'),
  VARCHAR: toText('VARCHAR'),
  DATE: byFirstType(DATE, (type) => {
    if (isNumeric(type)) return fixed([DOUBLE], DATE, dateFromNumber, DOMAIN);
    return isCharacter(type) ? fixed([TEXT], DATE, dateFromText, DOMAIN) : castTo(DATE);
  }),
  TIME: castTo(TIME),
  TIMESTAMP: oneOf(
    fixed([DATE, TIME], TIMESTAMP, (date: number, time: number) => timestampOf(date, time * 1e6)),
    byFirstType(TIMESTAMP, (type) =>
      isCharacter(type) ? fixed([TEXT], TIMESTAMP, timestampFromText, DOMAIN) : castTo(TIMESTAMP),
    ),
  ),
};
