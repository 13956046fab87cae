// The casts from one numeric type to another, for casts.ts. Each is chosen from the two types, so a cast that cannot
// overflow is not marked as one that fails, and one that changes nothing costs nothing. Excess fractional digits are
// rounded in a cast to DECIMAL, and truncated in a cast to an integer type.

import type { Behaviour, Conversion } from './behaviour.js';
import { roundDigits, scaleUp, truncateDigits } from './exact.js';
import { atShorterScale, canShorten } from './guard-digits.js';
import { decimalToDouble, roundFloat, shortestReal } from './number-text.js';
import { POWERS_OF_TEN, toExact } from './powers.js';
import { checkExact, checkReal, fitsExact, outOfRange, wholeDigits } from './ranges.js';
import { isApproximate, isInteger, representationOf, type Exact, type SqlType } from './types.js';

export function numberToNumber(from: SqlType, to: SqlType): Conversion {
  if (isApproximate(from)) return fromFloat(from, to);
  if (isApproximate(to)) return exactToFloat(from, to);
  const conversion = exactToExact(from, to);
  // Rounding reads one more place than it keeps, and the sticky digit follows that.
  const scale = to.scale + 2;
  if (typeof conversion !== 'object' || !canShorten(from, scale)) return conversion;
  const { implementation } = exactToExact(atShorterScale(from, scale), to) as Behaviour;
  return { ...conversion, ofShortened: { scale, implementation } };
}

function exactToExact(from: SqlType, to: SqlType): Conversion {
  const shift = to.scale - from.scale;
  const rounds = shift < 0 && to.name === 'DECIMAL';
  // The target needs a spare digit in two cases. Rounding may carry, as from 9.99 to 10.0. And an integer type holds
  // only some numbers of its greatest length: 99999 is not a SMALLINT.
  const spareDigits = rounds || (isInteger(to) && !isInteger(from)) ? 1 : 0;
  const fits = wholeDigits(from) + spareDigits <= wholeDigits(to);
  if (shift === 0) {
    if (fits) return 'same';
    return { name: 'narrow', fails: 'domain', implementation: (value: Exact) => checkExact(value, to) };
  }
  const fails = fits ? undefined : 'domain';
  if (rounds) {
    return { name: 'rescale', fails, implementation: (value: Exact) => checkExact(roundDigits(value, -shift), to) };
  }
  if (shift < 0) {
    const implementation = (value: Exact) => checkExact(truncateDigits(value, -shift), to);
    return { name: 'dropFraction', fails, implementation };
  }
  if (!fits) return { name: 'rescale', fails, implementation: (value: Exact) => checkExact(scaleUp(value, shift), to) };
  const factor = shift <= 15 ? POWERS_OF_TEN[shift] : undefined;
  return { name: 'rescale', factor, asFraction: 'rescale', implementation: (value: Exact) => scaleUp(value, shift) };
}

function exactToFloat(from: SqlType, to: SqlType): Conversion {
  const { scale } = from;
  if (to.name === 'REAL') {
    if (from.name === 'SMALLINT') return 'same';
    // No number of 38 digits is too large or too small for a REAL.
    return { name: 'toReal', implementation: (value: Exact) => Math.fround(decimalToDouble(value, scale)) };
  }
  if (scale > 0) return { name: 'toDouble', implementation: (value: Exact) => decimalToDouble(value, scale) };
  return representationOf(from) === 'exact' ? { name: 'toDouble', implementation: Number } : 'same';
}

function fromFloat(from: SqlType, to: SqlType): Conversion {
  if (to.name === 'DOUBLE') return 'same';
  if (to.name === 'REAL') return { name: 'toReal', fails: 'domain', implementation: checkReal };
  if (isInteger(to)) {
    const implementation = (value: number) => {
      const whole = Math.trunc(value) + 0;
      const exact = Number.isSafeInteger(whole) ? whole : toExact(BigInt(whole));
      return fitsExact(exact, to) ? exact : outOfRange(value, to);
    };
    return { name: 'dropFraction', fails: 'domain', implementation };
  }
  const isReal = from.name === 'REAL';
  const implementation = (value: number) => {
    const exact = roundFloat(isReal ? shortestReal(value) : value, to.scale);
    return fitsExact(exact, to) ? exact : outOfRange(value, to);
  };
  return { name: 'toDecimal', fails: 'domain', implementation };
}
