// The running counts and sums of COUNT, SUM and AVG, for the code of codegen/operators/accumulators.ts. All are doubles
// in one array. An exact sum that would pass 2^53 moves into a bigint on the side, so the common case allocates
// nothing.
import { assert } from '../../types/assert.js';
import { addExact, scaleUp } from '../../types/exact.js';
import { FRACTION_PLACES, valueOfFraction } from '../../types/fractions.js';
import type { Exact } from '../../types/types.js';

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

/** Holds `width` totals for each group, side by side. */
export class Totals {
  values: Float64Array;
  private readonly width: number;
  /** For each position, the part of its exact sum that has been moved out of `values`. */
  private carries: Map<number, Exact> | null = null;

  constructor(width: number, groups: number) {
    this.width = width;
    this.values = new Float64Array(width * groups);
  }

  /** Makes room for a new group. Groups are opened in the order of their numbers. */
  open(group: number): void {
    if (group * this.width < this.values.length) return;
    const values = new Float64Array(this.values.length * 4);
    DEBUG: assert((group + 1) * this.width <= values.length, 'groups are opened in order, so one growth is enough');
    values.set(this.values);
    this.values = values;
  }

  /** Adds to an exact sum. Generated code updates counts and approximate sums in `values` directly. */
  add(at: number, value: Exact): void {
    if (typeof value === 'number') {
      const sum = this.values[at] + value;
      if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) {
        this.values[at] = sum;
        return;
      }
    }
    this.carry(at, value);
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

  /** Moves the sum at `at` into `carries`, together with a value that it had no room for. */
  private carry(at: number, value: Exact): void {
    this.carries ??= new Map<number, Exact>();
    const { carries } = this;
    carries.set(at, addExact(addExact(carries.get(at) ?? 0, value), this.values[at]));
    this.values[at] = 0;
  }

  /** The whole of an exact sum. */
  exact(at: number): Exact {
    return this.carries === null ? this.values[at] : addExact(this.carries.get(at) ?? 0, this.values[at]);
  }
}
