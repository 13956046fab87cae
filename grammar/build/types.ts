// Grammar actions for type names such as `DECIMAL(10, 2)`, and for the whole numbers in DDL. They resolve synonyms,
// fill in default sizes and check the sizes' bounds. A name that isn't built in is left for the binder, as a
// user-defined type.

import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  DATE,
  INTERVAL,
  MAX_DECIMAL_DIGITS,
  sqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  type SqlType,
  type TypeName,
} from '../../runtime/types/types.js';
import { excerpt, syntaxError } from '../syntax-error.js';
import type { Cast, Literal, Name, Span, TypeSpec } from '../tree/index.js';
import { isQuoted, qualified, unqualified } from './names.js';

const MAX_LENGTH = 2 ** 31 - 1;
/** The limit for CHAR and BINARY. It is lower because every value is padded to the full length. */
const MAX_FIXED_LENGTH = 10 * 2 ** 20;
const MULTIPLIERS = { K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };

/** The built-in types that can be written in SQL, each with its synonyms. */
const SPELLINGS: Partial<Record<TypeName, readonly string[]>> = {
  BOOLEAN: ['BOOL'],
  SMALLINT: ['INT2'],
  INTEGER: ['INT', 'INT4'],
  BIGINT: ['INT8'],
  DECIMAL: ['DEC', 'NUMERIC'],
  REAL: ['FLOAT4'],
  DOUBLE: ['DOUBLE PRECISION', 'FLOAT', 'FLOAT8'],
  CHAR: ['CHARACTER', 'NCHAR'],
  VARCHAR: ['TEXT', 'NVARCHAR'],
  'LONG VARCHAR': [],
  CLOB: ['NCLOB'],
  BINARY: [],
  VARBINARY: ['BYTEA'],
  'LONG VARBINARY': [],
  BLOB: [],
  DATE: [],
  TIME: [],
  TIMESTAMP: ['DATETIME'],
};

const BUILT_IN = new Map(
  Object.entries(SPELLINGS).flatMap(([name, others]) => [name, ...others].map((word) => [word, name as TypeName])),
);

/** Derby's names for the binary types: `CHAR FOR BIT DATA` is BINARY. */
const FOR_BIT_DATA: Partial<Record<TypeName, TypeName>> = {
  CHAR: 'BINARY',
  VARCHAR: 'VARBINARY',
  'LONG VARCHAR': 'LONG VARBINARY',
};

/** The numbers in parentheses after a type's name. `precision` also holds a length. */
export interface Size {
  readonly precision: number;
  readonly scale?: number;
  readonly at: number;
}

/** Returns the value of a number literal. Throws a syntax error if it has a point or an exponent. */
export function wholeNumber({ text, at }: Literal): number {
  if (/\D/.test(text)) syntaxError(`unexpected "${excerpt(text)}", expected a whole number`, at);
  return Number(text);
}

/** Builds a signed whole number, such as a sequence's START WITH. */
export function integer(_: Span, sign: string | undefined, digits: Literal): bigint {
  if (wholeNumber(digits) >= 10 ** MAX_DECIMAL_DIGITS) {
    fail(SqlState.VALUE_OUT_OF_RANGE, `The number ${excerpt(digits.text)} is out of range`, digits.at);
  }
  return sign === '-' ? -BigInt(digits.text) : BigInt(digits.text);
}

/** Builds a length, such as the `10` or `2M` of `CLOB(2M)`. */
export function length({ at }: Span, count: Literal, unit?: keyof typeof MULTIPLIERS): Size {
  const precision = wholeNumber(count) * (unit ? MULTIPLIERS[unit] : 1);
  // `2G` customarily means the greatest length, although that is one less than 2G.
  return { precision: unit && precision === MAX_LENGTH + 1 ? MAX_LENGTH : precision, at };
}

export function precisionAndScale({ at }: Span, precision: Literal, scale: Literal): Size {
  return { precision: wholeNumber(precision), scale: wholeNumber(scale), at };
}

const DATETIMES = { DATE, TIME, TIMESTAMP, D: DATE, T: TIME, TS: TIMESTAMP };

/** Builds `DATE '…'` in a list of literals, or JDBC's `{d '…'}` and its like, as a cast of the string. */
export function datetime({ at, end }: Span, word: keyof typeof DATETIMES, operand: Literal): Cast {
  return { kind: 'Cast', operand, type: { kind: 'BuiltIn', type: DATETIMES[word], at, end: operand.at }, at, end };
}

/** Builds `DATE '…'`, `UUID '…'` and their like, as a cast of the string. A string keeps its length: `CHAR 'abc'`. */
export function typedLiteral({ at, end }: Span, name: Name, operand: Literal): Cast {
  const size = BUILT_IN.get(name.key) === 'CHAR' ? { precision: Math.max(1, [...operand.text].length), at } : undefined;
  return { kind: 'Cast', operand, type: type({ at, end: operand.at }, name, size), at, end };
}

export function userType(span: Span, schema: Name, name: Name): TypeSpec {
  return { kind: 'Named', name: qualified(span, schema, name), ...span };
}

/** Builds a type. `written` is its name, or a string if the name has several words, such as DOUBLE PRECISION. */
export function type(span: Span, written: Name | string, size?: Size, suffix?: string): TypeSpec {
  const word = typeof written === 'string' ? written : written.key;
  let name = typeof written !== 'string' && isQuoted(written) ? undefined : BUILT_IN.get(word);
  if (suffix === 'WITH TIME ZONE' && name === 'TIME')
    fail(SqlState.FEATURE_NOT_SUPPORTED, 'TIME WITH TIME ZONE is not supported. Use TIMESTAMP WITH TIME ZONE', span.at);
  const isZoned = suffix === 'WITH TIME ZONE' ? name === 'TIMESTAMP' : word === 'TIMESTAMPTZ' && size && !suffix;
  if (isZoned || (word === 'INTERVAL' && size && !suffix))
    return { kind: 'BuiltIn', type: withFractionDigits(isZoned ? TIMESTAMPTZ : INTERVAL, word, size), ...span };
  if (!name) {
    if (size || suffix) syntaxError(`"${excerpt(word)}" is not a built-in type`, span.at);
    return { kind: 'Named', name: unqualified(span, written as Name), ...span };
  }
  if (suffix === 'FOR BIT DATA') name = FOR_BIT_DATA[name];
  else if (suffix && name !== 'TIME' && name !== 'TIMESTAMP') name = undefined;
  if (!name) syntaxError(`${word} can't be ${suffix}`, span.at);
  return { kind: 'BuiltIn', type: size ? sized(name, word, size) : unsized(name), ...span };
}

/** Gives a type the number of digits that its seconds were written with, which is checked as a TIMESTAMP's is. */
export function withFractionDigits(base: SqlType, word: string, size: Size | undefined): SqlType {
  const fractionDigits = size && sized('TIMESTAMP', word, size).fractionDigits;
  return fractionDigits === undefined ? base : { ...base, fractionDigits };
}

/** Returns a type that was written without a size, with its default size. */
function unsized(name: TypeName): SqlType {
  if (name === 'DECIMAL') return sqlType(name, 18, 4);
  return sqlType(name, name === 'CHAR' || name === 'BINARY' ? 1 : 0);
}

/** Returns a type that was written with a size, after checking the size. `word` is the spelling that was used. */
function sized(name: TypeName, word: string, { precision, scale, at }: Size): SqlType {
  const check = (sqlState: SqlState, what: string, value: number, min: number, max: number): number =>
    value >= min && value <= max
      ? value
      : fail(sqlState, `The ${what} of ${word} must be from ${min} to ${max}, not ${value}`, at);

  if (name === 'DECIMAL') {
    check(SqlState.INVALID_PRECISION, 'precision', precision, 1, MAX_DECIMAL_DIGITS);
    return sqlType(name, precision, check(SqlState.INVALID_SCALE, 'scale', scale ?? 0, 0, precision));
  }
  if (scale !== undefined) syntaxError(`${word} takes no scale`, at);
  // The precision of FLOAT is in bits.
  if (word === 'FLOAT')
    return sqlType(check(SqlState.INVALID_PRECISION, 'precision', precision, 1, 53) <= 23 ? 'REAL' : 'DOUBLE');
  switch (name) {
    case 'CHAR':
    case 'BINARY':
      return sqlType(name, check(SqlState.INVALID_LENGTH, 'length', precision, 1, MAX_FIXED_LENGTH));
    case 'VARCHAR':
    case 'VARBINARY':
    case 'CLOB':
    case 'BLOB':
      return sqlType(name, check(SqlState.INVALID_LENGTH, 'length', precision, 1, MAX_LENGTH));
    case 'TIME':
    case 'TIMESTAMP':
      check(SqlState.INVALID_PRECISION, 'precision', precision, 0, 9);
      // A TIME has whole seconds and a TIMESTAMP microseconds, however many more digits are asked for.
      return name === 'TIMESTAMP' && precision < 6 ? { ...TIMESTAMP, fractionDigits: precision } : sqlType(name);
    default:
      return syntaxError(`${word} takes no length`, at);
  }
}
