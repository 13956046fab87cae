import { cappedDecimal } from '../types/common-type.js';
import { roundDigits, scaleUp, truncateDigits } from '../types/exact.js';
import { decimalToDouble, readFloat, roundFloat, rounded, shortestReal, truncated } from '../types/number-text.js';
import { checkDouble, checkExact, wholeDigits } from '../types/ranges.js';
import { DOUBLE, INTEGER, MAX_DECIMAL_DIGITS, isApproximate, isInteger, isNumeric } from '../types/types.js';
import type { Exact, SqlType } from '../types/types.js';
import { byFirstType, fixed, type Argument, type Definition, type Family } from './definition.js';

type Mode = 'round' | 'truncate';

/** Works on the shortest spelling, so that ROUND(1.005E0, 2) is 1.01. */
function cutFloat(value: number, places: number, mode: Mode): number {
  const hasNoDigitsThere = Math.abs(value) * 10 ** places >= 1e17;
  if (value === 0 || hasNoDigitsThere) return value;
  if (mode === 'round' && places >= 0 && places <= 22) return decimalToDouble(roundFloat(value, places), places);
  if (places === 0) return Math.trunc(value) + 0;
  const reading = readFloat(value, places);
  if (reading.rest === 'none') return value;
  return checkDouble(Number(`${mode === 'round' ? rounded(reading) : truncated(reading)}e${-places}`));
}

function cutExact(value: Exact, places: number, mode: Mode, type: SqlType, result: SqlType): Exact {
  // Every value is zero once all its digits and one more are dropped.
  const dropped = Math.min(Math.max(type.scale - places, 0), MAX_DECIMAL_DIGITS + 1);
  const kept = mode === 'round' ? roundDigits(value, dropped) : truncateDigits(value, dropped);
  return checkExact(scaleUp(kept, result.scale - type.scale + dropped), result);
}

/** A literal number of places is the result's scale. */
function resultOf(type: SqlType, places: Argument | undefined): SqlType {
  if (isInteger(type)) return type;
  const constant = places ? (isInteger(places.type) ? places.constant : undefined) : 0;
  const whole = wholeDigits(type) + 1;
  if (typeof constant !== 'number') return cappedDecimal(whole, type.scale);
  return cappedDecimal(whole, Math.max(0, Math.min(constant, Math.max(type.scale, MAX_DECIMAL_DIGITS - whole))));
}

function cutting(mode: Mode): Definition {
  const traits = { optional: 1, fails: 'overflow' } as const;
  return byFirstType(DOUBLE, (type, args) => {
    if (!isNumeric(type)) return undefined;
    if (isApproximate(type)) {
      const single = type.name === 'REAL';
      const cut = (value: number, places = 0) => cutFloat(single ? shortestReal(value) : value, places, mode);
      return fixed([type, INTEGER], DOUBLE, cut, traits);
    }
    const result = resultOf(type, args[1]);
    const cut = (value: Exact, places = 0) => cutExact(value, places, mode, type, result);
    return fixed([type, INTEGER], result, cut, traits);
  });
}

export const roundingFunctions: Family = {
  ROUND: cutting('round'),
  'TRUNC TRUNCATE': cutting('truncate'),
};
