// Converts between JavaScript strings and the bytes that store them. Text is stored as its UTF-16 code units: one byte
// each (Latin-1) if all are below 256, and otherwise two. Unlike UTF-8, that keeps lone surrogates and the order of
// JavaScript's `<`. Node's `Buffer` converts long texts in native code; browsers use the portable loops.

import { native, SHORT_TEXT } from '../types/native-codec.js';

/** Few enough to be the arguments of one call. */
const UNITS_PER_CALL = 8192;
const WIDE_UNIT = /[^\0-\xff]/;

/** Whether a text has a code unit above 255, and so needs two bytes for each. */
export function needsTwoBytes(text: string): boolean {
  return WIDE_UNIT.test(text);
}

/** Writes a text with one byte for each code unit. If it needs two, this returns false and may leave garbage. */
export function writeLatin1(bytes: Uint8Array, at: number, text: string): boolean {
  const { length } = text;
  if (length > SHORT_TEXT && native !== null) {
    if (needsTwoBytes(text)) return false;
    native.latin1Write.call(bytes, text, at, length);
    return true;
  }
  let allBits = 0;
  for (let index = 0; index < length; index++) {
    const unit = text.charCodeAt(index);
    bytes[at + index] = unit;
    allBits |= unit;
  }
  return allBits < 256;
}

/** Writes a text with two bytes for each code unit, the low one first. */
export function writeUtf16(bytes: Uint8Array, at: number, text: string): void {
  const { length } = text;
  if (length > SHORT_TEXT && native !== null) {
    native.ucs2Write.call(bytes, text, at, 2 * length);
    return;
  }
  for (let index = 0; index < length; index++) {
    const unit = text.charCodeAt(index);
    bytes[at + 2 * index] = unit;
    bytes[at + 2 * index + 1] = unit >> 8;
  }
}

/** Returns the text in a range of bytes, as a string of its own that keeps nothing else alive. */
export function readText(bytes: Uint8Array, from: number, to: number, isWide: boolean): string {
  if (native === null) return portableText(bytes, from, to, isWide);
  return isWide ? native.ucs2Slice.call(bytes, from, to) : native.latin1Slice.call(bytes, from, to);
}

/** Like `readText`, without native code. A `TextDecoder` would replace lone surrogates and some Latin-1 bytes. */
export function portableText(bytes: Uint8Array, from: number, to: number, isWide: boolean): string {
  // The copy is aligned, as an array of 16-bit units must be.
  const units = isWide ? new Uint16Array(new Uint8Array(bytes.subarray(from, to)).buffer) : bytes.subarray(from, to);
  if (units.length <= UNITS_PER_CALL) return Reflect.apply(String.fromCharCode, null, units) as string;
  const parts: string[] = [];
  for (let at = 0; at < units.length; at += UNITS_PER_CALL) {
    parts.push(Reflect.apply(String.fromCharCode, null, units.subarray(at, at + UNITS_PER_CALL)) as string);
  }
  return parts.join('');
}

/** V8 represents a substring of this length or more as a view of its parent, which then stays alive with it. */
export const MIN_VIEW_LENGTH = 13;

/** Returns an equal string that keeps no larger string alive. */
export function ownCopy(text: string): string {
  return text.length < MIN_VIEW_LENGTH ? text : [text[0], text.slice(1)].join('');
}

/** Copies a range of bytes. For a few, a loop beats making a `subarray`. */
export function copyBytes(source: Uint8Array, from: number, to: number, target: Uint8Array, at: number): void {
  if (to - from > 64) target.set(source.subarray(from, to), at);
  else for (let index = from; index < to; index++) target[at + index - from] = source[index];
}
