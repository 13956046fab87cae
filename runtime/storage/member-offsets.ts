// A structural index of the JSONB values in a page: where the members of each top-level object are. A row is indexed when a
// scan first reads one of its members, after which any member is found without passing over the others' values. The index
// is never saved, and lasts until the page is changed or evicted. runtime/execution/operators/member-reader.ts uses it.

const QUOTE = 0x22;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
/** Setting this bit turns a square bracket into a brace. */
const BRACE_BIT = 0x20;

/** The offsets in a larger page don't fit 16 bits. */
export const MAX_INDEXED_BYTES = 0xffff;

export class MemberOffsets {
  /** For each indexed row, the offset in the page of the colon after each of its keys, and then a 0. */
  colons: Uint16Array;
  /** Where each row's list starts in `colons`, or 0 if it has none yet. */
  private readonly starts: Uint16Array;
  private length = 1;

  constructor(rows: number) {
    this.starts = new Uint16Array(rows);
    this.colons = new Uint16Array(8 * rows + 1);
  }

  /** Returns where a row's list starts. `text` and `spans` are those of a page of one-byte text. */
  listOf(row: number, text: Uint8Array, spans: Int32Array): number {
    return this.starts[row] || this.index(row, text, spans[2 * row], spans[2 * row + 1]);
  }

  private index(row: number, text: Uint8Array, start: number, end: number): number {
    this.starts[row] = this.length;
    let depth = 0;
    for (let at = text[start] === OPEN_BRACE ? start + 1 : end; at < end; at++) {
      const byte = text[at];
      if (byte === QUOTE) {
        for (at++; at < end && text[at] !== QUOTE; at++) if (text[at] === BACKSLASH) at++;
      } else if ((byte | BRACE_BIT) === OPEN_BRACE) depth++;
      else if ((byte | BRACE_BIT) === CLOSE_BRACE) depth--;
      else if (byte === COLON && depth === 0) this.add(at);
    }
    this.add(0);
    return this.starts[row];
  }

  private add(offset: number): void {
    if (this.length === this.colons.length) {
      const larger = new Uint16Array(2 * this.length);
      larger.set(this.colons);
      this.colons = larger;
    }
    this.colons[this.length++] = offset;
  }
}
