// Fractions: quotients that have not been divided yet. A quotient's guard digits need a `bigint`, but it can be
// rounded, compared and sorted from its numerator and denominator alone. codegen/fractions.ts emits the calls.
//
// A fraction stands for a value of a DECIMAL type with a `scale` of at least 32, in one of two forms:
//   1. The numerator and the denominator are safe integers. The value is their quotient, rounded to 32 places. Unless
//      it is 0, it is above 1E-16, so those places hold enough significant digits.
//   2. The denominator is 0, and the numerator is the unscaled value itself. Operands that are too large take this form.
//
// Each function here gives exactly what the same work on the value would, and falls back on that where in doubt.

import { PLACES_PER_STEP, divideRounding, shortenerOf } from './guard-digits.js';
import { MAX_SAFE, POWERS_OF_TEN, bigPowerOfTen, toExact } from './powers.js';
import type { Exact, Value } from './sql-type.js';

/** The places to which a fraction's quotient is rounded. */
export const FRACTION_PLACES = PLACES_PER_STEP;
/** The exponent of the greatest power of ten that is a safe integer. */
export const MAX_SAFE_PLACES = 15;
/** Two doubles that estimate values are in the values' order if they differ by this share, which is 45 roundings. */
const TOLERANCE = 1e-14;

/** The unscaled value of a fraction. */
export function valueOfFraction(numerator: Exact, denominator: number, scale: number): Exact {
  if (denominator === 0 || numerator === 0) return numerator;
  const quotient = divideRounding(BigInt(numerator), BigInt(denominator), FRACTION_PLACES);
  return scale === FRACTION_PLACES ? quotient : quotient * bigPowerOfTen(scale - FRACTION_PLACES);
}

/** The numerator and denominator of a value that has few digits, such as a literal. */
export function fractionOfValue(value: Exact, scale: number): [number, number] | undefined {
  for (let places = 0; places <= MAX_SAFE_PLACES; places++) {
    const unit = bigPowerOfTen(scale - places);
    if (BigInt(value) % unit !== 0n) continue;
    const numerator = toExact(BigInt(value) / unit);
    return typeof numerator === 'number' ? [numerator, POWERS_OF_TEN[places]] : undefined;
  }
  return undefined;
}

/**
 * The exact quotient in units of `1 / unit`, followed by a sticky digit, or NaN if doubles can't hold the work. A
 * quotient that isn't a whole number of units is over 1E-32 away from one, so rounding it to 32 places changes nothing.
 */
function shortenedQuotient(numerator: number, denominator: number, unit: number): number {
  let whole = 0;
  let rest = numerator * unit;
  if (Math.abs(rest) > MAX_SAFE) {
    whole = Math.trunc(numerator / denominator);
    rest = (numerator - whole * denominator) * unit;
    if (Math.abs(rest) > MAX_SAFE) return NaN;
  }
  const quotient = rest / denominator;
  const kept = Math.trunc(quotient);
  const shortened = (whole * unit + kept) * 10 + Math.sign(quotient - kept) + 0;
  return Math.abs(shortened) <= MAX_SAFE ? shortened : NaN;
}

/** Returns the function that shortens a fraction of scale `from` to `scale`. */
export function fractionShortener(from: number, scale: number): (numerator: Exact, denominator: number) => Exact {
  const unit = POWERS_OF_TEN[scale - 1];
  const shorten = shortenerOf(from, scale);
  return (numerator, denominator) => {
    const shortened = denominator === 0 ? NaN : shortenedQuotient(numerator as number, denominator, unit);
    return Number.isNaN(shortened) ? shorten(valueOfFraction(numerator, denominator, from)) : shortened;
  };
}

/**
 * Shortens the product of a fraction and a factor of scale `factorScale`, as in `a / b * 100`. Returns NaN where the
 * factor could magnify the quotient's rounding into the result: `1.0 / 3 * 3` is just under 1.
 */
export function shortenedProduct(
  numerator: Exact,
  denominator: number,
  factor: Exact,
  factorScale: number,
  scale: number,
): number {
  if (denominator === 0 || typeof factor !== 'number') return NaN;
  const unit = POWERS_OF_TEN[scale - 1];
  const product = (numerator as number) * factor;
  const divisor = denominator * POWERS_OF_TEN[factorScale];
  if (Math.max(Math.abs(product), Math.abs(divisor), Math.abs(factor) * unit) > MAX_SAFE) return NaN;
  const shortened = shortenedQuotient(product, divisor, unit);
  if (!Number.isInteger(shortened / 10)) return shortened;
  // Nothing was cut off the true product. That holds for the rounded one too if the quotient ends within a few places.
  return shortenedQuotient(numerator as number, denominator, 1e6) % 10 === 0 ? shortened : NaN;
}

/** Rounds or truncates a fraction to `places`, giving the numerator over `10 ** places`, or `null` if that's not safe. */
export function fractionToPlaces(
  numerator: Exact,
  denominator: number,
  places: number,
  rounds: boolean,
): number | null {
  if (denominator === 0 || places < 0 || places >= MAX_SAFE_PLACES) return null;
  const shortened = shortenedQuotient(numerator as number, denominator, POWERS_OF_TEN[places + 1]);
  if (!(Math.abs(shortened) < 1e15)) return null;
  return Math.trunc((rounds ? shortened + 50 * Math.sign(shortened) : shortened) / 100) + 0;
}

type Comparator = (numerator: Exact, denominator: number, otherNumerator: Exact, otherDenominator: number) => number;

/** Returns a function that compares two fractions, as doubles unless they nearly tie. Its result has the sign of a - b. */
export function fractionComparator(scale: number): Comparator {
  // Row after row is often compared with one value: a parameter, or the greatest so far.
  const last = { value: 0 as Exact, estimate: 0 };
  const estimate = (value: Exact): number => {
    if (value !== last.value) {
      last.value = value;
      last.estimate = Number(value) / POWERS_OF_TEN[scale];
    }
    return last.estimate;
  };
  const compareExactly: Comparator = (a, aOver, b, bOver) => {
    if (aOver !== 0 && bOver !== 0) {
      const crossProduct = (a as number) * bOver;
      if (crossProduct === (b as number) * aOver && Math.abs(crossProduct) <= MAX_SAFE) return 0;
    }
    const x = valueOfFraction(a, aOver, scale);
    const y = valueOfFraction(b, bOver, scale);
    return Number(x > y) - Number(x < y);
  };
  return (a, aOver, b, bOver) => {
    const x = aOver === 0 ? estimate(a) : (a as number) / aOver;
    const y = bOver === 0 ? estimate(b) : (b as number) / bOver;
    return Math.abs(x - y) > Math.abs(x) * TOLERANCE ? x - y : compareExactly(a, aOver, b, bOver);
  };
}

/**
 * Replaces each numerator with a sort key. Different fractions a/b and c/d differ by at least one part in `a * d`, so
 * while all such products are small, their quotients as doubles keep both their order and their ties.
 */
export function toSortKeys(numerators: Value[], denominators: readonly number[], scale: number): void {
  let greatestNumerator = 1;
  let greatestDenominator = 1;
  for (let row = 0; row < numerators.length; row++) {
    if (numerators[row] === null || numerators[row] === 0) continue;
    greatestNumerator = Math.max(greatestNumerator, Math.abs(Number(numerators[row])));
    greatestDenominator = Math.max(greatestDenominator, Math.abs(denominators[row]) || Infinity);
  }
  const areSmall = greatestNumerator * greatestDenominator < 2 ** 51;
  for (let row = 0; row < numerators.length; row++) {
    const numerator = numerators[row] as Exact | null;
    if (numerator === null || numerator === 0) continue;
    numerators[row] = areSmall
      ? (numerator as number) / denominators[row]
      : valueOfFraction(numerator, denominators[row], scale);
  }
}
