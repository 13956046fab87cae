// Arithmetic on integers of any size, which represent BIGINT, DECIMAL and TIMESTAMP values. Each function tries
// `number` arithmetic first and falls back to `bigint`. None checks the range of a SQL type: ranges.ts does that.
//
// The fast paths rest on two facts about safe integers: a floating-point sum or product of them is exact whenever it is
// safe itself, and their quotient never rounds up to the next integer. Adding 0 to a result turns -0 into 0.

import { SqlState, fail } from './errors.js';
import { MAX_SAFE, POWERS_OF_TEN, bigPowerOfTen, toExact } from './powers.js';
import type { Exact } from './sql-type.js';

export { toExact } from './powers.js';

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

/** The quotient, truncated toward zero. */
export function divideExact(a: Exact, b: Exact): Exact {
  if (b === 0) divisionByZero();
  if (typeof a === 'number' && typeof b === 'number') return Math.trunc(a / b) + 0;
  return toExact(BigInt(a) / BigInt(b));
}

/** The remainder, which has the sign of `a`. */
export function remainderExact(a: Exact, b: Exact): Exact {
  if (b === 0) divisionByZero();
  if (typeof a === 'number' && typeof b === 'number') return (a % b) + 0;
  return toExact(BigInt(a) % BigInt(b));
}

/** Multiplies by `10 ** digits`. */
export function scaleUp(value: Exact, digits: number): Exact {
  if (typeof value === 'number') {
    const scaled = value * POWERS_OF_TEN[digits];
    if (Math.abs(scaled) <= MAX_SAFE) return scaled;
  }
  return toExact(BigInt(value) * bigPowerOfTen(digits));
}

/** Divides by `10 ** digits`, truncating toward zero. */
export function truncateDigits(value: Exact, digits: number): Exact {
  if (typeof value === 'number') return Math.trunc(value / POWERS_OF_TEN[digits]) + 0;
  return toExact(value / bigPowerOfTen(digits));
}

/** Divides by `10 ** digits`, rounding half away from zero. */
export function roundDigits(value: Exact, digits: number): Exact {
  if (typeof value === 'number') {
    const unit = POWERS_OF_TEN[digits];
    const kept = Math.trunc(value / unit);
    return Math.abs(value - kept * unit) * 2 >= unit ? kept + Math.sign(value) : kept + 0;
  }
  const unit = bigPowerOfTen(digits);
  return toExact((value < 0n ? value - unit / 2n : value + unit / 2n) / unit);
}
