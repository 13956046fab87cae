// The ranges of the numeric types, and the checks that raise an error for a value outside them. Arithmetic, casts and
// aggregates pass their results through these checks. An exact type is an integer type or DECIMAL.

import { assert } from './assert.js';
import { SqlState, fail } from './errors.js';
import { formatDecimal } from './number-text.js';
import { POWERS_OF_TEN, bigPowerOfTen } from './powers.js';
import { numericTypeToSql, type Exact, type SqlType, type TypeName } from './sql-type.js';

const INTEGER_TYPES: Partial<Record<TypeName, { readonly bits: bigint; readonly digits: number }>> = {
  SMALLINT: { bits: 16n, digits: 5 },
  INTEGER: { bits: 32n, digits: 10 },
  BIGINT: { bits: 64n, digits: 19 },
};

/** The digits that a value of an exact type can have before the point. */
export function wholeDigits(type: SqlType): number {
  return type.name === 'DECIMAL' ? type.precision - type.scale : INTEGER_TYPES[type.name]!.digits;
}

/** The least and the greatest value of an integer type. */
export function integerRange({ name }: SqlType): [bigint, bigint] {
  const limit = 1n << (INTEGER_TYPES[name]!.bits - 1n);
  return [-limit, limit - 1n];
}

/** Raises the error for a value that a numeric type cannot hold. */
export function outOfRange(value: string | number | bigint, type: SqlType | string): never {
  return fail(
    SqlState.VALUE_OUT_OF_RANGE,
    `The value ${value} is out of range for ${typeof type === 'string' ? type : numericTypeToSql(type)}.`,
  );
}

/** Whether an unscaled value is within the range of an exact type. */
export function fitsExact(value: Exact, type: SqlType): boolean {
  switch (type.name) {
    case 'DECIMAL':
      if (typeof value === 'number') return Math.abs(value) < POWERS_OF_TEN[type.precision];
      return (value < 0n ? -value : value) < bigPowerOfTen(type.precision);
    case 'INTEGER':
      return value >= -2147483648 && value <= 2147483647;
    case 'SMALLINT':
      return value >= -32768 && value <= 32767;
    default:
      DEBUG: assert(type.name === 'BIGINT', 'only an exact type has its range checked here');
      return typeof value === 'number' || BigInt.asIntN(64, value) === value;
  }
}

/** Returns an unscaled value if it is within the range of an exact type, and raises an error otherwise. */
export function checkExact(value: Exact, type: SqlType): Exact {
  return fitsExact(value, type) ? value : exactOutOfRange(value, type);
}

function exactOutOfRange(value: Exact, type: SqlType): never {
  const text = formatDecimal(value, type.scale);
  return outOfRange(type.guardDigits === undefined ? text : text.slice(0, -type.guardDigits), type);
}

/** Returns a result as a valid DOUBLE: -0 becomes 0, and an infinity or NaN is an error. */
export function checkDouble(value: number): number {
  return Number.isFinite(value)
    ? value + 0
    : fail(SqlState.VALUE_OUT_OF_RANGE, 'The result is out of range for DOUBLE.');
}

/** Rounds a result to single precision. Overflow is an error, and so is underflow to zero. */
export function checkReal(value: number): number {
  const real = Math.fround(value);
  return Number.isFinite(real) && (real !== 0 || value === 0) ? real + 0 : outOfRange(value, 'REAL');
}
