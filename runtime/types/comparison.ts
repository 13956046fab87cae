import { castOperation, resolveCast } from './casts.js';
import { commonType } from './common-type.js';
import type { Operation } from './operation.js';
import { wholeDigits } from './ranges.js';
import { padBlanks, trimBlanks } from './text.js';
import {
  BYTES,
  DOUBLE,
  REAL,
  TEXT,
  isApproximate,
  isBinary,
  isCharacter,
  isNumeric,
  isPadded,
  sqlType,
} from './types.js';
import type { SqlType } from './types.js';

/** The conversions after which two held values compare rightly with `===` and `<`. */
export interface Comparison {
  readonly left: Operation | undefined;
  readonly right: Operation | undefined;
}

export function resolveComparison(a: SqlType, b: SqlType): Comparison | undefined {
  if (a.name === 'USER' || b.name === 'USER' || !commonType(a, b)) return undefined;
  return { left: conversionToMeet(a, b), right: conversionToMeet(b, a) };
}

/** An exact type with at least this scale and all its whole digits, even where that takes more than 38. */
export function atScale(type: SqlType, scale: number): SqlType {
  return type.scale >= scale ? type : sqlType('DECIMAL', wholeDigits(type) + scale, scale);
}

function conversionToMeet(own: SqlType, other: SqlType): Operation | undefined {
  if (own.name === 'NULL' || other.name === 'NULL') return undefined;
  if (isBinary(own) || (isCharacter(own) && isCharacter(other))) return padding(own, other);
  const cast = resolveCast(own, typeToMeet(own, other), 'implicit');
  return cast === 'same' ? undefined : cast;
}

function typeToMeet(own: SqlType, other: SqlType): SqlType {
  if (!isNumeric(own)) return commonType(own, other) ?? own;
  if (isApproximate(own)) return own;
  // As in Derby, a REAL equals the DECIMAL that was stored into it.
  if (other.name === 'REAL' && own.name === 'DECIMAL') return REAL;
  return isApproximate(other) ? DOUBLE : atScale(own, other.scale);
}

function padding(own: SqlType, other: SqlType): Operation | undefined {
  const length = other.precision;
  if (!isPadded(other) || (isPadded(own) && own.precision >= length)) return undefined;
  if (isPadded(own)) {
    return castOperation(own, other, { name: 'pad', implementation: (text: string) => padBlanks(text, length) });
  }
  return {
    // The result type has no length, so the name must tell it.
    name: `padTo${length}`,
    params: [own],
    result: isBinary(own) ? BYTES : TEXT,
    implementation: (text: string) => padBlanks(text.length > length ? trimBlanks(text) : text, length),
    toSql: ([value]) => `PAD(${value}, ${length})`,
  };
}
