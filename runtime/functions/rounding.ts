// The built-in functions `ROUND(x, places)` and `TRUNC(x, places)`. ROUND rounds half away from zero. `places` is 0 by
// default, and may be negative: `ROUND(1250, -2)` is 1300.

import { cappedDecimal } from '../types/common-type.js';
import { roundDigits, scaleUp, truncateDigits } from '../types/exact.js';
import { atShorterScale, canShorten } from '../types/guard-digits.js';
import { decimalToDouble, readFloat, roundFloat, rounded, shortestReal, truncated } from '../types/number-text.js';
import { checkDouble, checkExact, wholeDigits } from '../types/ranges.js';
import {
  DOUBLE,
  INTEGER,
  MAX_DECIMAL_DIGITS,
  declaredScale,
  isApproximate,
  isInteger,
  isNumeric,
} from '../types/types.js';
import type { Exact, SqlType } from '../types/types.js';
import { byFirstType, signature, type Argument, type Definition, type FunctionTable } from './definition.js';

type Mode = 'round' | 'truncate';

/** Rounds or truncates a float by its shortest decimal form, so `ROUND(1.005E0, 2)` is 1.01 as a user expects. */
function floatToPlaces(value: number, places: number, mode: Mode): number {
  const hasNoDigitsThere = Math.abs(value) * 10 ** places >= 1e17;
  if (value === 0 || hasNoDigitsThere) return value;
  if (mode === 'round' && places >= 0 && places <= 22) return decimalToDouble(roundFloat(value, places), places);
  if (places === 0) return Math.trunc(value) + 0;
  const parsed = readFloat(value, places);
  if (parsed.rest === 'none') return value;
  return checkDouble(Number(`${mode === 'round' ? rounded(parsed) : truncated(parsed)}e${-places}`));
}

/** Rounds or truncates an unscaled integer or DECIMAL of type `type`, and rescales it to the type `result`. */
function exactToPlaces(value: Exact, places: number, mode: Mode, type: SqlType, result: SqlType): Exact {
  // Dropping one digit more than the type has always gives zero, so there is no need to drop more.
  const dropped = Math.min(Math.max(type.scale - places, 0), wholeDigits(type) + type.scale + 1);
  const kept = mode === 'round' ? roundDigits(value, dropped) : truncateDigits(value, dropped);
  return checkExact(scaleUp(kept, result.scale - type.scale + dropped), result);
}

/** The result type for an exact argument. If `places` is a literal, it becomes the scale of a DECIMAL result. */
function resultType(type: SqlType, places: Argument | undefined): SqlType {
  if (isInteger(type)) return type;
  let constant: Argument['constant'] = 0;
  if (places) constant = isInteger(places.type) ? places.constant : undefined;
  // Rounding can carry into a new digit, as from 9.9 to 10.
  const whole = wholeDigits(type) + 1;
  if (typeof constant !== 'number') return cappedDecimal(whole, declaredScale(type), type.scale);
  const maxScale = Math.max(declaredScale(type), MAX_DECIMAL_DIGITS - whole);
  return cappedDecimal(whole, Math.max(0, Math.min(constant, maxScale)));
}

function roundingFunction(mode: Mode): Definition {
  const traits = { optional: 1, fails: 'overflow' } as const;
  return byFirstType(DOUBLE, (type, args) => {
    if (!isNumeric(type)) return undefined;
    if (isApproximate(type)) {
      const isReal = type.name === 'REAL';
      const implementation = (value: number, places = 0) =>
        floatToPlaces(isReal ? shortestReal(value) : value, places, mode);
      return signature([type, INTEGER], DOUBLE, implementation, traits);
    }
    const result = resultType(type, args[1]);
    const from =
      (input: SqlType) =>
      (value: Exact, places = 0) =>
        // The result's scale may be less than `places`, if there would be more than 38 digits otherwise.
        exactToPlaces(value, Math.min(places, result.scale), mode, input, result);
    const scale = result.scale + 2;
    const ofShortened = canShorten(type, scale)
      ? { scale, implementation: from(atShorterScale(type, scale)) }
      : undefined;
    return signature([type, INTEGER], result, from(type), { ...traits, ofShortened, asFraction: mode });
  });
}

export const roundingFunctions: FunctionTable = {
  ROUND: roundingFunction('round'),
  'TRUNC TRUNCATE': roundingFunction('truncate'),
};
