import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  DATE,
  MAX_DECIMAL_DIGITS,
  sqlType,
  TIME,
  TIMESTAMP,
  type SqlType,
  type TypeName,
} from '../../runtime/types/types.js';
import { excerpt, syntaxError } from '../syntax-error.js';
import type { Cast, Literal, Name, Span, TypeSpec } from '../tree/index.js';
import { isQuoted, qualified, unqualified } from './names.js';

const MAX_LENGTH = 2 ** 31 - 1;
/** Lower, since every value is padded to it. */
const MAX_FIXED_LENGTH = 10 * 2 ** 20;
const MULTIPLIERS = { K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };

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

const FOR_BIT_DATA: Partial<Record<TypeName, TypeName>> = {
  CHAR: 'BINARY',
  VARCHAR: 'VARBINARY',
  'LONG VARCHAR': 'LONG VARBINARY',
};

interface Size {
  readonly precision: number;
  readonly scale?: number;
  readonly at: number;
}

export function wholeNumber({ text, at }: Literal): number {
  if (/\D/.test(text)) syntaxError(`unexpected "${excerpt(text)}", expected a whole number`, at);
  return Number(text);
}

export function integer(_: Span, sign: string | undefined, digits: Literal): bigint {
  if (wholeNumber(digits) >= 10 ** MAX_DECIMAL_DIGITS) {
    fail(SqlState.VALUE_OUT_OF_RANGE, `The number ${excerpt(digits.text)} is out of range`, digits.at);
  }
  return sign === '-' ? -BigInt(digits.text) : BigInt(digits.text);
}

export function length({ at }: Span, count: Literal, unit?: keyof typeof MULTIPLIERS): Size {
  const precision = wholeNumber(count) * (unit ? MULTIPLIERS[unit] : 1);
  // 2G is the customary way to say the greatest length, which is one less.
  return { precision: unit && precision === MAX_LENGTH + 1 ? MAX_LENGTH : precision, at };
}

export function precisionAndScale({ at }: Span, precision: Literal, scale: Literal): Size {
  return { precision: wholeNumber(precision), scale: wholeNumber(scale), at };
}

const DATETIMES = { DATE, TIME, TIMESTAMP, D: DATE, T: TIME, TS: TIMESTAMP };

/** `DATE '…'` and its kin, and JDBC's `{d '…'}`. */
export function datetime({ at, end }: Span, word: keyof typeof DATETIMES, operand: Literal): Cast {
  return { kind: 'Cast', operand, type: { kind: 'BuiltIn', type: DATETIMES[word], at, end: operand.at }, at, end };
}

export function userType(span: Span, schema: Name, name: Name): TypeSpec {
  return { kind: 'Named', name: qualified(span, schema, name), ...span };
}

/** `written` is a name, or the keywords of a type that has several. */
export function type(span: Span, written: Name | string, size?: Size, suffix?: string): TypeSpec {
  const word = typeof written === 'string' ? written : written.key;
  let name = typeof written !== 'string' && isQuoted(written) ? undefined : BUILT_IN.get(word);
  if (!name) {
    if (size || suffix) syntaxError(`"${excerpt(word)}" is not a built-in type`, span.at);
    return { kind: 'Named', name: unqualified(span, written as Name), ...span };
  }
  if (suffix === 'FOR BIT DATA') name = FOR_BIT_DATA[name];
  else if (suffix && name !== 'TIME' && name !== 'TIMESTAMP') name = undefined;
  if (!name) syntaxError(`${word} can't be ${suffix}`, span.at);
  return { kind: 'BuiltIn', type: size ? sized(name, word, size) : unsized(name), ...span };
}

function unsized(name: TypeName): SqlType {
  if (name === 'DECIMAL') return sqlType(name, 18, 4);
  return sqlType(name, name === 'CHAR' || name === 'BINARY' ? 1 : 0);
}

function sized(name: TypeName, word: string, { precision, scale, at }: Size): SqlType {
  const check = (sqlState: SqlState, what: string, value: number, least: number, most: number): number =>
    value >= least && value <= most
      ? value
      : fail(sqlState, `The ${what} of ${word} must be from ${least} to ${most}, not ${value}`, at);

  if (name === 'DECIMAL') {
    check(SqlState.INVALID_PRECISION, 'precision', precision, 1, MAX_DECIMAL_DIGITS);
    return sqlType(name, precision, check(SqlState.INVALID_SCALE, 'scale', scale ?? 0, 0, precision));
  }
  if (scale !== undefined) syntaxError(`${word} takes no scale`, at);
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
      return sqlType(name);
    default:
      return syntaxError(`${word} takes no length`, at);
  }
}
