// The casts between array types, for casts.ts. An array can be cast wherever its elements can.

import { mapArray } from './array-values.js';
import type { Behaviour, Conversion } from './behaviour.js';
import { wholeDigits } from './ranges.js';
import { trimBlanks } from './text.js';
import { isApproximate, isCharacter, MAX_DECIMAL_DIGITS, sqlType, type SqlType } from './types.js';

const COMPARED_SCALE = 18;

/**
 * The element type at which a text such as `'{1.234}'` is parsed, when it is only compared with elements of another. It must
 * not be rounded to their scale, or refused for their length.
 */
export function comparedElementType(other: SqlType): SqlType {
  if ((isCharacter(other) && other.name !== 'CHAR') || other.fractionDigits !== undefined) return sqlType(other.name);
  if (other.name !== 'DECIMAL') return other;
  const scale = Math.max(other.scale, Math.min(COMPARED_SCALE, MAX_DECIMAL_DIGITS - wholeDigits(other)));
  return sqlType('DECIMAL', MAX_DECIMAL_DIGITS, Math.min(scale, MAX_DECIMAL_DIGITS));
}

/** Applies a conversion to each element of an array. `to` is the type of its results. */
function forEachElement({ name, fails, volatile, implementation }: Behaviour, to: SqlType): Behaviour {
  return { name: `${name}Each`, fails, volatile, implementation: (array) => mapArray(array, implementation, to) };
}

/** The cast between arrays of `from` and of `to`, given that between the elements. */
export function arrayToArray(from: SqlType, to: SqlType, each: Conversion): Conversion {
  if (!each) return undefined;
  const cast: Behaviour = each === 'same' ? { name: 'same', implementation: (value) => value } : each;
  // Arrays are compared without regard to their types, so an element of a varying string must not keep a CHAR's padding.
  if (from.name === 'CHAR' && isCharacter(to) && to.name !== 'CHAR')
    return forEachElement({ ...cast, implementation: (text: string) => cast.implementation(trimBlanks(text)) }, to);
  // Exact and approximate numbers have different encodings, even where their values are the same.
  return each === 'same' && isApproximate(from) === isApproximate(to) ? 'same' : forEachElement(cast, to);
}
