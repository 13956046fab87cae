// Tables of the powers of ten, and the basic helpers for `Exact` integers, on which DECIMAL arithmetic is built.

import type { Exact } from './sql-type.js';

export const MAX_SAFE = Number.MAX_SAFE_INTEGER;
const BIG_MAX_SAFE = 9007199254740991n;
/** Every integer of up to this many digits is a safe integer, and so never needs a `bigint`. */
export const MAX_SAFE_DIGITS = 15;

/**
 * The powers of ten by exponent, exact up to 1e22. They are parsed, since not every engine rounds `10 ** n` correctly.
 */
export const POWERS_OF_TEN: readonly number[] = Array.from({ length: 256 }, (_, exponent) => Number(`1e${exponent}`));

const bigPowers: bigint[] = [1n];

/** Ten to the power of `exponent`, as a `bigint`. */
export function bigPowerOfTen(exponent: number): bigint {
  while (bigPowers.length <= exponent) bigPowers.push(bigPowers[bigPowers.length - 1] * 10n);
  return bigPowers[exponent];
}

/** Normalizes an integer to its `Exact` form: a `number` if it is a safe integer, and otherwise a `bigint`. */
export function toExact(value: bigint): Exact {
  return value >= -BIG_MAX_SAFE && value <= BIG_MAX_SAFE ? Number(value) : value;
}

/** Negates an integer without producing -0. */
export function negateExact(value: Exact): Exact {
  return typeof value === 'number' ? 0 - value : -value;
}

export const absExact = (value: Exact): Exact => (value < 0 ? negateExact(value) : value);
