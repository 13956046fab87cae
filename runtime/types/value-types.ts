// The SQL type that a JavaScript value has of its own, which is the type of the literal that spells it: 7 is an INTEGER,
// 0.075 a DECIMAL and 1e-9 a DOUBLE. A parameter gets this type when its value doesn't fit the type that the binder
// inferred. Called by engine/prepare/variants.ts and the binder.

import { arrayOf } from './array-values.js';
import { resolveCast } from './casts.js';
import { commonType } from './common-type.js';
import { SqlError } from './errors.js';
import { numberLiteral } from './literals.js';
import { MAX_SAFE_DIGITS } from './powers.js';
import { fitsExact } from './ranges.js';
import { BIGINT, BOOLEAN, BYTES, DOUBLE, INTEGER, TEXT, TIMESTAMP, UNTYPED } from './types.js';
import { MAX_DECIMAL_DIGITS, isCharacter, isDatetime, isInteger, sqlType, type SqlType } from './types.js';

/** A DECIMAL's precision is rounded up to one of these, so that 1.5 and 12.5 share a type, and so a compiled class. */
const PRECISIONS = [9, 15];
const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * Returns the type of a value, or `undefined` if no literal could stand for it. `inferred` is the type that the value
 * didn't fit. It matters for a string, which is also the form in which a program holds a DECIMAL.
 */
export function typeOfValue(value: unknown, inferred: SqlType): SqlType | undefined {
  switch (typeof value) {
    case 'boolean':
      return BOOLEAN;
    case 'number':
      return typeOfNumber(value, inferred);
    case 'bigint':
      return typeOfNumeral(String(value));
    case 'string':
      return typeOfString(value, inferred);
    default:
      // In `name = ?`, an array is a mistake, although the strings in `name` could be parsed as arrays.
      if (Array.isArray(value) && (inferred.element || inferred.name === 'NULL'))
        return typeOfArray(value, inferred.element ?? UNTYPED);
      if (value instanceof Date) return TIMESTAMP;
      return ArrayBuffer.isView(value) || value instanceof ArrayBuffer ? BYTES : undefined;
  }
}

/**
 * Whether a value of type `own` needs a cast to be stored as `target`. The target's importer refuses such a value,
 * although the literal can be stored: a fraction in an integer, a boolean or a `Date` in a string, or 'true' in a BOOLEAN.
 */
export function isStoredByCast(own: SqlType, target: SqlType): boolean {
  if (isInteger(target)) return own.scale > 0 || own.name === 'DOUBLE';
  if (isCharacter(target)) return own.name === 'BOOLEAN' || own.name === 'TIMESTAMP';
  return target.name === 'BOOLEAN' && isCharacter(own);
}

/**
 * The reverse: whether the importer of `target` takes a value of type `own`, although SQL can't store that type there. A
 * program holds a DECIMAL as a string, and a DATE or a TIME as a `Date`.
 */
export function isStoredByImporter(own: SqlType, target: SqlType): boolean {
  return own.name === 'TIMESTAMP' ? isDatetime(target) : isCharacter(own) && target.name === 'DECIMAL';
}

function typeOfArray(values: readonly unknown[], inferred: SqlType): SqlType | undefined {
  let element: SqlType | undefined;
  for (const value of values) {
    if (value === null) continue;
    const own = Array.isArray(value) ? undefined : typeOfValue(value, inferred);
    element = own && commonType(element ?? own, own);
    if (!element) return undefined;
  }
  return arrayOf(element ?? TEXT);
}

function typeOfNumber(value: number, inferred: SqlType): SqlType | undefined {
  if ((value | 0) === value) return INTEGER;
  if (Number.isSafeInteger(value)) return BIGINT;
  if (!Number.isFinite(value)) return undefined;
  const text = String(value);
  if (text.includes('e')) return DOUBLE;
  if (!Number.isInteger(value)) return typeOfNumeral(text);
  // Past 2^53, a number such as 1e18 means what it says. One with more digits may be a BIGINT that has been rounded,
  // and would then find the wrong row.
  const isRound = Number(value.toPrecision(MAX_SAFE_DIGITS)) === value;
  if (!isRound && inferred.name === 'BIGINT' && fitsExact(BigInt(value), BIGINT)) return undefined;
  return decimalType(text.replace('-', '').length, 0);
}

function typeOfString(value: string, inferred: SqlType): SqlType | undefined {
  if (inferred.name === 'DECIMAL' && NUMERAL.test(value)) {
    // Only a DECIMAL takes a string of digits, so the type must be one even if the number is whole.
    const [mantissa, exponent = '0'] = value.replace(/^[+-]?0*/, '').split(/e/i);
    const [whole, fraction = ''] = mantissa.split('.');
    const scale = Math.max(0, fraction.length - Number(exponent));
    return decimalType(Math.max(0, whole.length + Number(exponent)) + scale, scale);
  }
  // Beside an array, a string may be an element, as in `tags || ?`.
  if (inferred.element && isCharacter(inferred.element) && !value.trimStart().startsWith('{')) return TEXT;
  // A string that isn't a valid datetime or BOOLEAN is refused at once, by an error that names the parameter.
  const cast = isCharacter(inferred) ? undefined : resolveCast(TEXT, inferred, 'implicit');
  if (typeof cast !== 'object') return TEXT;
  return unlessRefused(() => cast.implementation(value)) === undefined ? undefined : TEXT;
}

function typeOfNumeral(text: string): SqlType | undefined {
  const isNegative = text.startsWith('-');
  const type = unlessRefused(() => numberLiteral(isNegative ? text.slice(1) : text, isNegative).type);
  return type?.name === 'DECIMAL' ? decimalType(type.precision, type.scale) : type;
}

function decimalType(precision: number, scale: number): SqlType | undefined {
  if (precision > MAX_DECIMAL_DIGITS) return undefined;
  return sqlType('DECIMAL', PRECISIONS.find((enough) => enough >= precision) ?? precision, scale);
}

function unlessRefused<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}
