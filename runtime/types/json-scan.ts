// Reads parts of a JSON or JSONB value straight from its text, without building the document. The text is known to be
// valid, so a value is skipped by counting brackets and quotes. Positions are offsets into the text, and -1 means none.

import { unquoteJson } from './json-tree.js';

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const SPACE = 0x20;

export type JsonKind = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';

/** Returns the position of the first character from `at` on that isn't white space. */
export function skipSpace(text: string, at: number): number {
  while (at < text.length && text.charCodeAt(at) <= SPACE) at++;
  return at;
}

export function kindOfJson(text: string): JsonKind {
  switch (text[skipSpace(text, 0)]) {
    case '{':
      return 'object';
    case '[':
      return 'array';
    case '"':
      return 'string';
    case 't':
    case 'f':
      return 'boolean';
    case 'n':
      return 'null';
    default:
      return 'number';
  }
}

/** Returns the position after the string that starts at `at`. */
export function endOfString(text: string, at: number): number {
  for (at++; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) break;
    if (code === BACKSLASH) at++;
  }
  return at + 1;
}

function endOfContainer(text: string, at: number): number {
  let depth = 0;
  while (at < text.length) {
    const code = text.charCodeAt(at);
    at = code === QUOTE ? endOfString(text, at) : at + 1;
    if (code === OPEN_BRACE || code === OPEN_BRACKET) depth++;
    else if ((code === CLOSE_BRACE || code === CLOSE_BRACKET) && --depth === 0) break;
  }
  return at;
}

/** How deeply the arrays and objects of a value nest. */
export function depthOfJson(text: string): number {
  let deepest = 0;
  for (let at = 0, depth = 0; at < text.length;) {
    const code = text.charCodeAt(at);
    at = code === QUOTE ? endOfString(text, at) : at + 1;
    if (code === OPEN_BRACE || code === OPEN_BRACKET) deepest = Math.max(deepest, ++depth);
    else if (code === CLOSE_BRACE || code === CLOSE_BRACKET) depth--;
  }
  return deepest;
}

/** Returns the position after the value that starts at `at`. */
export function endOfValue(text: string, at: number): number {
  const first = text.charCodeAt(at);
  if (first === QUOTE) return endOfString(text, at);
  if (first === OPEN_BRACE || first === OPEN_BRACKET) return endOfContainer(text, at);
  for (at++; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === COMMA || code === CLOSE_BRACE || code === CLOSE_BRACKET || code <= SPACE) break;
  }
  return at;
}

/** The position of the first key or element of the object or array at `at`. */
function firstItem(text: string, at: number): number {
  const first = skipSpace(text, at + 1);
  const code = text.charCodeAt(first);
  return code === CLOSE_BRACE || code === CLOSE_BRACKET ? -1 : first;
}

/** The position of the key or element that follows a value which ends at `end`. */
function nextItem(text: string, end: number): number {
  const at = skipSpace(text, end);
  return text.charCodeAt(at) === COMMA ? skipSpace(text, at + 1) : -1;
}

const valueAfterKey = (text: string, keyEnd: number): number => skipSpace(text, skipSpace(text, keyEnd) + 1);

/** Finds the value of a member of the JSON value at `start`. Of two members with one key, it finds the last. */
export function findJsonMember(text: string, start: number, key: string): number {
  if (text.charCodeAt(start) !== OPEN_BRACE) return -1;
  let found = -1;
  for (let at = firstItem(text, start); at >= 0;) {
    const keyEnd = endOfString(text, at);
    const value = valueAfterKey(text, keyEnd);
    // An escape only makes a key longer.
    if (keyEnd - at - 2 >= key.length && unquoteJson(text.slice(at, keyEnd)) === key) found = value;
    at = nextItem(text, endOfValue(text, value));
  }
  return found;
}

/** The same for JSONB, whose normal form has each key once and in one spelling, `quotedKey`, and has known spacing. */
export function findJsonbMember(text: string, start: number, quotedKey: string): number {
  if (text.charCodeAt(start) !== OPEN_BRACE || text.charCodeAt(start + 1) !== QUOTE) return -1;
  for (let at = start + 1; ;) {
    const keyEnd = endOfString(text, at);
    if (keyEnd - at === quotedKey.length && text.startsWith(quotedKey, at)) return keyEnd + 2;
    const end = endOfValue(text, keyEnd + 2);
    if (text.charCodeAt(end) !== COMMA) return -1;
    at = end + 2;
  }
}

/** The number of elements of the array at `start`. */
export function countElements(text: string, start: number): number {
  let count = 0;
  for (let at = firstItem(text, start); at >= 0; at = nextItem(text, endOfValue(text, at))) count++;
  return count;
}

/** Finds an element of the value at `start`. A negative index counts from the end. */
export function findElement(text: string, start: number, index: number): number {
  if (text.charCodeAt(start) !== OPEN_BRACKET) return -1;
  let remaining = index < 0 ? countElements(text, start) + index : index;
  if (remaining < 0) return -1;
  let at = firstItem(text, start);
  for (; remaining > 0 && at >= 0; remaining--) at = nextItem(text, endOfValue(text, at));
  return at;
}

/** The value at a position, as JSON. */
export const jsonAt = (text: string, at: number): string | null =>
  at < 0 ? null : text.slice(at, endOfValue(text, at));

/** The value at a position, as `->>` gives it: a string loses its quotes and escapes, and null is NULL. */
export function textAt(text: string, at: number): string | null {
  if (at < 0) return null;
  if (text.charCodeAt(at) !== QUOTE) return text[at] === 'n' ? null : text.slice(at, endOfValue(text, at));
  for (let end = at + 1; end < text.length; end++) {
    const code = text.charCodeAt(end);
    if (code === QUOTE) return text.slice(at + 1, end);
    if (code === BACKSLASH) break;
  }
  return unquoteJson(text.slice(at, endOfString(text, at)));
}

/** The elements of an array, as JSON. */
export function* elementsOf(text: string): Generator<string> {
  for (let at = firstItem(text, skipSpace(text, 0)); at >= 0;) {
    const end = endOfValue(text, at);
    yield text.slice(at, end);
    at = nextItem(text, end);
  }
}

/** The keys of an object, each with its value as JSON. */
export function* membersOf(text: string): Generator<[key: string, value: string]> {
  for (let at = firstItem(text, skipSpace(text, 0)); at >= 0;) {
    const keyEnd = endOfString(text, at);
    const value = valueAfterKey(text, keyEnd);
    const end = endOfValue(text, value);
    yield [unquoteJson(text.slice(at, keyEnd)), text.slice(value, end)];
    at = nextItem(text, end);
  }
}
