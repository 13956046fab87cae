// Converts SQL literals to typed values for the binder, and values back to literals for plans and messages. The form of
// a number decides its type: `1` is an INTEGER, `1.50` is a DECIMAL(3,2), and `1E0` is a DOUBLE.

import { SqlState, fail } from './errors.js';
import { hasNonZeroDigit, readNumber, truncated } from './number-text.js';
import { fitsExact, outOfRange } from './ranges.js';
import { packBytes, quote } from './text.js';
import { TYPE_DEFINITIONS } from './type-definitions.js';
import { BIGINT, DOUBLE, INTEGER, MAX_DECIMAL_DIGITS, sqlType, type SqlType, type Value } from './types.js';

export interface TypedValue {
  readonly type: SqlType;
  readonly value: Value;
}

/** The type and value of a numeric literal. `text` is the lexer's token, which has no sign. */
export function numberLiteral(text: string, negative: boolean): TypedValue {
  // The fast path: up to nine digits always fit an INTEGER.
  if (text.length <= 9) {
    let value = 0;
    let at = 0;
    for (; at < text.length; at++) {
      const digit = text.charCodeAt(at) - 48;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    if (at === text.length) return { type: INTEGER, value: negative ? 0 - value : value };
  }
  const signed = negative ? `-${text}` : text;
  return text.includes('e') || text.includes('E') ? floatLiteral(signed) : exactLiteral(signed);
}

function floatLiteral(text: string): TypedValue {
  const value = Number(text);
  if (!Number.isFinite(value) || (value === 0 && hasNonZeroDigit(text))) outOfRange(text, DOUBLE);
  return { type: DOUBLE, value: value + 0 };
}

/** A number without an exponent. It is an INTEGER or BIGINT if it has no point and fits, and otherwise a DECIMAL. */
function exactLiteral(text: string): TypedValue {
  const point = text.indexOf('.');
  const scale = point < 0 ? 0 : text.length - point - 1;
  let first = 0;
  while (text[first] === '0' || text[first] === '-') first++;
  const precision = Math.max((point < 0 ? text.length : point) - first + scale, 1);
  if (precision > MAX_DECIMAL_DIGITS)
    fail(SqlState.VALUE_OUT_OF_RANGE, `The number ${quote(text)} has more than 38 digits.`);
  const value = truncated(
    readNumber(text, scale) ?? fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} is not a number.`),
  );
  if (point < 0 && fitsExact(value, BIGINT)) return { type: fitsExact(value, INTEGER) ? INTEGER : BIGINT, value };
  return { type: sqlType('DECIMAL', precision, scale), value };
}

/** The type and value of `X'…'`, given the digits between the quotes. */
export function binaryLiteral(hex: string): TypedValue {
  if (hex.length % 2 !== 0 || /[^\da-f]/i.test(hex)) {
    fail(SqlState.INVALID_BINARY_LITERAL, `X${quote(hex)} must have an even number of hexadecimal digits.`);
  }
  const bytes = new Uint8Array(hex.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = parseInt(hex.slice(2 * at, 2 * at + 2), 16);
  return { type: sqlType('VARBINARY', bytes.length), value: packBytes(bytes) };
}

/** Writes a value as a SQL literal that parses back to the same value. */
export function valueToSql(value: Value, type: SqlType): string {
  return value === null ? 'NULL' : TYPE_DEFINITIONS[type.name].toLiteral(value as never, type);
}
