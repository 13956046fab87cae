// Arrays as lists of values to look for, as in `id IN (?)` and `id = ANY (?)`. The elements are converted to the type of
// the value that they are compared with, so that an index on it can be used. An element that no value of that type can equal,
// such as 2.5 for an INTEGER, is dropped.

import { splitArrayText } from './array-text.js';
import { importElements } from './array-type.js';
import { encodeArray } from './array-values.js';
import { resolveCast } from './casts.js';
import { resolveComparison } from './comparison.js';
import { isDataError } from './errors.js';
import { accepts, type Importer } from './importers.js';
import type { Operation } from './operation.js';
import { fitsExact } from './ranges.js';
import { importerOf, representationOf, typeToSql, type Exact, type SqlType, type Value } from './types.js';
import { typeOfValue } from './value-types.js';

/** Gives the value of another type that equals its argument, or `undefined` if there is none. */
type Narrower = (value: Value) => Value | undefined;

/** Equals no element. Only lists of numbers, booleans and datetimes lose elements, and those are never strings. */
const NO_MATCH = '';

const applied = (operation: Operation | 'same' | undefined, value: Value): Value =>
  typeof operation === 'object' && value !== null ? operation.implementation(value) : value;

/** Returns the narrowing from one type to another, or `undefined` if they cannot be compared. */
export function narrowerOf(from: SqlType, to: SqlType): Narrower | undefined {
  const comparison = resolveComparison(from, to);
  const cast = resolveCast(from, to, 'explicit');
  if (!comparison || !cast) return undefined;
  return (value) => {
    try {
      const narrowed = applied(cast, value);
      return applied(comparison.left, value) === applied(comparison.right, narrowed) ? narrowed : undefined;
    } catch (error) {
      if (isDataError(error)) return undefined;
      throw error;
    }
  };
}

/** The importer for a parameter that is such a list. It takes each element that it would take as a parameter of its own. */
export function listImporter(type: SqlType): Importer {
  const element = type.element!;
  const importWhole = importerOf(type, 'compare');
  const importOne = importerOf(element, 'compare');
  const isString = representationOf(element) === 'string';
  const isDecimal = element.name === 'DECIMAL';
  const narrowers = new Map<string, Narrower | undefined>();

  function importFitting(value: unknown, what: string): Value | undefined {
    const imported = importOne(value, what);
    if (!isDecimal || imported === null) return imported;
    const isWhole = typeof imported === 'bigint' || Number.isInteger(imported);
    return isWhole && fitsExact(imported as Exact, element) ? imported : undefined;
  }

  function importAny(value: unknown, what: string): Value | undefined {
    const own = isString || accepts(importOne, value) ? undefined : typeOfValue(value, element);
    if (!own) return importFitting(value, what);
    const key = typeToSql(own);
    if (!narrowers.has(key)) narrowers.set(key, narrowerOf(own, element));
    const narrow = narrowers.get(key);
    return narrow ? narrow(importerOf(own, 'round')(value, what)) : importFitting(value, what);
  }

  return function importList(value, what) {
    const list = isDecimal && typeof value === 'string' ? splitArrayText(value) : value;
    if (!Array.isArray(list)) return importWhole(value, what);
    const members = importElements(list, what, importAny).filter((member) => member !== undefined);
    // The list must not become empty: `NULL IN (2.5)` is NULL, whereas NULL in an empty list is FALSE.
    return encodeArray(members.length === 0 && list.length > 0 ? [NO_MATCH] : members, element);
  };
}
