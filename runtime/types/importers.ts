// Importers check a JavaScript value and convert it to the internal value of a SQL type. They run on each parameter and
// on each result of a user's function, so each tests for the common case first. The table of types says which importer
// a type has.

import { MAX_DATE, MIN_DATE, roundTimestamp } from './calendar.js';
import { readDate, readIsoTimestamp, readTime } from './datetime-parse.js';
import { SqlError, SqlState, fail } from './errors.js';
import { scaleUp } from './exact.js';
import { readFloat, readNumber, roundFloat, rounded, truncated, type ParsedNumber } from './number-text.js';
import { POWERS_OF_TEN, toExact } from './powers.js';
import { fitsExact } from './ranges.js';
import { BIGINT, DATE, DOUBLE, INTEGER, REAL, SMALLINT, TIME, TIMESTAMP, numericTypeToSql } from './sql-type.js';
import type { Exact, SqlType, Value } from './sql-type.js';
import { fitToLength, packBytes, padBlanks, quote } from './text.js';
import { dateOfTimestamp, midnightOf, timeOfTimestamp, timestampFromMillis } from './timestamps.js';

/** Converts a JavaScript value, or raises an error. `what` names the value in the message, as in "parameter 2". */
export type Importer = (value: unknown, what: string) => Value;

/**
 * What an importer does with digits beyond a DECIMAL's scale. `round` rounds half away from zero, and `exact` raises
 * an error. The same goes for the digits that a REAL lacks, and for a `Date`'s time of day in a DATE.
 * `compare` is for a value that is only compared, as in `price < ?`: at scale 2, 1.239 becomes 123.5, which
 * is ordered rightly among the unscaled values and equals none of them.
 */
export type Fit = 'round' | 'exact' | 'compare';

/** The `what` of a conversion whose error nobody will read. Making an error, with its stack, takes microseconds. */
export const TRIAL = '';
const TRIAL_FAILED = new SqlError(SqlState.WRONG_JAVASCRIPT_TYPE, 'The value does not fit its type.');

/** Whether an importer takes a value. */
export function accepts(importer: Importer, value: unknown): boolean {
  try {
    importer(value, TRIAL);
    return true;
  } catch (error) {
    if (error instanceof SqlError) return false;
    throw error;
  }
}

/** Describes a JavaScript value for an error message. */
function describe(value: unknown): string {
  if (typeof value === 'string') return `the string ${quote(value)}`;
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`;
  if (typeof value !== 'object') return `the ${typeof value} ${value}`;
  if (value instanceof Promise) return 'a promise';
  if (value instanceof Date) return 'a Date';
  if (ArrayBuffer.isView(value)) return 'binary data';
  return Array.isArray(value) ? 'an array' : 'an object';
}

/** Handles a value of the wrong JavaScript type: `null` is NULL, and anything else is an error. */
export function nullOrRefuse(value: unknown, what: string, typeName: string): null {
  if (value === null) return null;
  if (what === TRIAL) throw TRIAL_FAILED;
  if (value === undefined)
    fail(SqlState.MISSING_OR_EXTRA_PARAMETER, `The value of ${what} is undefined; use null for NULL.`);
  return fail(
    SqlState.WRONG_JAVASCRIPT_TYPE,
    `The value of ${what} must be of type ${typeName}, but is ${describe(value)}.`,
  );
}

/** Raises the error for a value of the right JavaScript type. `reason` completes the sentence. */
export function refuse(sqlState: SqlState, value: unknown, what: string, reason: string): never {
  if (what === TRIAL) throw TRIAL_FAILED;
  return fail(sqlState, `The value of ${what}, ${typeof value === 'string' ? quote(value) : value}, ${reason}.`);
}

function refuseRange(value: unknown, what: string, type: SqlType): never {
  return refuse(SqlState.VALUE_OUT_OF_RANGE, value, what, `is out of range for ${numericTypeToSql(type)}`);
}

/** Accepts any value but `undefined`, as it is. */
export function importUnchecked(value: unknown, what: string): Value {
  return value === undefined ? nullOrRefuse(value, what, 'NULL') : (value as Value);
}

export function importBoolean(value: unknown, what: string): Value {
  return typeof value === 'boolean' ? value : nullOrRefuse(value, what, 'BOOLEAN');
}

export function importSmallint(value: unknown, what: string): Value {
  return typeof value === 'number' && (value << 16) >> 16 === value
    ? value | 0
    : importIntegerSlowly(value, what, SMALLINT);
}

export function importInteger(value: unknown, what: string): Value {
  return typeof value === 'number' && (value | 0) === value ? value | 0 : importIntegerSlowly(value, what, INTEGER);
}

export function importBigint(value: unknown, what: string): Value {
  return Number.isSafeInteger(value) ? (value as number) + 0 : importIntegerSlowly(value, what, BIGINT);
}

/** The slow path of the integer types: converts `null` or a `bigint`, and raises the right error for all else. */
function importIntegerSlowly(value: unknown, what: string, type: SqlType): Value {
  if (typeof value === 'bigint') return fitsExact(value, type) ? toExact(value) : refuseRange(value, what, type);
  if (typeof value !== 'number') return nullOrRefuse(value, what, type.name);
  if (!Number.isInteger(value))
    refuse(SqlState.VALUE_OUT_OF_RANGE, value, what, `is not a whole number, as ${type.name} needs`);
  if (type === BIGINT)
    refuse(SqlState.VALUE_OUT_OF_RANGE, value, what, 'is past the integers that a number holds exactly; use a bigint');
  return refuseRange(value, what, type);
}

function importDouble(value: unknown, what: string, type = DOUBLE): Value {
  if (typeof value !== 'number' && typeof value !== 'bigint') return nullOrRefuse(value, what, type.name);
  const float = Number(value);
  return Number.isFinite(float) ? float + 0 : refuseRange(value, what, type);
}

function importReal(value: unknown, what: string): Value {
  const float = importDouble(value, what, REAL) as number | null;
  if (float === null || float === 0) return float;
  const real = Math.fround(float);
  return real !== 0 && Number.isFinite(real) ? real : refuseRange(value, what, REAL);
}

/** The importer for DOUBLE. With the fit `exact`, it refuses a `bigint` that it would round. */
export function doubleImporter(fit: Fit): Importer {
  if (fit !== 'exact') return importDouble;
  return function importExactDouble(value, what) {
    const float = importDouble(value, what);
    return typeof value === 'bigint' && BigInt(float as number) !== value ? refuseDigits(value, what, DOUBLE) : float;
  };
}

/** The importer for REAL. A fraction is rounded for a comparison, so that it equals the REAL that it was stored as. */
export function realImporter(fit: Fit): Importer {
  if (fit === 'round') return importReal;
  return function importExactReal(value, what) {
    const real = importReal(value, what);
    if (real === null || real === Number(value)) return real;
    return fit === 'compare' && !Number.isInteger(Number(value)) ? real : refuseDigits(value, what, REAL);
  };
}

function refuseDigits(value: unknown, what: string, type: SqlType): never {
  return refuse(SqlState.VALUE_OUT_OF_RANGE, value, what, `has more digits than ${type.name} holds`);
}

/** The importer for a DECIMAL type, which takes a number, a `bigint` or a string of digits. */
export function decimalImporter(type: SqlType, fit: Fit): Importer {
  const unit = POWERS_OF_TEN[type.scale];
  // The fast path scales a number and checks that dividing gives it back. That proves the result only for up to 15
  // digits, and only while `unit` is exact, which it is up to 1e22.
  const limit = type.scale > 22 ? 0 : POWERS_OF_TEN[Math.min(type.precision, 15)];
  return function importDecimal(value, what) {
    if (typeof value === 'number') {
      const unscaled = Math.round(value * unit);
      if (unscaled / unit === value && Math.abs(unscaled) < limit) return unscaled + 0;
    }
    const exact = unscale(value, what, type, fit);
    return exact === null || fit === 'compare' || fitsExact(exact, type) ? exact : refuseRange(value, what, type);
  };
}

/** Converts any JavaScript value to an unscaled DECIMAL, without checking its range. */
function unscale(value: unknown, what: string, type: SqlType, fit: Fit): Exact | null {
  const { scale } = type;
  if (typeof value === 'bigint') return scaleUp(toExact(value), scale);
  let parsed: ParsedNumber;
  if (typeof value === 'string') {
    parsed = readNumber(value, scale) ?? refuse(SqlState.INVALID_TEXT_FOR_CAST, value, what, 'is not a number');
  } else {
    if (typeof value !== 'number') return nullOrRefuse(value, what, numericTypeToSql(type));
    if (!Number.isFinite(value)) return refuseRange(value, what, type);
    if (fit === 'round') return roundFloat(value, scale);
    parsed = readFloat(value, scale);
    // Digits past the fifteenth are the rounding error of floating-point arithmetic, as in 0.1 + 0.2.
    if (fit === 'exact' && parsed.rest !== 'none') parsed = readFloat(Number(value.toPrecision(15)), scale);
  }
  if (parsed.rest === 'none' || fit === 'round') return rounded(parsed);
  // From 2 ** 52 on, a double cannot hold the half.
  if (fit === 'compare' && parsed.magnitude < 2 ** 52) {
    return Number(truncated(parsed)) + (parsed.negative ? -0.5 : 0.5);
  }
  const reason = `has more decimal places than ${numericTypeToSql(type)}; CAST it to the type you mean`;
  return refuse(SqlState.VALUE_OUT_OF_RANGE, value, what, reason);
}

function importText(value: unknown, what: string): Value {
  return typeof value === 'string' ? value : nullOrRefuse(value, what, 'VARCHAR');
}

/**
 * The importer for a character type of a maximum length, where 0 is unbounded. Only trailing blanks are cut off or added,
 * and only with the fit `round`.
 */
export function textImporter(length: number, padded: boolean, typeName: string, fit: Fit): Importer {
  if (length === 0) return importText;
  return function importBoundedText(value, what) {
    if (typeof value !== 'string') return nullOrRefuse(value, what, typeName);
    if (fit !== 'round' && (padded ? value.length !== length : value.length > length))
      refuse(SqlState.STRING_TRUNCATION, value, what, `doesn't have the length of ${typeName}`);
    const text =
      fitToLength(value, length) ?? refuse(SqlState.STRING_TRUNCATION, value, what, `is too long for ${typeName}`);
    return padded ? padBlanks(text, length) : text;
  };
}

function importBytes(value: unknown, what: string, typeName = 'VARCHAR FOR BIT DATA'): string | null {
  if (ArrayBuffer.isView(value)) return packBytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  return value instanceof ArrayBuffer ? packBytes(new Uint8Array(value)) : nullOrRefuse(value, what, typeName);
}

/** The same for a binary type, which takes an `ArrayBuffer` or any view of one. */
export function bytesImporter(length: number, padded: boolean, typeName: string): Importer {
  if (length === 0) return importBytes;
  return function importBoundedBytes(value, what) {
    const bytes = importBytes(value, what, typeName);
    if (bytes === null) return null;
    const kept = fitToLength(bytes, length);
    if (kept === undefined)
      fail(SqlState.STRING_TRUNCATION, `The ${bytes.length} bytes of ${what} are too many for ${typeName}.`);
    return padded ? kept.padEnd(length) : kept;
  };
}

/** Converts a `Date` or an ISO 8601 string to a TIMESTAMP. `type` is only for error messages. */
export function importInstant(value: unknown, what: string, type: SqlType): Exact | null {
  if (typeof value === 'string') {
    return (
      readIsoTimestamp(value) ?? refuse(SqlState.INVALID_DATETIME_FORMAT, value, what, `is not a valid ${type.name}`)
    );
  }
  if (!(value instanceof Date)) return nullOrRefuse(value, what, type.name);
  const millis = value.getTime();
  const days = Math.floor(millis / 86_400_000);
  if (days >= MIN_DATE && days <= MAX_DATE) return timestampFromMillis(millis);
  return fail(
    SqlState.INVALID_DATETIME_FORMAT,
    `The value of ${what} is a Date that is invalid or outside the years 1 to 9999.`,
  );
}

/** The importer for a TIMESTAMP. A TIMESTAMP(p) rounds a value, unless that is only compared. */
export function timestampImporter({ fractionDigits }: SqlType, fit: Fit): Importer {
  if (fractionDigits === undefined || fit === 'compare') return importTimestamp;
  return function importRoundedTimestamp(value, what) {
    const timestamp = importTimestamp(value, what);
    return timestamp === null ? null : roundTimestamp(timestamp, fractionDigits);
  };
}

function importTimestamp(value: unknown, what: string): Exact | null {
  return importInstant(value, what, TIMESTAMP);
}

function importDate(value: unknown, what: string): Value {
  if (typeof value === 'string')
    return readDate(value) ?? refuse(SqlState.INVALID_DATETIME_FORMAT, value, what, 'is not a valid DATE');
  const instant = importInstant(value, what, DATE);
  return instant === null ? null : dateOfTimestamp(instant);
}

/** The importer for DATE. Only the fit `round` drops a `Date`'s time of day. */
export function dateImporter(fit: Fit): Importer {
  if (fit === 'round') return importDate;
  return function importWholeDate(value, what) {
    const date = importDate(value, what);
    if (!(value instanceof Date) || midnightOf(date as number) === timestampFromMillis(value.getTime())) return date;
    return refuse(SqlState.INVALID_DATETIME_FORMAT, value.toISOString(), what, 'has a time of day, unlike a DATE');
  };
}

export function importTime(value: unknown, what: string): Value {
  if (typeof value === 'string')
    return readTime(value) ?? refuse(SqlState.INVALID_DATETIME_FORMAT, value, what, 'is not a valid TIME');
  const instant = importInstant(value, what, TIME);
  return instant === null ? null : timeOfTimestamp(instant);
}
