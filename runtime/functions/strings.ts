import { SqlState, fail } from '../types/errors.js';
import { checkLength, lengthOf } from '../types/text.js';
import type { TextFormatter } from '../types/type-definitions.js';
import { BYTES, INTEGER, TEXT, isBinary, isCharacter, spellerOf, sqlType } from '../types/types.js';
import type { SqlType, TypeName, Value } from '../types/types.js';
import { DOMAIN, OVERFLOW, byFirstType, fixed, oneOf, typeOr, type Definition, type Family } from './definition.js';

const upper = (text: string): string => text.toUpperCase();
const lower = (text: string): string => text.toLowerCase();

function changingCase(change: (text: string) => string): Definition {
  // A CHAR stays one, so that its padding still doesn't count. Letters that would grow, like ß, then stay as they are.
  const inPlace = (text: string): string => {
    const changed = change(text);
    if (changed.length === text.length) return changed;
    return Array.from(text, (letter) => (change(letter).length === letter.length ? change(letter) : letter)).join('');
  };
  return byFirstType(TEXT, (type) => {
    if (type.name === 'CHAR') return fixed([type], type, inPlace);
    return fixed([TEXT], isCharacter(type) ? sqlType(type.name) : TEXT, change);
  });
}

/** Derby's LENGTH of anything but a string is the bytes that it takes there. */
// prettier-ignore
const STORED_BYTES: Partial<Record<TypeName, number>> = {
  BOOLEAN: 1, SMALLINT: 2, INTEGER: 4, BIGINT: 8, REAL: 4, DOUBLE: 8, DATE: 4, TIME: 3, TIMESTAMP: 10,
};

const byteLength = (bytes: string): number => bytes.length;

function length(type: SqlType): Definition | undefined {
  if (isCharacter(type)) return fixed([TEXT], INTEGER, lengthOf);
  if (isBinary(type)) return fixed([BYTES], INTEGER, byteLength);
  const bytes = type.name === 'DECIMAL' ? (type.precision >> 1) + 1 : STORED_BYTES[type.name];
  return bytes === undefined ? undefined : fixed([type], INTEGER, () => bytes);
}

function utf8Length(text: string): number {
  let bytes = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.codePointAt(at) as number;
    bytes += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (code >= 0x10000) at++;
  }
  return bytes;
}

function replace(text: string, needle: string, replacement: string): string {
  if (needle === '' || !text.includes(needle)) return text;
  const pieces = text.split(needle);
  checkLength(text.length + (pieces.length - 1) * (replacement.length - needle.length));
  return pieces.join(replacement);
}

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
  // Half a surrogate pair can be stored, and a dump has no other way to spell it.
  const valid = code >= 0 && code <= 0x10ffff;
  return valid ? String.fromCodePoint(code) : fail(SqlState.VALUE_OUT_OF_RANGE, `No character has the code ${code}.`);
}

/** Spells and joins the values from `first` on that are not NULL. */
function join(values: readonly Value[], spellers: readonly TextFormatter[], first: number, separator: string): string {
  let joined: string | undefined;
  for (let at = first; at < values.length; at++) {
    if (values[at] === null) continue;
    const text = spellers[at](values[at]);
    if (joined !== undefined) checkLength(joined.length + separator.length + text.length);
    joined = joined === undefined ? text : joined + separator + text;
  }
  return joined ?? '';
}

function joining(separated: boolean): Definition {
  return (args) => {
    const params = args.map((argument) => typeOr(argument, TEXT));
    const spellers = params.flatMap((type) => spellerOf(type) ?? []);
    if (spellers.length < params.length || params.length < (separated ? 2 : 1)) return undefined;
    const implementation = separated
      ? (...values: Value[]) => (values[0] === null ? null : join(values, spellers, 1, spellers[0](values[0])))
      : (...values: Value[]) => join(values, spellers, 0, '');
    return { params, result: TEXT, implementation, acceptsNull: true, returnsNull: separated, fails: 'overflow' };
  };
}

export const stringFunctions: Family = {
  'UPPER UCASE': changingCase(upper),
  'LOWER LCASE': changingCase(lower),
  INITCAP: fixed([TEXT], TEXT, capitalize),
  LENGTH: byFirstType(TEXT, length),
  'CHAR_LENGTH CHARACTER_LENGTH': fixed([TEXT], INTEGER, lengthOf),
  OCTET_LENGTH: oneOf(fixed([TEXT], INTEGER, utf8Length), fixed([BYTES], INTEGER, byteLength)),
  CONCAT: joining(false),
  CONCAT_WS: joining(true),
  REPLACE: fixed([TEXT, TEXT, TEXT], TEXT, replace, OVERFLOW),
  TRANSLATE: fixed([TEXT, TEXT, TEXT], TEXT, translate),
  REPEAT: fixed([TEXT, INTEGER], TEXT, repeat, OVERFLOW),
  REVERSE: fixed([TEXT], TEXT, (text: string) => [...text].reverse().join('')),
  ASCII: fixed([TEXT], INTEGER, (text: string) => text.codePointAt(0) ?? 0),
  CHR: fixed([INTEGER], TEXT, characterOf, DOMAIN),
};
