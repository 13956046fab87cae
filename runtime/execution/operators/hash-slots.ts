// What the hash tables behind grouping, DISTINCT and joins share. All use open addressing with linear probing, in one
// typed array, and are at most half full. A key's first slot is given by the high bits of its hash, so that growing a
// table reads the old array and writes the new one from front to back.
import { zeroedInts } from '../../types/scratch.js';

export const NO_SLOTS = new Int32Array(0);
/** 2^32 divided by the golden ratio. The high bits of a key times this are its hash (Fibonacci hashing). */
export const FIBONACCI_MULTIPLIER = 0x9e3779b1 | 0;

const FIRST_BITS = 4;
/** A table of fewer slots than 2 to this power quadruples, and a larger one doubles. */
const LARGE_BITS = 17;
/** A table that has filled this many bits' worth of slots trusts the planner's estimate, by a few bits at a time. */
const TRUSTING_BITS = 10;
const MOST_BITS_AT_ONCE = 6;

/** Returns the next `shift` of a table that is full. It has `2 ** (32 - shift)` slots, and `expected` estimates its keys. */
export function grownShift(shift: number, expected: number): number {
  const bits = 32 - shift;
  if (bits === 0) return 32 - FIRST_BITS;
  const atLeast = bits + (bits < LARGE_BITS ? 2 : 1);
  const wanted = bits < TRUSTING_BITS ? 0 : Math.min(Math.ceil(Math.log2(2 * expected)), bits + MOST_BITS_AT_ONCE);
  return 32 - Math.max(atLeast, wanted);
}

/** Folds one more 32-bit word into a hash. */
export function mix(hash: number, word: number): number {
  return Math.imul((hash ^ (hash >>> 15)) + word, FIBONACCI_MULTIPLIER);
}

/**
 * The base of the tables whose keys are too long for a slot. A slot has a key's hash, and a number other than 0 that leads
 * to the key. So a probe looks at a key only if the hashes are equal, and growing never looks at one.
 */
export abstract class StoredHashes {
  /** How many keys have been added. */
  size = 0;
  /** Takes what prefetching reads, so that the reads aren't optimized away. */
  touched = 0;
  protected slots: Int32Array = new Int32Array(2 << (FIRST_BITS - 1));
  protected shift = 33 - FIRST_BITS;
  protected readonly expected: number;

  constructor(expected: number) {
    this.expected = expected;
  }

  /** Fills the empty slot at `at`, and returns the new key's id. */
  protected occupy(at: number, hash: number, entry: number): number {
    this.slots[at] = hash;
    this.slots[at + 1] = entry;
    if (this.size * 4 >= this.slots.length) this.grow();
    return this.size++;
  }

  private grow(): void {
    const old = this.slots;
    const shift = grownShift(this.shift, this.expected);
    const slots = zeroedInts(2 << (32 - shift));
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from] >>> shift) << 1;
      while (slots[at + 1] !== 0) at = (at + 2) & (slots.length - 1);
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
    this.slots = slots;
    this.shift = shift;
  }
}
