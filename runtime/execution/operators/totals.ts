import { addExact } from '../../types/exact.js';
import type { Exact } from '../../types/types.js';

/** The counts and sums of an aggregate: `width` numbers for each group, side by side. */
export class Totals {
  values: Float64Array;
  private readonly width: number;
  /** What the exact sums have shed to stay below 2^53. */
  private carries: Map<number, Exact> | null = null;

  constructor(width: number, groups: number) {
    this.width = width;
    this.values = new Float64Array(width * groups);
  }

  /** Makes room for a new group, the next in order. */
  open(group: number): void {
    if (group * this.width < this.values.length) return;
    const values = new Float64Array(this.values.length * 4);
    values.set(this.values);
    this.values = values;
  }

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

  /** Sets aside a value that the sum at `at` has no room for, together with that sum. */
  private carry(at: number, value: Exact): void {
    const carries = (this.carries ??= new Map<number, Exact>());
    carries.set(at, addExact(addExact(carries.get(at) ?? 0, value), this.values[at]));
    this.values[at] = 0;
  }

  exact(at: number): Exact {
    return this.carries === null ? this.values[at] : addExact(this.carries.get(at) ?? 0, this.values[at]);
  }
}
