import { PairIds } from './key-ids.js';
import type { Totals } from './totals.js';

const BATCH = 512;

/** The pairs of a group and a value that a DISTINCT aggregate has seen: a bit for each that the statistics expect. */
export class PairSet {
  /** The pairs outside the bitmap. */
  readonly others = new PairIds(0, 0, 0, 0);
  private readonly groups: number;
  private readonly base: number;
  private readonly span: number;
  private readonly bitmap: Int32Array;
  /** Pairs of a bit and a place among the totals. */
  private readonly batch: Int32Array;
  private waiting = 0;

  constructor(groups = 0, base = 0, span = 0) {
    this.groups = groups;
    this.base = base;
    this.span = span;
    this.bitmap = new Int32Array(Math.ceil((groups * span) / 32));
    this.batch = new Int32Array(2 * Math.min(BATCH, this.bitmap.length));
  }

  /** Whether the pair is new. */
  add(group: number, value: number): boolean {
    const bit = this.bitOf(group, value);
    return bit < 0 ? this.others.size === this.others.add(group, value) : this.set(bit) === 1;
  }

  /** Adds one to a total if the pair is new, by the next `flush`. The cache misses of a batch overlap. */
  count(group: number, value: number, totals: Totals, place: number): void {
    const bit = this.bitOf(group, value);
    if (bit < 0) {
      if (this.others.size === this.others.add(group, value)) totals.values[place]++;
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

  /** 1 if the bit was clear. */
  private set(bit: number): number {
    const word = this.bitmap[bit >>> 5];
    this.bitmap[bit >>> 5] = word | (1 << bit);
    return (~word >>> bit) & 1;
  }
}
