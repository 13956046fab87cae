// Lists of numbers. They grow in fewer steps than an array does, in memory that the garbage collector needn't go through.

const grown = (length: number): number => length * (length < 1 << 22 ? 4 : 2) + 16;

export class IntList {
  /** The first `length` of these. */
  values: Int32Array;
  length = 0;

  constructor(capacity: number) {
    this.values = new Int32Array(capacity);
  }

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
  values: Float64Array;
  length = 0;

  constructor(capacity: number) {
    this.values = new Float64Array(capacity);
  }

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
