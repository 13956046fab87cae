// Tables that number distinct keys 0, 1, 2, … in the order first seen. Grouping, DISTINCT, joins and set operations use
// them through codegen/keys.ts. Keys in the range that the statistics predict index an array directly. Others go to a
// hash table with linear probing, so wrong statistics cost only time.
import type { Value } from '../../types/types.js';
import type { ResourceGovernor } from '../resource-governor.js';
import { IntList } from './lists.js';

const NO_SLOTS = new Int32Array(0);
const FIRST_BITS = 4;
/** 2^32 divided by the golden ratio. The high bits of a key times this are its hash (Fibonacci hashing). */
const FIBONACCI_MULTIPLIER = 0x9e3779b1 | 0;
/** `NUMBER` and `HALVES` share their memory, to read a double as two integers. */
const NUMBER = new Float64Array(1);
const HALVES = new Int32Array(NUMBER.buffer);

/** By how many bits a full hash table of this length grows: a small one quadruples, and a large one doubles. */
function growthOf(length: number): number {
  if (length === 0) return FIRST_BITS;
  return length < 1 << 18 ? 2 : 1;
}

/**
 * Numbers the distinct values of one column. Integers from `base` to `base + span` index an array, other integers are
 * hashed, other numbers are hashed by their bits, and anything else goes to a `Map`.
 */
export class KeyIds {
  size = 0;
  private base: number;
  /** For each integer from `base` on, its id plus one, or 0 if it has not been seen. */
  private readonly window: Int32Array;
  /** Pairs of a key and its id plus one. */
  private slots: Int32Array = NO_SLOTS;
  private shift = 32;
  private hashed = 0;
  private others: Map<Value, number> | null = null;
  private nullId = -1;
  private numbers: { readonly pairs: PairIds; readonly ids: IntList } | null = null;
  private text: { length: number; readonly governor: ResourceGovernor } | null = null;

  constructor(base = 0, span = 16) {
    this.base = base;
    this.window = new Int32Array(span);
  }

  /** Makes the characters of the keys count against the memory limit, as the buffer of a `watch` site. */
  watchText(governor: ResourceGovernor, site: number): this {
    this.text = { length: 0, governor };
    governor.watch(site, this.text, 1);
    return this;
  }

  /** Like `add`, for a key that is known to be a 32-bit integer. */
  addInt(key: number): number {
    const { window } = this;
    const offset = key - this.base;
    if (offset < 0 || offset >= window.length) return this.addHashed(key);
    // eslint-disable-next-line no-return-assign -- This runs for each row, and is kept small for V8 to inline.
    return (window[offset] || (window[offset] = ++this.size)) - 1;
  }

  /** Returns the key's id, giving it the next one if it is new. */
  add(key: Value): number {
    if (typeof key !== 'number') return this.addOther(key);
    return (key | 0) === key ? this.addInt(key | 0) : this.addNumber(key);
  }

  /** The key's id, or -1. */
  find(key: Value): number {
    if (typeof key !== 'number') return key === null ? this.nullId : (this.others?.get(key) ?? -1);
    if ((key | 0) !== key) return this.findNumber(key);
    const offset = key - this.base;
    if (offset >= 0 && offset < this.window.length) return this.window[offset] - 1;
    return this.hashed === 0 ? -1 : this.slots[this.slotOf(key | 0) + 1] - 1;
  }

  private addNumber(key: number): number {
    this.numbers ??= { pairs: new PairIds(0, 0, 0, 0), ids: new IntList() };
    const { pairs, ids } = this.numbers;
    NUMBER[0] = key;
    const at = pairs.add(HALVES[0], HALVES[1]);
    if (at === ids.length) ids.push(this.size++);
    return ids.values[at];
  }

  private findNumber(key: number): number {
    NUMBER[0] = key;
    const at = this.numbers?.pairs.find(HALVES[0], HALVES[1]) ?? -1;
    return at < 0 ? -1 : this.numbers!.ids.values[at];
  }

  private addOther(key: Value): number {
    if (key === null) {
      if (this.nullId < 0) this.nullId = this.size++;
      return this.nullId;
    }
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
    if (this.hashed * 4 >= this.slots.length) this.grow();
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
    this.shift -= growthOf(old.length);
    this.slots = new Int32Array(2 << (32 - this.shift));
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const at = this.slotOf(old[from]);
      this.slots[at] = old[from];
      this.slots[at + 1] = old[from + 1];
    }
  }
}

/** Numbers distinct pairs of 32-bit integers. A key of more columns is a chain of pairs. */
export class PairIds {
  size = 0;
  private readonly leftBase: number;
  private readonly leftSpan: number;
  private readonly rightBase: number;
  private readonly rightSpan: number;
  /** A two-dimensional array of ids plus one, for the pairs whose numbers both lie in the predicted ranges. */
  private readonly grid: Int32Array;
  /** Triples of the two keys and their id plus one. */
  private slots: Int32Array = NO_SLOTS;
  private shift = 32;
  private hashed = 0;

  constructor(leftBase = 0, leftSpan = 4, rightBase = 0, rightSpan = 4) {
    this.leftBase = leftBase;
    this.leftSpan = leftSpan;
    this.rightBase = rightBase;
    this.rightSpan = rightSpan;
    this.grid = new Int32Array(leftSpan * rightSpan);
  }

  add(a: number, b: number): number {
    const { grid } = this;
    const at = this.gridIndexOf(a, b);
    // eslint-disable-next-line no-return-assign -- This runs for each row, and is kept small for V8 to inline.
    return at < 0 ? this.addHashed(a, b) : (grid[at] || (grid[at] = ++this.size)) - 1;
  }

  /** The pair's id, or -1. */
  find(a: number, b: number): number {
    const at = this.gridIndexOf(a, b);
    if (at >= 0) return this.grid[at] - 1;
    return this.hashed === 0 ? -1 : this.slots[this.slotOf(a, b) + 2] - 1;
  }

  /** The pair's index in the grid, or -1 if it lies outside. */
  private gridIndexOf(a: number, b: number): number {
    const left = a - this.leftBase;
    const right = b - this.rightBase;
    return left >= 0 && left < this.leftSpan && right >= 0 && right < this.rightSpan
      ? left * this.rightSpan + right
      : -1;
  }

  private addHashed(a: number, b: number): number {
    if (this.hashed * 6 >= this.slots.length) this.grow();
    const { slots } = this;
    const at = this.slotOf(a, b);
    if (slots[at + 2] === 0) {
      this.hashed++;
      slots[at] = a;
      slots[at + 1] = b;
      slots[at + 2] = ++this.size;
    }
    return slots[at + 2] - 1;
  }

  private slotOf(a: number, b: number): number {
    const { slots } = this;
    const mixed = Math.imul(a, 0x85ebca6b | 0);
    let at = (Math.imul((mixed ^ (mixed >>> 15)) + b, FIBONACCI_MULTIPLIER) >>> this.shift) * 3;
    while (slots[at + 2] !== 0 && (slots[at] !== a || slots[at + 1] !== b)) at = at + 3 === slots.length ? 0 : at + 3;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.shift -= growthOf(old.length);
    this.slots = new Int32Array(3 << (32 - this.shift));
    for (let from = 0; from < old.length; from += 3) {
      if (old[from + 2] === 0) continue;
      const at = this.slotOf(old[from], old[from + 1]);
      this.slots[at] = old[from];
      this.slots[at + 1] = old[from + 1];
      this.slots[at + 2] = old[from + 2];
    }
  }
}
