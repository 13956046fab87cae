// The lexer: turns the text of a statement into an array of tokens for the parser. The first character of a token
// decides its kind, and characters.ts finds its end.

import { MAX_PARENTHESES, MAX_TOKENS, tooComplex } from '../limits.js';
import { excerpt, syntaxError } from '../syntax-error.js';
import type { Name } from '../tree/index.js';
import * as chars from './characters.js';
import { reserveInContext } from './context.js';
import { decodeUnicodeString } from './escapes.js';
import { isReserved, kindOfWord } from './keywords.js';
import { literal, readExtendedString, readQuoted, readRow, readRows, wordLiteral } from './literals.js';
import { endsOperand, isExistenceOperator } from './operators.js';
import { readOverrides } from './overrides.js';
import type { Parameters } from './parameters.js';
import * as kinds from './tokens.js';
import type { Token, TokenKind } from './tokens.js';

// prettier-ignore
const SYMBOLS = [
  ...'(),;=+-*/%{}<>.[]:^&|#~?', '<=', '>=', '<>', '!=', '^=', '||', '::', '...', '->', '->>', '#>', '#>>', '#-', '@>', '<@',
  '@?', '@@', '&&', '?|', '?&', '<<', '>>', '~*', '!~', '!~*', '~~', '~~*', '!~~', '!~~*',
];
/** The characters that a symbol of several may start with. */
const COMPOUND_STARTS = '<>!^|:.-#@&?~';

const symbols = new Map(SYMBOLS.map((text) => [text, kinds.kindOf(text === '!=' || text === '^=' ? '<>' : text, 0)]));

/** Returns the tokens of a statement, ending with an END token. Adds the statement's parameters to `parameters`. */
export function tokenize(sql: string, parameters: Parameters): Token[] {
  const tokens: Token[] = [];
  let previous = kinds.END;
  let depth = 0;
  let brackets = 0;
  for (let at = chars.endOfSpace(sql, 0); at < sql.length; at = chars.endOfSpace(sql, at)) {
    const end = chars.endOfComment(sql, at);
    const token = end === at ? readToken(sql, at, previous, parameters, brackets > 0) : readComment(sql, at, end);
    at = token ? token.end : end;
    if (!token) continue;
    previous = token.kind;
    if (previous.text === '[' || previous.text === ']') brackets += previous.text === '[' ? 1 : -1;
    if (previous.text === ')' || previous.text === ']') depth--;
    if ((previous.text === '(' || previous.text === '[') && ++depth > MAX_PARENTHESES) {
      tooComplex(`${MAX_PARENTHESES} levels of parentheses`, token.at);
    }
    if (tokens.push(token) > MAX_TOKENS) tooComplex(`${MAX_TOKENS} tokens`, token.at);
  }
  const end = tokens.length > 0 ? tokens[tokens.length - 1].end : 0;
  tokens.push(token(kinds.END, undefined, end, end));
  reserveInContext(tokens);
  return tokens;
}

function token(kind: TokenKind, value: unknown, at: number, end: number): Token {
  return { kind, value, at, end };
}

/** Returns a token for a comment that holds optimizer overrides, and undefined for any other comment. */
function readComment(sql: string, at: number, end: number): Token | undefined {
  if (end === chars.UNCLOSED) syntaxError('the comment has no closing */', at);
  const overrides = readOverrides(sql, at, end);
  return overrides && token(kinds.OVERRIDES, overrides, at, end);
}

function readToken(sql: string, at: number, previous: TokenKind, parameters: Parameters, isInBrackets: boolean): Token {
  const code = sql.charCodeAt(at);
  if (code === chars.QUOTE) return readString(sql, at);
  if (chars.startsExtendedString(sql, at)) {
    const value = readExtendedString(sql, at);
    return token(kinds.STRING, value, at, value.end);
  }
  if (chars.startsWord(code)) {
    if (chars.startsUnicodeQuote(sql, at, chars.DOUBLE_QUOTE)) return readQuotedName(sql, at, at + 2);
    const hasQuote = chars.codeAt(sql, at + 1) === chars.QUOTE;
    if (hasQuote && (chars.isLetter(code, 'n') || chars.isLetter(code, 'x'))) return readString(sql, at);
    return readWord(sql.slice(at, chars.endOfWord(sql, at)), at, previous);
  }
  if (code === chars.DOUBLE_QUOTE) return readQuotedName(sql, at, at);
  if (chars.startsNumber(sql, at)) {
    const end = chars.endOfNumber(sql, at);
    if (chars.startsWord(chars.codeAt(sql, end))) checkSuffix(sql, at, end);
    return token(kinds.NUMBER, literal('number', sql.slice(at, end), at, end), at, end);
  }
  const isOperator =
    sql[at] === '?'
      ? isExistenceOperator(sql, at, previous)
      : code === chars.COLON && isInBrackets && endsOperand(previous);
  const end = isOperator ? at : chars.endOfParameter(sql, at);
  if (end > at) return token(kinds.PARAMETER, parameters.add(sql.slice(at, end), at), at, end);
  return (code === chars.OPEN && readLiteralList(sql, at, previous)) || readSymbol(sql, at);
}

function readString(sql: string, at: number): Token {
  const value = readQuoted(sql, at);
  return token(value.form === 'string' ? kinds.STRING : kinds.BINARY, value, at, value.end);
}

/** Reads the longest symbol that starts here. */
function readSymbol(sql: string, at: number): Token {
  const longest = COMPOUND_STARTS.includes(sql[at]) ? Math.min(sql.length, at + 4) : at + 1;
  for (let end = longest; end > at; end--) {
    const kind = symbols.get(sql.slice(at, end));
    // In `a<@limit`, the `@` starts a parameter.
    if (
      kind?.text === '<@' &&
      chars.startsWord(chars.codeAt(sql, end)) &&
      !/^ARRAY\s*\[/i.test(sql.slice(end, end + 9))
    )
      continue;
    if (kind) return token(kind, undefined, at, end);
  }
  return syntaxError(`unexpected character ${JSON.stringify(sql[at])}`, at);
}

/**
 * Reads a parenthesized list of literals as one token, which makes long VALUES and IN lists quick to parse. This is
 * tried only after VALUES, IN or a comma. Elsewhere the parenthesis could open something else, as in `VARCHAR(10)`.
 */
function readLiteralList(sql: string, at: number, previous: TokenKind): Token | undefined {
  const run = previous.text === 'VALUES' ? readRows(sql, at) : undefined;
  if (run) return token(kinds.ROWS, run.rows, at, run.end);
  const mayBeList = previous === kinds.ROWS || ['VALUES', ',', 'IN'].includes(previous.text);
  const row = mayBeList ? readRow(sql, at) : undefined;
  return row && token(kinds.ROW, row.items, at, row.end);
}

/** Reads a keyword or an unquoted name. After a dot, even a reserved word is a name. */
function readWord(text: string, at: number, previous: TokenKind): Token {
  const key = text.toUpperCase();
  const end = at + text.length;
  let kind = previous.text === '.' ? kinds.NAME : kindOfWord(key);
  // No literal can follow AS, so there TRUE, FALSE and NULL are reserved words like any other.
  if (previous.text === 'AS' && kind.classes === kinds.classes.literal) kind = kinds.kindOf(key, kinds.RESERVED);
  if (kind.classes === kinds.classes.literal) return token(kind, wordLiteral(key, at, end), at, end);
  return token(kind, { text, key, at, end } satisfies Name, at, end);
}

/** Reads `"…"` or `U&"…"`. `quote` is the offset of the opening quote. */
function readQuotedName(sql: string, at: number, quote: number): Token {
  const close = chars.endOfQuoted(sql, quote);
  if (close === chars.UNCLOSED) syntaxError(`the name ${excerpt(sql.slice(at))} has no closing quote`, at);
  const { text, end } =
    quote > at ? decodeUnicodeString(sql, quote, close) : { text: chars.unquote(sql, at, close), end: close };
  if (text === '') syntaxError('a quoted name must not be empty', at);
  return token(kinds.NAME, { text, key: text, at, end } satisfies Name, at, end);
}

/**
 * Refuses a word directly after a number, so that `0x1F` and `1_000` aren't read as a number and an alias. A size such
 * as `CLOB(1M)` and a reserved word, as in `1AND`, are allowed.
 */
function checkSuffix(sql: string, at: number, end: number): void {
  const suffix = sql.slice(end, chars.endOfWord(sql, end));
  if (/^[KMG]$/i.test(suffix) || isReserved(suffix)) return;
  syntaxError(`"${excerpt(sql.slice(at, end) + suffix)}" is not a number`, at);
}
