// Numbers the distinct values of one column 0, 1, 2, … in the order first seen. Grouping, DISTINCT, joins and set
// operations use it through codegen/column-ids.ts. Keys in the range that the statistics predict index an array directly.
// Others go to a hash table, so wrong statistics cost only time.
import { zeroedInts } from '../../types/scratch.js';
import type { Value } from '../../types/types.js';
import { highWord, lowWord, wordOfDouble } from '../../types/words.js';
import type { ResourceGovernor } from '../resource-governor.js';
import { capacityOf, FIBONACCI_MULTIPLIER, grownShift, NO_SLOTS } from './hash-slots.js';
import type { Lookahead } from './lookahead.js';
import { PairTable } from './pair-ids.js';

const MIN_INT = -(2 ** 31);
/** `addAsInt` leaves the 32-bit integers from here on as they are, and uses those below for the ids of other keys. */
export const LEAST_KEPT_INT = -(2 ** 30);

/**
 * Integers from `base` to `base + span` index an array. Other 32-bit integers are hashed, 64-bit ones by their two words,
 * and other numbers by their bits. Anything else goes to a `Map`.
 */
export class KeyIds {
  size = 0;
  private readonly expected: number;
  private base: number;
  /** For each integer from `base` on, its id plus one, or 0 if it has not been seen. */
  private readonly window: Int32Array;
  /** Pairs of a key and its id plus one. */
  private slots: Int32Array = NO_SLOTS;
  private shift = 32;
  private hashed = 0;
  private capacity = 0;
  private longs: PairTable | null = null;
  private doubles: PairTable | null = null;
  private others: Map<Value, number> | null = null;
  private nullId = -1;
  private text: { length: number; readonly governor: ResourceGovernor } | null = null;

  /** `expected` estimates the number of distinct keys. */
  constructor(expected = 0, base = 0, span = 16) {
    this.expected = expected;
    this.base = base;
    this.window = zeroedInts(span);
  }

  /** Makes the characters of the keys count against the memory limit, as the buffer of a `watch` site. */
  watchText(governor: ResourceGovernor, site: number): this {
    this.text = { length: 0, governor };
    governor.watch(site, this.text, 1);
    return this;
  }

  /** Returns the key's id, giving it the next one if it is new. */
  add(key: Value): number {
    if (typeof key !== 'number') return this.addOther(key);
    return (key | 0) === key ? this.addInt(key | 0) : this.addNumber(key);
  }

  /** Like `add`, for a key that is known to be a 32-bit integer. */
  addInt(key: number): number {
    const { window } = this;
    const offset = key - this.base;
    if (offset < 0 || offset >= window.length) return this.addHashed(key);
    // eslint-disable-next-line no-return-assign -- This runs for each row, and is kept small for V8 to inline.
    return (window[offset] || (window[offset] = ++this.size)) - 1;
  }

  /** Like `add`, for the words of a 64-bit integer. */
  addLong(low: number, high: number): number {
    if (high === low >> 31) return this.addInt(low);
    this.longs ??= new PairTable(this.expected);
    return this.counted(this.longs.add(low, high, this.size));
  }

  /**
   * Returns a 32-bit integer that stands for a 64-bit one, for a join, which needs no consecutive ids. Most BIGINT keys are
   * small, and so stand for themselves without a lookup.
   */
  addAsInt(low: number, high: number): number {
    return high === low >> 31 && low >= LEAST_KEPT_INT ? low : MIN_INT + 1 + this.addLong(low, high);
  }

  /** The key's id, or -1. */
  find(key: Value): number {
    if (typeof key !== 'number') return this.findOther(key);
    if ((key | 0) === key) return this.findInt(key | 0);
    if (Number.isSafeInteger(key)) return this.findLong(lowWord(key), highWord(key));
    return this.doubles?.find(wordOfDouble(key, 0), wordOfDouble(key, 1)) ?? -1;
  }

  findLong(low: number, high: number): number {
    if (high === low >> 31) return this.findInt(low);
    return this.longs === null ? -1 : this.longs.find(low, high);
  }

  /** Like `addAsInt`, but gives an unknown key a number that no added key has. */
  findAsInt(low: number, high: number): number {
    return high === low >> 31 && low >= LEAST_KEPT_INT ? low : MIN_INT + 1 + this.findLong(low, high);
  }

  /** Prefetches the slot of a 32-bit integer that is hashed. */
  touchInt(lookahead: Lookahead, key: number): void {
    if (this.hashed > 0) lookahead.note(this.slots, (Math.imul(key, FIBONACCI_MULTIPLIER) >>> this.shift) << 1);
  }

  touchLong(lookahead: Lookahead, low: number, high: number): void {
    if (high === low >> 31) this.touchInt(lookahead, low);
    else this.longs?.touch(lookahead, low, high);
  }

  private findInt(key: number): number {
    const offset = key - this.base;
    if (offset >= 0 && offset < this.window.length) return this.window[offset] - 1;
    return this.hashed === 0 ? -1 : this.slots[this.slotOf(key) + 1] - 1;
  }

  private findOther(key: Value): number {
    if (key === null) return this.nullId;
    return fitsWords(key) ? this.findLong(lowWord(key), highWord(key)) : (this.others?.get(key) ?? -1);
  }

  /** Takes note of an id that a `PairTable` may just have given out. */
  private counted(id: number): number {
    if (id === this.size) this.size++;
    return id;
  }

  private addNumber(key: number): number {
    if (Number.isSafeInteger(key)) return this.addLong(lowWord(key), highWord(key));
    this.doubles ??= new PairTable(this.expected);
    return this.counted(this.doubles.add(wordOfDouble(key, 0), wordOfDouble(key, 1), this.size));
  }

  private addOther(key: Value): number {
    if (key === null) {
      if (this.nullId < 0) this.nullId = this.size++;
      return this.nullId;
    }
    if (fitsWords(key)) return this.addLong(lowWord(key), highWord(key));
    this.others ??= new Map<Value, number>();
    const { others } = this;
    const id = others.get(key);
    if (id !== undefined) return id;
    const { text } = this;
    if (text !== null && typeof key === 'string') {
      text.length += key.length;
      text.governor.accountGrowth(key.length);
    }
    others.set(key, this.size);
    return this.size++;
  }

  private addHashed(key: number): number {
    if (this.size === 0 && this.window.length > 0 && Math.abs(key) < 2 ** 30) {
      // The very first key missed the window, so centre the window on it. Keys tend to lie close together, as years do.
      this.base = key - (this.window.length >> 1);
      return this.addInt(key);
    }
    if (this.hashed === this.capacity) this.grow();
    const { slots } = this;
    const at = this.slotOf(key);
    if (slots[at + 1] === 0) {
      this.hashed++;
      slots[at] = key;
      slots[at + 1] = ++this.size;
    }
    return slots[at + 1] - 1;
  }

  private slotOf(key: number): number {
    const { slots } = this;
    let at = (Math.imul(key, FIBONACCI_MULTIPLIER) >>> this.shift) << 1;
    while (slots[at + 1] !== 0 && slots[at] !== key) at = (at + 2) & (slots.length - 1);
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.shift = grownShift(this.shift, this.expected);
    this.slots = zeroedInts(2 << (32 - this.shift));
    this.capacity = capacityOf(this.slots.length / 2);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const at = this.slotOf(old[from]);
      this.slots[at] = old[from];
      this.slots[at + 1] = old[from + 1];
    }
  }
}

function fitsWords(key: Value): key is bigint {
  return typeof key === 'bigint' && BigInt.asIntN(64, key) === key;
}
