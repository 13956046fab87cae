// Reads literals from SQL text, for tokenize.ts. It also has the fast path for bulk inserts, which reads a whole list
// such as `(1, 'a', NULL)` as one token, so that the parser never sees its items.

import { fail, SqlState } from '../../runtime/types/errors.js';
import { datetime } from '../build/types.js';
import { excerpt, syntaxError } from '../syntax-error.js';
import type { Expression, Literal } from '../tree/index.js';
import * as chars from './characters.js';
import { decodeEscapeString, decodeUnicodeString } from './escapes.js';

export function literal(form: Literal['form'], text: string, at: number, end: number): Literal {
  return { kind: 'Literal', form, text, at, end };
}

/** Makes the literal for NULL, TRUE or FALSE. */
export function wordLiteral(word: string, at: number, end: number): Literal {
  return literal(word === 'NULL' ? 'null' : 'boolean', word, at, end);
}

/** Returns `end`, or throws if the string that starts at `at` has none. */
function closed(sql: string, at: number, end: number): number {
  return end === chars.UNCLOSED ? syntaxError(`the string ${excerpt(sql.slice(at))} has no closing quote`, at) : end;
}

/** Reads `E'…'`, `U&'…'` or `$tag$…$tag$`. */
export function readExtendedString(sql: string, at: number): Literal {
  if (chars.startsEscapeString(sql, at)) {
    const end = closed(sql, at, chars.endOfEscapeString(sql, at));
    return literal('string', decodeEscapeString(sql, at + 1, end), at, end);
  }
  const quoteLength = chars.endOfDollarQuote(sql, at) - at;
  if (quoteLength > 0) {
    const end = closed(sql, at, chars.endOfDollarString(sql, at));
    return literal('string', sql.slice(at + quoteLength, end - quoteLength), at, end);
  }
  const { text, end } = decodeUnicodeString(sql, at + 2, closed(sql, at, chars.endOfQuoted(sql, at + 2)));
  return literal('string', text, at, end);
}

/** Reads `'…'`, `N'…'` or `X'…'`. */
export function readQuoted(sql: string, at: number): Literal {
  const first = sql.charCodeAt(at);
  const quote = first === chars.QUOTE ? at : at + 1;
  const end = closed(sql, at, chars.endOfQuoted(sql, quote));
  const text = chars.unquote(sql, quote, end);
  if (!chars.isLetter(first, 'x')) return literal('string', text, at, end);
  if (text.length % 2 === 1 || /[^0-9A-Fa-f]/.test(text)) {
    fail(
      SqlState.INVALID_BINARY_LITERAL,
      `The binary literal X'${excerpt(text)}' must hold pairs of hexadecimal digits`,
      at,
    );
  }
  return literal('binary', text, at, end);
}

/**
 * Reads the parenthesized list that opens at `at`. Returns undefined if it holds anything but literals, and the lexer
 * then reads it token by token.
 */
export function readRow(sql: string, at: number): { items: Expression[]; end: number } | undefined {
  const items: Expression[] = [];
  do {
    const item = readListItem(sql, chars.endOfSpace(sql, at + 1));
    if (!item) return undefined;
    items.push(item);
    at = chars.endOfSpace(sql, item.end);
  } while (chars.codeAt(sql, at) === chars.COMMA);
  return chars.codeAt(sql, at) === chars.CLOSE ? { items, end: at + 1 } : undefined;
}

/**
 * Reads consecutive rows of literals after VALUES, each with the comma that follows it. The last row has no comma and
 * is left out, because it could be the start of an expression, as in `VALUES (1), (2) + 3`.
 */
export function readRows(sql: string, at: number): { rows: Expression[][]; end: number } | undefined {
  const rows: Expression[][] = [];
  let end = at;
  for (; chars.codeAt(sql, at) === chars.OPEN; at = chars.endOfSpace(sql, end)) {
    const row = readRow(sql, at);
    const comma = row ? chars.endOfSpace(sql, row.end) : at;
    if (!row || chars.codeAt(sql, comma) !== chars.COMMA) break;
    const { items } = row;
    // Give `(-1)` the span that the parser would, which includes the parentheses. See ../tree/queries.ts.
    rows.push(items.length === 1 && items[0].kind === 'Unary' ? [{ ...items[0], at, end: row.end }] : items);
    end = comma + 1;
  }
  return rows.length > 0 ? { rows, end } : undefined;
}

/** Reads a literal, a negative number or a `DATE '…'` and its like. Returns undefined for anything else. */
function readListItem(sql: string, at: number): Expression | undefined {
  const code = chars.codeAt(sql, at);
  if (chars.startsNumber(sql, at)) return readNumber(sql, at);
  if (code === chars.QUOTE) return readQuoted(sql, at);
  if (code === chars.MINUS && chars.startsNumber(sql, at + 1)) {
    const operand = readNumber(sql, at + 1);
    return { kind: 'Unary', operator: '-', operand, at, end: operand.end };
  }
  if (chars.startsExtendedString(sql, at)) return readExtendedString(sql, at);
  if (!chars.startsWord(code)) return undefined;
  const end = chars.endOfWord(sql, at);
  const word = sql.slice(at, end).toUpperCase();
  if ((word === 'N' || word === 'X') && chars.codeAt(sql, end) === chars.QUOTE) return readQuoted(sql, at);
  if (word === 'DATE' || word === 'TIME' || word === 'TIMESTAMP') {
    const quote = chars.endOfSpace(sql, end);
    if (chars.codeAt(sql, quote) !== chars.QUOTE) return undefined;
    const text = readQuoted(sql, quote);
    return datetime({ at, end: text.end }, word, text);
  }
  return word === 'NULL' || word === 'TRUE' || word === 'FALSE' ? wordLiteral(word, at, end) : undefined;
}

function readNumber(sql: string, at: number): Literal {
  const end = chars.endOfNumber(sql, at);
  return literal('number', sql.slice(at, end), at, end);
}
