// PostgreSQL's text form of an array, such as `{1,NULL,"a b"}`. This file splits it into the texts of the elements, and joins
// them again. array-type.ts converts the elements themselves.

import { SqlState, fail } from './errors.js';
import { checkLength, quote } from './text.js';

const NEEDS_QUOTES = /^$|^null$|[{}",\\ \t\n\r\v\f]/i;
const BOUNDS = /^\[\s*(?:([+-]?\d+)\s*:\s*)?([+-]?\d+)\s*\]\s*/;
const isSpace = (character: string): boolean => character === ' ' || (character >= '\t' && character <= '\r');

/** Refuses an array of arrays. `found` says where it was met. */
export function refuseDimensions(found: string, at?: number): never {
  return fail(SqlState.FEATURE_NOT_SUPPORTED, `Arrays of more than one dimension are not supported: ${found}`, at);
}

export function refuseLowerBound(found: string): never {
  return fail(SqlState.FEATURE_NOT_SUPPORTED, `Arrays with a lower bound other than 1 are not supported: ${found}`);
}

export function joinArrayText(texts: readonly (string | null)[]): string {
  let length = 0;
  const items = texts.map((text) => {
    if (text === null) return 'NULL';
    const item = NEEDS_QUOTES.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
    length += item.length + 1;
    checkLength(length);
    return item;
  });
  return `{${items.join(',')}}`;
}

/** Returns the texts of the elements, or throws an error that says where the text stops being an array. */
export function splitArrayText(text: string): (string | null)[] {
  return new ArrayTextReader(text).read();
}

class ArrayTextReader {
  private at = 0;

  constructor(private readonly text: string) {}

  read(): (string | null)[] {
    const declaredLength = this.bounds();
    if (!this.take('{')) this.expected('{');
    const items: (string | null)[] = [];
    if (!this.take('}')) {
      do items.push(this.element());
      while (this.take(','));
      if (!this.take('}')) this.expected('a comma or }');
    }
    this.skipSpace();
    if (this.at < this.text.length) this.expected('the end');
    if (declaredLength !== undefined && declaredLength !== items.length)
      this.refuse(`its bounds are for ${declaredLength} elements, but it has ${items.length}`);
    return items;
  }

  /** Reads the `[1:3]=` that may come first, and returns the length that it gives. */
  private bounds(): number | undefined {
    this.skipSpace();
    const match = this.text[this.at] === '[' && BOUNDS.exec(this.text.slice(this.at));
    if (!match) return undefined;
    const [whole, lower = '1', upper] = match;
    this.at += whole.length;
    if (this.text[this.at] === '[') refuseDimensions(quote(this.text));
    if (!this.take('=')) this.expected('=');
    if (Number(lower) !== 1) refuseLowerBound(quote(this.text));
    return Number(upper);
  }

  private element(): string | null {
    if (this.take('"')) return this.quoted();
    const { text } = this;
    if (text[this.at] === '{') refuseDimensions(quote(text));
    let item = '';
    let start = this.at;
    // Where the element ends, without the blanks that follow it.
    let end = start;
    while (this.at < text.length && !',{}"'.includes(text[this.at])) {
      const character = text[this.at++];
      if (character === '\\') {
        item += text.slice(start, this.at - 1);
        start = this.at++;
        end = this.at;
      } else if (!isSpace(character)) end = this.at;
    }
    const hasEscapes = text[start - 1] === '\\';
    item += text.slice(start, end);
    if (item === '') this.expected('an element');
    return !hasEscapes && item.length === 4 && item.toUpperCase() === 'NULL' ? null : item;
  }

  private quoted(): string {
    const { text } = this;
    let item = '';
    let start = this.at;
    while (text[this.at] !== '"') {
      if (this.at >= text.length) this.expected('a closing quote');
      if (text[this.at++] !== '\\') continue;
      item += text.slice(start, this.at - 1);
      start = this.at++;
    }
    return item + text.slice(start, this.at++);
  }

  private skipSpace(): void {
    while (isSpace(this.text[this.at])) this.at++;
  }

  /** Skips blanks, and then `character` if that is next. */
  private take(character: string): boolean {
    this.skipSpace();
    if (this.text[this.at] !== character) return false;
    this.at++;
    return true;
  }

  private expected(what: string): never {
    return this.refuse(`expected ${what} at ${this.at < this.text.length ? `character ${this.at + 1}` : 'its end'}`);
  }

  private refuse(reason: string): never {
    return fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(this.text)} is not a valid array: ${reason}.`);
  }
}
