// The running counts and sums of COUNT, SUM and AVG, for the code of codegen/operators/accumulators.ts. All are doubles
// in one array. An exact sum that would pass 2^53 moves into a bigint on the side, so the common case allocates
// nothing.
import { assert } from '../../types/assert.js';
import { addExact } from '../../types/exact.js';
import type { Exact } from '../../types/types.js';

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
