// The built-in functions that take a part of a string, such as SUBSTRING and LEFT, or find one, such as POSITION and
// LOCATE. Positions start at 1 and count Unicode code points.

import { SqlState, fail } from '../types/errors.js';
import { checkLength, hasSurrogates, lengthOf, offsetOf, quote, sliceText } from '../types/text.js';
import { BOOLEAN, BYTES, INTEGER, TEXT, isBinary, isCharacter, isInteger, sqlType } from '../types/types.js';
import type { SqlType } from '../types/types.js';
import {
  DOMAIN,
  byFirstType,
  signature,
  oneOf,
  type Argument,
  type Definition,
  type FunctionTable,
} from './definition.js';

/** The type of a substring: it has the same maximum length as `type`, but is not padded. */
export function substringType(type: SqlType): SqlType {
  if (type.name === 'CLOB' || type.name === 'BLOB') return type;
  return sqlType(isBinary(type) ? 'VARBINARY' : 'VARCHAR', isCharacter(type) || isBinary(type) ? type.precision : 0);
}

/** The parameter type for a string argument. A value of another type must be implicitly castable to VARCHAR. */
const stringType = (type: SqlType): SqlType => (isCharacter(type) || isBinary(type) ? type : TEXT);

/** Derby's SUBSTR. A range beyond the type's declared length is an error, but one beyond the value's end is not. */
function substr(given: SqlType, args: readonly Argument[]): Definition {
  const type = stringType(given);
  const limit = type.precision || Infinity;
  const implementation = (text: string, start: number, length?: number) => {
    if (start < 1 || start > limit || (length !== undefined && (length < 0 || start - 1 + length > limit))) {
      const range = length === undefined ? `from ${start}` : `from ${start} for ${length}`;
      fail(SqlState.SUBSTRING_OUT_OF_RANGE, `SUBSTR ${range} is out of range for ${quote(text)}.`);
    }
    return sliceText(text, start - 1, length === undefined ? text.length : start - 1 + length);
  };
  // A substring of a CHAR is a CHAR too if its length is a literal, so that comparisons still ignore its padding.
  const length = type.name === 'CHAR' && args.length === 3 && isInteger(args[2].type) ? args[2].constant : undefined;
  const result =
    typeof length === 'number' && length > 0 && length <= limit ? sqlType('CHAR', length) : substringType(type);
  return signature([type, INTEGER, INTEGER], result, implementation, { optional: 1, fails: 'domain' });
}

/** The standard's SUBSTRING, which returns whatever part of the range lies within the value. */
function substring(text: string, start: number, length?: number): string {
  if (length === undefined) return sliceText(text, Math.max(start - 1, 0), text.length);
  if (length < 0) fail(SqlState.SUBSTRING_OUT_OF_RANGE, `SUBSTRING cannot have the negative length ${length}.`);
  return sliceText(text, Math.max(start - 1, 0), Math.max(start - 1 + length, 0));
}

/** Replaces `length` characters from `start` on. By default, that is as many as the replacement has. */
function overlay(text: string, replacement: string, start: number, length = lengthOf(replacement)): string {
  if (start < 1) fail(SqlState.SUBSTRING_OUT_OF_RANGE, `OVERLAY cannot start at ${start} in ${quote(text)}.`);
  const before = substring(text, 1, start - 1);
  const after = substring(text, start + length);
  checkLength(before.length + replacement.length + after.length);
  return before + replacement + after;
}

/** The first `count` characters or, if `count` is negative, all but the last `-count`. */
function left(text: string, count: number): string {
  return sliceText(text, 0, count >= 0 ? count : Math.max(lengthOf(text) + count, 0));
}

/** The last `count` characters or, if `count` is negative, all but the first `-count`. */
function right(text: string, count: number): string {
  return text.slice(offsetOf(text, count >= 0 ? Math.max(lengthOf(text) - count, 0) : -count));
}

/** The position of the first match, or 0 if there is none. The search starts at `from`, an offset in code units. */
function position(needle: string, text: string, from = 0): number {
  const at = text.indexOf(needle, from);
  return (at > 0 && hasSurrogates(text) ? lengthOf(text.slice(0, at)) : at) + 1;
}

/** `LOCATE(needle, text, start)`. As in Derby, a NULL start means 1. */
function locateFrom(needle: string | null, text: string | null, start: number | null): number | null {
  if (needle === null || text === null) return null;
  start ??= 1;
  if (start < 1)
    fail(SqlState.ARGUMENT_BELOW_ONE, `LOCATE cannot start at ${start} to find ${quote(needle)} in ${quote(text)}.`);
  return needle === '' ? start : position(needle, text, offsetOf(text, start - 1));
}

function splitPart(text: string, separator: string, field: number): string {
  if (field === 0)
    fail(SqlState.INVALID_ARGUMENT_VALUE, 'SPLIT_PART counts fields from 1, or back from -1, so there is no field 0.');
  const fields = separator === '' ? [text] : text.split(separator);
  return fields.at(field > 0 ? field - 1 : field) ?? '';
}

export const substringFunctions: FunctionTable = {
  SUBSTR: byFirstType(TEXT, substr),
  SUBSTRING: byFirstType(TEXT, (type, [, , length]) => {
    const fails = !length || (typeof length.constant === 'number' && length.constant >= 0) ? undefined : 'domain';
    return signature([stringType(type), INTEGER, INTEGER], substringType(type), substring, { optional: 1, fails });
  }),
  OVERLAY: byFirstType(TEXT, (given) => {
    const type = isBinary(given) ? BYTES : TEXT;
    return signature([type, type, INTEGER, INTEGER], type, overlay, { optional: 1, fails: 'domain' });
  }),
  LEFT: signature([TEXT, INTEGER], TEXT, left),
  RIGHT: signature([TEXT, INTEGER], TEXT, right),
  SPLIT_PART: signature([TEXT, TEXT, INTEGER], TEXT, splitPart, DOMAIN),
  POSITION: oneOf(signature([TEXT, TEXT], INTEGER, position), signature([BYTES, BYTES], INTEGER, position)),
  'STRPOS INSTR': signature([TEXT, TEXT], INTEGER, (text: string, needle: string) => position(needle, text)),
  LOCATE: oneOf(
    signature([TEXT, TEXT], INTEGER, position),
    signature([TEXT, TEXT, INTEGER], INTEGER, locateFrom, { acceptsNull: true, returnsNull: true, fails: 'domain' }),
  ),
  STARTS_WITH: signature([TEXT, TEXT], BOOLEAN, (text: string, prefix: string) => text.startsWith(prefix)),
  ENDS_WITH: signature([TEXT, TEXT], BOOLEAN, (text: string, suffix: string) => text.endsWith(suffix)),
};
