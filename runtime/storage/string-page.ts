// A slotted page of strings: the text of a run of consecutive rows of one column, as bytes outside the JavaScript heap.
// `spans` says where each row's bytes are. A changed value is written over the old one if it fits, and otherwise at the
// end, which leaves garbage until the page is rebuilt. string-vector.ts decides when to rebuild or split a page.

import { hasSurrogates, lengthOf } from '../types/text.js';
import { activity } from './activity.js';
import { ARRAY_BYTES, Block, HANDLE_BYTES, type Epoch } from './block.js';
import { MemberOffsets } from './member-offsets.js';
import { NO_BYTES } from './null-flags.js';
import { copyBytes, readText, MIN_VIEW_LENGTH, writeLatin1, writeUtf16 } from './text-bytes.js';

/** Appends fill a page with this much text. Updates may add a quarter, and a single value may be of any size. */
export const PAGE_BYTES = 1 << 14;

const NO_SPANS = new Int32Array(0);
const OVERHEAD = HANDLE_BYTES + 2 * ARRAY_BYTES;
/** A scan that reads this many of a page's values decodes the whole page at once. */
const READS_BEFORE_DECODING = 12;

/** A page keeps hashes only if its strings have this many bytes on average, so that they add little to its size. */
const BYTES_WORTH_A_HASH = 32;

/** The few pages that have their `decoded` text. Decoding another drops the text of the oldest. */
const decodedPages = new Array<StringPage | null>(16).fill(null);
let nextDecoded = 0;

/** What scans have worked out from a page's bytes. It lasts until the page is changed or evicted. */
interface Derived {
  readonly view: DataView;
  hashes: Int32Array | null;
  members: MemberOffsets | null;
  hasSurrogates: boolean | null;
  /** The page's zone map: the rows that have its least and its greatest string. */
  extremes: readonly [least: number, greatest: number] | null;
  /** Whether `extremeRow` has been called. */
  hasBeenBounded: boolean;
}

export class StringPage extends Block {
  /** The first row of the segment that this page is for. Rows are numbered from here in its methods. */
  readonly first: number;
  /** How many rows have a span. Later rows have the empty string. It is -1 while the page is evicted. */
  rows = 0;
  /** The start and end in `text` of each row. */
  spans: Int32Array = NO_SPANS;
  text: Uint8Array = NO_BYTES;
  /** Whether each code unit takes two bytes. */
  isWide = false;
  /** The bytes of `text` from here on are unused. */
  used = 0;
  /** How many bytes before `used` belong to no row. */
  garbage = 0;
  /** All of `text` as one string, while a scan is cutting values out of it. */
  private decoded: string | null = null;
  private scannedReads = 0;
  private derived: Derived | null = null;

  constructor(epoch: Epoch, first: number) {
    super(epoch);
    this.first = first;
  }

  get bytes(): number {
    return OVERHEAD + this.text.length + this.spans.byteLength;
  }

  get isResident(): boolean {
    return this.rows >= 0;
  }

  get liveBytes(): number {
    return this.used - this.garbage;
  }

  unload(): void {
    this.rows = -1;
    this.spans = NO_SPANS;
    this.text = NO_BYTES;
    this.forgetDerived();
  }

  /** Whether a row is below `rows`. It reads the page first if that has been evicted. */
  hasSpan(index: number): boolean {
    return index < this.rows || index < this.load().rows;
  }

  /** Returns the number of bytes that a row's string takes. */
  sizeAt(index: number): number {
    return index < this.rows ? this.spans[2 * index + 1] - this.spans[2 * index] : 0;
  }

  /** Returns the string of a row below `rows`. */
  read(index: number): string {
    this.usedAt = activity.clock;
    return readText(this.text, this.spans[2 * index], this.spans[2 * index + 1], this.isWide);
  }

  /**
   * Like `read`, but faster for a scan. With `isTransient`, the result may be a view of the whole page's text, so the
   * caller must not keep it.
   */
  scan(index: number, isTransient: boolean): string {
    const shift = this.isWide ? 1 : 0;
    const from = this.spans[2 * index] >> shift;
    const to = this.spans[2 * index + 1] >> shift;
    if (!isTransient && to - from >= MIN_VIEW_LENGTH) return this.read(index);
    if (this.decoded !== null) return this.decoded.substring(from, to);
    this.scannedReads++;
    if (this.scannedReads >= READS_BEFORE_DECODING && this.used <= 2 * PAGE_BYTES) this.decode();
    return this.read(index);
  }

  /** Starts a scan's visit, which decides anew whether to decode the page. */
  visit(): void {
    this.usedAt = activity.clock;
    this.scannedReads = 0;
  }

  /** Whether a row below `rows` has this string. It makes no string of its own. */
  equals(index: number, value: string): boolean {
    const { text, isWide } = this;
    const start = this.spans[2 * index];
    const size = this.spans[2 * index + 1] - start;
    if (isWide) return size === 2 * value.length && this.compare(index, value) === 0;
    if (size !== value.length) return false;
    // Strings of one length, such as ids and URLs, tend to differ near their end.
    for (let at = size - 1; at >= 0; at--) if (text[start + at] !== value.charCodeAt(at)) return false;
    return true;
  }

  /** The number of code points in the string of a row below `rows`. */
  lengthAt(index: number): number {
    const size = this.spans[2 * index + 1] - this.spans[2 * index];
    if (!this.isWide) return size;
    const derived = this.derive();
    derived.hasSurrogates ??= hasSurrogates(readText(this.text, 0, this.used, true));
    return derived.hasSurrogates ? lengthOf(this.scan(index, true)) : size >> 1;
  }

  /**
   * Returns the row with the greatest string, or the least that isn't empty, or -1. Finding them takes longer than testing
   * every row, so the first call, which may be the only one, returns -1.
   */
  extremeRow(isGreatest: boolean): number {
    const derived = this.derive();
    if (derived.hasBeenBounded) derived.extremes ??= this.findExtremes();
    derived.hasBeenBounded = true;
    return derived.extremes?.[isGreatest ? 1 : 0] ?? -1;
  }

  /** Returns `text` in the form that can read several bytes at once. */
  view(): DataView {
    return this.derive().view;
  }

  /** Returns the array in which `TextIds` keeps each row's hash, or 0 for none yet. A page of short strings has none. */
  hashes(): Int32Array | null {
    const derived = this.derive();
    if (derived.hashes === null && this.used >= BYTES_WORTH_A_HASH * this.rows)
      derived.hashes = new Int32Array(this.rows);
    return derived.hashes;
  }

  /** Returns the structural index of a page of JSONB values. */
  members(): MemberOffsets {
    const derived = this.derive();
    derived.members ??= new MemberOffsets(this.rows);
    return derived.members;
  }

  /** Orders the string of a row below `rows` and `value` by code unit. It makes no string of its own. */
  compare(index: number, value: string): number {
    const { text } = this;
    const shift = this.isWide ? 1 : 0;
    const start = this.spans[2 * index];
    const length = (this.spans[2 * index + 1] - start) >> shift;
    const shared = Math.min(length, value.length);
    let at = 0;
    if (shift === 0) {
      while (at < shared && text[start + at] === value.charCodeAt(at)) at++;
      if (at < shared) return text[start + at] - value.charCodeAt(at);
    }
    for (; at < shared; at++) {
      const difference = (text[start + 2 * at] | (text[start + 2 * at + 1] << 8)) - value.charCodeAt(at);
      if (difference !== 0) return difference;
    }
    return length - value.length;
  }

  /** Stores a row's string if there is room and its code units fit. Otherwise it returns false, and the row is empty. */
  tryWrite(index: number, value: string): boolean {
    if (index >= this.rows) this.addRows(index + 1);
    const { spans } = this;
    const size = this.isWide ? 2 * value.length : value.length;
    const oldSize = spans[2 * index + 1] - spans[2 * index];
    const start = size <= oldSize ? spans[2 * index] : this.used;
    this.clear(index);
    if (size > this.text.length - start) return false;
    if (this.isWide) writeUtf16(this.text, start, value);
    else if (!writeLatin1(this.text, start, value)) return false;
    spans[2 * index] = start;
    spans[2 * index + 1] = start + size;
    if (size <= oldSize) this.garbage -= size;
    else this.used += size;
    return true;
  }

  /** Like `tryWrite` for the row after the last, in a page of one-byte text. It changes nothing if it returns false. */
  tryAppend(value: string): boolean {
    const { spans, rows, used } = this;
    const end = used + value.length;
    if (this.isWide || end > this.text.length || 2 * rows === spans.length) return false;
    if (!writeLatin1(this.text, used, value)) return false;
    spans[2 * rows] = used;
    spans[2 * rows + 1] = end;
    this.rows = rows + 1;
    this.used = end;
    this.forgetDerived();
    return true;
  }

  /** Gives a row the empty string. */
  clear(index: number): void {
    if (index >= this.rows) return;
    this.garbage += this.spans[2 * index + 1] - this.spans[2 * index];
    this.spans[2 * index] = 0;
    this.spans[2 * index + 1] = 0;
    this.forgetDerived();
  }

  /** Gives an empty page room for so many rows and bytes. */
  allocate(rows: number, bytes: number): this {
    this.spans = new Int32Array(2 * rows);
    this.text = bytes === 0 ? NO_BYTES : new Uint8Array(bytes);
    this.epoch.pool.allocated += this.bytes;
    return this;
  }

  /**
   * Returns a new page with the rows from `from` up to `to`, without garbage, and with `spare` bytes free.
   * `isWide` must hold if it does for this page.
   */
  extract(epoch: Epoch, from: number, to: number, spare: number, isWide = this.isWide): StringPage {
    const { spans, text } = this;
    const widens = isWide && !this.isWide;
    const rows = Math.max(0, Math.min(to, this.rows) - from);
    let size = 0;
    for (let index = from; index < from + rows; index++) size += this.sizeAt(index);
    const page = new StringPage(epoch, this.first + from).allocate(rows, (widens ? 2 * size : size) + spare);
    let used = 0;
    // Rows that lie side by side are copied together.
    let runStart = 0;
    let runEnd = 0;
    const copyRun = (): void => {
      if (widens) for (let at = runStart; at < runEnd; at++) page.text[used - 2 * (runEnd - at)] = text[at];
      else copyBytes(text, runStart, runEnd, page.text, used - (runEnd - runStart));
    };
    for (let index = 0; index < rows; index++) {
      const start = spans[2 * (from + index)];
      const end = spans[2 * (from + index) + 1];
      if (start === end) continue;
      if (start !== runEnd) {
        copyRun();
        runStart = start;
      }
      runEnd = end;
      page.spans[2 * index] = used;
      used += widens ? 2 * (end - start) : end - start;
      page.spans[2 * index + 1] = used;
    }
    copyRun();
    page.rows = rows;
    page.used = used;
    page.isWide = isWide;
    return page;
  }

  /** Returns a page with the same bytes, for another epoch. */
  copy(epoch: Epoch): StringPage {
    this.load();
    const copy = new StringPage(epoch, this.first).allocate(this.spans.length / 2, this.text.length);
    copy.spans.set(this.spans);
    copy.text.set(this.text);
    copy.rows = this.rows;
    copy.isWide = this.isWide;
    copy.used = this.used;
    copy.garbage = this.garbage;
    return copy;
  }

  private findExtremes(): [number, number] {
    let [least, greatest] = [-1, -1];
    let [leastText, greatestText] = ['', ''];
    for (let index = 0; index < this.rows; index++) {
      if (this.sizeAt(index) === 0) continue;
      if (least < 0 || this.compare(index, leastText) < 0) [least, leastText] = [index, this.read(index)];
      if (this.compare(index, greatestText) > 0) [greatest, greatestText] = [index, this.read(index)];
    }
    return [least, greatest];
  }

  private derive(): Derived {
    const { text } = this;
    this.derived ??= {
      view: new DataView(text.buffer, text.byteOffset, text.length),
      hashes: null,
      members: null,
      hasSurrogates: null,
      extremes: null,
      hasBeenBounded: false,
    };
    return this.derived;
  }

  private forgetDerived(): void {
    this.decoded = null;
    this.derived = null;
  }

  private addRows(rows: number): void {
    if (2 * rows > this.spans.length) {
      const spans = new Int32Array(Math.max(2 * rows, 8, this.spans.length + 2 * (this.spans.length >> 2)));
      spans.set(this.spans);
      this.epoch.pool.allocated += spans.byteLength - this.spans.byteLength;
      this.spans = spans;
    }
    this.rows = rows;
  }

  private decode(): void {
    const oldest = decodedPages[nextDecoded];
    if (oldest !== null) oldest.decoded = null;
    decodedPages[nextDecoded] = this;
    nextDecoded = (nextDecoded + 1) % decodedPages.length;
    this.decoded = readText(this.text, 0, this.used, this.isWide);
  }
}
