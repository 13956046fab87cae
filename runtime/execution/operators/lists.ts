// Lists of numbers. They grow in fewer steps than an array does, in memory that the garbage collector needn't go through.

/** V8 makes a typed array of up to this size as quickly as an object. */
const FIRST_BYTES = 64;

const grown = (length: number): number => length * (length < 1 << 22 ? 4 : 2) + 16;

export class IntList {
  /** The first `length` of these. */
  values = new Int32Array(FIRST_BYTES / 4);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  private grow(): void {
    const values = new Int32Array(grown(this.length));
    values.set(this.values);
    this.values = values;
  }
}

/** It shares no code with IntList, so that each `push` sees one kind of array. */
export class FloatList {
  values = new Float64Array(FIRST_BYTES / 8);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  private grow(): void {
    const values = new Float64Array(grown(this.length));
    values.set(this.values);
    this.values = values;
  }
}

/** The least and greatest of the first `count` values, which must be at least one. */
export function rangeOf(values: Int32Array, count: number): { min: number; max: number } {
  let min = values[0];
  let max = min;
  for (let at = 1; at < count; at++) {
    const value = values[at];
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { min, max };
}
