import { SqlState, fail } from '../types/errors.js';
import { hasSurrogates, lengthOf, offsetOf, quote, sliceText } from '../types/text.js';
import { BOOLEAN, BYTES, INTEGER, TEXT, isBinary, isCharacter, isInteger, sqlType } from '../types/types.js';
import type { SqlType } from '../types/types.js';
import { DOMAIN, byFirstType, fixed, oneOf, type Argument, type Definition, type Family } from './definition.js';

/** The type of a part of a string. */
export function partType(type: SqlType): SqlType {
  if (type.name === 'CLOB' || type.name === 'BLOB') return type;
  return sqlType(isBinary(type) ? 'VARBINARY' : 'VARCHAR', isCharacter(type) || isBinary(type) ? type.precision : 0);
}

const stringType = (type: SqlType): SqlType => (isCharacter(type) || isBinary(type) ? type : TEXT);

/** Derby's: the range must lie within the declared length, though not within the value. */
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
  // A part of a CHAR with a known length is a CHAR, so that its padding still doesn't count.
  const length = type.name === 'CHAR' && args.length === 3 && isInteger(args[2].type) ? args[2].constant : undefined;
  const result = typeof length === 'number' && length > 0 && length <= limit ? sqlType('CHAR', length) : partType(type);
  return fixed([type, INTEGER, INTEGER], result, implementation, { optional: 1, fails: 'domain' });
}

/** The standard's: the part of the range that lies within the value. */
function substring(text: string, start: number, length?: number): string {
  if (length === undefined) return sliceText(text, Math.max(start - 1, 0), text.length);
  if (length < 0) fail(SqlState.SUBSTRING_OUT_OF_RANGE, `SUBSTRING cannot have the negative length ${length}.`);
  return sliceText(text, Math.max(start - 1, 0), Math.max(start - 1 + length, 0));
}

function left(text: string, count: number): string {
  return sliceText(text, 0, count >= 0 ? count : Math.max(lengthOf(text) + count, 0));
}

function right(text: string, count: number): string {
  return text.slice(offsetOf(text, count >= 0 ? Math.max(lengthOf(text) - count, 0) : -count));
}

function position(needle: string, text: string, from = 0): number {
  const at = text.indexOf(needle, from);
  return (at > 0 && hasSurrogates(text) ? lengthOf(text.slice(0, at)) : at) + 1;
}

/** Derby takes a NULL start for 1. */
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

export const substringFunctions: Family = {
  SUBSTR: byFirstType(TEXT, substr),
  SUBSTRING: byFirstType(TEXT, (type, [, , length]) => {
    const fails = !length || (typeof length.constant === 'number' && length.constant >= 0) ? undefined : 'domain';
    return fixed([stringType(type), INTEGER, INTEGER], partType(type), substring, { optional: 1, fails });
  }),
  LEFT: fixed([TEXT, INTEGER], TEXT, left),
  RIGHT: fixed([TEXT, INTEGER], TEXT, right),
  SPLIT_PART: fixed([TEXT, TEXT, INTEGER], TEXT, splitPart, DOMAIN),
  POSITION: oneOf(fixed([TEXT, TEXT], INTEGER, position), fixed([BYTES, BYTES], INTEGER, position)),
  'STRPOS INSTR': fixed([TEXT, TEXT], INTEGER, (text: string, needle: string) => position(needle, text)),
  LOCATE: oneOf(
    fixed([TEXT, TEXT], INTEGER, position),
    fixed([TEXT, TEXT, INTEGER], INTEGER, locateFrom, { acceptsNull: true, returnsNull: true, fails: 'domain' }),
  ),
  STARTS_WITH: fixed([TEXT, TEXT], BOOLEAN, (text: string, prefix: string) => text.startsWith(prefix)),
  ENDS_WITH: fixed([TEXT, TEXT], BOOLEAN, (text: string, suffix: string) => text.endsWith(suffix)),
};
