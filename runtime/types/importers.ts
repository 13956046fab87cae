import { fail, SqlState } from './errors.js';
import { MAX_DATE, MIN_DATE } from './calendar.js';
import { readDate, readIsoTimestamp, readTime } from './datetime-parse.js';
import { dateOfTimestamp, fitsExact, scaleUp, timeOfTimestamp, timestampFromMillis, toExact } from './exact.js';
import { readFloat, readNumber, roundFloat, rounded, truncated, type Reading } from './number-text.js';
import { POWERS } from './powers.js';
import { isPadded } from './text-casts.js';
import { cutBlanks, packBytes, padBlanks, quote } from './text.js';
import { BIGINT, BOOLEAN, BYTES, DATE, DOUBLE, INTEGER, REAL, SMALLINT, TEXT, TIME, TIMESTAMP } from './types.js';
import { UNTYPED, isBinary, typeToSql, type Exact, type SqlType, type Value } from './types.js';

/** Converts a parameter or a routine's result. `what` names it in a message, as in "parameter 2". */
export type Importer = (value: unknown, what: string) => Value;

/**
 * What becomes of digits past a DECIMAL's scale. `round`: half away from zero. `exact`: they are an error.
 * `compare`: the value lies halfway between its two unscaled neighbours, which orders it rightly among them.
 */
export type Fit = 'round' | 'exact' | 'compare';

export function importerOf(type: SqlType, fit: Fit): Importer {
  switch (type.name) {
    case 'NULL':
    case 'USER':
      return importAnything;
    case 'BOOLEAN':
      return importBoolean;
    case 'SMALLINT':
      return importSmallint;
    case 'INTEGER':
      return importInteger;
    case 'BIGINT':
      return importBigint;
    case 'DECIMAL':
      return decimalImporter(type, fit);
    case 'REAL':
      return importReal;
    case 'DOUBLE':
      return importDouble;
    case 'DATE':
      return importDate;
    case 'TIME':
      return importTime;
    case 'TIMESTAMP':
      return importTimestamp;
    default:
      if (isBinary(type)) return type.precision === 0 ? importBytes : boundedBytesImporter(type);
      return type.precision === 0 ? importText : boundedTextImporter(type);
  }
}

function describe(value: unknown): string {
  if (typeof value === 'string') return `the string ${quote(value)}`;
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`;
  if (typeof value !== 'object') return `the ${typeof value} ${value}`;
  if (value instanceof Promise) return 'a promise';
  if (value instanceof Date) return 'a Date';
  if (ArrayBuffer.isView(value)) return 'binary data';
  return Array.isArray(value) ? 'an array' : 'an object';
}

/** For a value that is not of a JavaScript type that fits: NULL if it is `null`, and an error otherwise. */
function nullOrRefuse(value: unknown, what: string, type: SqlType): null {
  if (value === null) return null;
  if (value === undefined)
    fail(SqlState.MISSING_OR_EXTRA_PARAMETER, `The value of ${what} is undefined; use null for NULL.`);
  return fail(
    SqlState.WRONG_JAVASCRIPT_TYPE,
    `The value of ${what} must be of type ${typeToSql(type)}, but is ${describe(value)}.`,
  );
}

function refuse(sqlState: SqlState, value: unknown, what: string, reason: string): never {
  return fail(sqlState, `The value of ${what}, ${typeof value === 'string' ? quote(value) : value}, ${reason}.`);
}

function refuseRange(value: unknown, what: string, type: SqlType): never {
  return refuse(SqlState.VALUE_OUT_OF_RANGE, value, what, `is out of range for ${typeToSql(type)}`);
}

function importAnything(value: unknown, what: string): Value {
  return value === undefined ? nullOrRefuse(value, what, UNTYPED) : (value as Value);
}

function importBoolean(value: unknown, what: string): Value {
  return typeof value === 'boolean' ? value : nullOrRefuse(value, what, BOOLEAN);
}

function importSmallint(value: unknown, what: string): Value {
  return typeof value === 'number' && (value << 16) >> 16 === value ? value | 0 : importWhole(value, what, SMALLINT);
}

function importInteger(value: unknown, what: string): Value {
  return typeof value === 'number' && (value | 0) === value ? value | 0 : importWhole(value, what, INTEGER);
}

function importBigint(value: unknown, what: string): Value {
  return Number.isSafeInteger(value) ? (value as number) + 0 : importWhole(value, what, BIGINT);
}

/** Whatever is not a `number` of the type. */
function importWhole(value: unknown, what: string, type: SqlType): Value {
  if (typeof value === 'bigint') return fitsExact(value, type) ? toExact(value) : refuseRange(value, what, type);
  if (typeof value !== 'number') return nullOrRefuse(value, what, type);
  if (!Number.isInteger(value))
    refuse(SqlState.VALUE_OUT_OF_RANGE, value, what, `is not a whole number, as ${type.name} needs`);
  if (type === BIGINT)
    refuse(SqlState.VALUE_OUT_OF_RANGE, value, what, 'is past the integers that a number holds exactly; use a bigint');
  return refuseRange(value, what, type);
}

function importDouble(value: unknown, what: string, type = DOUBLE): Value {
  if (typeof value !== 'number' && typeof value !== 'bigint') return nullOrRefuse(value, what, type);
  const float = Number(value);
  return Number.isFinite(float) ? float + 0 : refuseRange(value, what, type);
}

function importReal(value: unknown, what: string): Value {
  const float = importDouble(value, what, REAL) as number | null;
  if (float === null || float === 0) return float;
  const real = Math.fround(float);
  return real !== 0 && Number.isFinite(real) ? real : refuseRange(value, what, REAL);
}

function decimalImporter(type: SqlType, fit: Fit): Importer {
  const unit = POWERS[type.scale];
  // With at most 15 digits, a decimal that divides back to the number is its shortest spelling.
  const limit = type.scale > 22 ? 0 : POWERS[Math.min(type.precision, 15)];
  return function importDecimal(value, what) {
    if (typeof value === 'number') {
      const unscaled = Math.round(value * unit);
      if (unscaled / unit === value && Math.abs(unscaled) < limit) return unscaled + 0;
    }
    const exact = unscale(value, what, type, fit);
    return exact === null || fit === 'compare' || fitsExact(exact, type) ? exact : refuseRange(value, what, type);
  };
}

function unscale(value: unknown, what: string, type: SqlType, fit: Fit): Exact | null {
  const { scale } = type;
  let reading: Reading;
  if (typeof value === 'bigint') return scaleUp(toExact(value), scale);
  if (typeof value === 'string')
    reading = readNumber(value, scale) ?? refuse(SqlState.INVALID_TEXT_FOR_CAST, value, what, 'is not a number');
  else if (typeof value !== 'number') return nullOrRefuse(value, what, type);
  else if (!Number.isFinite(value)) return refuseRange(value, what, type);
  else if (fit === 'round') return roundFloat(value, scale);
  else {
    reading = readFloat(value, scale);
    // Digits past the fifteenth are the noise of float arithmetic, as in 0.1 + 0.2.
    if (fit === 'exact' && reading.rest !== 'none') reading = readFloat(Number(value.toPrecision(15)), scale);
  }
  if (reading.rest === 'none' || fit === 'round') return rounded(reading);
  if (fit === 'compare' && reading.magnitude < 2 ** 52) {
    return Number(truncated(reading)) + (reading.negative ? -0.5 : 0.5);
  }
  return refuse(
    SqlState.VALUE_OUT_OF_RANGE,
    value,
    what,
    `has more decimal places than ${typeToSql(type)}; CAST it to the type you mean`,
  );
}

function importText(value: unknown, what: string): Value {
  return typeof value === 'string' ? value : nullOrRefuse(value, what, TEXT);
}

function boundedTextImporter(type: SqlType): Importer {
  const length = type.precision;
  const padded = isPadded(type);
  return function importBoundedText(value, what) {
    if (typeof value !== 'string') return nullOrRefuse(value, what, type);
    const text =
      cutBlanks(value, length) ?? refuse(SqlState.STRING_TRUNCATION, value, what, `is too long for ${typeToSql(type)}`);
    return padded ? padBlanks(text, length) : text;
  };
}

function importBytes(value: unknown, what: string, type = BYTES): string | null {
  if (ArrayBuffer.isView(value)) return packBytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  return value instanceof ArrayBuffer ? packBytes(new Uint8Array(value)) : nullOrRefuse(value, what, type);
}

function boundedBytesImporter(type: SqlType): Importer {
  return function importBoundedBytes(value, what) {
    const bytes = importBytes(value, what, type);
    if (bytes === null) return null;
    const kept = cutBlanks(bytes, type.precision);
    if (kept === undefined)
      fail(SqlState.STRING_TRUNCATION, `The ${bytes.length} bytes of ${what} are too many for ${typeToSql(type)}.`);
    return isPadded(type) ? kept.padEnd(type.precision) : kept;
  };
}

/** A `Date` or an ISO 8601 string, as a timestamp. */
function importInstant(value: unknown, what: string, type: SqlType): Exact | null {
  if (typeof value === 'string') {
    return (
      readIsoTimestamp(value) ?? refuse(SqlState.INVALID_DATETIME_FORMAT, value, what, `is not a valid ${type.name}`)
    );
  }
  if (!(value instanceof Date)) return nullOrRefuse(value, what, type);
  const millis = value.getTime();
  const days = Math.floor(millis / 86_400_000);
  if (days >= MIN_DATE && days <= MAX_DATE) return timestampFromMillis(millis);
  return fail(
    SqlState.INVALID_DATETIME_FORMAT,
    `The value of ${what} is a Date that is invalid or outside the years 1 to 9999.`,
  );
}

function importTimestamp(value: unknown, what: string): Value {
  return importInstant(value, what, TIMESTAMP);
}

function importDate(value: unknown, what: string): Value {
  if (typeof value === 'string')
    return readDate(value) ?? refuse(SqlState.INVALID_DATETIME_FORMAT, value, what, 'is not a valid DATE');
  const instant = importInstant(value, what, DATE);
  return instant === null ? null : dateOfTimestamp(instant);
}

function importTime(value: unknown, what: string): Value {
  if (typeof value === 'string')
    return readTime(value) ?? refuse(SqlState.INVALID_DATETIME_FORMAT, value, what, 'is not a valid TIME');
  const instant = importInstant(value, what, TIME);
  return instant === null ? null : timeOfTimestamp(instant);
}
