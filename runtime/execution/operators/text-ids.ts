// Numbers distinct strings 0, 1, 2, … in the order first seen, like `KeyIds`, but hashes and compares a stored string in
// its page, without making a JavaScript string of it. codegen/keys.ts emits the calls.
//
// A string's bytes depend on where it is: a page that has one letter beyond Latin-1 takes two bytes for every code unit.
// So the table works on a canonical form, which has two bytes for each code unit only if that string itself needs them.
import { copyRange, hashRange, rangesEqual } from '../../storage/byte-ranges.js';
import type { StringPage } from '../../storage/string-page.js';
import type { StringVector } from '../../storage/string-vector.js';
import { writeLatin1, writeUtf16 } from '../../storage/text-bytes.js';
import { fail, SqlState } from '../../types/errors.js';
import { scratchBuffer, scratchInts } from '../../types/scratch.js';
import type { ResourceGovernor } from '../resource-governor.js';
import { StoredHashes } from './hash-slots.js';
import { LOOKAHEAD_ROWS, type Lookahead } from './lookahead.js';

/** The table keeps a record of each string: its `form`, and its bytes. Records start at multiples of this size. */
const HEADER_BYTES = 4;
/** Records fill chunks, so that none is ever moved. A record's address is its chunk's number and then this many bits. */
const PLACE_BITS = 18;
const PLACE_MASK = (1 << PLACE_BITS) - 1;
const FIRST_CHUNK_BYTES = 512;
const MAX_CHUNK_BYTES = HEADER_BYTES << PLACE_BITS;
const MAX_CHUNKS = 2 ** (31 - PLACE_BITS);

const CACHE_LINE_BYTES = 64;

const NO_VIEW: DataView = new DataView(new ArrayBuffer(0));

export class TextIds extends StoredHashes {
  private readonly chunks = [NO_VIEW];
  /** The address of each string's record, by id. */
  private addresses: Int32Array = new Int32Array(this.capacity);
  private usedOfLastChunk = 0;
  /** Where the canonical form of the string that is being looked up starts. */
  private view = NO_VIEW;
  private start = 0;
  /** Twice that form's size in bytes, plus 1 if it has two bytes for each code unit. */
  private form = 0;
  /** Holds a canonical form that isn't in a page. */
  private scratch = new Uint8Array(0);
  private scratchView = NO_VIEW;
  /** For the rows that are being prefetched: their hashes, and then the ids and the addresses of those that are known. */
  private comingHashes: Int32Array | null = null;
  private nullId = -1;
  private text: { length: number; readonly governor: ResourceGovernor } | null = null;

  /** `expected` estimates the number of distinct strings. */
  constructor(expected = 0) {
    super(expected);
  }

  /** Makes the bytes of the keys count against the memory limit, as the buffer of a `watch` site. */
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
    return this.addLoaded(page === null ? this.load(vector.scan(row, true)) : this.loadStored(page, row - page.first));
  }

  findStored(vector: StringVector, row: number): number {
    const page = vector.pageAt(row);
    return this.findLoaded(page === null ? this.load(vector.scan(row, true)) : this.loadStored(page, row - page.first));
  }

  /** Prefetches for some rows of a vector: first their slots and their own bytes, and then the records that the slots lead to. */
  touchStored(lookahead: Lookahead, vector: StringVector, from: number, to: number): void {
    this.comingHashes ??= new Int32Array(LOOKAHEAD_ROWS);
    const { slots, shift, chunks, comingHashes } = this;
    let count = 0;
    let touched = 0;
    for (let row = from; row < to; row++) {
      const page = vector.pageAt(row);
      if (page === null) continue;
      const { spans, text, first } = page;
      const hashes = page.hashes();
      const end = Math.min(to - first, page.rows);
      for (let index = row - first; index < end; index++) {
        if (spans[2 * index] === spans[2 * index + 1]) continue;
        comingHashes[count++] = hashes?.[index] || this.loadStored(page, index);
        touched ^= text[spans[2 * index]] ^ text[spans[2 * index + 1] - 1];
      }
      row = first + end - 1;
    }
    for (let at = 0; at < count; at++) touched ^= slots[comingHashes[at] >>> shift];
    let known = 0;
    for (let at = 0; at < count; at++) {
      const id = this.idIn(slots[comingHashes[at] >>> shift], comingHashes[at]);
      comingHashes[known] = id;
      known += +(id >= 0);
    }
    for (let at = 0; at < known; at++) comingHashes[at] = this.addresses[comingHashes[at]];
    for (let at = 0; at < known; at++) {
      const address = comingHashes[at];
      const chunk = chunks[address >> PLACE_BITS];
      const record = (address & PLACE_MASK) * HEADER_BYTES;
      touched ^= chunk.getUint8(record) ^ chunk.getUint8(Math.min(record + CACHE_LINE_BYTES, chunk.byteLength - 1));
    }
    lookahead.touched ^= touched;
  }

  protected reserve(capacity: number): void {
    const addresses = scratchInts(capacity);
    addresses.set(this.addresses);
    this.addresses = addresses;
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
    this.addresses[this.size] = this.keepLoaded();
    return this.occupy(~found, hash);
  }

  /** Returns the id of the loaded string, or else the bitwise complement of the empty slot where it belongs. */
  private probe(hash: number): number {
    const { slots, form } = this;
    let at = hash >>> this.shift;
    for (; slots[at] !== 0; at = (at + 1) & (slots.length - 1)) {
      const id = this.idIn(slots[at], hash);
      if (id < 0) continue;
      const chunk = this.chunks[this.addresses[id] >> PLACE_BITS];
      const record = (this.addresses[id] & PLACE_MASK) * HEADER_BYTES;
      if (chunk.getInt32(record, true) !== form) continue;
      if (rangesEqual(this.view, this.start, chunk, record + HEADER_BYTES, form >>> 1)) return id;
    }
    return ~at;
  }

  /** Writes a record of the loaded string, and returns its address. */
  private keepLoaded(): number {
    const { chunks, form, text } = this;
    const size = form >>> 1;
    const recordSize = HEADER_BYTES + ((size + HEADER_BYTES - 1) & -HEADER_BYTES);
    if (text !== null) {
      text.length += size;
      text.governor.accountGrowth(size);
    }
    if (this.usedOfLastChunk + recordSize > chunks[chunks.length - 1].byteLength) this.addChunk(recordSize);
    const chunk = chunks[chunks.length - 1];
    const record = this.usedOfLastChunk;
    chunk.setInt32(record, form, true);
    copyRange(this.view, this.start, chunk, record + HEADER_BYTES, size);
    this.usedOfLastChunk += recordSize;
    return ((chunks.length - 1) << PLACE_BITS) | (record / HEADER_BYTES);
  }

  /** A record that is larger than a chunk gets one of exactly its size, so that no other follows it. */
  private addChunk(recordSize: number): void {
    const { chunks } = this;
    if (chunks.length === MAX_CHUNKS) fail(SqlState.OUT_OF_MEMORY, 'The statement has too many distinct strings');
    const usual = Math.min(MAX_CHUNK_BYTES, Math.max(FIRST_CHUNK_BYTES, 4 * chunks[chunks.length - 1].byteLength));
    const size = Math.max(usual, recordSize);
    chunks.push(new DataView(scratchBuffer(size), 0, size));
    this.usedOfLastChunk = 0;
  }
}
