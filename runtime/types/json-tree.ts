// A JSONB document as a tree, and its normal text form, which is how a JSONB value is held. Only operations that change or
// compare a whole document build the tree: json-scan.ts reads members straight from the text.

import { SqlState, fail } from './errors.js';
import { checkLength } from './text.js';

/**
 * A scalar is its normal text, such as `1.50` or `"a\n"` with the quotes, so that a number keeps its digits. An object is a
 * Map, in which `__proto__` is a key like any other.
 */
export type JsonNode = string | JsonNode[] | JsonObject;
export type JsonObject = Map<string, JsonNode>;

/** How deeply arrays and objects may nest. */
export const MAX_JSON_DEPTH = 1000;

export function refuseDepth(): never {
  return fail(SqlState.SIZE_LIMIT_EXCEEDED, `A JSON value would be nested more than ${MAX_JSON_DEPTH} levels deep.`);
}

const NEEDS_ESCAPE = /["\\]|[^ -\ud7ff\ue000-\uffff]/;
const NOT_ASCII = /[\u0080-\uffff]/;

/** Writes a string as JSON, with the same escapes as PostgreSQL. */
export const quoteJson = (text: string): string => (NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`);

/** Reads a valid JSON string, given with its quotes. */
export const unquoteJson = (quoted: string): string =>
  quoted.includes('\\') ? (JSON.parse(quoted) as string) : quoted.slice(1, -1);

/** A number's normal text without the zeros at the end of its fraction. Other scalars come back as they are. */
export function withoutTrailingZeros(scalar: string): string {
  if (!scalar.endsWith('0') || !scalar.includes('.')) return scalar;
  let end = scalar.length;
  while (scalar[end - 1] === '0') end--;
  return scalar.slice(0, scalar[end - 1] === '.' ? end - 1 : end);
}

function shortestFirst(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : 1);
}

/** A key's UTF-8, with one character for each byte. */
const bytesOf = (key: string): string =>
  Array.from(new TextEncoder().encode(key), (byte) => String.fromCharCode(byte)).join('');

/** An object's keys in PostgreSQL's order: by their length in UTF-8, and then by their bytes. */
export function sortedKeys(object: JsonObject): string[] {
  const keys = [...object.keys()];
  if (!keys.some((key) => NOT_ASCII.test(key))) return keys.sort(shortestFirst);
  const encoded = keys.map((key) => ({ key, bytes: bytesOf(key) }));
  return encoded.sort((a, b) => shortestFirst(a.bytes, b.bytes)).map(({ key }) => key);
}

/** Writes a document in its normal form or, for JSONB_PRETTY, with each member on a line of its own. */
export function writeJsonb(root: JsonNode, layout: 'normal' | 'indented' = 'normal'): string {
  if (typeof root === 'string') return root;
  const parts: string[] = [];
  let length = 0;
  const add = (text: string): void => {
    length += text.length;
    parts.push(text);
  };
  const separate = (isFirst: boolean, depth: number): void => {
    if (layout === 'indented') add(`${isFirst ? '' : ','}\n${'    '.repeat(depth)}`);
    else if (!isFirst) add(', ');
  };
  const write = (node: JsonNode, depth: number): void => {
    if (typeof node === 'string') return add(node);
    if (depth > MAX_JSON_DEPTH) refuseDepth();
    const isArray = Array.isArray(node);
    add(isArray ? '[' : '{');
    if (isArray) {
      node.forEach((element, at) => {
        separate(at === 0, depth);
        write(element, depth + 1);
      });
    } else {
      sortedKeys(node).forEach((key, at) => {
        separate(at === 0, depth);
        add(`${quoteJson(key)}: `);
        write(node.get(key)!, depth + 1);
      });
    }
    separate(true, depth - 1);
    add(isArray ? ']' : '}');
    checkLength(length);
  };
  write(root, 1);
  return parts.join('');
}
