import type { Exact } from './sql-type.js';

export const MAX_SAFE = Number.MAX_SAFE_INTEGER;
const BIG_MAX_SAFE = 9007199254740991n;

/** Powers of ten, exact up to 1e22. Parsed, because `10 ** n` is not correctly rounded everywhere. */
export const POWERS: readonly number[] = Array.from({ length: 128 }, (_, exponent) => Number(`1e${exponent}`));

const bigPowers: bigint[] = [1n];

export function bigPower(exponent: number): bigint {
  while (bigPowers.length <= exponent) bigPowers.push(bigPowers[bigPowers.length - 1] * 10n);
  return bigPowers[exponent];
}

/** The one form in which an integer is held. */
export function toExact(value: bigint): Exact {
  return value >= -BIG_MAX_SAFE && value <= BIG_MAX_SAFE ? Number(value) : value;
}

export function negateExact(value: Exact): Exact {
  return typeof value === 'number' ? 0 - value : -value;
}
