// The running counts, sums and extremes of COUNT, SUM, AVG, MIN and MAX, for the code of codegen/operators/accumulators.ts.
// All are doubles in one array, which generated code updates directly or through local variables. Whatever a double can't
// hold exactly goes to one side: the part of a sum that would pass 2^53, and an extreme beyond it.
import { assert } from '../../types/assert.js';
import { addExact, multiplyExact, scaleUp } from '../../types/exact.js';
import { FRACTION_PLACES, valueOfFraction } from '../../types/fractions.js';
import { scratchFloats } from '../../types/scratch.js';
import type { Exact } from '../../types/types.js';
import { highWord, lowWord } from '../../types/words.js';

/** A sum of quotients keeps their places in limbs: totals that each take this many of the digits. */
const LIMB_DIGITS = 8;
const LIMB = 1e8;
const HALF_LIMB = 1e4;
const LIMBS = FRACTION_PLACES / LIMB_DIGITS;
/** The greatest divisors whose remainders stay safe when they are multiplied by a limb, and by half of one. */
const MAX_FULL_STEP_DIVISOR = 4e7;
const MAX_HALF_STEP_DIVISOR = 9e11;
/** The totals of a sum of fractions: one for values that were divided in full, one for whole parts, and the limbs. */
export const FRACTION_SUM_WIDTH = 2 + LIMBS;

/** A sum of words moves into a bigint once it has passed this. */
const MAX_SUM_OF_WORDS = 2 ** 52;
/** Fewer totals than this quadruple when they grow, and more double. */
const LARGE_LENGTH = 1 << 18;
const NO_SUMS = new Float64Array(0);

/** Holds `width` totals for each group, side by side. */
export class Totals {
  values: Float64Array;
  private readonly width: number;
  /** For each position, the sum of the low words and that of the high words of the longs that `values` had no room for. */
  private wordSums: Float64Array = NO_SUMS;
  /** For each position, what is left of its exact sum beyond both. */
  private carries: Map<number, Exact> | null = null;
  /** For each position of a MIN or MAX that is beyond 2^53, its value. `values` then has the nearest double. */
  private wideExtremes: bigint[] | null = null;

  constructor(width: number, groups: number) {
    this.width = width;
    this.values = new Float64Array(width * groups);
  }

  /** Makes room for a new group. Groups are opened in the order of their numbers. */
  open(group: number): void {
    if (group * this.width < this.values.length) return;
    const values = scratchFloats(this.values.length * (this.values.length < LARGE_LENGTH ? 4 : 2));
    DEBUG: assert((group + 1) * this.width <= values.length, 'groups are opened in order, so one growth is enough');
    values.set(this.values);
    values.fill(0, this.values.length);
    this.values = values;
  }

  /** Adds to an exact sum. */
  add(at: number, value: Exact): void {
    if (typeof value === 'number') {
      const sum = this.values[at] + value;
      if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) {
        this.values[at] = sum;
        return;
      }
    }
    this.addAside(at, value);
  }

  /** Adds to an exact sum without touching `values`, whose total may be in a local variable for the moment. */
  addAside(at: number, value: Exact): void {
    if (typeof value === 'number') this.addWords(at, lowWord(value), highWord(value));
    else this.carry(at, value);
  }

  /** Like `addAside`, for the words of a long. */
  addWords(at: number, low: number, high: number): void {
    if (2 * at >= this.wordSums.length) this.growWordSums();
    const { wordSums } = this;
    wordSums[2 * at] += low >>> 0;
    wordSums[2 * at + 1] += high;
    if (wordSums[2 * at] < MAX_SUM_OF_WORDS && Math.abs(wordSums[2 * at + 1]) < MAX_SUM_OF_WORDS) return;
    this.carry(at, this.sumOfWords(at));
    wordSums.fill(0, 2 * at, 2 * at + 2);
  }

  /**
   * Takes a value for a MIN, or for a MAX if `isMax`, whose nearest double is at least as good as `nearest`, that of the
   * extreme so far. Returns the value's nearest double, which the caller stores.
   */
  offerExtreme(at: number, nearest: number, value: Exact, isMax: boolean): number {
    if (typeof value === 'number') return value;
    this.wideExtremes ??= [];
    const { wideExtremes } = this;
    const rounded = Number(value);
    // Filling the gap keeps the array's elements fast.
    while (wideExtremes.length <= at) wideExtremes.push(0n);
    if (rounded !== nearest || value > wideExtremes[at] === isMax) wideExtremes[at] = value;
    return rounded;
  }

  /** The exact value of a MIN or MAX that has had a row. */
  extreme(at: number): Exact {
    const nearest = this.values[at];
    return Math.abs(nearest) <= Number.MAX_SAFE_INTEGER ? nearest : this.wideExtremes![at];
  }

  /**
   * Adds a fraction (see fractions.ts) to the sum that starts at `at`, by long division. The steps are written out,
   * which is several times as fast as a loop.
   */
  addFraction(at: number, numerator: Exact, denominator: number, scale: number): void {
    if (denominator === 0 || Math.abs(denominator) > MAX_FULL_STEP_DIVISOR) {
      this.addLargeFraction(at, numerator, denominator, scale);
      return;
    }
    const whole = Math.trunc((numerator as number) / denominator);
    let rest = (numerator as number) - whole * denominator;
    // Multiplying is quicker than dividing. It may miss a limb by one, but the next limb makes up for that.
    const reciprocal = LIMB / denominator;
    const first = Math.floor(rest * reciprocal);
    rest = rest * LIMB - first * denominator;
    const second = Math.floor(rest * reciprocal);
    rest = rest * LIMB - second * denominator;
    const third = Math.floor(rest * reciprocal);
    rest = rest * LIMB - third * denominator;
    // The rounding meets no tie, which would take a denominator of at least 2^33.
    const fourth = Math.floor((rest * LIMB) / denominator + 0.5);
    this.add(at + 1, whole);
    this.add(at + 2, first);
    this.add(at + 3, second);
    this.add(at + 4, third);
    this.add(at + 5, fourth);
  }

  /** Adds a fraction by half a limb at a time, or by its value if even that is too much for its denominator. */
  private addLargeFraction(at: number, numerator: Exact, denominator: number, scale: number): void {
    if (denominator === 0 || Math.abs(denominator) > MAX_HALF_STEP_DIVISOR) {
      this.add(at, valueOfFraction(numerator, denominator, scale));
      return;
    }
    const whole = Math.trunc((numerator as number) / denominator);
    let rest = (numerator as number) - whole * denominator;
    this.add(at + 1, whole);
    for (let limb = 0; limb < LIMBS; limb++) {
      const high = Math.trunc((rest * HALF_LIMB) / denominator);
      rest = rest * HALF_LIMB - high * denominator;
      const low = Math.trunc((rest * HALF_LIMB) / denominator);
      rest = rest * HALF_LIMB - low * denominator;
      this.add(at + 2 + limb, high * HALF_LIMB + low);
    }
    // Twice the remainder holds the denominator once if the quotient rounds away from zero.
    this.add(at + 1 + LIMBS, Math.trunc((rest * 2) / denominator));
  }

  /** The whole of a sum of fractions, unscaled. */
  sumOfFractions(at: number, scale: number): Exact {
    let sum = this.exact(at + 1);
    for (let limb = 0; limb < LIMBS; limb++) sum = addExact(scaleUp(sum, LIMB_DIGITS), this.exact(at + 2 + limb));
    return addExact(scaleUp(sum, scale - FRACTION_PLACES), this.exact(at));
  }

  /** The whole of an exact sum. */
  exact(at: number): Exact {
    if (this.wordSums === NO_SUMS && this.carries === null) return this.values[at];
    return addExact(addExact(this.values[at], this.sumOfWords(at)), this.carries?.get(at) ?? 0);
  }

  private sumOfWords(at: number): Exact {
    const { wordSums } = this;
    return 2 * at < wordSums.length ? addExact(multiplyExact(wordSums[2 * at + 1], 2 ** 32), wordSums[2 * at]) : 0;
  }

  private growWordSums(): void {
    const wordSums = new Float64Array(2 * this.values.length);
    wordSums.set(this.wordSums);
    this.wordSums = wordSums;
  }

  private carry(at: number, value: Exact): void {
    this.carries ??= new Map<number, Exact>();
    this.carries.set(at, addExact(this.carries.get(at) ?? 0, value));
  }
}
