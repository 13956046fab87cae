// Guard digits: the digits that a DECIMAL quotient or average carries beyond its declared scale. `2.0 / 3` is declared
// with scale 6, but the rest of its statement sees 32 places. It is rounded to 6 only as a result or as text.
//
// A value with guard digits is nearly always a `bigint`, and so is slow. Most uses need few of the digits, so they take
// the value *shortened*: cut after the last place that matters, and followed by a sticky digit, which is 1 if anything
// was cut off and 0 if not. Shortened to scale 3, 0.6666… is 0.661. It then still compares rightly with any value of
// scale 2, and rounds rightly to scale 1. fractions.ts does that and more without computing the guard digits at all.

import { divisionByZero, roundDigits } from './exact.js';
import { bigPowerOfTen, toExact } from './powers.js';
import { declaredScale, sqlType, type Exact, type SqlType } from './sql-type.js';

/** A quotient has at least this many significant digits, and this many places beyond its declared scale. */
const SIGNIFICANT_DIGITS = 16;
/**
 * A quotient is computed to the first multiple of this many places that gives it enough digits. Its value therefore
 * doesn't depend on the types of its operands, and `1.0 / 3` equals `2.00 / 6`.
 */
export const PLACES_PER_STEP = 32;
/** The most places that any value carries, which is enough for 1E-38 divided by 1E38. */
export const MAX_CARRIED_SCALE = 3 * PLACES_PER_STEP;

/** The scale at which a quotient has enough digits, if its first one is at most `places` after the point. */
export function quotientScale(places: number): number {
  return Math.min(Math.ceil((places + SIGNIFICANT_DIGITS) / PLACES_PER_STEP) * PLACES_PER_STEP, MAX_CARRIED_SCALE);
}

type Division = (dividend: Exact, divisor: Exact) => Exact;

/** Divides with guard digits. `operandScale` is the dividend's scale less the divisor's. */
export function guardedDivision(operandScale: number, result: SqlType): Division {
  const firstScale = quotientScale(declaredScale(result));
  const enough = bigPowerOfTen(SIGNIFICANT_DIGITS);
  return (dividend, divisor) => {
    if (divisor === 0) divisionByZero();
    if (dividend === 0) return 0;
    for (let scale = firstScale; ; scale += PLACES_PER_STEP) {
      const quotient = divideRounding(BigInt(dividend), BigInt(divisor), scale - operandScale);
      if (scale === result.scale) return toExact(quotient);
      if (quotient >= enough || quotient <= -enough) return quotient * bigPowerOfTen(result.scale - scale);
    }
  };
}

/** `dividend * 10 ** shift / divisor`, rounded half away from zero. */
export function divideRounding(dividend: bigint, divisor: bigint, shift: number): bigint {
  if (shift >= 0) dividend *= bigPowerOfTen(shift);
  else divisor *= bigPowerOfTen(-shift);
  const half = divisor / 2n;
  return (dividend < 0n === divisor < 0n ? dividend + half : dividend - half) / divisor;
}

/** Returns the function that shortens a value of scale `from` to `scale`. */
export function shortenerOf(from: number, scale: number): (value: Exact) => Exact {
  const unit = bigPowerOfTen(from - scale + 1);
  // Row after row often has the same value, such as a parameter's.
  let last: Exact = 0;
  let lastShortened: Exact = 0;
  return (value) => {
    if (value !== last) {
      const whole = BigInt(value);
      const kept = whole / unit;
      const sign = whole < 0n ? -1n : 1n;
      lastShortened = toExact(kept * unit === whole ? kept * 10n : kept * 10n + sign);
      last = value;
    }
    return lastShortened;
  };
}

/** Whether a type has guard digits, and shortening it to `scale` would drop some. */
export const canShorten = (type: SqlType, scale: number): boolean =>
  type.guardDigits !== undefined && scale < Math.min(type.scale, PLACES_PER_STEP);

/** The type of a value of `type` once it is shortened to `scale`. */
export const atShorterScale = (type: SqlType, scale: number): SqlType =>
  sqlType('DECIMAL', type.precision - type.scale + scale, scale);

/** Adapts a function of a type's declared values, such as a formatter, to values that may have guard digits. */
export function roundingFirst<Result>(type: SqlType, use: (value: Exact) => Result): (value: Exact) => Result {
  const { guardDigits } = type;
  return guardDigits === undefined ? use : (value) => use(roundDigits(value, guardDigits));
}
