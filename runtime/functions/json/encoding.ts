// Converts SQL values to JSON text, for TO_JSON and for every function that builds or aggregates JSON. The text is spaced as
// PostgreSQL spaces it. A JSONB function builds the same text, and then normalizes it.

import { decodeArray, isArray } from '../../types/array-values.js';
import { formatTimestamp } from '../../types/datetime-format.js';
import { SqlState, fail } from '../../types/errors.js';
import { normalizeJson } from '../../types/json-parse.js';
import { depthOfJson } from '../../types/json-scan.js';
import { MAX_JSON_DEPTH, quoteJson, refuseDepth } from '../../types/json-tree.js';
import { isJson } from '../../types/json.js';
import { bytesToHex, checkLength } from '../../types/text.js';
import { formatterOf, isBinary, isNumeric } from '../../types/types.js';
import type { Exact, SqlType, Value } from '../../types/types.js';

/** Gives the JSON text of a value, which may be NULL. */
export type Encoder = (value: Value) => string;

/** Joins the items of an array or object. */
export function enclose(open: string, items: readonly string[], separator: string, close: string): string {
  checkLength(items.reduce((length, item) => length + item.length + separator.length, 0));
  return open + items.join(separator) + close;
}

function presentEncoder(type: SqlType): ((value: never) => string) | undefined {
  if (isJson(type)) return String;
  if (isArray(type)) {
    const encode = encoderOf(type.element);
    return encode && ((array: string) => enclose('[', decodeArray(array).map(encode), ',', ']'));
  }
  if (isBinary(type)) return (bytes: string) => `"\\\\x${bytesToHex(bytes)}"`;
  if (type.name === 'TIMESTAMP') return (value: Exact) => `"${formatTimestamp(value).replace(' ', 'T')}"`;
  const format = formatterOf(type);
  if (!format || isNumeric(type) || type.name === 'BOOLEAN') return format;
  // ISO 8601, as JavaScript reads it, needs the offset's minutes.
  if (type.name === 'TIMESTAMPTZ')
    return (value) =>
      `"${format(value)
        .replace(' ', 'T')
        .replace(/[+-]\d\d$/, '$&:00')}"`;
  return (value) => quoteJson(format(value));
}

/** The encoder for a type, or undefined for a user-defined type, which has no JSON form. */
export function encoderOf(type: SqlType): Encoder | undefined {
  const encode = presentEncoder(type);
  return encode && ((value) => (value === null ? 'null' : encode(value as never)));
}

/** The encoder for the key of a member, which is always a string. `place` names the key in an error. */
export function keyEncoderOf(type: SqlType, place: string): Encoder | undefined {
  const encode = isJson(type) || isArray(type) ? undefined : encoderOf(type);
  if (!encode) return undefined;
  return (value) => {
    if (value === null) fail(SqlState.INVALID_ARGUMENT_VALUE, `${place} is NULL, which a key cannot be.`);
    const text = encode(value);
    return text.startsWith('"') ? text : `"${text}"`;
  };
}

/** Each level takes two brackets, so a short text needs no scan. */
const checkDepth = (text: string): string =>
  text.length > 2 * MAX_JSON_DEPTH && depthOfJson(text) > MAX_JSON_DEPTH ? refuseDepth() : text;

/** Returns the function that turns text, built from values of the types `parts`, into a value of the type `result`. */
export function finisherOf(result: SqlType, parts: readonly SqlType[]): (text: string) => string {
  if (result.name === 'JSONB') return (text) => normalizeJson(text);
  return parts.some((type) => isJson(type.element ?? type)) ? checkDepth : String;
}
