// Decodes the escapes in PostgreSQL's `E'a\tb'` and `U&'d\0061ta'`, for literals.ts and tokenize.ts.

import { decodeUtf8 } from '../../runtime/types/bytes.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { excerpt } from '../syntax-error.js';
import * as chars from './characters.js';

const CONTROLS: Partial<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const BYTE_ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2}))/y;
const UESCAPE = /UESCAPE\b/iy;

interface Decoded {
  readonly text: string;
  readonly end: number;
}

/** Joins many short strings. Appending each to one string would take tens of bytes of memory apiece. */
class Pieces {
  private joined = '';
  private readonly pending: string[] = [];

  add(piece: string): void {
    if (this.pending.push(piece) === 4096) this.joined += this.pending.splice(0).join('');
  }

  toString(): string {
    return this.joined + this.pending.join('');
  }
}

function invalidEscape(sql: string, at: number, end: number, reason: string): never {
  return fail(SqlState.INVALID_ESCAPE_SEQUENCE, `The escape ${excerpt(sql.slice(at, end))} ${reason}`, at);
}

/** Reads the escape at `at`, which is `prefix` characters and then a code point in `count` hexadecimal digits. */
function readCodePoint(sql: string, at: number, prefix: number, count: number): Decoded {
  const end = at + prefix + count;
  const digits = /^[\da-f]*/i.exec(sql.slice(at + prefix, end))![0];
  if (digits.length < count) invalidEscape(sql, at, at + prefix + digits.length, `needs ${count} hexadecimal digits`);
  const code = parseInt(digits, 16);
  if (code === 0 || code > 0x10ffff) invalidEscape(sql, at, end, 'is not a Unicode character');
  return { text: String.fromCodePoint(code), end };
}

/** Reads one character with `read`, or two if they are the halves of a surrogate pair. */
function readPair(sql: string, at: number, read: (at: number) => Decoded | undefined): Decoded | undefined {
  const first = read(at);
  if (!first || !/^[\ud800-\udfff]$/.test(first.text)) return first;
  const second = first.text < '\udc00' ? read(first.end) : undefined;
  if (second && /^[\udc00-\udfff]$/.test(second.text)) return { text: first.text + second.text, end: second.end };
  return invalidEscape(sql, at, first.end, 'is half of a surrogate pair');
}

/** Reads a run of octal and hexadecimal escapes. Each is a byte, and together they must be UTF-8. */
function readBytes(sql: string, at: number): Decoded | undefined {
  const bytes = new Pieces();
  let end = at;
  BYTE_ESCAPE.lastIndex = at;
  for (let match = BYTE_ESCAPE.exec(sql); match; match = BYTE_ESCAPE.exec(sql)) {
    bytes.add(String.fromCharCode(match[1] ? parseInt(match[1], 8) & 255 : parseInt(match[2], 16)));
    end = BYTE_ESCAPE.lastIndex;
  }
  if (end === at) return undefined;
  const text = decodeUtf8(String(bytes));
  return text === undefined || text.includes('\0') ? invalidEscape(sql, at, end, 'is not UTF-8 text') : { text, end };
}

/** Returns the contents of the `E'…'` whose quotes span from `quote` to `end`. */
export function decodeEscapeString(sql: string, quote: number, end: number): string {
  const readUnicode = (at: number): Decoded | undefined => {
    if (sql.startsWith('\\u', at)) return readCodePoint(sql, at, 2, 4);
    return sql.startsWith('\\U', at) ? readCodePoint(sql, at, 2, 8) : undefined;
  };
  return decode(sql, quote, end, '\\', (at) => {
    const next = sql[at + 1];
    return readPair(sql, at, readUnicode) ?? readBytes(sql, at) ?? { text: CONTROLS[next] ?? next, end: at + 2 };
  });
}

/** Decodes the `U&'…'` or `U&"…"` whose quotes span from `quote` to `end`. The result's end includes any UESCAPE clause. */
export function decodeUnicodeString(sql: string, quote: number, end: number): Decoded {
  const escape = readEscapeClause(sql, end);
  const readUnicode = (at: number): Decoded | undefined => {
    if (sql[at] !== escape.text) return undefined;
    if (sql[at + 1] === escape.text) return { text: escape.text, end: at + 2 };
    return sql[at + 1] === '+' ? readCodePoint(sql, at, 2, 6) : readCodePoint(sql, at, 1, 4);
  };
  return { text: decode(sql, quote, end, escape.text, (at) => readPair(sql, at, readUnicode)!), end: escape.end };
}

/** Reads `UESCAPE '!'`. Without that clause, the escape character is the backslash. */
function readEscapeClause(sql: string, at: number): Decoded {
  UESCAPE.lastIndex = chars.endOfSpace(sql, at);
  if (!UESCAPE.test(sql)) return { text: '\\', end: at };
  const quote = chars.endOfSpace(sql, UESCAPE.lastIndex);
  if (!/^'[^\da-f+'"\s]'(?!')/i.test(sql.slice(quote, quote + 4))) {
    const rule = 'one character in quotes, other than a hexadecimal digit, a plus sign, a quote or a space';
    fail(SqlState.INVALID_ESCAPE_CHARACTER, `UESCAPE needs ${rule}`, quote);
  }
  return { text: sql[quote + 1], end: quote + 3 };
}

/** Returns what is between the quotes, with doubled quotes made single, and each escape replaced by what `read` gives. */
function decode(sql: string, quote: number, end: number, escape: string, read: (at: number) => Decoded): string {
  const pieces = new Pieces();
  let copied = quote + 1;
  for (let at = copied; at < end - 1; at = Math.max(at + 1, copied)) {
    if (sql[at] !== escape && sql[at] !== sql[quote]) continue;
    const decoded = sql[at] === escape ? read(at) : { text: sql[at], end: at + 2 };
    pieces.add(sql.slice(copied, at) + decoded.text);
    copied = decoded.end;
  }
  return String(pieces) + sql.slice(copied, end - 1);
}
