import { wholeDigits } from './ranges.js';
import { TYPE_DEFINITIONS } from './type-definitions.js';
import {
  DOUBLE,
  MAX_DECIMAL_DIGITS,
  TIMESTAMP,
  isApproximate,
  isBinary,
  isCharacter,
  isDatetime,
  isNumeric,
  sameType,
  sqlType,
} from './types.js';
import type { SqlType } from './types.js';

/** Of two types of one family. */
export function dominantType(a: SqlType, b: SqlType): SqlType {
  return TYPE_DEFINITIONS[a.name].precedence >= TYPE_DEFINITIONS[b.name].precedence ? a : b;
}

/** A DECIMAL with room for `whole` digits before the point, as far as 38 digits go. */
export function cappedDecimal(whole: number, scale: number): SqlType {
  return sqlType('DECIMAL', Math.max(1, Math.min(whole + scale, MAX_DECIMAL_DIGITS)), scale);
}

/** Whether a string is read as this type where the two meet. */
const absorbsText = (type: SqlType): boolean => isDatetime(type) || type.name === 'BOOLEAN';

/** The type of a UNION, CASE, COALESCE or VALUES over both. */
export function commonType(a: SqlType, b: SqlType): SqlType | undefined {
  if (b.name === 'NULL' || sameType(a, b)) return a;
  if (a.name === 'NULL') return b;
  if (isNumeric(a) && isNumeric(b)) return commonNumber(a, b);
  if ((isCharacter(a) && isCharacter(b)) || (isBinary(a) && isBinary(b))) {
    const unbounded = a.precision === 0 || b.precision === 0;
    return sqlType(dominantType(a, b).name, unbounded ? 0 : Math.max(a.precision, b.precision));
  }
  if (isCharacter(a) && absorbsText(b)) return b;
  if (isCharacter(b) && absorbsText(a)) return a;
  return isDatetime(a) && isDatetime(b) && a.name !== 'TIME' && b.name !== 'TIME' ? TIMESTAMP : undefined;
}

function commonNumber(a: SqlType, b: SqlType): SqlType {
  const dominant = dominantType(a, b);
  if (a.name !== 'DECIMAL' && b.name !== 'DECIMAL') return dominant;
  if (isApproximate(dominant)) return DOUBLE;
  return cappedDecimal(Math.max(wholeDigits(a), wholeDigits(b)), Math.max(a.scale, b.scale));
}
