// The hash table of a hash join. Generated code (codegen/operators/matchers.ts) collects a 32-bit key for each build
// row, calls `build` once, and then probes. The table picks one of three layouts by how dense the keys are.
import { assert } from '../../types/assert.js';
import { rangeOf, type IntList } from './lists.js';

const NONE = new Int32Array(0);
/** 2^32 divided by the golden ratio. The high bits of a key times this are its hash (Fibonacci hashing). */
const FIBONACCI_MULTIPLIER = 0x9e3779b1 | 0;

/** The layouts. A key's position in `heads` is its offset from `min`, its rank among the bitmap's keys, or its hash. */
const DENSE = 0;
const RANKED = 1;
const HASHED = 2;

/** What the probes will ask for: whether a key has any row, its only row, or all of its rows. */
export type Lookup = 'presence' | 'one' | 'all';

/**
 * Finds the rows of a join's build side by key. A bitmap over the keys rejects most failing probes without a cache
 * miss. Only keys that lie very far apart are hashed: the other layouts are smaller and keep the keys' order, so that
 * sorted probes go through memory in one direction.
 *
 * @example
 * for (let match = table.first(key); match >= 0; match = table.next[match]) visit(match);
 */
export class JoinTable {
  built = false;
  /** For each row, the next row with the same key, or -1. It is filled only for the lookup `all`. */
  next: Int32Array = NONE;
  min = 0;
  max = -1;
  /** For how many more segments a scan skips this table as a runtime filter, because it last dropped almost no row. */
  idle = 0;
  private layout = DENSE;
  /**
   * The first row of each key, plus one, so that 0 means none. In the hashed layout, each entry is followed by its key.
   */
  private heads: Int32Array = NONE;
  private bitmap: Int32Array = NONE;
  /** For each word of the bitmap, how many keys come before it. */
  private ranks: Int32Array = NONE;
  /** Each bit of the bitmap stands for `2 ** coarseness` neighbouring keys. Above 0, the layout is hashed. */
  private coarseness = 0;
  private shift = 0;

  /** Indexes the rows by their keys. */
  build({ values: keys, length: count }: IntList, lookup: Lookup): void {
    DEBUG: assert(!this.built, 'a join table is built once');
    this.built = true;
    if (count === 0) return;
    ({ min: this.min, max: this.max } = rangeOf(keys, count));
    const span = this.max - this.min;
    while (span >>> this.coarseness > count * 256 + 65536) this.coarseness++;
    this.bitmap = bitmapOf(keys, count, this.min, span, this.coarseness);
    if (this.coarseness > 0) {
      this.layout = HASHED;
      this.shift = Math.clz32(count + (count >> 1));
      this.heads = new Int32Array(2 << (32 - this.shift));
    } else if (lookup === 'presence') return;
    else if (span < 4096 + Math.min(count * 12, 65536 + count * 2)) this.heads = new Int32Array(span + 1);
    else {
      this.layout = RANKED;
      this.ranks = ranksOf(this.bitmap);
      this.heads = new Int32Array(count);
    }
    if (lookup === 'all') this.next = new Int32Array(count);
    this.link(keys, count);
  }

  has(key: number): boolean {
    return this.bitOf(key) !== 0 && (this.layout !== HASHED || this.heads[this.slotOf(key)] !== 0);
  }

  /** The first row with the key, or -1. */
  first(key: number): number {
    if (key < this.min || key > this.max) return -1;
    return this.layout === DENSE ? this.heads[key - this.min] - 1 : this.firstSparse(key);
  }

  /** 1 if the key may be here, and 0 if it is not. */
  bitOf(key: number): number {
    if (key < this.min || key > this.max) return 0;
    const bit = (key - this.min) >>> this.coarseness;
    return (this.bitmap[bit >>> 5] >>> bit) & 1;
  }

  private firstSparse(key: number): number {
    const bit = (key - this.min) >>> this.coarseness;
    if ((this.bitmap[bit >>> 5] & (1 << bit)) === 0) return -1;
    return this.heads[this.layout === RANKED ? this.rankOf(bit) : this.slotOf(key)] - 1;
  }

  /** Fills `heads` and `next`. It goes backwards, so that each chain lists its rows in the order of their arrival. */
  private link(keys: Int32Array, count: number): void {
    const { min, layout, heads, next } = this;
    const isChained = next.length > 0;
    for (let row = count - 1; row >= 0; row--) {
      const key = keys[row];
      let at: number;
      if (layout === DENSE) at = key - min;
      else if (layout === RANKED) at = this.rankOf((key - min) >>> 0);
      else at = this.slotOf(key);
      if (isChained) next[row] = heads[at] - 1;
      if (layout === HASHED) heads[at + 1] = key;
      heads[at] = row + 1;
    }
  }

  /** How many bits of the bitmap are set before this one. */
  private rankOf(bit: number): number {
    return this.ranks[bit >>> 5] + countBits(this.bitmap[bit >>> 5] & ~(-1 << bit));
  }

  /** Finds the key's slot, or the empty one where it belongs, by linear probing. */
  private slotOf(key: number): number {
    const { heads } = this;
    let at = (Math.imul(key, FIBONACCI_MULTIPLIER) >>> this.shift) << 1;
    while (heads[at] !== 0 && heads[at + 1] !== key) at = (at + 2) & (heads.length - 1);
    return at;
  }
}

function bitmapOf(keys: Int32Array, count: number, min: number, span: number, coarseness: number): Int32Array {
  const bitmap = new Int32Array(((span >>> coarseness) >>> 5) + 1);
  for (let row = 0; row < count; row++) {
    const bit = (keys[row] - min) >>> coarseness;
    bitmap[bit >>> 5] |= 1 << bit;
  }
  return bitmap;
}

function ranksOf(bitmap: Int32Array): Int32Array {
  const ranks = new Int32Array(bitmap.length);
  for (let at = 1; at < ranks.length; at++) ranks[at] = ranks[at - 1] + countBits(bitmap[at - 1]);
  return ranks;
}

/** The number of set bits in a word (population count). */
function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
