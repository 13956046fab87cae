const NONE = new Int32Array(0);
const GOLDEN = 0x9e3779b1 | 0;

/**
 * Finds the rows of a join's build side by a 32-bit key. Dense keys index an array. Sparse ones are hashed, behind a
 * bitmap that turns most probes away without a cache miss.
 *
 * @example
 * for (let match = table.first(key); match >= 0; match = table.next[match]) visit(match);
 */
export class JoinTable {
  built = false;
  /** The next row with the same key, or -1. */
  next: Int32Array = NONE;
  private min = 0;
  private max = -1;
  private dense = true;
  /** Dense: the first row plus one, by key. Sparse: pairs of a key and its first row plus one. */
  private heads: Int32Array = NONE;
  private bitmap: Int32Array = NONE;
  /** A bit of the bitmap stands for 2 to this power neighbouring keys. */
  private coarseness = 0;
  private shift = 0;

  /** Indexes the rows by their keys. */
  build(keys: readonly number[]): void {
    const count = keys.length;
    this.built = true;
    if (count === 0) return;
    let min = keys[0];
    let max = min;
    for (let row = 1; row < count; row++) {
      const key = keys[row];
      if (key < min) min = key;
      if (key > max) max = key;
    }
    this.min = min | 0;
    this.max = max | 0;
    this.next = new Int32Array(count);
    this.dense = max - min < count * 12 + 4096;
    if (this.dense) this.buildDense(keys);
    else this.buildSparse(keys);
  }

  /** The first row with the key, or -1. */
  first(key: number): number {
    if (key < this.min || key > this.max) return -1;
    if (this.dense) return this.heads[key - this.min] - 1;
    const bit = (key - this.min) >>> this.coarseness;
    return (this.bitmap[bit >>> 5] & (1 << bit)) === 0 ? -1 : this.heads[this.slotOf(key) + 1] - 1;
  }

  /** Copies to `kept` those of some rows whose key may be here, and returns their number. */
  select(rows: Uint16Array, count: number, kept: Uint16Array, keys: Int32Array): number {
    const { min, max, dense, heads, bitmap, coarseness } = this;
    let size = 0;
    for (let at = 0; at < count; at++) {
      const row = rows[at];
      const key = keys[row];
      if (key < min || key > max) continue;
      const bit = (key - min) >>> coarseness;
      kept[size] = row;
      size += dense ? +(heads[bit] !== 0) : (bitmap[bit >>> 5] >>> bit) & 1;
    }
    return size;
  }

  // Both go backwards, so that a chain lists its rows in the order that they came.
  private buildDense(keys: readonly number[]): void {
    const { min, next } = this;
    const heads = (this.heads = new Int32Array(this.max - min + 1));
    for (let row = keys.length - 1; row >= 0; row--) {
      const at = keys[row] - min;
      next[row] = heads[at] - 1;
      heads[at] = row + 1;
    }
  }

  private buildSparse(keys: readonly number[]): void {
    const { min, next } = this;
    const span = this.max - min;
    while (span >>> this.coarseness > keys.length * 256 + 65536) this.coarseness++;
    const bitmap = (this.bitmap = new Int32Array(((span >>> this.coarseness) >>> 5) + 1));
    this.shift = Math.clz32(keys.length + (keys.length >> 1));
    const heads = (this.heads = new Int32Array(2 << (32 - this.shift)));
    for (let row = keys.length - 1; row >= 0; row--) {
      const key = keys[row];
      const bit = (key - min) >>> this.coarseness;
      bitmap[bit >>> 5] |= 1 << bit;
      const at = this.slotOf(key);
      next[row] = heads[at + 1] - 1;
      heads[at] = key;
      heads[at + 1] = row + 1;
    }
  }

  private slotOf(key: number): number {
    const { heads } = this;
    let at = (Math.imul(key, GOLDEN) >>> this.shift) << 1;
    while (heads[at + 1] !== 0 && heads[at] !== key) at = (at + 2) & (heads.length - 1);
    return at;
  }
}
