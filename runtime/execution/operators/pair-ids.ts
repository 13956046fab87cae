// Numbers distinct pairs of 32-bit integers 0, 1, 2, … in the order first seen. A pair is a key of two columns, or the two
// words of a 64-bit one. codegen/keys.ts emits the calls.
import { zeroedInts } from '../../types/scratch.js';
import { capacityOf, FIBONACCI_MULTIPLIER, grownShift, mix, NO_SLOTS } from './hash-slots.js';
import type { Lookahead } from './lookahead.js';

/** A hash table from pairs to ids that its owner chooses. */
export class PairTable {
  /** Triples of the two keys and their id plus one. */
  private slots: Int32Array = NO_SLOTS;
  private shift = 32;
  private count = 0;
  private capacity = 0;
  private readonly expected: number;

  constructor(expected: number) {
    this.expected = expected;
  }

  /** Returns the pair's id. A new pair gets `nextId`. */
  add(a: number, b: number, nextId: number): number {
    if (this.count === this.capacity) this.grow();
    const { slots } = this;
    const at = this.slotOf(a, b);
    if (slots[at + 2] !== 0) return slots[at + 2] - 1;
    this.count++;
    slots[at] = a;
    slots[at + 1] = b;
    slots[at + 2] = nextId + 1;
    return nextId;
  }

  /** The pair's id, or -1. */
  find(a: number, b: number): number {
    return this.count === 0 ? -1 : this.slots[this.slotOf(a, b) + 2] - 1;
  }

  /** Prefetches the pair's slot. */
  touch(lookahead: Lookahead, a: number, b: number): void {
    if (this.count > 0) lookahead.note(this.slots, this.firstSlotOf(a, b) + 2);
  }

  private firstSlotOf(a: number, b: number): number {
    return (mix(Math.imul(a, FIBONACCI_MULTIPLIER), b) >>> this.shift) * 3;
  }

  private slotOf(a: number, b: number): number {
    const { slots } = this;
    let at = this.firstSlotOf(a, b);
    while (slots[at + 2] !== 0 && (slots[at] !== a || slots[at + 1] !== b)) at = at + 3 === slots.length ? 0 : at + 3;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.shift = grownShift(this.shift, this.expected);
    const slots = zeroedInts(3 << (32 - this.shift));
    this.slots = slots;
    this.capacity = capacityOf(slots.length / 3);
    for (let from = 0; from < old.length; from += 3) {
      if (old[from + 2] === 0) continue;
      const at = this.slotOf(old[from], old[from + 1]);
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
      slots[at + 2] = old[from + 2];
    }
  }
}

/** Pairs whose numbers both lie in the ranges that the statistics predict index a grid. Any others are hashed. */
export class PairIds {
  size = 0;
  private readonly leftBase: number;
  private readonly leftSpan: number;
  private readonly rightBase: number;
  private readonly rightSpan: number;
  /** A two-dimensional array of ids plus one. */
  private readonly grid: Int32Array;
  private readonly hashed: PairTable;

  /** `expected` estimates the number of distinct pairs. */
  constructor(expected = 0, leftBase = 0, leftSpan = 4, rightBase = 0, rightSpan = 4) {
    this.leftBase = leftBase;
    this.leftSpan = leftSpan;
    this.rightBase = rightBase;
    this.rightSpan = rightSpan;
    this.grid = new Int32Array(leftSpan * rightSpan);
    this.hashed = new PairTable(expected);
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
    return at < 0 ? this.hashed.find(a, b) : this.grid[at] - 1;
  }

  touch(lookahead: Lookahead, a: number, b: number): void {
    this.hashed.touch(lookahead, a, b);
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
    const id = this.hashed.add(a, b, this.size);
    if (id === this.size) this.size++;
    return id;
  }
}
