import { fail, SqlState } from '../../runtime/types/errors.js';
import { datetime } from '../build/types.js';
import { excerpt, syntaxError } from '../syntax-error.js';
import type { Expression, Literal } from '../tree/index.js';
import * as chars from './characters.js';

export function literal(form: Literal['form'], text: string, at: number, end: number): Literal {
  return { kind: 'Literal', form, text, at, end };
}

/** NULL, TRUE or FALSE. */
export function wordLiteral(word: string, at: number, end: number): Literal {
  return literal(word === 'NULL' ? 'null' : 'boolean', word, at, end);
}

/** Reads `'…'`, `N'…'` or `X'…'`. */
export function readQuoted(sql: string, at: number): Literal {
  const first = sql.charCodeAt(at);
  const quote = first === chars.QUOTE ? at : at + 1;
  const end = chars.endOfQuoted(sql, quote);
  if (end === chars.UNCLOSED) syntaxError(`the string ${excerpt(sql.slice(at))} has no closing quote`, at);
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
 * Reads the parenthesized list at `at`, if it holds only literals. As one token it costs the parser next to nothing,
 * so a dump loads at the speed of this loop.
 */
export function readRow(sql: string, at: number): { items: Expression[]; end: number } | undefined {
  const items: Expression[] = [];
  do {
    const item = readItem(sql, chars.endOfSpace(sql, at + 1));
    if (!item) return undefined;
    items.push(item);
    at = chars.endOfSpace(sql, item.end);
  } while (chars.codeAt(sql, at) === chars.COMMA);
  return chars.codeAt(sql, at) === chars.CLOSE ? { items, end: at + 1 } : undefined;
}

/** Reads the rows of literals at `at` that a comma follows. Without one, a row could be the start of an expression. */
export function readRows(sql: string, at: number): { rows: Expression[][]; end: number } | undefined {
  const rows: Expression[][] = [];
  let end = at;
  for (; chars.codeAt(sql, at) === chars.OPEN; at = chars.endOfSpace(sql, end)) {
    const row = readRow(sql, at);
    const comma = row ? chars.endOfSpace(sql, row.end) : at;
    if (!row || chars.codeAt(sql, comma) !== chars.COMMA) break;
    const { items } = row;
    // Parentheses around one value widen its span, unless it is a Literal.
    rows.push(items.length === 1 && items[0].kind === 'Unary' ? [{ ...items[0], at, end: row.end }] : items);
    end = comma + 1;
  }
  return rows.length > 0 ? { rows, end } : undefined;
}

function readItem(sql: string, at: number): Expression | undefined {
  const code = chars.codeAt(sql, at);
  if (chars.startsNumber(sql, at)) return readNumber(sql, at);
  if (code === chars.QUOTE) return readQuoted(sql, at);
  if (code === chars.MINUS && chars.startsNumber(sql, at + 1)) {
    const operand = readNumber(sql, at + 1);
    return { kind: 'Unary', operator: '-', operand, at, end: operand.end };
  }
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
