// Growable lists of numbers in typed arrays, for the buffers of generated code. They grow in fewer steps than a plain
// array does, and the garbage collector needn't scan their memory.

import { assert } from '../../types/assert.js';

/** V8 makes a typed array of up to this size as quickly as an object. */
const FIRST_BYTES = 64;

const nextCapacity = (length: number): number => length * (length < 1 << 22 ? 4 : 2) + 16;

export class IntList {
  /** The list's elements are the first `length` of these. */
  values = new Int32Array(FIRST_BYTES / 4);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  private grow(): void {
    const values = new Int32Array(nextCapacity(this.length));
    values.set(this.values);
    this.values = values;
  }
}

/** Like IntList, for doubles. The two share no code, so that V8 sees only one kind of array in each `push`. */
export class FloatList {
  values = new Float64Array(FIRST_BYTES / 8);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  private grow(): void {
    const values = new Float64Array(nextCapacity(this.length));
    values.set(this.values);
    this.values = values;
  }
}

/** The minimum and maximum of the first `count` values. `count` must be at least 1. */
export function rangeOf(values: Int32Array, count: number): { min: number; max: number } {
  DEBUG: assert(count > 0, 'an empty list has no range');
  let min = values[0];
  let max = min;
  for (let at = 1; at < count; at++) {
    const value = values[at];
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { min, max };
}
