// Conversions between binary values and text: UTF-8, hexadecimal, and PostgreSQL's text form of a BYTEA. A binary value is a
// string with one code unit for each byte.

import { SqlState, fail } from './errors.js';
import { bytesToHex, checkLength, packBytes, quote, unpackBytes } from './text.js';

const NOT_ASCII = /[\x80-\uffff]/;
const BACKSLASH = 92;

export function encodeUtf8(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  const bytes = new TextEncoder().encode(text);
  checkLength(bytes.length);
  return packBytes(bytes);
}

/** Returns undefined if the bytes are not UTF-8. */
export function decodeUtf8(bytes: string): string | undefined {
  if (!NOT_ASCII.test(bytes)) return bytes;
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(unpackBytes(bytes));
  } catch {
    return undefined;
  }
}

/** Raises the error for a text that doesn't spell bytes in `format`. */
export function invalidBytes(text: string, format: string, fault: string): never {
  return fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} is not valid ${format}: ${fault}.`);
}

/** Whether a character is white space that may stand between the digits of hexadecimal or Base64 text. */
export const isSeparator = (code: number): boolean => code === 32 || code === 9 || code === 10 || code === 13;

function hexDigit(text: string, at: number): number {
  if (at === text.length) invalidBytes(text, 'hexadecimal', 'it has an odd number of digits');
  const code = text.charCodeAt(at);
  if (code >= 48 && code <= 57) return code - 48;
  const lower = code | 32;
  if (lower >= 97 && lower <= 102) return lower - 87;
  return invalidBytes(text, 'hexadecimal', `character ${at + 1} is not a digit`);
}

/** Reads pairs of hexadecimal digits, from the offset `from` on. */
export function parseHex(text: string, from = 0): string {
  const bytes = new Uint8Array(text.length >> 1);
  let count = 0;
  for (let at = from; at < text.length; at++) {
    if (isSeparator(text.charCodeAt(at))) continue;
    bytes[count++] = hexDigit(text, at) * 16 + hexDigit(text, at + 1);
    at++;
  }
  return packBytes(bytes.subarray(0, count));
}

/** Reads the escape format, in which `\\` is a backslash, `\ooo` a byte in octal, and other text stands for its UTF-8. */
export function parseEscaped(text: string): string {
  const source = encodeUtf8(text);
  if (!source.includes('\\')) return source;
  const bytes = new Uint8Array(source.length);
  let count = 0;
  for (let at = 0; at < source.length; at++) {
    let byte = source.charCodeAt(at);
    if (byte === BACKSLASH && source.charCodeAt(at + 1) === BACKSLASH) at++;
    else if (byte === BACKSLASH) {
      const digits = source.slice(at + 1, at + 4);
      if (!/^[0-3][0-7]{2}$/.test(digits))
        invalidBytes(text, 'binary data', `the backslash at byte ${at + 1} needs another, or three octal digits`);
      byte = parseInt(digits, 8);
      at += 3;
    }
    bytes[count++] = byte;
  }
  return packBytes(bytes.subarray(0, count));
}

/** Reads `\x` and hexadecimal digits, or else the escape format. */
export const parseBytea = (text: string): string => (text.startsWith('\\x') ? parseHex(text, 2) : parseEscaped(text));

export function formatBytea(bytes: string): string {
  checkLength(2 * bytes.length + 2);
  return `\\x${bytesToHex(bytes)}`;
}
