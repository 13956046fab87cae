// Type unification: finds the one type that the values of two types can both be cast to. The binder needs it for the
// branches of a UNION, CASE, COALESCE or VALUES, and comparisons build on it.

import { arrayOf } from './array-values.js';
import { wholeDigits } from './ranges.js';
import { TYPE_DEFINITIONS } from './type-definitions.js';
import {
  DOUBLE,
  MAX_DECIMAL_DIGITS,
  TIMESTAMP,
  declaredScale,
  declaredType,
  isApproximate,
  isBinary,
  isCharacter,
  isDatetime,
  isExtended,
  isNumeric,
  sameType,
  sqlType,
  withPaddingOf,
} from './types.js';
import type { SqlType } from './types.js';

/** The type with the higher precedence, out of two numeric, two character or two binary types. */
export function dominantType(a: SqlType, b: SqlType): SqlType {
  return TYPE_DEFINITIONS[a.name].precedence >= TYPE_DEFINITIONS[b.name].precedence ? a : b;
}

/**
 * A DECIMAL with `whole` digits before the point and `scale` after it. Past 38 in all, whole digits are given up. If
 * `carriedScale` is greater than `scale`, the difference is added as guard digits.
 */
export function cappedDecimal(whole: number, scale: number, carriedScale = scale): SqlType {
  const precision = Math.max(1, Math.min(whole + scale, MAX_DECIMAL_DIGITS));
  const guardDigits = carriedScale - scale;
  if (guardDigits <= 0) return sqlType('DECIMAL', precision, scale);
  return { ...sqlType('DECIMAL', precision + guardDigits, carriedScale), guardDigits };
}

/** A DECIMAL with `whole` digits before the point, and the larger scale of two exact types. */
export function atCommonScale(whole: number, a: SqlType, b: SqlType): SqlType {
  return cappedDecimal(whole, Math.max(declaredScale(a), declaredScale(b)), Math.max(a.scale, b.scale));
}

/** Whether a string that is combined with this type is parsed as it, as in `day = '2024-02-29'`. */
const parsesText = (type: SqlType): boolean => isDatetime(type) || type.name === 'BOOLEAN' || isExtended(type);

/** Widens a TIMESTAMP(p) to a TIMESTAMP, so that a value which is combined with it isn't rounded. */
export const withAllDigits = (type: SqlType): SqlType =>
  type.fractionDigits === undefined && type.intervalFields === undefined ? type : sqlType(type.name);

/** The common type, or `undefined` if there is none. That of INTEGER and DECIMAL(5,2) is DECIMAL(12,2). */
export function commonType(a: SqlType, b: SqlType): SqlType | undefined {
  if (sameType(a, b)) return a;
  if (b.name === 'NULL') return withAllDigits(a);
  if (a.name === 'NULL') return withAllDigits(b);
  if (a.element && b.element) {
    const element = commonType(a.element, b.element);
    return element && arrayOf(declaredType(element));
  }
  const own = TYPE_DEFINITIONS[a.name].commonWith?.(a, b) ?? TYPE_DEFINITIONS[b.name].commonWith?.(b, a);
  if (own) return own;
  if (isNumeric(a) && isNumeric(b)) return commonNumber(a, b);
  if ((isCharacter(a) && isCharacter(b)) || (isBinary(a) && isBinary(b))) {
    const unbounded = a.precision === 0 || b.precision === 0;
    return withPaddingOf(sqlType(dominantType(a, b).name, unbounded ? 0 : Math.max(a.precision, b.precision)), [a, b]);
  }
  if (isCharacter(a) && parsesText(b)) return withAllDigits(b);
  if (isCharacter(b) && parsesText(a)) return withAllDigits(a);
  return isDatetime(a) && isDatetime(b) && a.name !== 'TIME' && b.name !== 'TIME' ? TIMESTAMP : undefined;
}

function commonNumber(a: SqlType, b: SqlType): SqlType {
  const dominant = dominantType(a, b);
  if (a.name !== 'DECIMAL' && b.name !== 'DECIMAL') return dominant;
  if (isApproximate(dominant)) return DOUBLE;
  return atCommonScale(Math.max(wholeDigits(a), wholeDigits(b)), a, b);
}
