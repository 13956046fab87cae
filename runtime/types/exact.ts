import { fail, SqlState } from './errors.js';
import { formatDecimal } from './number-text.js';
import { MAX_SAFE, POWERS, bigPower, toExact } from './powers.js';
import { isApproximate, typeToSql, type Exact, type SqlType, type Value } from './types.js';

export { negateExact, toExact } from './powers.js';

// A float sum or product of safe integers is exact whenever it is safe itself, and a float quotient of them never
// rounds up to the next integer. The fast paths below rest on those two facts.

export function addExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number') {
    const sum = a + b;
    if (Math.abs(sum) <= MAX_SAFE) return sum;
  }
  return toExact(BigInt(a) + BigInt(b));
}

export function subtractExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number') {
    const difference = a - b;
    if (Math.abs(difference) <= MAX_SAFE) return difference;
  }
  return toExact(BigInt(a) - BigInt(b));
}

export function multiplyExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number') {
    const product = a * b;
    if (Math.abs(product) <= MAX_SAFE) return product + 0;
  }
  return toExact(BigInt(a) * BigInt(b));
}

export function divisionByZero(): never {
  return fail(SqlState.DIVISION_BY_ZERO, 'Division by zero.');
}

/** Truncates toward zero. */
export function divideExact(a: Exact, b: Exact): Exact {
  if (b === 0) divisionByZero();
  if (typeof a === 'number' && typeof b === 'number') return Math.trunc(a / b) + 0;
  return toExact(BigInt(a) / BigInt(b));
}

/** Has the sign of `a`. */
export function remainderExact(a: Exact, b: Exact): Exact {
  if (b === 0) divisionByZero();
  if (typeof a === 'number' && typeof b === 'number') return (a % b) + 0;
  return toExact(BigInt(a) % BigInt(b));
}

/** Appends zeros. */
export function scaleUp(value: Exact, digits: number): Exact {
  if (typeof value === 'number') {
    const scaled = value * POWERS[digits];
    if (Math.abs(scaled) <= MAX_SAFE) return scaled;
  }
  return toExact(BigInt(value) * bigPower(digits));
}

/** Drops the last digits. */
export function truncateDigits(value: Exact, digits: number): Exact {
  if (typeof value === 'number') return Math.trunc(value / POWERS[digits]) + 0;
  return toExact(value / bigPower(digits));
}

/** Drops the last digits, rounding half away from zero. */
export function roundDigits(value: Exact, digits: number): Exact {
  if (typeof value === 'number') {
    const unit = POWERS[digits];
    const kept = Math.trunc(value / unit);
    return Math.abs(value - kept * unit) * 2 >= unit ? kept + Math.sign(value) : kept + 0;
  }
  const unit = bigPower(digits);
  return toExact((value < 0n ? value - unit / 2n : value + unit / 2n) / unit);
}

/** The digits that a value of an exact type can have before the point. */
export function wholeDigits(type: SqlType): number {
  if (type.name === 'DECIMAL') return type.precision - type.scale;
  return type.name === 'SMALLINT' ? 5 : type.name === 'INTEGER' ? 10 : 19;
}

/** The least and the greatest value of an integer type. */
export function integerRange({ name }: SqlType): [bigint, bigint] {
  const limit = 1n << (name === 'SMALLINT' ? 15n : name === 'INTEGER' ? 31n : 63n);
  return [-limit, limit - 1n];
}

export function outOfRange(value: string | number | bigint, type: SqlType | string): never {
  return fail(
    SqlState.VALUE_OUT_OF_RANGE,
    `The value ${value} is out of range for ${typeof type === 'string' ? type : typeToSql(type)}.`,
  );
}

export function fitsExact(value: Exact, type: SqlType): boolean {
  switch (type.name) {
    case 'DECIMAL':
      if (typeof value === 'number') return Math.abs(value) < POWERS[type.precision];
      return (value < 0n ? -value : value) < bigPower(type.precision);
    case 'INTEGER':
      return value >= -2147483648 && value <= 2147483647;
    case 'SMALLINT':
      return value >= -32768 && value <= 32767;
    default:
      return typeof value === 'number' || BigInt.asIntN(64, value) === value;
  }
}

export function checkExact(value: Exact, type: SqlType): Exact {
  return fitsExact(value, type) ? value : outOfRange(formatDecimal(value, type.scale), type);
}

export function checkDouble(value: number): number {
  return Number.isFinite(value)
    ? value + 0
    : fail(SqlState.VALUE_OUT_OF_RANGE, 'The result is out of range for DOUBLE.');
}

/** Rounds to single precision. */
export function checkReal(value: number): number {
  const real = Math.fround(value);
  return Number.isFinite(real) && (real !== 0 || value === 0) ? real + 0 : outOfRange(value, 'REAL');
}

/** Finishes an AVG from the sum of `count` values, where `count` is not 0. */
export function averageOf(input: SqlType, result: SqlType): (sum: Exact, count: number) => Value {
  if (result.name === 'REAL') return averageReal;
  if (isApproximate(result)) return averageDouble;
  const shift = result.scale - input.scale;
  return function averageDecimal(sum, count) {
    return checkExact(divideExact(scaleUp(sum, shift), count), result);
  };
}

function averageDouble(sum: Exact, count: number): number {
  return checkDouble(Number(sum) / count);
}

function averageReal(sum: Exact, count: number): number {
  return checkDouble(Math.fround(Number(sum) / count));
}

export const MICROS_PER_DAY = 86_400_000_000;
const BIG_MICROS_PER_DAY = 86_400_000_000n;

export function timestampFromMillis(millis: number): Exact {
  return multiplyExact(Math.floor(millis), 1000);
}

export function timestampOf(days: number, microsOfDay: number): Exact {
  return addExact(multiplyExact(days, MICROS_PER_DAY), microsOfDay);
}

export function dateOfTimestamp(timestamp: Exact): number {
  if (typeof timestamp === 'number') return Math.floor(timestamp / MICROS_PER_DAY) | 0;
  return Number((timestamp < 0n ? timestamp - BIG_MICROS_PER_DAY + 1n : timestamp) / BIG_MICROS_PER_DAY);
}

/** Microseconds since midnight. */
export function microsOfTimestamp(timestamp: Exact): number {
  if (typeof timestamp === 'number') return timestamp - Math.floor(timestamp / MICROS_PER_DAY) * MICROS_PER_DAY;
  return Number(((timestamp % BIG_MICROS_PER_DAY) + BIG_MICROS_PER_DAY) % BIG_MICROS_PER_DAY);
}

export function timeOfTimestamp(timestamp: Exact): number {
  return (microsOfTimestamp(timestamp) / 1e6) | 0;
}
