// What the hash tables behind grouping, DISTINCT and joins share. All use open addressing with linear probing, in one
// typed array, and a key's first slot is given by the high bits of its hash.
import { scratchInts, zeroedInts } from '../../types/scratch.js';

export const NO_SLOTS = new Int32Array(0);
/** 2^32 divided by the golden ratio. The high bits of a key times this are its hash (Fibonacci hashing). */
export const FIBONACCI_MULTIPLIER = 0x9e3779b1 | 0;

const FIRST_BITS = 4;
/** A table of fewer slots than 2 to this power quadruples, and a larger one doubles. */
const LARGE_BITS = 17;
/** A table that has filled this many bits' worth of slots trusts the planner's estimate, by a few bits at a time. */
const TRUSTING_BITS = 10;
const MOST_BITS_AT_ONCE = 6;

/** How many keys a table takes before it grows. A small one is kept sparse, so that few probes mispredict a branch. */
export function capacityOf(slots: number): number {
  if (slots >= 1 << LARGE_BITS) return (slots >> 3) * 5;
  return slots <= 1 << FIRST_BITS ? slots >> 1 : slots >> 2;
}

/** Returns the next `shift` of a table that is full. It has `2 ** (32 - shift)` slots, and `expected` estimates its keys. */
export function grownShift(shift: number, expected: number): number {
  const bits = 32 - shift;
  if (bits === 0) return 32 - FIRST_BITS;
  const atLeast = bits + (bits < LARGE_BITS ? 2 : 1);
  const wanted = bits < TRUSTING_BITS ? 0 : Math.min(Math.ceil(Math.log2(1.5 * expected)), bits + MOST_BITS_AT_ONCE);
  return 32 - Math.max(atLeast, wanted);
}

/** Folds one more 32-bit word into a hash. */
export function mix(hash: number, word: number): number {
  return Math.imul((hash ^ (hash >>> 15)) + word, FIBONACCI_MULTIPLIER);
}

/**
 * The base of the tables whose keys are too long for a slot. A slot is one word, since a table that is small enough for the
 * processor's caches is several times as fast. Its low bits have a key's id plus one, and the rest are a tag: those bits of
 * the key's hash that didn't choose the slot. A probe looks at a key only if the tags are equal.
 */
export abstract class StoredHashes {
  /** How many keys have been added. */
  size = 0;
  protected slots: Int32Array = new Int32Array(1 << FIRST_BITS);
  protected shift = 32 - FIRST_BITS;
  /** Each key's hash, by id, so that growing never looks at a key. Its length is the most keys that the slots can take. */
  private hashes: Int32Array = new Int32Array(capacityOf(1 << FIRST_BITS));
  private readonly expected: number;

  constructor(expected: number) {
    this.expected = expected;
  }

  /** Makes the subclass's own arrays hold this many keys. */
  protected abstract reserve(capacity: number): void;

  protected get capacity(): number {
    return this.hashes.length;
  }

  /** The id in a slot, or -1 if the slot is empty or its tag isn't that of this hash. */
  protected idIn(slot: number, hash: number): number {
    const rest = slot ^ (hash << (32 - this.shift));
    return rest >>> (32 - this.shift) === 0 ? rest - 1 : -1;
  }

  /** Fills the empty slot at `at`, and returns the new key's id. */
  protected occupy(at: number, hash: number): number {
    const id = this.size++;
    this.slots[at] = (hash << (32 - this.shift)) | (id + 1);
    this.hashes[id] = hash;
    if (this.size === this.hashes.length) this.grow();
    return id;
  }

  private grow(): void {
    const shift = grownShift(this.shift, this.expected);
    const slots = zeroedInts(2 ** (32 - shift));
    const hashes = scratchInts(capacityOf(slots.length));
    hashes.set(this.hashes);
    for (let id = 0; id < this.size; id++) {
      let at = hashes[id] >>> shift;
      while (slots[at] !== 0) at = (at + 1) & (slots.length - 1);
      slots[at] = (hashes[id] << (32 - shift)) | (id + 1);
    }
    this.slots = slots;
    this.hashes = hashes;
    this.shift = shift;
    this.reserve(hashes.length);
  }
}
