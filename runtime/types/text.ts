import { SqlState, fail } from './errors.js';

// Lengths and positions count code points. Those are code units unless a string has surrogates.

const SURROGATE = /[\ud800-\udfff]/;
/** In code units, and below what any JavaScript engine can hold. */
const MAX_LENGTH = 2 ** 28;

export function hasSurrogates(text: string): boolean {
  // A pattern costs more to start, but rejects a Latin-1 string of any length without reading it.
  if (text.length > 8) return SURROGATE.test(text);
  for (let at = 0; at < text.length; at++) if ((text.charCodeAt(at) & 0xf800) === 0xd800) return true;
  return false;
}

/** The code units of the code point at an offset. */
export function widthAt(text: string, at: number): 1 | 2 {
  return (text.charCodeAt(at) & 0xfc00) === 0xd800 && (text.charCodeAt(at + 1) & 0xfc00) === 0xdc00 ? 2 : 1;
}

export function lengthOf(text: string): number {
  if (!hasSurrogates(text)) return text.length;
  let length = 0;
  for (let at = 0; at < text.length; at += widthAt(text, at)) length++;
  return length;
}

function advance(text: string, at: number, count: number): number {
  for (; count > 0 && at < text.length; count--) at += widthAt(text, at);
  return at;
}

/** The offset in code units of a position from 0. */
export function offsetOf(text: string, position: number): number {
  return hasSurrogates(text) ? advance(text, 0, position) : position;
}

/** Neither position is negative. */
export function sliceText(text: string, start: number, end: number): string {
  if (!hasSurrogates(text)) return text.slice(start, end);
  const from = advance(text, 0, start);
  return text.slice(from, advance(text, from, end - start));
}

export function padBlanks(text: string, length: number): string {
  const missing = length - lengthOf(text);
  return missing > 0 ? text + ' '.repeat(missing) : text;
}

export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 32) end--;
  return end === text.length ? text : text.slice(0, end);
}

/** Cuts a string to a length, or returns `undefined` if more than blanks would be lost. */
export function cutBlanks(text: string, length: number): string | undefined {
  if (text.length <= length) return text;
  const end = offsetOf(text, length);
  return trimBlanks(text).length <= end ? text.slice(0, end) : undefined;
}

/** Call it before building a string that could be huge. */
export function checkLength(length: number): void {
  if (length > MAX_LENGTH)
    fail(SqlState.STRING_TOO_LONG, `A string of ${length} characters is longer than the limit, ${MAX_LENGTH}.`);
}

/** A string for a message, shortened if it is long. */
export function quote(text: string): string {
  return `'${text.length > 80 ? `${sliceText(text, 0, 60)}…` : text}'`;
}

export function bytesToHex(bytes: string): string {
  let hex = '';
  for (let at = 0; at < bytes.length; at++) hex += (bytes.charCodeAt(at) + 256).toString(16).slice(1);
  return hex;
}

export function packBytes(bytes: Uint8Array): string {
  const CHUNK = 8192;
  let packed = '';
  for (let at = 0; at < bytes.length; at += CHUNK) {
    packed += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + CHUNK));
  }
  return packed;
}

export function unpackBytes(packed: string): Uint8Array {
  const bytes = new Uint8Array(packed.length);
  for (let at = 0; at < packed.length; at++) bytes[at] = packed.charCodeAt(at);
  return bytes;
}
