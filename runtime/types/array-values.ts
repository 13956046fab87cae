// The representation of arrays. An array is one string, an order-preserving encoding of its elements, so that `===` and `<`
// compare arrays as PostgreSQL does: element by element, with NULL last, and a prefix first. Any code that makes or reads an
// array goes through this file. The encoding is part of the file format.
//
// Each element is a tag, a body without NULs, and a NUL. So the empty array is '', and `+` concatenates two arrays.
//
//   element          tag                       body
//   string           3                         the text, with NUL written as 1 1, and 1 as 1 2
//   float, enum      4                         the double's bits, arranged to sort, as 16 hexadecimal digits
//   FALSE, TRUE      5, 6
//   other number     128 + its digit count     the digits of its internal value
//   … if negative    128 - its digit count     each digit taken from 9
//   NULL             255

import { SqlState, fail } from './errors.js';
import { toExact } from './powers.js';
import type { Exact, SqlType, Value } from './sql-type.js';

const Tag = { String: 3, Float: 4, False: 5, True: 6, Exact: 128, Null: 255 } as const;
const END = '\0';
const MAX_SAFE_DIGITS = 15;
/** The most characters in an encoded array. Its elements then fit in a JavaScript array, and its distinct ones in a Set. */
const MAX_SIZE = 2 ** 26;
const ZERO = '0'.charCodeAt(0);

export const EMPTY_ARRAY = '';
export const NULL_ELEMENT = '\xff\0';

/** The type of an array of `element`. */
export function arrayOf(element: SqlType): SqlType {
  return { name: 'ARRAY', precision: 0, scale: 0, element };
}

export const isArray = (type: SqlType): type is SqlType & { readonly element: SqlType } => type.name === 'ARRAY';

/** Raises an error if an array that is encoded in this many characters would be too large. */
export function checkArraySize(size: number): void {
  if (size > MAX_SIZE)
    fail(SqlState.STRING_TOO_LONG, `An array of ${size} bytes is larger than the limit, ${MAX_SIZE}.`);
}

export function concatenateArrays(a: string, b: string): string {
  checkArraySize(a.length + b.length);
  return a + b;
}

function complement(digits: string): string {
  let result = '';
  for (let at = 0; at < digits.length; at++) result += 9 - (digits.charCodeAt(at) - ZERO);
  return result;
}

function encodeExact(value: Exact): string {
  if (value >= 0) {
    const digits = String(value);
    return String.fromCharCode(Tag.Exact + digits.length) + digits + END;
  }
  const digits = String(-value);
  return String.fromCharCode(Tag.Exact - digits.length) + complement(digits) + END;
}

const BITS = new DataView(new ArrayBuffer(8));
const SIGN_BIT = 0x8000_0000;
const hex = (word: number): string => (word >>> 0).toString(16).padStart(8, '0');

/** A double's bits sort as an unsigned integer once all bits of a negative one, or the sign of any other, are flipped. */
function encodeFloat(value: number): string {
  BITS.setFloat64(0, value + 0);
  const [high, low] = [BITS.getUint32(0), BITS.getUint32(4)];
  return `\x04${value < 0 ? hex(~high) + hex(~low) : hex(high | SIGN_BIT) + hex(low)}${END}`;
}

function decodeFloat(array: string, start: number): number {
  const high = parseInt(array.slice(start, start + 8), 16);
  const low = parseInt(array.slice(start + 8, start + 16), 16);
  const isNegative = high < SIGN_BIT;
  BITS.setUint32(0, isNegative ? ~high : high ^ SIGN_BIT);
  BITS.setUint32(4, isNegative ? ~low : low);
  return BITS.getFloat64(0);
}

function encodeString(text: string): string {
  const needsEscapes = text.includes('\0') || text.includes('\x01');
  return `\x03${needsEscapes ? text.replaceAll('\x01', '\x01\x02').replaceAll('\0', '\x01\x01') : text}${END}`;
}

function decodeString(body: string): string {
  return body.includes('\x01') ? body.replaceAll('\x01\x01', '\0').replaceAll('\x01\x02', '\x01') : body;
}

/** Returns the array that holds just one value, which has the type `element` or is NULL. */
export function encodeElement(value: Value, element: SqlType): string {
  if (typeof value === 'string') return encodeString(value);
  if (value === null) return NULL_ELEMENT;
  if (typeof value === 'boolean') return value ? '\x06\0' : '\x05\0';
  const isFloat = element.name === 'DOUBLE' || element.name === 'REAL' || element.name === 'ENUM';
  return isFloat ? encodeFloat(value as number) : encodeExact(value);
}

/** Makes an array from internal values of the type `element`. */
export function encodeArray(values: Iterable<Value>, element: SqlType): string {
  const parts: string[] = [];
  let size = 0;
  for (const value of values) {
    const part = encodeElement(value, element);
    size += part.length;
    checkArraySize(size);
    parts.push(part);
  }
  return parts.join('');
}

function decodeExact(array: string, start: number, end: number, isNegative: boolean): Exact {
  if (end - start > MAX_SAFE_DIGITS) {
    const digits = array.slice(start, end);
    return toExact(isNegative ? -BigInt(complement(digits)) : BigInt(digits));
  }
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + (array.charCodeAt(at) - ZERO - (isNegative ? 9 : 0));
  return value;
}

/** Decodes the element whose tag is at `start`, and whose NUL is at `end`. */
function decodeElement(array: string, start: number, end: number): Value {
  const tag = array.charCodeAt(start);
  switch (tag) {
    case Tag.String:
      return decodeString(array.slice(start + 1, end));
    case Tag.Float:
      return decodeFloat(array, start + 1);
    case Tag.False:
      return false;
    case Tag.True:
      return true;
    case Tag.Null:
      return null;
    default:
      return decodeExact(array, start + 1, end, tag < Tag.Exact);
  }
}

/** Returns the internal values of an array's elements. */
export function decodeArray(array: string): Value[] {
  const values: Value[] = [];
  for (let start = 0; start < array.length;) {
    const end = array.indexOf(END, start);
    values.push(decodeElement(array, start, end));
    start = end + 1;
  }
  return values;
}

/** Converts each element that isn't NULL. `element` is the type of the results. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export function mapArray(array: string, convert: (value: any) => Value, element: SqlType): string {
  return encodeArray(
    decodeArray(array).map((value) => (value === null ? null : convert(value))),
    element,
  );
}

/** Returns each element as an array of its own, without decoding it. */
export function splitElements(array: string): string[] {
  const elements: string[] = [];
  for (let start = 0; start < array.length;) {
    const end = array.indexOf(END, start) + 1;
    elements.push(array.slice(start, end));
    start = end;
  }
  return elements;
}

export function countElements(array: string): number {
  let count = 0;
  for (let at = array.indexOf(END); at >= 0; at = array.indexOf(END, at + 1)) count++;
  return count;
}

/** The offset that is `count` elements after the offset `start`, or the end of the array. */
function skip(array: string, start: number, count: number): number {
  for (; count > 0 && start < array.length; count--) start = array.indexOf(END, start) + 1;
  return start;
}

/** The element at a position, counted from 1. It is NULL if there is none. */
export function elementAt(array: string, position: number): Value {
  const start = skip(array, 0, position - 1);
  return position < 1 || start === array.length ? null : decodeElement(array, start, array.indexOf(END, start));
}

/** The elements from one position to another, both included, as far as there are any. */
export function sliceArray(array: string, first: number, last: number): string {
  const skipped = Math.max(0, first - 1);
  const start = skip(array, 0, skipped);
  return array.slice(start, skip(array, start, last - skipped));
}

/** Whether an array has an element, which `encodeElement` has encoded. It decodes nothing. */
export function hasElement(array: string, encoded: string): boolean {
  return array.startsWith(encoded) || array.includes(END + encoded);
}
