// The casts from a character string to a number or a BOOLEAN, as in `CAST('1.5' AS DECIMAL(3,1))`. The table of types
// lists them, and arithmetic uses them for an operand that is a string. datetime-parse.ts has those for datetimes.

import type { Behaviour } from './behaviour.js';
import { SqlState, fail } from './errors.js';
import { hasNonZeroDigit, parseFloatText, readNumber, rounded, truncated } from './number-text.js';
import { checkReal, fitsExact, outOfRange } from './ranges.js';
import { numericTypeToSql, type SqlType } from './sql-type.js';
import { quote } from './text.js';

function invalidText(text: string, type: SqlType): never {
  return fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} is not a valid ${numericTypeToSql(type)}.`);
}

/** The cast to REAL or DOUBLE. A number that overflows, or underflows to zero, is an error. */
export function textToFloat(to: SqlType): Behaviour {
  const parseApproximate = (text: string) => {
    const value = parseFloatText(text);
    if (Number.isNaN(value)) invalidText(text, to);
    if (!Number.isFinite(value) || (value === 0 && hasNonZeroDigit(text))) outOfRange(quote(text), to);
    return to.name === 'REAL' ? checkReal(value) : value + 0;
  };
  return { name: 'parseNumber', fails: 'domain', implementation: parseApproximate };
}

/** The cast to an integer type or a DECIMAL. `excessDigits` says what becomes of digits beyond the type's scale. */
export function textToExact(to: SqlType, excessDigits: 'round' | 'truncate' | 'refuse'): Behaviour {
  const parseExact = (text: string) => {
    const parsed = readNumber(text, to.scale) ?? invalidText(text, to);
    if (excessDigits === 'refuse' && parsed.rest !== 'none') invalidText(text, to);
    const value = excessDigits === 'round' ? rounded(parsed) : truncated(parsed);
    return fitsExact(value, to) ? value : outOfRange(quote(text), to);
  };
  return { name: 'parseNumber', fails: 'domain', implementation: parseExact };
}

/** Reads `true`, `false`, PostgreSQL's other spellings such as `t` and `off`, or `unknown`, which is NULL, in any letter case. */
export function parseBoolean(text: string): boolean | null {
  const word = text.trim().toLowerCase();
  if (word === 'true') return true;
  if (word === 'false') return false;
  if (word === 'unknown') return null;
  if (/^(?:t|tru?|y|yes?|on|1)$/.test(word)) return true;
  if (/^(?:f|fal?|fals|no?|off?|0)$/.test(word)) return false;
  return fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} is not a valid BOOLEAN.`);
}
