// The casts between array types, for casts.ts. An array can be cast wherever its elements can.

import { mapArray } from './array-values.js';
import type { Behaviour, Conversion } from './behaviour.js';
import { trimBlanks } from './text.js';
import { isApproximate, isCharacter, type SqlType } from './types.js';

/** Applies a conversion to each element of an array. `to` is the type of its results. */
export function forEachElement({ name, fails, volatile, implementation }: Behaviour, to: SqlType): Behaviour {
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
