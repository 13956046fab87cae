import type { ResourceGovernor } from '../resource-governor.js';
import { PairIds } from './key-ids.js';
import { IntList } from './lists.js';
import type { Totals } from './totals.js';

const NONE = new Int32Array(0);
const BATCH = 512;
/** Clearing this many bits takes about as long as hashing one pair. */
const BITS_PER_HASH = 8192;

/**
 * The pairs of a group and a value that a DISTINCT aggregate has seen. The first are hashed. Once there are enough to pay
 * for it, and if the budget can spare it, a bitmap takes over for those that the statistics expect.
 */
export class PairSet {
  /** The pairs outside the bitmap. */
  readonly others = new PairIds(0, 0, 0, 0);
  private readonly budget: Pick<ResourceGovernor, 'spare'>;
  private readonly groups: number;
  private readonly base: number;
  private readonly span: number;
  private bitmap = NONE;
  /** The bits of the pairs that were hashed, until the bitmap is made or refused. */
  private early: IntList | null;
  /** Pairs of a bit and a place among the totals. */
  private batch = NONE;
  private waiting = 0;

  constructor(budget: Pick<ResourceGovernor, 'spare'>, groups = 0, base = 0, span = 0) {
    this.budget = budget;
    this.groups = groups;
    this.base = base;
    this.span = span;
    this.early = span > 0 ? new IntList() : null;
  }

  /** Whether the pair is new. */
  add(group: number, value: number): boolean {
    const bit = this.bitOf(group, value);
    return bit < 0 || this.bitmap === NONE ? this.hash(group, value, bit) : this.set(bit) === 1;
  }

  /** Adds one to a total if the pair is new, by the next `flush`. The cache misses of a batch overlap. */
  count(group: number, value: number, totals: Totals, place: number): void {
    const bit = this.bitOf(group, value);
    if (bit < 0 || this.bitmap === NONE) {
      if (this.hash(group, value, bit)) totals.values[place]++;
      return;
    }
    const { batch, waiting } = this;
    batch[waiting] = bit;
    batch[waiting + 1] = place;
    if ((this.waiting = waiting + 2) === batch.length) this.flush(totals);
  }

  flush({ values }: Totals): void {
    const { batch, waiting } = this;
    for (let at = 0; at < waiting; at += 2) values[batch[at + 1]] += this.set(batch[at]);
    this.waiting = 0;
  }

  private bitOf(group: number, value: number): number {
    const offset = value - this.base;
    return group < this.groups && offset >= 0 && offset < this.span ? group * this.span + offset : -1;
  }

  private hash(group: number, value: number, bit: number): boolean {
    const { others, early } = this;
    if (others.size !== others.add(group, value)) return false;
    if (early === null || bit < 0) return true;
    early.push(bit);
    if (early.length * BITS_PER_HASH >= this.groups * this.span) this.makeBitmap(early);
    return true;
  }

  private makeBitmap({ values, length }: IntList): void {
    const words = Math.ceil((this.groups * this.span) / 32);
    this.early = null;
    if (!this.budget.spare(words * 4)) return;
    this.bitmap = new Int32Array(words);
    this.batch = new Int32Array(2 * Math.min(BATCH, words));
    for (let at = 0; at < length; at++) this.set(values[at]);
  }

  /** 1 if the bit was clear. */
  private set(bit: number): number {
    const word = this.bitmap[bit >>> 5];
    this.bitmap[bit >>> 5] = word | (1 << bit);
    return (~word >>> bit) & 1;
  }
}
