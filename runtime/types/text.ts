// String helpers for SQL's character and binary types. SQL's lengths and positions count Unicode code points, whereas
// JavaScript's offsets count UTF-16 code units. The two agree unless a string has surrogates, so most functions test
// for that first. A binary value is held as a string with one code unit for each byte.

import { SqlState, fail } from './errors.js';
import { native, SHORT_TEXT } from './native-codec.js';

const SURROGATE = /[\ud800-\udfff]/;
/** The longest string that SQL may build, in code units. Every JavaScript engine can hold one of this length. */
const MAX_LENGTH = 2 ** 28;

export function hasSurrogates(text: string): boolean {
  // A regular expression is slower to start than a loop, but V8 rejects a Latin-1 string without reading it.
  if (text.length > 8) return SURROGATE.test(text);
  for (let at = 0; at < text.length; at++) if ((text.charCodeAt(at) & 0xf800) === 0xd800) return true;
  return false;
}

/** How many code units the code point at an offset takes. */
export function widthAt(text: string, at: number): 1 | 2 {
  return (text.charCodeAt(at) & 0xfc00) === 0xd800 && (text.charCodeAt(at + 1) & 0xfc00) === 0xdc00 ? 2 : 1;
}

/** The length in code points. */
export function lengthOf(text: string): number {
  if (!hasSurrogates(text)) return text.length;
  let length = 0;
  for (let at = 0; at < text.length; at += widthAt(text, at)) length++;
  return length;
}

/** The offset that is `count` code points after the offset `at`, or the end of the text. */
function advance(text: string, at: number, count: number): number {
  for (; count > 0 && at < text.length; count--) at += widthAt(text, at);
  return at;
}

/** Converts a position in code points, counted from 0, to an offset in code units. */
export function offsetOf(text: string, position: number): number {
  return hasSurrogates(text) ? advance(text, 0, position) : position;
}

/** Like `slice`, but counts code points. Neither position may be negative. */
export function sliceText(text: string, start: number, end: number): string {
  if (!hasSurrogates(text)) return text.slice(start, end);
  const from = advance(text, 0, start);
  return text.slice(from, advance(text, from, end - start));
}

/** Appends blanks up to a length in code points. */
export function padBlanks(text: string, length: number): string {
  const missing = length - lengthOf(text);
  return missing > 0 ? text + ' '.repeat(missing) : text;
}

/** Removes trailing blanks. */
export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 32) end--;
  return end === text.length ? text : text.slice(0, end);
}

/** Cuts a string to a length, or returns `undefined` if more than blanks would be lost. */
export function fitToLength(text: string, length: number): string | undefined {
  if (text.length <= length) return text;
  const end = offsetOf(text, length);
  return trimBlanks(text).length <= end ? text.slice(0, end) : undefined;
}

/** Raises an error if a string of this length would be too long. Call it before building one that could be huge. */
export function checkLength(length: number): void {
  if (length > MAX_LENGTH)
    fail(SqlState.STRING_TOO_LONG, `A string of ${length} characters is longer than the limit, ${MAX_LENGTH}.`);
}

/** Quotes a string for an error message, and shortens it if it is long. The result is not a SQL literal. */
export function quote(text: string): string {
  return `'${text.length > 80 ? `${sliceText(text, 0, 60)}…` : text}'`;
}

const HEX_DIGITS = '0123456789abcdef';

/** Spells a binary value in hexadecimal. Appending digits to a string would take tens of bytes of memory for each. */
export function bytesToHex(bytes: string): string {
  const digits = new Uint8Array(bytes.length * 2);
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes.charCodeAt(at);
    digits[2 * at] = HEX_DIGITS.charCodeAt(byte >> 4);
    digits[2 * at + 1] = HEX_DIGITS.charCodeAt(byte & 15);
  }
  return packBytes(digits);
}

/** Converts bytes to the internal form of a binary value. A call's arguments are limited, hence the chunks. */
export function packBytes(bytes: Uint8Array): string {
  if (native !== null) return native.latin1Slice.call(bytes, 0, bytes.length);
  const CHUNK = 8192;
  let packed = '';
  for (let at = 0; at < bytes.length; at += CHUNK) {
    packed += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + CHUNK));
  }
  return packed;
}

/** Converts the internal form of a binary value to bytes. */
export function unpackBytes(packed: string): Uint8Array {
  const bytes = new Uint8Array(packed.length);
  if (packed.length > SHORT_TEXT && native !== null) native.latin1Write.call(bytes, packed, 0, packed.length);
  else for (let at = 0; at < packed.length; at++) bytes[at] = packed.charCodeAt(at);
  return bytes;
}
