// The rules for which type can be cast to which, and the choice of the conversion. The binder calls `resolveCast` for
// each CAST, each value that is stored in a column, and each argument of an operator or function. The conversions
// themselves are in number-casts.ts, text-casts.ts and the table of types.

import { arrayToArray } from './array-casts.js';
import { arrayOf } from './array-values.js';
import type { Behaviour, Conversion } from './behaviour.js';
import { roundTimestamp } from './calendar.js';
import { numberToNumber } from './number-casts.js';
import type { Operation } from './operation.js';
import { castToText, cutToText, resize } from './text-casts.js';
import { dateOfTimestamp, midnightOf, timeOfTimestamp, todayAt } from './timestamps.js';
import { TYPE_DEFINITIONS } from './type-definitions.js';
import {
  isBinary,
  isCharacter,
  isExtended,
  isInteger,
  isNumeric,
  sameType,
  TEXT,
  typeToSql,
  type SqlType,
  type Exact,
} from './types.js';

/**
 * `explicit` is a CAST in the SQL, `assign` stores a value in a column, and `implicit` converts an operand. The last
 * two allow fewer pairs of types, and raise an error where a CAST would truncate a string.
 */
export type CastMode = 'explicit' | 'assign' | 'implicit';

/** Resolves a cast. Returns `'same'` if values need no change or check, and `undefined` if the cast is not allowed. */
export function resolveCast(from: SqlType, to: SqlType, mode: CastMode): Operation | 'same' | undefined {
  if (from.name === 'NULL' || sameType(from, to)) return 'same';
  const behaviour = conversion(from, to, mode);
  return typeof behaviour === 'object' ? castOperation(from, to, behaviour) : behaviour;
}

/** Completes a conversion into an `Operation` that prints as a CAST. */
export function castOperation(from: SqlType, to: SqlType, behaviour: Behaviour): Operation {
  // The spread comes last because V8 is many times slower with it first, and a VALUES list makes a cast for each cell.
  return { params: [from], result: to, toSql: ([value]) => `CAST(${value} AS ${typeToSql(to)})`, ...behaviour };
}

function conversion(from: SqlType, to: SqlType, mode: CastMode): Conversion {
  const explicit = mode === 'explicit';
  if (from.element && to.element)
    return arrayToArray(from.element, to.element, conversion(from.element, to.element, mode));
  if (explicit && isCharacter(from) && to.element && isCharacter(to.element) && to.element.precision > 0) {
    // The text is parsed at no length, so that the cast of the elements can cut them.
    const { implementation: parse } = fromText(arrayOf(TEXT), true) as Behaviour;
    const { implementation: cut } = conversion(arrayOf(TEXT), to, mode) as Behaviour;
    return { name: 'parseAndCut', fails: 'domain', implementation: (text: string) => cut(parse(text)) };
  }
  const own =
    TYPE_DEFINITIONS[from.name].cast?.(from, to, explicit, mode === 'assign') ??
    TYPE_DEFINITIONS[to.name].cast?.(from, to, explicit, mode === 'assign');
  if (own) return own;
  if (isNumeric(from) && isNumeric(to)) return numberToNumber(from, to);
  if ((isCharacter(from) && isCharacter(to)) || (isBinary(from) && isBinary(to))) return resize(from, to, explicit);
  if (isCharacter(to) && to.precision > 0 && explicit && isExtended(from)) return cutToText(from, to);
  if (isCharacter(to)) return explicit || !isNumeric(from) ? castToText(from, to) : undefined;
  if (isCharacter(from)) return fromText(to, explicit);
  if (from.name === 'DATE' && to.name === 'TIMESTAMP') return { name: 'midnightOf', implementation: midnightOf };
  if (from.name === 'TIMESTAMP' && to.name === 'TIMESTAMP') return toFractionDigits(from, to);
  return explicit ? explicitOnly(from, to) : undefined;
}

function toFractionDigits({ fractionDigits: given = 6 }: SqlType, { fractionDigits: kept = 6 }: SqlType): Conversion {
  if (given <= kept) return 'same';
  return { name: 'roundTimestamp', fails: 'overflow', implementation: (value: Exact) => roundTimestamp(value, kept) };
}

function fromText(to: SqlType, explicit: boolean): Conversion {
  // A string becomes a number only by an explicit CAST.
  if (!explicit && isNumeric(to)) return undefined;
  return TYPE_DEFINITIONS[to.name].fromText(to);
}

/** The casts among datetimes, and between BOOLEAN and integers, that need an explicit CAST. */
function explicitOnly(from: SqlType, to: SqlType): Conversion {
  if (from.name === 'TIMESTAMP' && to.name === 'DATE') return { name: 'dateOf', implementation: dateOfTimestamp };
  if (from.name === 'TIMESTAMP' && to.name === 'TIME') return { name: 'timeOf', implementation: timeOfTimestamp };
  if (from.name === 'TIME' && to.name === 'TIMESTAMP')
    return { name: 'todayAt', volatile: true, implementation: todayAt };
  if (from.name === 'BOOLEAN' && isInteger(to)) return { name: 'toInteger', implementation: Number };
  if (isInteger(from) && to.name === 'BOOLEAN') return { name: 'toBoolean', implementation: Boolean };
  return undefined;
}
