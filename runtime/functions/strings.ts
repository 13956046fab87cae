// The built-in functions on whole strings: letter case, length, concatenation and replacement. Those that take or find
// a part of a string are in substrings.ts, and those that trim or pad are in trimming.ts.

import { SqlState, fail } from '../types/errors.js';
import { checkLength, lengthOf } from '../types/text.js';
import type { TextFormatter } from '../types/type-behaviour.js';
import {
  BIGINT,
  BYTES,
  INTEGER,
  TEXT,
  declaredType,
  isBinary,
  isCharacter,
  formatterOf,
  sqlType,
} from '../types/types.js';
import type { SqlType, TypeName, Value } from '../types/types.js';
import {
  DOMAIN,
  OVERFLOW,
  byFirstType,
  signature,
  oneOf,
  typeOr,
  type Definition,
  type FunctionTable,
} from './definition.js';

const upper = (text: string): string => text.toUpperCase();
const lower = (text: string): string => text.toLowerCase();

/** Defines UPPER or LOWER. */
function caseFunction(change: (text: string) => string): Definition {
  // The result for a CHAR(n) is a CHAR(n), so that comparisons still ignore its padding. Its length cannot change, so a
  // letter that would become two, as ß becomes SS, is left as it is.
  const keepingLength = (text: string): string => {
    const changed = change(text);
    if (changed.length === text.length) return changed;
    return Array.from(text, (letter) => (change(letter).length === letter.length ? change(letter) : letter)).join('');
  };
  return byFirstType(TEXT, (type) => {
    if (type.name === 'CHAR') return signature([type], type, keepingLength);
    return signature([TEXT], isCharacter(type) && type.name !== 'CITEXT' ? sqlType(type.name) : TEXT, change);
  });
}

/** In Derby, the LENGTH of a value that is not a string is the number of bytes that Derby stores for it. */
// prettier-ignore
const STORED_BYTES: Partial<Record<TypeName, number>> = {
  BOOLEAN: 1, SMALLINT: 2, INTEGER: 4, BIGINT: 8, REAL: 4, DOUBLE: 8, DATE: 4, TIME: 3, TIMESTAMP: 10,
};

const byteLength = (bytes: string): number => bytes.length;

function length(type: SqlType): Definition | undefined {
  if (isCharacter(type)) return signature([TEXT], INTEGER, lengthOf);
  if (isBinary(type)) return signature([BYTES], INTEGER, byteLength);
  const bytes = type.name === 'DECIMAL' ? (declaredType(type).precision >> 1) + 1 : STORED_BYTES[type.name];
  return bytes === undefined ? undefined : signature([type], INTEGER, () => bytes);
}

function utf8Length(text: string): number {
  let bytes = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.codePointAt(at) as number;
    if (code < 0x80) bytes += 1;
    else if (code < 0x800) bytes += 2;
    else if (code < 0x10000) bytes += 3;
    else {
      bytes += 4;
      // The code point is a surrogate pair, so skip its second half.
      at++;
    }
  }
  return bytes;
}

function replace(text: string, needle: string, replacement: string): string {
  if (needle === '' || !text.includes(needle)) return text;
  const pieces = text.split(needle);
  checkLength(text.length + (pieces.length - 1) * (replacement.length - needle.length));
  return pieces.join(replacement);
}

/** Replaces each character of `from` by the one at the same position in `to`, or removes it if `to` is too short. */
function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  let translated = '';
  for (const character of text) {
    const at = sources.indexOf(character);
    translated += at < 0 ? character : (targets[at] ?? '');
  }
  return translated;
}

function repeat(text: string, count: number): string {
  checkLength(text.length * count);
  return text.repeat(Math.max(count, 0));
}

function capitalize(text: string): string {
  return text.toLowerCase().replace(/(?<![\p{L}\p{M}\p{N}])\p{L}/gu, upper);
}

function characterOf(code: number): string {
  // Lone surrogates are allowed: a string can contain one, and CHR is the only way for a dump to write it.
  const valid = code >= 0 && code <= 0x10ffff;
  return valid ? String.fromCodePoint(code) : fail(SqlState.VALUE_OUT_OF_RANGE, `No character has the code ${code}.`);
}

/** Formats the values from position `first` on, and joins them. NULLs are skipped. */
function join(
  values: readonly Value[],
  formatters: readonly TextFormatter[],
  first: number,
  separator: string,
): string {
  let joined: string | undefined;
  for (let at = first; at < values.length; at++) {
    if (values[at] === null) continue;
    const text = formatters[at](values[at]);
    if (joined !== undefined) checkLength(joined.length + separator.length + text.length);
    joined = joined === undefined ? text : joined + separator + text;
  }
  return joined ?? '';
}

/** Defines CONCAT or, if `separated`, CONCAT_WS, whose first argument is the separator. */
function concatFunction(separated: boolean): Definition {
  return (args) => {
    const params = args.map((argument) => typeOr(argument, TEXT));
    const formatters = params.flatMap((type) => formatterOf(type) ?? []);
    if (formatters.length < params.length || params.length < (separated ? 2 : 1)) return undefined;
    const implementation = separated
      ? (...values: Value[]) => (values[0] === null ? null : join(values, formatters, 1, formatters[0](values[0])))
      : (...values: Value[]) => join(values, formatters, 0, '');
    return { params, result: TEXT, implementation, acceptsNull: true, returnsNull: separated, fails: 'overflow' };
  };
}

export const stringFunctions: FunctionTable = {
  'UPPER UCASE': caseFunction(upper),
  'LOWER LCASE': caseFunction(lower),
  INITCAP: signature([TEXT], TEXT, capitalize),
  LENGTH: byFirstType(TEXT, length),
  'CHAR_LENGTH CHARACTER_LENGTH': signature([TEXT], INTEGER, lengthOf),
  OCTET_LENGTH: oneOf(signature([TEXT], INTEGER, utf8Length), signature([BYTES], INTEGER, byteLength)),
  BIT_LENGTH: oneOf(
    signature([TEXT], BIGINT, (text: string) => 8 * utf8Length(text)),
    signature([BYTES], BIGINT, (bytes: string) => 8 * bytes.length),
  ),
  CONCAT: concatFunction(false),
  CONCAT_WS: concatFunction(true),
  REPLACE: signature([TEXT, TEXT, TEXT], TEXT, replace, OVERFLOW),
  TRANSLATE: signature([TEXT, TEXT, TEXT], TEXT, translate),
  REPEAT: signature([TEXT, INTEGER], TEXT, repeat, OVERFLOW),
  REVERSE: signature([TEXT], TEXT, (text: string) => [...text].reverse().join('')),
  ASCII: signature([TEXT], INTEGER, (text: string) => text.codePointAt(0) ?? 0),
  CHR: signature([INTEGER], TEXT, characterOf, DOMAIN),
};
