// The comparison key of a JSONB value: an order-preserving encoding, under which `<` and `===` give PostgreSQL's order and
// equality. Indexes store these keys, so the encoding is part of the file format (docs/file-format.md).
//
// Each value starts with a capital letter for its kind, and no value's key is a prefix of another's.

import { parseJsonb } from './json-parse.js';
import { sortedKeys, unquoteJson, type JsonNode } from './json-tree.js';

/** In PostgreSQL an empty array at the top sorts before everything, even null. */
const EMPTY_DOCUMENT = 'A';
const NULL = 'B';
const STRING = 'C';
const NEGATIVE = 'D';
const ZERO = 'E';
const POSITIVE = 'F';
const FALSE = 'G';
const TRUE = 'H';
const ARRAY = 'I';
const OBJECT = 'J';

/** Added to a number's exponent, so that it always has six digits. */
const EXPONENT_BIAS = 500_000;

/** A count after the number of its digits, so that 9 sorts before 10. */
const countKey = (count: number): string => `${String(count).length}${count}`;

function numberKey(text: string): string {
  const isNegative = text.startsWith('-');
  const [whole, fraction = ''] = text.slice(isNegative ? 1 : 0).split('.');
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return ZERO;
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  const magnitude = `${EXPONENT_BIAS + whole.length - first}${digits.slice(first, end)}`;
  // '.' sorts before the digits, and '~' after them.
  if (!isNegative) return `${POSITIVE}${magnitude}.`;
  return `${NEGATIVE}${magnitude.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}

function scalarKey(text: string): string {
  if (text.startsWith('"')) return `${STRING}${unquoteJson(text)}\0`;
  if (text === 'null') return NULL;
  if (text === 'true') return TRUE;
  return text === 'false' ? FALSE : numberKey(text);
}

function addKey(node: JsonNode, parts: string[]): void {
  if (typeof node === 'string') {
    parts.push(scalarKey(node));
  } else if (Array.isArray(node)) {
    parts.push(ARRAY, countKey(node.length));
    for (const element of node) addKey(element, parts);
  } else {
    parts.push(OBJECT, countKey(node.size));
    for (const key of sortedKeys(node)) {
      parts.push(key, '\0');
      addKey(node.get(key)!, parts);
    }
  }
}

/** Returns the key of a JSONB value. No JSON text starts with a capital, so a key is recognized and returned as it is. */
export function jsonbKey(value: string): string {
  const first = value.charAt(0);
  if (first === '' || (first >= EMPTY_DOCUMENT && first <= OBJECT)) return value;
  if (first !== '{' && first !== '[') return scalarKey(value);
  if (value === '[]') return EMPTY_DOCUMENT;
  const parts: string[] = [];
  addKey(parseJsonb(value), parts);
  return parts.join('');
}
