// `doc -> 'key'` and `doc ->> 'key'` on the stored JSONB values of a scan, for codegen/stored-strings.ts. The member is found
// in the bytes of the page, through its structural index, so no string is made of the document. It relies on JSONB's normal
// form, in which a key has one spelling and is followed by ': '.
import { MAX_INDEXED_BYTES } from '../../storage/member-offsets.js';
import type { StringPage } from '../../storage/string-page.js';
import type { StringVector } from '../../storage/string-vector.js';
import { ownCopy, readText } from '../../storage/text-bytes.js';
import { findJsonbMember, jsonAt, textAt } from '../../types/json-scan.js';
import { quoteJson } from '../../types/json-tree.js';

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const LETTER_N = 0x6e;
const CLOSE_BRACE = 0x7d;
const OPEN_BRACE = 0x7b;
const OPEN_BRACKET = 0x5b;

/** Short values tend to repeat, so a reader keeps the last string that it made for each of so many hashes. */
const KEPT_STRINGS = 256;
const MAX_KEPT_LENGTH = 24;

/** Reads one member for one execution. */
export class MemberReader {
  private readonly quotedKey: string;
  /** The code units of ` "key"`. In the first member, a brace stands for the blank. */
  private readonly units: Uint16Array;
  private readonly asText: boolean;
  private readonly kept = new Array<string>(KEPT_STRINGS).fill('');

  constructor(key: string, asText: boolean) {
    this.quotedKey = quoteJson(key);
    this.units = Uint16Array.from(` ${this.quotedKey}`.split(''), (unit) => unit.charCodeAt(0));
    this.asText = asText;
  }

  /** The member of a row that isn't NULL. */
  read(vector: StringVector, row: number): string | null {
    const page = vector.pageAt(row);
    if (page === null || page.isWide || page.used > MAX_INDEXED_BYTES) return this.readString(vector.scan(row, true));
    const index = row - page.first;
    const start = this.find(page, index);
    if (start < 0) return null;
    return this.scalarAt(page.text, start) ?? this.valueOf(page.scan(index, true), start - page.spans[2 * index]);
  }

  private readString(document: string): string | null {
    return this.valueOf(document, findJsonbMember(document, 0, this.quotedKey));
  }

  private valueOf(document: string, at: number): string | null {
    const value = this.asText ? textAt(document, at) : jsonAt(document, at);
    return value === null ? null : ownCopy(value);
  }

  /** Returns the offset of the member's value, or -1. */
  private find(page: StringPage, index: number): number {
    const { text, spans } = page;
    const members = page.members();
    const list = members.listOf(index, text, spans);
    const { colons } = members;
    const start = spans[2 * index];
    for (let at = list; colons[at] !== 0; at++) if (this.isKeyBefore(text, start, colons[at])) return colons[at] + 2;
    return -1;
  }

  /** Whether the key that ends at a colon is the one sought. A quote after a blank is no escaped one, so it opens the key. */
  private isKeyBefore(bytes: Uint8Array, start: number, colon: number): boolean {
    const { units } = this;
    const first = colon - units.length;
    if (first < start) return false;
    for (let at = 1; at < units.length; at++) if (bytes[first + at] !== units[at]) return false;
    return first === start || bytes[first] === units[0];
  }

  /** Returns a value that needs only to be cut out. It is undefined for null, a container and a string with an escape. */
  private scalarAt(bytes: Uint8Array, start: number): string | undefined {
    const first = bytes[start];
    if (first === LETTER_N || first === OPEN_BRACE || first === OPEN_BRACKET) return undefined;
    let hash = 0;
    let end = first === QUOTE ? start + 1 : start;
    for (let byte = bytes[end]; first === QUOTE ? byte !== QUOTE : byte !== COMMA && byte !== CLOSE_BRACE;) {
      if (byte === BACKSLASH) return undefined;
      hash = (Math.imul(hash, 31) + byte) | 0;
      byte = bytes[++end];
    }
    if (first !== QUOTE) return this.cut(bytes, start, end, hash);
    return this.asText ? this.cut(bytes, start + 1, end, hash) : this.cut(bytes, start, end + 1, hash);
  }

  private cut(bytes: Uint8Array, start: number, end: number, hash: number): string {
    if (end - start > MAX_KEPT_LENGTH) return readText(bytes, start, end, false);
    const slot = hash & (KEPT_STRINGS - 1);
    const kept = this.kept[slot];
    let isSame = kept.length === end - start;
    for (let at = start; isSame && at < end; at++) isSame = bytes[at] === kept.charCodeAt(at - start);
    if (!isSame) this.kept[slot] = readText(bytes, start, end, false);
    return this.kept[slot];
  }
}
