// Normalizes SQL text for the statement cache: takes out its number and string literals, so that `WHERE id = 7` and
// `WHERE id = 8` have the same key and can share a compiled statement (auto-parameterization). It is one pass over the
// characters, because its purpose is to avoid the lexer and parser. The binder decides which literals are
// parameterizable.

import { SqlError } from '../../runtime/types/errors.js';
import type { Literal } from '../tree/index.js';
import * as chars from './characters.js';
import { readExtendedString } from './literals.js';

/** A literal that was taken out of the text. `text` and `at` equal those of the parser's `Literal` for it. */
export interface ExtractedLiteral {
  readonly form: 'number' | 'string';
  readonly text: string;
  readonly at: number;
}

export interface NormalizedSql {
  /** The text, with a marker in place of each literal. */
  readonly key: string;
  readonly literals: ExtractedLiteral[];
}

const NUL = 0;
const SPACE = 32;

/**
 * Takes the numbers and strings out of a statement. Each leaves a marker in the key: a NUL, and then a code for the
 * literal's type. A NUL in the text itself is doubled, so that no text can imitate a marker.
 *
 * @example
 * normalizeSql('VALUES 7').key === normalizeSql('VALUES 8').key; // 'VALUES 7.5' has another key
 */
export function normalizeSql(sql: string): NormalizedSql {
  const literals: ExtractedLiteral[] = [];
  let key = '';
  // The text before this offset is in the key already.
  let copied = 0;
  // The offset of the latest one-letter word, which may be the X of X'…' or the N of N'…'.
  let prefix = -2;
  for (let at = 0, end; at < sql.length; at = end) {
    const code = sql.charCodeAt(at);
    let marker: string | undefined;
    end = at + 1;
    if (code === SPACE) continue;
    const isWord = chars.startsWord(code);
    if ((isWord || code === chars.DOLLAR) && chars.startsExtendedString(sql, at)) {
      const string = tryExtendedString(sql, at);
      if (!string) break;
      literals.push({ form: 'string', text: string.text, at });
      end = string.end;
      marker = '\0x';
    } else if (isWord) {
      end = chars.endOfWord(sql, at);
      if (end === at + 1) prefix = at;
    } else if (code === chars.QUOTE || code === chars.DOUBLE_QUOTE) {
      end = chars.endOfQuoted(sql, at);
      if (end === chars.UNCLOSED) break;
      const letter = prefix === at - 1 ? sql.charCodeAt(prefix) : NUL;
      if (code === chars.QUOTE && !chars.isLetter(letter, 'x')) {
        const text = chars.unquote(sql, at, end);
        literals.push({ form: 'string', text, at: chars.isLetter(letter, 'n') ? prefix : at });
        marker = '\0s';
      }
    } else if (chars.startsNumber(sql, at)) {
      const mantissa = chars.endOfMantissa(sql, at);
      end = chars.endOfExponent(sql, mantissa);
      const text = sql.slice(at, end);
      literals.push({ form: 'number', text, at });
      marker = end > mantissa ? '\0e' : exactNumberMarker(text);
    } else if (code === chars.MINUS || code === chars.SLASH) {
      end = chars.endOfComment(sql, at);
      if (end === chars.UNCLOSED) break;
      if (end === at) end++;
    } else if (code === chars.DOLLAR) {
      // The digits of a parameter such as `$1` or `:a1` are not a literal.
      end = chars.startsWord(chars.codeAt(sql, end)) ? chars.endOfWord(sql, end) : chars.endOfDigits(sql, end);
    } else if (code === chars.COLON || code === chars.AT_SIGN) {
      const next = chars.codeAt(sql, end);
      if (code === chars.COLON && next === chars.COLON) end++;
      else if (chars.startsWord(next)) end = chars.endOfWord(sql, end);
    } else if (code === chars.DOT) {
      if (sql.startsWith('...', at)) end += 2;
    } else if (code === NUL) {
      marker = '\0\0';
    }
    if (marker !== undefined) {
      key += sql.slice(copied, at) + marker;
      copied = end;
    }
  }
  return { key: copied === 0 ? sql : key + sql.slice(copied), literals };
}

/** Returns undefined for a malformed string, which the lexer will report. */
function tryExtendedString(sql: string, at: number): Literal | undefined {
  try {
    return readExtendedString(sql, at);
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

/**
 * Returns the marker for a number without an exponent: `i` for an INTEGER, `b` for a BIGINT, and for a DECIMAL its
 * counts of digits, after `d` if it has a point or `n` if it is too large for a BIGINT.
 */
function exactNumberMarker(text: string): string {
  const point = chars.endOfDigits(text, 0);
  if (point < text.length) return `\0d${point}.${text.length - point - 1};`;
  if (text.length < 10) return '\0i';
  const digits = text.replace(/^0+/, '');
  if (fits(digits, '2147483647')) return '\0i';
  return fits(digits, '9223372036854775807') ? '\0b' : `\0n${text.length};`;
}

/** Whether `digits` is at most `max`. Both are whole numbers without leading zeros. */
function fits(digits: string, max: string): boolean {
  return digits.length < max.length || (digits.length === max.length && digits <= max);
}
