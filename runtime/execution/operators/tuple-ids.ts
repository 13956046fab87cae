// Numbers distinct packed keys 0, 1, 2, … in the order first seen. A packed key is a fixed number of 32-bit words, into
// which codegen/keys.ts has put a key's columns, so that one lookup serves them all.
import { scratchInts } from '../../types/scratch.js';
import { mix, StoredHashes } from './hash-slots.js';

const FIRST_KEYS = 4;

/** The caller writes a key's words to `key`, and then calls `add` or `find`. */
export class TupleIds extends StoredHashes {
  readonly key: Int32Array;
  /** The words of each key, by id. */
  private keys: Int32Array;

  /** `expected` estimates the number of distinct keys. */
  constructor(width: number, expected = 0) {
    super(expected);
    this.key = new Int32Array(width);
    this.keys = new Int32Array(width * FIRST_KEYS);
  }

  /** Returns the key's id, giving it the next one if it is new. */
  add(): number {
    const hash = this.hashOfKey();
    const at = this.slotOf(hash);
    const entry = this.slots[at + 1];
    if (entry !== 0) return entry - 1;
    const { key } = this;
    const start = this.size * key.length;
    if (start === this.keys.length) this.growKeys();
    const { keys } = this;
    for (let word = 0; word < key.length; word++) keys[start + word] = key[word];
    return this.occupy(at, hash, this.size + 1);
  }

  /** The key's id, or -1. */
  find(): number {
    return this.slots[this.slotOf(this.hashOfKey()) + 1] - 1;
  }

  /** Prefetches the key's slot. */
  touch(): void {
    this.touched ^= this.slots[(this.hashOfKey() >>> this.shift) << 1];
  }

  private hashOfKey(): number {
    const { key } = this;
    let hash = 0;
    for (let word = 0; word < key.length; word++) hash = mix(hash, key[word]);
    return hash;
  }

  /** Finds the key's slot, or the empty one where it belongs. */
  private slotOf(hash: number): number {
    const { slots } = this;
    let at = (hash >>> this.shift) << 1;
    while (slots[at + 1] !== 0 && (slots[at] !== hash || !this.isKey(slots[at + 1] - 1)))
      at = (at + 2) & (slots.length - 1);
    return at;
  }

  private isKey(id: number): boolean {
    const { key, keys } = this;
    const start = id * key.length;
    for (let word = 0; word < key.length; word++) if (keys[start + word] !== key[word]) return false;
    return true;
  }

  /** Makes room for as many keys as the slots can take. Memory that is never written costs nothing. */
  private growKeys(): void {
    const keys = scratchInts(Math.max(2 * this.size, this.slots.length / 4 + 1) * this.key.length);
    keys.set(this.keys);
    this.keys = keys;
  }
}
