// The set of (group, value) pairs that a DISTINCT aggregate has seen, for the code of codegen/operators/distinct.ts. It
// starts as a hash table. Once it holds enough pairs to pay for clearing a bitmap, and if the memory limit allows, a
// bitmap takes over for the pairs in the range that the statistics predict.
import type { ResourceGovernor } from '../resource-governor.js';
import { PairIds } from './pair-ids.js';
import { IntList } from './lists.js';
import type { Totals } from './totals.js';

const NONE = new Int32Array(0);
const BATCH = 512;
/** Clearing this many bits takes about as long as hashing one pair. */
const BITS_PER_HASH = 8192;

/** A set of pairs. The bitmap has a bit for each of `groups` groups and each value from `base` to `base + span`. */
export class PairSet {
  /** The pairs outside the bitmap. */
  readonly others = new PairIds(0, 0, 0, 0, 0);
  private readonly governor: Pick<ResourceGovernor, 'tryReserve'>;
  private readonly groups: number;
  private readonly base: number;
  private readonly span: number;
  private bitmap = NONE;
  /** The bits of the pairs that were hashed, until the bitmap is made or refused. */
  private hashedBits: IntList | null;
  /** The calls of `count` that wait for `flush`: each is a bit's number and a position among the totals. */
  private batch = NONE;
  private waiting = 0;

  constructor(governor: Pick<ResourceGovernor, 'tryReserve'>, groups = 0, base = 0, span = 0) {
    this.governor = governor;
    this.groups = groups;
    this.base = base;
    this.span = span;
    this.hashedBits = span > 0 ? new IntList() : null;
  }

  /** Adds the pair, and returns whether it was new. */
  add(group: number, value: number): boolean {
    const bit = this.bitOf(group, value);
    return bit < 0 || this.bitmap === NONE ? this.hash(group, value, bit) : this.set(bit) === 1;
  }

  /**
   * Adds the pair, and increments a total if it was new. That may wait until `flush`: in a batch, cache misses overlap.
   */
  count(group: number, value: number, totals: Totals, position: number): void {
    const bit = this.bitOf(group, value);
    if (bit < 0 || this.bitmap === NONE) {
      if (this.hash(group, value, bit)) totals.values[position]++;
      return;
    }
    const { batch, waiting } = this;
    batch[waiting] = bit;
    batch[waiting + 1] = position;
    this.waiting = waiting + 2;
    if (this.waiting === batch.length) this.flush(totals);
  }

  flush({ values }: Totals): void {
    const { batch, waiting } = this;
    for (let at = 0; at < waiting; at += 2) values[batch[at + 1]] += this.set(batch[at]);
    this.waiting = 0;
  }

  /** The number of the pair's bit, or -1 if it lies outside the bitmap's range. */
  private bitOf(group: number, value: number): number {
    const offset = value - this.base;
    return group < this.groups && offset >= 0 && offset < this.span ? offset * this.groups + group : -1;
  }

  private hash(group: number, value: number, bit: number): boolean {
    const { others, hashedBits } = this;
    if (others.size !== others.add(group, value)) return false;
    if (hashedBits === null || bit < 0) return true;
    hashedBits.push(bit);
    if (hashedBits.length * BITS_PER_HASH >= this.groups * this.span) this.makeBitmap(hashedBits);
    return true;
  }

  private makeBitmap({ values, length }: IntList): void {
    const words = Math.ceil((this.groups * this.span) / 32);
    this.hashedBits = null;
    if (!this.governor.tryReserve(words * 4)) return;
    this.bitmap = new Int32Array(words);
    this.batch = new Int32Array(2 * Math.min(BATCH, words));
    for (let at = 0; at < length; at++) this.set(values[at]);
  }

  /** Sets a bit. Returns 1 if it was clear, and otherwise 0. */
  private set(bit: number): number {
    const word = this.bitmap[bit >>> 5];
    this.bitmap[bit >>> 5] = word | (1 << bit);
    return (~word >>> bit) & 1;
  }
}
