// Numbers distinct packed keys 0, 1, 2, … in the order first seen. A packed key is a fixed number of 32-bit words, into
// which codegen/keys.ts has put a key's columns, so that one lookup serves them all.
import { scratchInts } from '../../types/scratch.js';
import { mix, StoredHashes } from './hash-slots.js';
import type { Lookahead } from './lookahead.js';

/** The caller writes a key's words to `key`, and then calls `add` or `find`. */
export class TupleIds extends StoredHashes {
  readonly key: Int32Array;
  /** The words of each key, by id. */
  private keys: Int32Array;

  /** `expected` estimates the number of distinct keys. */
  constructor(width: number, expected = 0) {
    super(expected);
    this.key = new Int32Array(width);
    this.keys = new Int32Array(width * this.capacity);
  }

  /** Returns the key's id, giving it the next one if it is new. */
  add(): number {
    const hash = this.hashOfKey();
    const found = this.probe(hash);
    if (found >= 0) return found;
    const { key, keys } = this;
    const start = this.size * key.length;
    for (let word = 0; word < key.length; word++) keys[start + word] = key[word];
    return this.occupy(~found, hash);
  }

  /** The key's id, or -1. */
  find(): number {
    return Math.max(this.probe(this.hashOfKey()), -1);
  }

  /** Prefetches the key's slot. */
  touch(lookahead: Lookahead): void {
    lookahead.note(this.slots, this.hashOfKey() >>> this.shift);
  }

  protected reserve(capacity: number): void {
    const keys = scratchInts(capacity * this.key.length);
    keys.set(this.keys);
    this.keys = keys;
  }

  private hashOfKey(): number {
    const { key } = this;
    let hash = 0;
    for (let word = 0; word < key.length; word++) hash = mix(hash, key[word]);
    return hash;
  }

  /** Returns the key's id, or else the bitwise complement of the empty slot where it belongs. */
  private probe(hash: number): number {
    const { slots } = this;
    let at = hash >>> this.shift;
    for (; slots[at] !== 0; at = (at + 1) & (slots.length - 1)) {
      const id = this.idIn(slots[at], hash);
      if (id >= 0 && this.isKey(id)) return id;
    }
    return ~at;
  }

  private isKey(id: number): boolean {
    const { key, keys } = this;
    const start = id * key.length;
    for (let word = 0; word < key.length; word++) if (keys[start + word] !== key[word]) return false;
    return true;
  }
}
