/** A list of 32-bit integers, in half the memory of an array, and in none that the garbage collector has to go through. */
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
    const values = new Int32Array(this.length * (this.length < 1 << 22 ? 4 : 2) + 16);
    values.set(this.values);
    this.values = values;
  }
}
