// What the definitions of the JSON functions and operators share.

import { arrayOf, decodeArray } from '../../types/array-values.js';
import { SqlState, fail } from '../../types/errors.js';
import { kindOfJson } from '../../types/json-scan.js';
import { quote } from '../../types/text.js';
import { JSON_TEXT, JSONB, TEXT, type SqlType } from '../../types/types.js';
import type { Path } from './members.js';

/** The type of a path, or of a list of keys. */
export const TEXTS = arrayOf(TEXT);

export const decodePath = (array: string): Path => decodeArray(array) as Path;

/** Makes the JSON_ and the JSONB_ form of some functions. `define` gives them by the rest of their names. */
export function forBothTypes<Entry>(define: (type: SqlType) => Record<string, Entry>): Record<string, Entry> {
  return Object.fromEntries(
    [JSON_TEXT, JSONB].flatMap((type) =>
      Object.entries(define(type)).map(([suffix, entry]) => [`${type.name}_${suffix}`, entry]),
    ),
  );
}

/** Returns its argument, or throws if that is another kind of value than the function `name` needs. */
export function requireKind(text: string, kind: 'object' | 'array', name: string): string {
  const found = kindOfJson(text);
  if (found === kind) return text;
  return fail(SqlState.INVALID_ARGUMENT_VALUE, `${name} needs an ${kind}, not the ${found} ${quote(text)}.`);
}
