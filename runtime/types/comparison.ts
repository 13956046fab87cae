// Type resolution for comparisons. Generated code compares values with JavaScript's own `===` and `<`, so both sides
// must first have the same representation: decimals the same scale, and strings the same padding. The binder asks here
// which conversions achieve that. A side is left unconverted where possible, so that an index on it can be used.

import { comparedElementType } from './array-casts.js';
import { arrayOf } from './array-values.js';
import { castOperation, resolveCast } from './casts.js';
import { commonType } from './common-type.js';
import { atShorterScale, canShorten, shortenerOf } from './guard-digits.js';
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
  isOrdered,
  isPadded,
  sqlType,
} from './types.js';
import type { SqlType } from './types.js';

/** The conversion that each side needs before it is compared, or `undefined` for a side that needs none. */
export interface Comparison {
  readonly left: Operation | undefined;
  readonly right: Operation | undefined;
}

/** Resolves a comparison between two types, or returns `undefined` if they cannot be compared. */
export function resolveComparison(a: SqlType, b: SqlType): Comparison | undefined {
  if (!isOrdered(a) || !isOrdered(b) || !commonType(a, b)) return undefined;
  return { left: conversionFor(a, b), right: conversionFor(b, a) };
}

/** Widens an exact type to at least `scale`. It keeps all its whole digits, even if that makes more than 38. */
export function atScale(type: SqlType, scale: number): SqlType {
  return type.scale >= scale ? type : sqlType('DECIMAL', wholeDigits(type) + scale, scale);
}

/** The conversion that a value of type `own` needs before it is compared with one of type `other`. */
function conversionFor(own: SqlType, other: SqlType): Operation | undefined {
  if (own.name === 'NULL' || other.name === 'NULL') return undefined;
  const ignoresCase = own.name === 'CITEXT' || other.name === 'CITEXT';
  if (isBinary(own) || (isCharacter(own) && isCharacter(other) && !ignoresCase)) return paddingFor(own, other);
  if (isShortenedFor(own, other)) return resolveShortening(own, other.scale + 1);
  const cast = resolveCast(own, comparisonType(own, other), 'implicit');
  return cast === 'same' ? undefined : cast;
}

/** The conversion that shortens a value with guard digits to `scale`. It changes no comparison, so plans leave it out. */
export function resolveShortening(type: SqlType, scale: number): Operation {
  return {
    name: 'shorten',
    params: [type],
    result: atShorterScale(type, scale),
    implementation: shortenerOf(type.scale, scale),
    ofShortened: { scale },
    toSql: ([value]) => value,
  };
}

/** Whether a value with guard digits is shortened for a comparison, which spares the other side from being a `bigint`. */
function isShortenedFor(own: SqlType, other: SqlType): boolean {
  return !isApproximate(other) && other.guardDigits === undefined && canShorten(own, other.scale + 1);
}

function comparisonType(own: SqlType, other: SqlType): SqlType {
  const element = own.element ?? other.element;
  if (element && (isCharacter(own) || isCharacter(other))) return arrayOf(comparedElementType(element));
  if (!isNumeric(own)) return commonType(own, other) ?? own;
  if (isApproximate(own)) return own;
  // As in Derby, a REAL equals the DECIMAL that was stored into it.
  if (other.name === 'REAL' && own.name === 'DECIMAL') return REAL;
  if (isApproximate(other)) return DOUBLE;
  return atScale(own, isShortenedFor(other, own) ? own.scale + 1 : other.scale);
}

/**
 * Trailing blanks don't count in a comparison with a CHAR(n). Its values are stored padded to n, so the other side is
 * padded to n too, and loses any blanks beyond that. If the padding is in a varying string, both sides are trimmed.
 */
function paddingFor(own: SqlType, other: SqlType): Operation | undefined {
  if (!isPadded(own) && !isPadded(other))
    return own.ignoresBlanks || other.ignoresBlanks ? resolveTrim(own) : undefined;
  const length = other.precision;
  if (!isPadded(other) || (isPadded(own) && own.precision >= length)) return undefined;
  if (isPadded(own)) {
    return castOperation(own, other, { name: 'pad', implementation: (text: string) => padBlanks(text, length) });
  }
  return {
    // Operations are told apart by name and types. The result type has no length, so the name must include it.
    name: `padTo${length}`,
    params: [own],
    result: isBinary(own) ? BYTES : TEXT,
    implementation: (text: string) => padBlanks(text.length > length ? trimBlanks(text) : text, length),
    toSql: ([value]) => `PAD(${value}, ${length})`,
  };
}

/** The operation that drops a character string's trailing blanks. */
export function resolveTrim(type: SqlType): Operation {
  return {
    name: 'trimBlanks',
    params: [type],
    result: sqlType(isPadded(type) ? 'VARCHAR' : type.name, type.precision),
    implementation: trimBlanks,
    toSql: ([value]) => `RTRIM(${value})`,
  };
}
