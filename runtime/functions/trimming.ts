import { SqlState, fail } from '../types/errors.js';
import { checkLength, lengthOf, quote, sliceText, trimBlanks, widthAt } from '../types/text.js';
import { INTEGER, TEXT } from '../types/types.js';
import { DOMAIN, byFirstType, fixed, oneOf, type Definition, type Family } from './definition.js';
import { partType } from './substrings.js';

function trimLeadingBlanks(text: string): string {
  let start = 0;
  while (start < text.length && text.charCodeAt(start) === 32) start++;
  return text.slice(start);
}

/** Removes any of `characters`. */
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

function trimming(implementation: typeof trimBoth): Definition {
  return byFirstType(TEXT, (type) => fixed([TEXT, TEXT], partType(type), implementation, { optional: 1 }));
}

/** `TRIM(text, side, character?)`, as the grammar passes it on. */
const standardTrim = byFirstType(TEXT, (type, args) => {
  if (args.length < 2 || !SIDES.includes(args[1].constant)) return undefined;
  if (args.length === 2) return fixed([TEXT, TEXT], partType(type), trimSide);
  return fixed([TEXT, TEXT, TEXT], partType(type), trimSide, DOMAIN);
});

/** What brings `text` up to `length`. */
function filling(text: string, length: number, fill: string): string {
  const missing = length - lengthOf(text);
  if (missing <= 0 || fill === '') return '';
  checkLength(length);
  return sliceText(fill.repeat(Math.ceil(missing / lengthOf(fill))), 0, missing);
}

function padStart(text: string, length: number, fill = ' '): string {
  return filling(text, length, fill) + sliceText(text, 0, Math.max(length, 0));
}

function padEnd(text: string, length: number, fill = ' '): string {
  return sliceText(text, 0, Math.max(length, 0)) + filling(text, length, fill);
}

export const trimmingFunctions: Family = {
  TRIM: oneOf((args) => {
    const overload = standardTrim(args);
    return overload && { ...overload, variant: 'SIDE' };
  }, trimming(trimBoth)),
  BTRIM: trimming(trimBoth),
  LTRIM: trimming(trimStart),
  RTRIM: trimming(trimEnd),
  LPAD: fixed([TEXT, INTEGER, TEXT], TEXT, padStart, { optional: 1, fails: 'overflow' }),
  RPAD: fixed([TEXT, INTEGER, TEXT], TEXT, padEnd, { optional: 1, fails: 'overflow' }),
};
