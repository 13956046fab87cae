// The column vector for strings and binary values. A repetitive string is a code in the column's dictionary. Any other
// is stored as bytes in one of the vector's pages (string-page.ts), each of which serves a run of consecutive rows.
// Pages are blocks of their own, so reading or changing one value moves about 16 KB, however long the column's values
// are. A value larger than that has a page to itself.

import { compareText } from '../types/sorting.js';
import { lengthOf } from '../types/text.js';
import { activity } from './activity.js';
import { ARRAY_BYTES, Block, BlockPool, Epoch, HANDLE_BYTES, type BlockRef } from './block.js';
import { CacheSize } from './cache-size.js';
import { newDecodedStrings, NOT_DECODED } from './decoded-strings.js';
import type { Dictionary } from './dictionary.js';
import { FREE, SEGMENT_ROWS } from './layout.js';
import { copyNulls, NO_NULLS, nullBytes, unloadedNulls, withNull } from './null-flags.js';
import { PageList } from './page-list.js';
import { PAGE_BYTES, StringPage } from './string-page.js';
import { needsTwoBytes } from './text-bytes.js';

/** Shared by all vectors that have no dictionary code, and never written. */
export const NO_CODES = new Uint16Array(SEGMENT_ROWS);
const EVICTED_CODES = new Uint16Array(0);
const NO_WORDS = [''];
/** A page without rows, which stands in where a vector has none. */
const NO_PAGE = new StringPage(new Epoch(new BlockPool(new CacheSize(0)), false), 0);
const MIN_PAGE_BYTES = 64;
/** A vector keeps the strings that it makes once so many of its rows have been fetched by id. */
const FETCHES_BEFORE_KEEPING = 64;
/** A page is rebuilt once its garbage passes this share of its text, so that shortening strings frees memory. */
const MAX_GARBAGE_SHARE = 3 / 4;

export class StringVector extends Block {
  capacity: number;
  nulls: Uint8Array = NO_NULLS;
  /** Each row's dictionary code, or 0 if its string is in a page. */
  codes: Uint16Array = NO_CODES;
  words: readonly string[] = NO_WORDS;
  /** Empty while no row has text outside the dictionary. */
  pages = PageList.EMPTY;
  /** The page that was used last. */
  private page = NO_PAGE;
  private decoded = NOT_DECODED;
  /** `decoded.strings`, one load nearer. */
  private strings = NOT_DECODED.strings;
  private fetches = 0;

  constructor(epoch: Epoch, capacity: number) {
    super(epoch);
    this.capacity = capacity;
  }

  get bytes(): number {
    const codes = this.codes === NO_CODES ? 0 : ARRAY_BYTES + this.codes.byteLength;
    return HANDLE_BYTES * (1 + this.pages.length) + codes + nullBytes(this.nulls);
  }

  get isResident(): boolean {
    return this.codes !== EVICTED_CODES;
  }

  unload(): void {
    this.codes = EVICTED_CODES;
    this.nulls = unloadedNulls(this.nulls);
    this.pages = PageList.EMPTY;
    this.page = NO_PAGE;
    this.decoded = NOT_DECODED;
    this.strings = NOT_DECODED.strings;
    this.fetches = 0;
  }

  override children(): readonly Block[] {
    return this.pages.handles();
  }

  override childrenOrRefs(): readonly (Block | BlockRef)[] {
    return this.pages.handlesOrRefs();
  }

  override load(): this {
    this.usedAt = activity.clock;
    return super.load();
  }

  isNullAt(row: number): boolean {
    const { nulls } = this;
    if (row < nulls.length) return nulls[row] !== 0;
    const value = this.peek(row);
    return value === undefined ? this.nulls[row] !== 0 : value === null;
  }

  /** Returns a row's dictionary code. For an evicted vector it returns 0, which sends the caller to `at`. */
  codeAt(row: number): number {
    const { codes } = this;
    return row < codes.length ? codes[row] : 0;
  }

  get(row: number): string | null {
    return this.isNullAt(row) ? null : this.read(row);
  }

  /** Returns the string of a row that isn't NULL, for a query that has fetched the row by its id. */
  at(row: number): string {
    return this.sharedAt(row) ?? this.readAndKeep(row);
  }

  /** Like `at`, if the string is in the dictionary or has been decoded before, so that holding it takes no memory. */
  sharedAt(row: number): string | undefined {
    const { codes, strings } = this;
    this.usedAt = activity.clock;
    if (row < codes.length && codes[row] !== 0) return this.words[codes[row]];
    this.decoded.isUsed = true;
    return row < strings.length ? strings[row] : undefined;
  }

  /** Like `at`, for a scan. With `isTransient` it is faster still, but the caller must not keep the string. */
  scan(row: number, isTransient: boolean): string {
    const { codes } = this;
    if (row >= codes.length) return this.evictedAt(row);
    if (codes[row] !== 0) return this.words[codes[row]];
    const page = this.pageOf(row);
    const index = row - page.first;
    return page.hasSpan(index) ? page.scan(index, isTransient) : '';
  }

  /** Whether a row that isn't NULL has this string. It compares bytes, and makes no string. */
  holds(row: number, value: string): boolean {
    const { codes } = this;
    if (row >= codes.length || codes[row] !== 0) return this.read(row) === value;
    const page = this.pageOf(row);
    const index = row - page.first;
    return page.hasSpan(index) ? page.equals(index, value) : value === '';
  }

  /** Like `compareText` for the string of a row that isn't NULL, in a scan. It compares bytes, and makes no string. */
  compare(row: number, value: string): number {
    const { codes } = this;
    if (row >= codes.length || codes[row] !== 0) return compareText(this.scan(row, true), value);
    const page = this.pageOf(row);
    const index = row - page.first;
    return page.hasSpan(index) ? page.compare(index, value) : 0 - value.length;
  }

  /** Like `lengthOf` for the string of a row that isn't NULL, in a scan. */
  lengthAt(row: number): number {
    const page = this.pageAt(row);
    return page === null ? lengthOf(this.scan(row, true)) : page.lengthAt(row - page.first);
  }

  /** Returns the page that has a row's bytes, in memory. It is null if the string must be read with `scan` instead. */
  pageAt(row: number): StringPage | null {
    const { codes } = this;
    if (row >= codes.length || codes[row] !== 0) return null;
    const page = this.pageOf(row);
    return page.hasSpan(row - page.first) ? page : null;
  }

  /** Loads the page of a row and makes it writable, after which `set` reads nothing from the file. */
  prepare(row: number): void {
    if (this.pages.length > 0) this.writablePage(row);
  }

  set(row: number, value: string | null, dictionary: Dictionary): void {
    if (row < this.strings.length) this.strings[row] = undefined;
    if (value === null) this.nulls = withNull(this.nulls, this.capacity, row);
    else if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
    const code = value === null ? 0 : dictionary.encode(value);
    if (code !== 0) {
      if (this.codes === NO_CODES) this.allocateCodes();
      this.words = dictionary.words;
    }
    if (this.codes !== NO_CODES) this.codes[row] = code;
    if (code === 0 && value !== null && value !== '') {
      const { page, pages } = this;
      const follows = row === page.first + page.rows && page.epoch === this.epoch && pages.endsWith(page);
      if (!follows || !page.tryAppend(value)) this.write(row, value);
    } else if (this.pages.length > 0) this.clear(row);
  }

  /** Gives a row the empty string, without a code. */
  blank(row: number): void {
    if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
    if (this.codes !== NO_CODES) this.codes[row] = 0;
    if (this.pages.length > 0) this.clear(row);
  }

  /**
   * Whether `forget` would free anything for a row that has become FREE. A saved page is not rewritten for that. It is
   * dropped once all its rows are free, and until then new rows reuse their slots.
   */
  canForget(row: number, live: Uint8Array): boolean {
    if (this.load().pages.length === 0) return false;
    const { pages } = this;
    const index = pages.indexOfRow(row);
    const page = pages.at(index);
    if (page.ref === null) return page.sizeAt(row - page.first) > 0;
    const end = index + 1 < pages.length ? pages.firstRowAt(index + 1) : live.length;
    // Neighbours are the likeliest to be in use, so the search goes outwards from the row.
    for (let step = 1; row - step >= page.first || row + step < end; step++) {
      if (row - step >= page.first && live[row - step] !== FREE) return false;
      if (row + step < end && live[row + step] !== FREE) return false;
    }
    return true;
  }

  /** Frees the string of a row for which `canForget` holds. */
  forget(row: number): void {
    const page = this.pageOf(row);
    if (page.ref === null) return this.clear(row);
    this.replacePage(page, new StringPage(this.epoch, page.first));
  }

  copy(epoch: Epoch, capacity: number): StringVector {
    this.load();
    const copy = new StringVector(epoch, capacity);
    copy.nulls = copyNulls(this.nulls, capacity);
    if (this.codes !== NO_CODES) {
      copy.allocateCodes();
      copy.codes.set(this.codes.subarray(0, capacity));
    }
    copy.words = this.words;
    copy.pages = this.pages.copy();
    epoch.pool.allocated += copy.bytes;
    return copy;
  }

  private read(row: number): string {
    const { codes } = this;
    if (row >= codes.length) return this.evictedAt(row);
    this.usedAt = activity.clock;
    if (codes[row] !== 0) return this.words[codes[row]];
    const page = this.pageOf(row);
    return row - page.first < page.rows ? page.read(row - page.first) : this.pagedAt(page, row);
  }

  private readAndKeep(row: number): string {
    const text = this.read(row);
    if (!this.isResident) return text;
    if (row < this.strings.length) this.decoded.keep(row, text);
    else if (this.fetches++ >= FETCHES_BEFORE_KEEPING) {
      this.decoded = newDecodedStrings(this.capacity);
      this.strings = this.decoded.strings;
    }
    return text;
  }

  private allocateCodes(): void {
    this.codes = new Uint16Array(this.capacity);
    this.epoch.pool.allocated += ARRAY_BYTES + 3 * this.capacity;
  }

  private peek(row: number): string | null | undefined {
    return this.isResident ? null : (this.epoch.pool.pager!.peek(this, row) as string | null | undefined);
  }

  private evictedAt(row: number): string {
    const value = this.peek(row);
    return value === undefined ? this.read(row) : (value ?? '');
  }

  /** Returns the string of a row that its page has no span for: the page is evicted, or the string is empty. */
  private pagedAt(page: StringPage, row: number): string {
    const index = row - page.first;
    const peeked = page.isResident ? undefined : page.epoch.pool.pager!.peek(page, index);
    if (peeked !== undefined) return peeked as string;
    return index < page.rows ? page.read(index) : '';
  }

  private pageOf(row: number): StringPage {
    const { page } = this;
    return row >= page.first && row - page.first < page.rows ? page : this.findPage(row);
  }

  private findPage(row: number): StringPage {
    if (this.pages.length === 0) return NO_PAGE;
    const page = this.pages.at(this.pages.indexOfRow(row));
    if (page.isResident) page.visit();
    this.page = page;
    return page;
  }

  private writablePage(row: number): StringPage {
    if (this.pages.length === 0) this.pages = PageList.of(new StringPage(this.epoch, 0));
    const page = this.pageOf(row);
    return page.epoch === this.epoch ? page : this.replacePage(page, page.copy(this.epoch));
  }

  /** Puts one or two new pages in the place of `old`, and returns the first. */
  private replacePage(old: StringPage, page: StringPage, following?: StringPage): StringPage {
    this.pages.replace(page, following);
    if (page !== old) old.supersede();
    this.page = page;
    return page;
  }

  private clear(row: number): void {
    if (row < this.strings.length) this.strings[row] = undefined;
    const current = this.pageOf(row).load();
    if (current.sizeAt(row - current.first) === 0) return;
    const page = this.writablePage(row);
    page.clear(row - page.first);
    this.compactIfSparse(page);
  }

  private write(row: number, value: string): void {
    const page = this.writablePage(row);
    if (!page.tryWrite(row - page.first, value)) this.writeToNewPage(row, value);
    else this.compactIfSparse(page);
  }

  private compactIfSparse(page: StringPage): void {
    if (page.garbage <= PAGE_BYTES / 8 || page.garbage <= page.liveBytes * MAX_GARBAGE_SHARE) return;
    this.replacePage(page, page.extract(this.epoch, 0, page.rows, 0));
  }

  /** Stores a string that `tryWrite` has refused. It splits the page until the string fits, and then rebuilds it. */
  private writeToNewPage(row: number, value: string): void {
    const isValueWide = needsTwoBytes(value);
    for (;;) {
      const page = this.pageOf(row);
      const index = row - page.first;
      const isWide = isValueWide || (page.isWide && page.liveBytes > 0);
      const kept = isWide && !page.isWide ? 2 * page.liveBytes : page.liveBytes;
      const size = isWide ? 2 * value.length : value.length;
      const isAppend = index >= page.rows - 1;
      // A page that was filled by appends isn't split as soon as an update makes one value longer.
      const limit = isAppend && page.garbage === 0 ? PAGE_BYTES : PAGE_BYTES * 1.25;
      if (kept > 0 && kept + size > limit) {
        this.split(page, index, isAppend);
        if (!isAppend) continue;
        // The new page is empty, so it can take either width.
        const next = this.pageOf(row);
        next.isWide = isValueWide;
        if (next.tryWrite(0, value)) return;
        continue;
      }
      // Without room to spare, the next write would rebuild the page again.
      const wanted = isAppend ? Math.min(PAGE_BYTES, Math.max(MIN_PAGE_BYTES, 2 * (kept + size))) : kept * 1.5 + size;
      const capacity = Math.max(kept + size, Math.floor(wanted));
      const rebuilt = page.extract(this.epoch, 0, page.rows, capacity - kept, isWide);
      this.replacePage(page, rebuilt).tryWrite(index, value);
      return;
    }
  }

  private split(page: StringPage, index: number, isAppend: boolean): void {
    const { epoch } = this;
    if (isAppend) {
      // Rows that arrive in order leave full pages behind. The next page probably needs as much as this one.
      const next = new StringPage(epoch, page.first + index);
      const rowsLeft = this.capacity - next.first;
      const expected = Math.min(PAGE_BYTES, Math.ceil((1.25 * page.liveBytes * rowsLeft) / index));
      if (index > 1) next.allocate(Math.min(rowsLeft, index + (index >> 3)), expected);
      page.rows = index;
      const isWasteful = page.text.length - page.liveBytes > PAGE_BYTES / 8;
      this.replacePage(page, isWasteful ? page.extract(epoch, 0, index, 0) : page, next);
      return;
    }
    const middle = page.rows >> 1;
    this.replacePage(page, page.extract(epoch, 0, middle, 0), page.extract(epoch, middle, page.rows, 0));
  }
}
