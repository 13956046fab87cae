// Growable lists of numbers in typed arrays, for the buffers of generated code. They grow in fewer steps than a plain
// array does, and the garbage collector needn't scan their memory.

import { assert } from '../../types/assert.js';
import { scratchFloats, scratchInts } from '../../types/scratch.js';

/** V8 makes a typed array of up to this size as quickly as an object. */
const FIRST_BYTES = 64;

const nextCapacity = (length: number): number => length * (length < 1 << 22 ? 4 : 2) + 16;

export class IntList {
  /** The list's elements are the first `length` of these. */
  values: Int32Array = new Int32Array(FIRST_BYTES / 4);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  /** Replaces an element, or appends one if `index` is the length. */
  set(index: number, value: number): void {
    if (index === this.length) this.push(value);
    else this.values[index] = value;
  }

  /** The elements, as an array that is valid until the list grows. */
  view(): Int32Array {
    return this.values.subarray(0, this.length);
  }

  private grow(): void {
    const values = scratchInts(nextCapacity(this.length));
    values.set(this.values);
    this.values = values;
  }
}

/** Like IntList, for doubles. The two share no code, so that V8 sees only one kind of array in each `push`. */
export class FloatList {
  values: Float64Array = new Float64Array(FIRST_BYTES / 8);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  /** Replaces an element, or appends one if `index` is the length. */
  set(index: number, value: number): void {
    if (index === this.length) this.push(value);
    else this.values[index] = value;
  }

  /** The elements, as an array that is valid until the list grows. */
  view(): Float64Array {
    return this.values.subarray(0, this.length);
  }

  private grow(): void {
    const values = scratchFloats(nextCapacity(this.length));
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
