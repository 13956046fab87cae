// Estimates a column's number of distinct values from a sample of its rows, for statistics.ts. The estimators read the
// sample's frequency profile: how many values it has once, twice and so on.
//
// Evenly spread values suit the jackknife estimator. A long tail, as of the URLs in a web log, does not: the jackknife
// can be 100 times too low there. Such a column keeps yielding new values at a rate that follows a power law (Heaps'
// law), which is then extrapolated to the whole table.

import type { Value } from '../types/types.js';

/** A value that a sample has more often than this is a heavy hitter, and says nothing about the rare values. */
const MAX_RARE_HITS = 8;
/** A power law has at least twice as many values that were seen three times as an even spread has. */
const LONG_TAIL_RATIO = 1.7;
/** By how many standard deviations a count must exceed what is expected, so as not to be put down to chance. */
const SIGNIFICANCE = 3;
/** In a sample with a smaller share of values that were seen once, few values have been missed. */
const MIN_SINGLES_SHARE = 0.1;

/** The frequency profile of a sample without NULLs. */
export class FrequencyProfile {
  readonly size: number;
  /** The distinct values in the sample. */
  readonly seen: number;
  /** At position n, how many values the sample has n times. Heavy hitters are left out. */
  private readonly seenTimes = new Array<number>(MAX_RARE_HITS + 1).fill(0);
  private heavyHitters = 0;
  private rareRows = 0;

  constructor(sample: readonly Value[]) {
    const counts = new Map<Value, number>();
    for (const value of sample) counts.set(value, (counts.get(value) ?? 0) + 1);
    for (const hits of counts.values()) {
      if (hits > MAX_RARE_HITS) this.heavyHitters++;
      else {
        this.seenTimes[hits]++;
        this.rareRows += hits;
      }
    }
    this.size = sample.length;
    this.seen = counts.size;
  }

  /** Whether the sample has both frequent values and many rare ones, so that a larger one would tell much more. */
  get isSkewed(): boolean {
    const [, once, twice] = this.seenTimes;
    const frequent = this.seen - once - twice;
    return once > this.size * MIN_SINGLES_SHARE && this.isBeyondEven(frequent);
  }

  /** Estimates the distinct values among the `rows` that the sample was drawn from. */
  distinctAmong(rows: number): number {
    const { size, rareRows, heavyHitters } = this;
    if (rareRows === 0 || rows <= size) return Math.max(1, this.seen);
    const [, once, , thrice] = this.seenTimes;
    const rareValues = this.seen - heavyHitters;
    const scale = rows / size;
    if (this.isBeyondEven(thrice)) return this.seen * scale ** (once / this.seen);
    return heavyHitters + (rareRows * rareValues) / (rareRows - once + once / scale);
  }

  /** Whether so many values that were seen three times are more than an even spread (a Poisson law) would give. */
  private isBeyondEven(thrice: number): boolean {
    const [, once, twice] = this.seenTimes;
    const expected = (2 * twice ** 2) / (3 * once);
    return thrice > LONG_TAIL_RATIO * expected + SIGNIFICANCE * Math.sqrt(expected) + 1;
  }
}
