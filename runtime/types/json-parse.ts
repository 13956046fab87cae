// A recursive-descent parser for JSON text (RFC 8259). It checks a JSON value, and builds the tree of a JSONB value.
// `JSON.parse` can't serve, since it rounds numbers, has no limit on nesting and doesn't always say where a fault is.

import { SqlState, fail, positionOf } from './errors.js';
import { MAX_JSON_DEPTH, quoteJson, unquoteJson, writeJsonb, type JsonNode, type JsonObject } from './json-tree.js';
import { checkLength, quote } from './text.js';

/** Raises the error for a bad text. `reason` completes a sentence about it. */
export type JsonRefusal = (sqlState: SqlState, text: string, reason: string) => never;

const refuseText: JsonRefusal = (sqlState, text, reason) => fail(sqlState, `${quote(text)} ${reason}.`);

/** PostgreSQL's limits on a number. */
const MAX_WHOLE_DIGITS = 131_072;
const MAX_FRACTION_DIGITS = 16_383;

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
/** U+0000, and half of a surrogate pair. PostgreSQL's JSONB can hold neither. */
const UNSTORABLE = /[\0\ud800-\udfff]/u;
const WORDS = ['true', 'false', 'null'];

/** Writes a number without an exponent, as a NUMERIC is written. Returns undefined if it is out of range. */
function normalNumber(text: string): string | undefined {
  if (text.length <= MAX_FRACTION_DIGITS && !/[eE]|^-0/.test(text)) return text;
  const [mantissa, exponent = '0'] = text.replace(/^-/, '').split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  const digits = (whole + fraction).replace(/^0+/, '');
  const scale = fraction.length - Number(exponent);
  if (scale > MAX_FRACTION_DIGITS || (digits !== '' && digits.length - scale > MAX_WHOLE_DIGITS)) return undefined;
  const sign = text.startsWith('-') && digits !== '' ? '-' : '';
  if (scale <= 0) return digits === '' ? '0' : sign + digits + '0'.repeat(-scale);
  const padded = digits.padStart(scale + 1, '0');
  return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

class JsonParser {
  private readonly text: string;
  /** If not set, the text is only checked, and the nodes that the methods return mean nothing. */
  private readonly buildsTree: boolean;
  private readonly refuse: JsonRefusal;
  private at = 0;
  /** How many characters the numbers have gained by losing their exponents. */
  private growth = 0;

  constructor(text: string, buildsTree: boolean, refuse: JsonRefusal) {
    this.text = text;
    this.buildsTree = buildsTree;
    this.refuse = refuse;
  }

  document(): JsonNode {
    const root = this.value(1);
    if (this.next() !== '') this.expected('the end of the text');
    return root;
  }

  /** Skips white space, and returns the character after it, or '' at the end. */
  private next(): string {
    for (; ; this.at++) {
      const character = this.text.charAt(this.at);
      if (character !== ' ' && character !== '\n' && character !== '\t' && character !== '\r') return character;
    }
  }

  private takes(character: string): boolean {
    if (this.next() !== character) return false;
    this.at++;
    return true;
  }

  private value(depth: number): JsonNode {
    const first = this.next();
    if (first === '"') return this.string();
    if (first === '{' || first === '[') {
      if (depth > MAX_JSON_DEPTH)
        this.fault(`it is nested more than ${MAX_JSON_DEPTH} levels deep`, SqlState.SIZE_LIMIT_EXCEEDED);
      this.at++;
      return first === '{' ? this.object(depth) : this.array(depth);
    }
    if (first < 'a') return this.number();
    const word = WORDS.find((known) => this.text.startsWith(known, this.at)) ?? this.expected('a value');
    this.at += word.length;
    return word;
  }

  private array(depth: number): JsonNode {
    const elements: JsonNode[] = [];
    if (this.takes(']')) return elements;
    do {
      const element = this.value(depth + 1);
      if (this.buildsTree) elements.push(element);
    } while (this.takes(','));
    return this.takes(']') ? elements : this.expected("',' or ']'");
  }

  private object(depth: number): JsonNode {
    const members: JsonObject | undefined = this.buildsTree ? new Map() : undefined;
    if (this.takes('}')) return members ?? '';
    do {
      if (this.next() !== '"') this.expected('a key in double quotes');
      const key = this.string();
      if (!this.takes(':')) this.expected("':'");
      const value = this.value(depth + 1);
      members?.set(unquoteJson(key), value);
    } while (this.takes(','));
    return this.takes('}') ? (members ?? '') : this.expected("',' or '}'");
  }

  private string(): string {
    const { text, at: start } = this;
    let isNormal = true;
    let end = start + 1;
    for (let code = text.charCodeAt(end); code !== 0x22; code = text.charCodeAt(end)) {
      if (code >= 0x20 && code !== 0x5c) {
        if (code >= 0xd800) isNormal = false;
        end++;
        continue;
      }
      this.at = end;
      if (end >= text.length) this.expected('a closing quote');
      if (code !== 0x5c) this.fault('a control character must be escaped');
      ESCAPE.lastIndex = end;
      if (!ESCAPE.test(text)) this.fault('there is an invalid escape');
      end = ESCAPE.lastIndex;
      isNormal = false;
    }
    this.at = end + 1;
    if (!this.buildsTree) return '';
    const quoted = text.slice(start, end + 1);
    if (isNormal) return quoted;
    const content = unquoteJson(quoted);
    if (!UNSTORABLE.test(content)) return quoteJson(content);
    this.at = start;
    return this.fault('JSONB cannot hold \\u0000 or half of a surrogate pair, which is in the string');
  }

  private number(): string {
    NUMBER.lastIndex = this.at;
    if (!NUMBER.test(this.text)) this.expected('a value');
    const end = NUMBER.lastIndex;
    let normal = '';
    if (this.buildsTree) {
      normal =
        normalNumber(this.text.slice(this.at, end)) ??
        this.fault('a number is out of range', SqlState.VALUE_OUT_OF_RANGE);
      this.growth += normal.length - (end - this.at);
      checkLength(this.growth);
    }
    this.at = end;
    return normal;
  }

  private expected(what: string): never {
    const { text, at } = this;
    if (at >= text.length)
      return this.refuse(SqlState.INVALID_TEXT_FOR_CAST, text, `is not valid JSON: it ends where ${what} is expected`);
    return this.fault(`expected ${what} but found ${quote(text.slice(at, at + 12))}`);
  }

  private fault(reason: string, sqlState: SqlState = SqlState.INVALID_TEXT_FOR_CAST): never {
    const { line, column } = positionOf(this.text, this.at);
    const place = line === 1 ? `character ${column}` : `line ${line}, character ${column}`;
    return this.refuse(sqlState, this.text, `is not valid JSON: ${reason} at ${place}`);
  }
}

/** Returns its argument, or throws if that isn't JSON. */
export function checkJson(text: string, refuse = refuseText): string {
  new JsonParser(text, false, refuse).document();
  return text;
}

/** Parses JSON text into a tree. Of two members with one key, the last is kept. */
export const parseJsonb = (text: string, refuse = refuseText): JsonNode =>
  new JsonParser(text, true, refuse).document();

/** Converts JSON text to a JSONB value. */
export const normalizeJson = (text: string, refuse = refuseText): string => writeJsonb(parseJsonb(text, refuse));
