// The built-in functions that trim or pad a string: TRIM, BTRIM, LTRIM, RTRIM, LPAD and RPAD.

import { SqlState, fail } from '../types/errors.js';
import { checkLength, lengthOf, quote, sliceText, trimBlanks, widthAt } from '../types/text.js';
import { INTEGER, TEXT } from '../types/types.js';
import { DOMAIN, byFirstType, signature, oneOf, type Definition, type FunctionTable } from './definition.js';
import { substringType } from './substrings.js';

function trimLeadingBlanks(text: string): string {
  let start = 0;
  while (start < text.length && text.charCodeAt(start) === 32) start++;
  return text.slice(start);
}

/** Removes from the start of `text` every character that occurs in `characters`. */
function trimStart(text: string, characters = ' '): string {
  if (characters === ' ') return trimLeadingBlanks(text);
  let start = 0;
  while (start < text.length && characters.includes(text.slice(start, start + widthAt(text, start)))) {
    start += widthAt(text, start);
  }
  return text.slice(start);
}

function trimEnd(text: string, characters = ' '): string {
  if (characters === ' ') return trimBlanks(text);
  let end = text.length;
  while (end > 0) {
    const last = end - (end >= 2 ? widthAt(text, end - 2) : 1);
    if (!characters.includes(text.slice(last, end))) break;
    end = last;
  }
  return text.slice(0, end);
}

function trimBoth(text: string, characters = ' '): string {
  return trimStart(trimEnd(text, characters), characters);
}

/** The standard's TRIM, which removes repeats of a single character. */
function trimSide(text: string, side = 'BOTH', character = ' '): string {
  if (character.length !== 1 && lengthOf(character) !== 1) {
    fail(
      SqlState.INVALID_TRIM_CHARACTER,
      `TRIM removes one character, not ${quote(character)}; BTRIM, LTRIM and RTRIM take several.`,
    );
  }
  if (side === 'BOTH') return trimBoth(text, character);
  return side === 'LEADING' ? trimStart(text, character) : trimEnd(text, character);
}

const SIDES: readonly unknown[] = ['BOTH', 'LEADING', 'TRAILING'];

/** Defines a function of a string and, optionally, the set of characters to remove. */
function trimFunction(implementation: typeof trimBoth): Definition {
  return byFirstType(TEXT, (type, args) => {
    const dropsPadding = implementation !== trimStart && args.length === 1;
    return signature([TEXT, TEXT], substringType(type), implementation, { optional: 1, dropsPadding });
  });
}

/** `TRIM(LEADING 'x' FROM text)`, which the grammar passes on as `TRIM(text, 'LEADING', 'x')`. */
const standardTrim = byFirstType(TEXT, (type, args) => {
  if (args.length < 2 || !SIDES.includes(args[1].constant)) return undefined;
  if (args.length === 2)
    return signature([TEXT, TEXT], substringType(type), trimSide, { dropsPadding: args[1].constant !== 'LEADING' });
  return signature([TEXT, TEXT, TEXT], substringType(type), trimSide, DOMAIN);
});

/** The padding that brings `text` up to `length` characters: `fill`, repeated and cut to size. */
function paddingFor(text: string, length: number, fill: string): string {
  const missing = length - lengthOf(text);
  if (missing <= 0 || fill === '') return '';
  checkLength(length);
  return sliceText(fill.repeat(Math.ceil(missing / lengthOf(fill))), 0, missing);
}

function padStart(text: string, length: number, fill = ' '): string {
  return paddingFor(text, length, fill) + sliceText(text, 0, Math.max(length, 0));
}

function padEnd(text: string, length: number, fill = ' '): string {
  return sliceText(text, 0, Math.max(length, 0)) + paddingFor(text, length, fill);
}

export const trimmingFunctions: FunctionTable = {
  TRIM: oneOf((args) => {
    const overload = standardTrim(args);
    return overload && { ...overload, variant: 'SIDE' };
  }, trimFunction(trimBoth)),
  BTRIM: trimFunction(trimBoth),
  LTRIM: trimFunction(trimStart),
  RTRIM: trimFunction(trimEnd),
  LPAD: signature([TEXT, INTEGER, TEXT], TEXT, padStart, { optional: 1, fails: 'overflow' }),
  RPAD: signature([TEXT, INTEGER, TEXT], TEXT, padEnd, { optional: 1, fails: 'overflow' }),
};
