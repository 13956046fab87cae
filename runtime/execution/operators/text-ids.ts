// Numbers distinct strings 0, 1, 2, … in the order first seen, like `KeyIds`, but hashes and compares a stored string in
// its page, without making a JavaScript string of it. codegen/column-ids.ts emits the calls.
//
// A string's bytes depend on where it is: a page that has one letter beyond Latin-1 takes two bytes for every code unit.
// So the table works on a canonical form, which has two bytes for each code unit only if that string itself needs them.
//
// The table copies each new string's bytes, unless it has been told that the pages neither change nor leave memory while it
// is used. It then only notes where they are.
import { copyRange, hashRange, rangesEqual } from '../../storage/byte-ranges.js';
import type { StringPage } from '../../storage/string-page.js';
import type { StringVector } from '../../storage/string-vector.js';
import { writeLatin1, writeUtf16 } from '../../storage/text-bytes.js';
import { scratchBuffer, scratchInts } from '../../types/scratch.js';
import type { ResourceGovernor } from '../resource-governor.js';
import { StoredHashes } from './hash-slots.js';
import { LOOKAHEAD_ROWS, type Lookahead } from './lookahead.js';

/** A string's record is three numbers: the index in `views` of the bytes that have it, its start there, and its `form`. */
const RECORD_WIDTH = 3;
/** Copies fill chunks, so that none is ever moved. */
const FIRST_CHUNK_BYTES = 512;
const MAX_CHUNK_BYTES = 1 << 20;
const CACHE_LINE_BYTES = 64;

const NO_VIEW: DataView = new DataView(new ArrayBuffer(0));

export class TextIds extends StoredHashes {
  private readonly borrowsPages: boolean;
  /** The chunks, and the pages that are borrowed. */
  private readonly views = [NO_VIEW];
  private records: Int32Array = new Int32Array(RECORD_WIDTH * this.capacity);
  /** The index in `views` of the chunk that is being filled, and how much of it is used. */
  private chunk = 0;
  private used = 0;
  /** Where the canonical form of the string that is being looked up starts. */
  private view = NO_VIEW;
  private start = 0;
  /** Twice that form's size in bytes, plus 1 if it has two bytes for each code unit. */
  private form = 0;
  /** Holds a canonical form that isn't in a page. */
  private scratch = new Uint8Array(0);
  private scratchView = NO_VIEW;
  /** For the rows that are being prefetched: their hashes, and then the ids of those that are known. */
  private coming: Int32Array | null = null;
  private nullId = -1;
  private emptyId = -1;
  private text: { length: number; readonly governor: ResourceGovernor } | null = null;

  /** `expected` estimates the number of distinct strings. */
  constructor(expected = 0, borrowsPages = false) {
    super(expected);
    this.borrowsPages = borrowsPages;
  }

  /** Makes the bytes that the table copies count against the memory limit, as the buffer of a `watch` site. */
  watchText(governor: ResourceGovernor, site: number): this {
    this.text = { length: 0, governor };
    governor.watch(site, this.text, 1);
    return this;
  }

  /** Returns the string's id, giving it the next one if it is new. */
  add(key: string | null): number {
    if (key !== null) return this.addLoaded(this.load(key));
    // NULL takes a slot too, so that `size` stays the number of slots in use. No string has its form.
    if (this.nullId < 0) {
      this.form = 1;
      this.nullId = this.addLoaded(0);
    }
    return this.nullId;
  }

  /** The string's id, or -1. */
  find(key: string | null): number {
    return key === null ? this.nullId : this.findLoaded(this.load(key));
  }

  /** Like `add`, for a stored row that isn't NULL. */
  addStored(vector: StringVector, row: number): number {
    const page = vector.pageAt(row);
    if (page === null) return this.add(vector.scan(row, true));
    if (page.sizeAt(row - page.first) > 0) return this.addLoaded(this.loadStored(page, row - page.first));
    if (this.emptyId < 0) this.emptyId = this.add('');
    return this.emptyId;
  }

  findStored(vector: StringVector, row: number): number {
    const page = vector.pageAt(row);
    return this.findLoaded(page === null ? this.load(vector.scan(row, true)) : this.loadStored(page, row - page.first));
  }

  /** Prefetches for some rows of a vector: first their slots, and then the records and the bytes of those that are known. */
  touchStored(lookahead: Lookahead, vector: StringVector, from: number, to: number): void {
    this.coming ??= new Int32Array(LOOKAHEAD_ROWS);
    const count = this.hashComingRows(this.coming, vector, from, to);
    const { slots, shift, views, records, coming } = this;
    let touched = 0;
    for (let at = 0; at < count; at++) touched ^= slots[coming[at] >>> shift];
    let known = 0;
    for (let at = 0; at < count; at++) {
      const id = this.idIn(slots[coming[at] >>> shift], coming[at]);
      coming[known] = id;
      known += +(id >= 0);
    }
    for (let at = 0; at < known; at++) touched ^= records[RECORD_WIDTH * coming[at] + 1];
    for (let at = 0; at < known; at++) {
      const record = RECORD_WIDTH * coming[at];
      const size = records[record + 2] >>> 1;
      if (size === 0) continue;
      const view = views[records[record]];
      const start = records[record + 1];
      touched ^= view.getUint8(start) ^ view.getUint8(start + Math.min(size - 1, CACHE_LINE_BYTES));
    }
    lookahead.touched ^= touched;
  }

  protected reserve(capacity: number): void {
    const records = scratchInts(RECORD_WIDTH * capacity);
    records.set(this.records);
    this.records = records;
  }

  /** Lists the hashes of those of some rows that have bytes in a page, and returns their number. */
  private hashComingRows(coming: Int32Array, vector: StringVector, from: number, to: number): number {
    let count = 0;
    for (let row = from; row < to; row++) {
      const page = vector.pageAt(row);
      if (page === null) continue;
      const { spans, first } = page;
      const hashes = page.hashes();
      const end = Math.min(to - first, page.rows);
      for (let index = row - first; index < end; index++) {
        if (spans[2 * index] !== spans[2 * index + 1])
          coming[count++] = hashes?.[index] || this.loadStored(page, index);
      }
      row = first + end - 1;
    }
    return count;
  }

  /** Makes a string the one that is being looked up, and returns its hash. */
  private load(key: string): number {
    this.useScratch(2 * key.length);
    this.form = 2 * key.length;
    if (!writeLatin1(this.scratch, 0, key)) {
      writeUtf16(this.scratch, 0, key);
      this.form = 4 * key.length + 1;
    }
    return hashRange(this.view, 0, this.form >>> 1);
  }

  /** Like `load`, for a row of a page. The page keeps the hash for the next query. */
  private loadStored(page: StringPage, index: number): number {
    const start = page.spans[2 * index];
    const size = page.spans[2 * index + 1] - start;
    if (!page.isWide || !this.tryLoadNarrowed(page.text, start, size >> 1)) {
      this.view = page.view();
      this.start = start;
      this.form = 2 * size + (page.isWide ? 1 : 0);
    }
    const hashes = page.hashes();
    if (hashes === null) return hashRange(this.view, this.start, this.form >>> 1);
    hashes[index] ||= hashRange(this.view, this.start, this.form >>> 1);
    return hashes[index];
  }

  /** Loads two-byte code units as one byte each, or returns false if one of them doesn't fit. */
  private tryLoadNarrowed(text: Uint8Array, start: number, length: number): boolean {
    if (length > 0 && text[start + 1] !== 0) return false;
    this.useScratch(length);
    const { scratch } = this;
    for (let at = 0; at < length; at++) {
      if (text[start + 2 * at + 1] !== 0) return false;
      scratch[at] = text[start + 2 * at];
    }
    this.form = 2 * length;
    return true;
  }

  private useScratch(size: number): void {
    if (size > this.scratch.length) {
      this.scratch = new Uint8Array(Math.max(size, 2 * this.scratch.length, FIRST_CHUNK_BYTES));
      this.scratchView = new DataView(this.scratch.buffer);
    }
    this.view = this.scratchView;
    this.start = 0;
  }

  private findLoaded(hash: number): number {
    return Math.max(this.probe(hash), -1);
  }

  private addLoaded(hash: number): number {
    const found = this.probe(hash);
    if (found >= 0) return found;
    this.recordLoaded(RECORD_WIDTH * this.size);
    return this.occupy(~found, hash);
  }

  /** Returns the id of the loaded string, or else the bitwise complement of the empty slot where it belongs. */
  private probe(hash: number): number {
    const { slots, records, form } = this;
    let at = hash >>> this.shift;
    for (; slots[at] !== 0; at = (at + 1) & (slots.length - 1)) {
      const id = this.idIn(slots[at], hash);
      const record = RECORD_WIDTH * id;
      if (id < 0 || records[record + 2] !== form) continue;
      if (rangesEqual(this.view, this.start, this.views[records[record]], records[record + 1], form >>> 1)) return id;
    }
    return ~at;
  }

  private recordLoaded(record: number): void {
    const { views, view, records } = this;
    records[record + 2] = this.form;
    if (!this.borrowsPages || view === this.scratchView) return this.copyLoaded(record);
    if (view !== views[views.length - 1]) views.push(view);
    records[record] = views.length - 1;
    records[record + 1] = this.start;
  }

  private copyLoaded(record: number): void {
    const { views, text } = this;
    const size = this.form >>> 1;
    if (text !== null) {
      text.length += size;
      text.governor.accountGrowth(size);
    }
    if (this.used + size > views[this.chunk].byteLength) this.addChunk(size);
    copyRange(this.view, this.start, views[this.chunk], this.used, size);
    this.records[record] = this.chunk;
    this.records[record + 1] = this.used;
    this.used += size;
  }

  private addChunk(atLeast: number): void {
    const { views } = this;
    const size = Math.max(atLeast, FIRST_CHUNK_BYTES, Math.min(MAX_CHUNK_BYTES, 4 * views[this.chunk].byteLength));
    this.chunk = views.push(new DataView(scratchBuffer(size), 0, size)) - 1;
    this.used = 0;
  }
}
