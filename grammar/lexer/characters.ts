// Character-level scanning: where each kind of token starts and ends. The lexer, the script splitter and the normalizer
// (which takes out literals for the statement cache) all use these functions, so they agree on what is a string, a
// comment or a number.
//
// An `endOf…` function takes the offset where a token starts, and returns the offset just after it. Strings and
// comments are scanned without regular expressions, which would run out of stack on a long one.

const NEWLINE = 10;
const RETURN = 13;
export const DOUBLE_QUOTE = 34;
export const DOLLAR = 36;
const AMPERSAND = 38;
export const QUOTE = 39;
export const OPEN = 40;
export const CLOSE = 41;
const STAR = 42;
const PLUS = 43;
export const COMMA = 44;
export const MINUS = 45;
export const DOT = 46;
export const SLASH = 47;
export const COLON = 58;
export const SEMICOLON = 59;
const QUESTION_MARK = 63;
export const AT_SIGN = 64;
const BACKSLASH = 92;

/** Setting this bit turns an ASCII letter into lower case. */
const LOWER_CASE = 32;

/** What an `endOf…` function returns for a string, name or comment that is never closed. */
export const UNCLOSED = -1;

/** The code unit at `at`, or -1 past the end. Reading out of bounds would make V8 discard its optimized code. */
export const codeAt = (text: string, at: number): number => (at < text.length ? text.charCodeAt(at) : -1);

const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** Whether `code` is `letter` in either case. `letter` must be a lower-case ASCII letter. */
export const isLetter = (code: number, letter: string): boolean => (code | LOWER_CASE) === letter.charCodeAt(0);

/** Whether `code` is ASCII white space, one of Unicode's spaces or line separators, or a byte-order mark. */
function isSpace(code: number): boolean {
  if (code < 0xa0) return code === 32 || (code >= 9 && code <= RETURN);
  if (code >= 0x2000 && code <= 0x200a) return true;
  return code === 0xa0 || code === 0x2028 || code === 0x2029 || code === 0x202f || code === 0x3000 || code === 0xfeff;
}

/**
 * Whether a character can begin a keyword or an unquoted name. Any character beyond ASCII can, except spaces and general
 * punctuation.
 */
export function startsWord(code: number): boolean {
  if (code <= 0xa0) return ((code | LOWER_CASE) >= 97 && (code | LOWER_CASE) <= 122) || code === 95;
  return (code < 0x2000 || code >= 0x2070) && code !== 0x3000 && code !== 0xfeff;
}

export function endOfWord(text: string, at: number): number {
  for (at++; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (!startsWord(code) && !isDigit(code) && code !== DOLLAR) break;
  }
  return at;
}

export function endOfDigits(text: string, at: number): number {
  while (isDigit(codeAt(text, at))) at++;
  return at;
}

/** The end of the `?`, `$1`, `$name`, `:name` or `@name` that starts at `at`, or `at` if none does. */
export function endOfParameter(text: string, at: number): number {
  const code = text.charCodeAt(at);
  if (code === QUESTION_MARK) return at + 1;
  if (code !== DOLLAR && code !== COLON && code !== AT_SIGN) return at;
  const next = codeAt(text, at + 1);
  if (startsWord(next)) return endOfWord(text, at + 1);
  return code === DOLLAR && isDigit(next) ? endOfDigits(text, at + 1) : at;
}

export function startsNumber(text: string, at: number): boolean {
  const code = codeAt(text, at);
  return isDigit(code) || (code === DOT && isDigit(codeAt(text, at + 1)));
}

/** The end of a number's digits and decimal point, before any exponent. */
export function endOfMantissa(text: string, at: number): number {
  at = endOfDigits(text, at);
  return codeAt(text, at) === DOT ? endOfDigits(text, at + 1) : at;
}

/** The end of the exponent that starts at `at`, or `at` if none does. */
export function endOfExponent(text: string, at: number): number {
  if (!isLetter(codeAt(text, at), 'e')) return at;
  const sign = codeAt(text, at + 1);
  const digits = sign === PLUS || sign === MINUS ? at + 2 : at + 1;
  return isDigit(codeAt(text, digits)) ? endOfDigits(text, digits) : at;
}

export const endOfNumber = (text: string, at: number): number => endOfExponent(text, endOfMantissa(text, at));

/** The end of the string or quoted name that opens at `at`, or UNCLOSED. A doubled quote doesn't close it. */
export function endOfQuoted(text: string, at: number): number {
  const code = text.charCodeAt(at);
  const quote = code === QUOTE ? "'" : '"';
  for (at = text.indexOf(quote, at + 1); at >= 0; at = text.indexOf(quote, at + 2)) {
    if (codeAt(text, at + 1) !== code) return at + 1;
  }
  return UNCLOSED;
}

/** Whether an `E'…'` starts at `at`, which must be the start of a token. */
export const startsEscapeString = (text: string, at: number): boolean =>
  codeAt(text, at + 1) === QUOTE && isLetter(text.charCodeAt(at), 'e');

/** Whether a `U&` and then the given quote start at `at`, which must be the start of a token. */
export const startsUnicodeQuote = (text: string, at: number, quote: number): boolean =>
  codeAt(text, at + 1) === AMPERSAND && codeAt(text, at + 2) === quote && isLetter(text.charCodeAt(at), 'u');

/** The end of the `E'…'` that starts at `at`, or UNCLOSED. A quote after a backslash doesn't close it. */
export function endOfEscapeString(text: string, at: number): number {
  for (at += 2; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE && codeAt(text, at + 1) !== QUOTE) return at + 1;
    if (code === QUOTE || code === BACKSLASH) at++;
  }
  return UNCLOSED;
}

/** The end of the `$$` or `$tag$` that starts at `at`, or `at` if none does, as before the parameter `$name`. */
export function endOfDollarQuote(text: string, at: number): number {
  if (text.charCodeAt(at) !== DOLLAR || isDigit(codeAt(text, at + 1))) return at;
  let end = at + 1;
  while (startsWord(codeAt(text, end)) || isDigit(codeAt(text, end))) end++;
  return codeAt(text, end) === DOLLAR ? end + 1 : at;
}

/** The end of the `$tag$…$tag$` that starts at `at`, or UNCLOSED, or `at` if none does. */
export function endOfDollarString(text: string, at: number): number {
  const start = endOfDollarQuote(text, at);
  if (start === at) return at;
  const close = text.indexOf(text.slice(at, start), start);
  return close < 0 ? UNCLOSED : close + start - at;
}

/** Whether an `E'…'`, a `U&'…'` or a `$tag$…$tag$` starts at `at`, which must be the start of a token. */
export function startsExtendedString(text: string, at: number): boolean {
  return startsEscapeString(text, at) || startsUnicodeQuote(text, at, QUOTE) || endOfDollarQuote(text, at) > at;
}

/** Returns the contents of a string or quoted name, with each doubled quote made single. */
export function unquote(text: string, at: number, end: number): string {
  const quote = text[at];
  const inner = text.slice(at + 1, end - 1);
  if (!inner.includes(quote)) return inner;
  return inner.length <= UNQUOTE_SLICE ? inner.replaceAll(quote + quote, quote) : unquoteInSlices(inner, quote);
}

const UNQUOTE_SLICE = 1 << 16;

/** `replaceAll` keeps two small strings for each match, which would exhaust the heap on millions of quotes. */
function unquoteInSlices(inner: string, quote: string): string {
  let result = '';
  for (let at = 0; at < inner.length; at += UNQUOTE_SLICE) {
    const parts = inner.slice(at, at + UNQUOTE_SLICE).split(quote + quote);
    result += parts.join(quote);
    // The slice ended between the quotes of a pair, so the second is skipped.
    if (parts.at(-1)!.endsWith(quote)) at++;
  }
  return result;
}

/** The end of the comment that starts at `at`, or `at` if none does. Block comments nest. */
export function endOfComment(text: string, at: number): number {
  const code = codeAt(text, at);
  if (code === MINUS && codeAt(text, at + 1) === MINUS) {
    while (at < text.length && text.charCodeAt(at) !== NEWLINE && text.charCodeAt(at) !== RETURN) at++;
    return at;
  }
  if (code !== SLASH || codeAt(text, at + 1) !== STAR) return at;
  let depth = 0;
  while (at + 1 < text.length) {
    const here = text.charCodeAt(at++);
    if (here === SLASH && text.charCodeAt(at) === STAR) {
      at++;
      depth++;
    } else if (here === STAR && text.charCodeAt(at) === SLASH) {
      at++;
      if (--depth === 0) return at;
    }
  }
  return UNCLOSED;
}

export function endOfSpace(text: string, at: number): number {
  while (isSpace(codeAt(text, at))) at++;
  return at;
}
