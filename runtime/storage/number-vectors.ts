// The column vectors for numbers and booleans. A vector is one column of one segment, held in a typed array.
//
// Generated code reads a vector in one of two ways. A scan calls `load` once for the segment, and then indexes `values`
// and `nulls`. A row that is fetched by id calls `valueAt` and `isNullAt`, whose bounds check doubles as the test for
// eviction, since an evicted vector has empty arrays.
//
// The classes repeat a few lines instead of inheriting them. V8 keeps type feedback for each function, so a shared
// method would see several kinds of array and be slow for all.

import type { Exact, Value } from '../types/types.js';
import { highWord, lowWord, residualOf } from '../types/words.js';
import { activity } from './activity.js';
import { ARRAY_BYTES, Block, HANDLE_BYTES, type Epoch } from './block.js';
import { copyNulls, NO_BYTES, NO_NULLS, nullBytes, unloadedNulls, withNull } from './null-flags.js';

const NO_INTS = new Int32Array(0);
const NO_FLOATS = new Float64Array(0);
const OVERHEAD = HANDLE_BYTES + ARRAY_BYTES;

/** Reads a value that the arrays lack: from the file if the vector is evicted, and otherwise that of an unused row. */
function readEvicted(vector: IntVector | FloatVector | BooleanVector, row: number): Value {
  if (vector.isResident) return null;
  const value = vector.epoch.pool.pager!.peek(vector, row);
  return value === undefined ? vector.get(row) : value;
}

/** Returns the first `capacity` elements of an array, or all if it has fewer. */
function head<Items extends Int32Array | Float64Array | Uint8Array | BigInt64Array>(
  items: Items,
  capacity: number,
): Items {
  return items.length > capacity ? (items.subarray(0, capacity) as Items) : items;
}

/** 32-bit integers, which also hold dates. */
export class IntVector extends Block {
  values: Int32Array;
  nulls: Uint8Array = NO_NULLS;
  /** The zone map: bounds of every value that was ever stored here. It stays in memory, so a scan can skip the vector. */
  min = 0x7fffffff;
  max = -0x80000000;

  constructor(epoch: Epoch, capacity: number) {
    super(epoch);
    this.values = capacity === 0 ? NO_INTS : new Int32Array(capacity);
    epoch.pool.allocated += capacity === 0 ? 0 : OVERHEAD + capacity * 5;
  }

  get bytes(): number {
    return OVERHEAD + this.values.byteLength + nullBytes(this.nulls);
  }

  get isResident(): boolean {
    return this.values !== NO_INTS || this.ref === null;
  }

  unload(): void {
    this.values = NO_INTS;
    this.nulls = unloadedNulls(this.nulls);
  }

  override load(): this {
    this.usedAt = activity.clock;
    return super.load();
  }

  /** Returns the value of a row that isn't NULL. */
  valueAt(row: number): number {
    const { values } = this;
    if (row >= values.length) return (readEvicted(this, row) as number | null) ?? 0;
    this.usedAt = activity.clock;
    return values[row];
  }

  isNullAt(row: number): boolean {
    const { nulls } = this;
    return row < nulls.length ? nulls[row] !== 0 : readEvicted(this, row) === null;
  }

  get(row: number): number | null {
    if (row >= this.values.length) return readEvicted(this, row) as number | null;
    this.usedAt = activity.clock;
    return this.nulls[row] === 0 ? this.values[row] : null;
  }

  set(row: number, value: number | null): void {
    if (value === null) {
      this.nulls = withNull(this.nulls, this.values.length, row);
      return;
    }
    if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
    this.values[row] = value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  copy(epoch: Epoch, capacity: number): IntVector {
    this.load();
    const copy = new IntVector(epoch, capacity);
    copy.values.set(head(this.values, capacity));
    copy.nulls = copyNulls(this.nulls, capacity);
    copy.min = this.min;
    copy.max = this.max;
    return copy;
  }
}

/** The values of a vector in which some exact number is beyond 2^53, as 64-bit integers. */
export class WideIntegers {
  /** The low 64 bits of every row's value, as a signed number. */
  readonly longs: BigInt64Array;
  /** The same memory as two 32-bit words for each row, the low one first. */
  readonly words: Int32Array;
  /** What is left of each value, in units of 2^64. It is null while every value fits 64 bits. */
  upper: BigInt64Array | null = null;

  constructor(capacity: number) {
    this.longs = new BigInt64Array(capacity);
    this.words = new Int32Array(this.longs.buffer);
  }

  get bytes(): number {
    return 2 * ARRAY_BYTES + this.longs.byteLength + (this.upper?.byteLength ?? 0);
  }

  get(row: number): bigint {
    return this.upper === null ? this.longs[row] : this.longs[row] + (this.upper[row] << 64n);
  }

  /** What a row's long exceeds `nearest`, its nearest double, by. */
  residualAt(row: number, nearest: number): number {
    return (this.words[2 * row] - (nearest | 0)) | 0;
  }

  setNumber(row: number, value: number): void {
    this.words[2 * row] = value;
    this.words[2 * row + 1] = Math.floor(value / 2 ** 32);
    if (this.upper !== null) this.upper[row] = 0n;
  }

  setBigInt(row: number, value: bigint): void {
    this.longs[row] = value;
    const low = this.longs[row];
    if (low !== value) this.upper ??= new BigInt64Array(this.longs.length);
    if (this.upper !== null) this.upper[row] = (value - low) >> 64n;
  }

  copy(capacity: number): WideIntegers {
    const copy = new WideIntegers(capacity);
    copy.longs.set(head(this.longs, capacity));
    if (this.upper !== null) {
      copy.upper = new BigInt64Array(capacity);
      copy.upper.set(head(this.upper, capacity));
    }
    return copy;
  }
}

/** Rounding a `bigint` to a double may move it inwards. Widening by this factor keeps a bound a bound. */
const ROUNDING_MARGIN = 2 ** -50;

/** Floats and exact numbers. For an exact number beyond 2^53, `values` has the nearest double, and `wide` the number. */
export class FloatVector extends Block {
  values: Float64Array;
  nulls: Uint8Array = NO_NULLS;
  wide: WideIntegers | null = null;
  min = Infinity;
  max = -Infinity;

  constructor(epoch: Epoch, capacity: number) {
    super(epoch);
    this.values = capacity === 0 ? NO_FLOATS : new Float64Array(capacity);
    epoch.pool.allocated += capacity === 0 ? 0 : OVERHEAD + capacity * 9;
  }

  get bytes(): number {
    return OVERHEAD + this.values.byteLength + nullBytes(this.nulls) + (this.wide?.bytes ?? 0);
  }

  get isResident(): boolean {
    return this.values !== NO_FLOATS || this.ref === null;
  }

  unload(): void {
    this.values = NO_FLOATS;
    this.nulls = unloadedNulls(this.nulls);
    this.wide = null;
  }

  override load(): this {
    this.usedAt = activity.clock;
    return super.load();
  }

  /** Returns the value of a row that isn't NULL, as its nearest double. */
  valueAt(row: number): number {
    const { values } = this;
    if (row >= values.length) return Number(readEvicted(this, row));
    this.usedAt = activity.clock;
    return values[row];
  }

  isNullAt(row: number): boolean {
    const { nulls } = this;
    return row < nulls.length ? nulls[row] !== 0 : readEvicted(this, row) === null;
  }

  get(row: number): Exact | null {
    if (row >= this.values.length) return readEvicted(this, row) as Exact | null;
    this.usedAt = activity.clock;
    if (this.nulls[row] !== 0) return null;
    const value = this.values[row];
    return this.wide === null || Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : this.wide.get(row);
  }

  /** Returns the value of a row whose exact number is beyond 2^53. */
  wideAt(row: number): bigint {
    return this.wide === null ? (readEvicted(this, row) as bigint) : this.wide.get(row);
  }

  // The parts of a long that isn't NULL, as words.ts defines them.

  lowWordAt(row: number): number {
    const { wide } = this;
    return wide === null ? lowWord(this.narrowAt(row)) : wide.words[2 * row];
  }

  highWordAt(row: number): number {
    const { wide } = this;
    return wide === null ? highWord(this.narrowAt(row)) : wide.words[2 * row + 1];
  }

  residualAt(row: number): number {
    const { wide } = this;
    return wide === null ? residualOf(this.narrowAt(row)) : wide.residualAt(row, this.values[row]);
  }

  set(row: number, value: Exact | null): void {
    if (typeof value !== 'number') return this.setRare(row, value);
    if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
    this.values[row] = value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    if (this.wide !== null) this.wide.setNumber(row, value);
  }

  copy(epoch: Epoch, capacity: number): FloatVector {
    this.load();
    const copy = new FloatVector(epoch, capacity);
    copy.values.set(head(this.values, capacity));
    copy.nulls = copyNulls(this.nulls, capacity);
    copy.wide = this.wide && this.wide.copy(capacity);
    epoch.pool.allocated += copy.wide?.bytes ?? 0;
    copy.min = this.min;
    copy.max = this.max;
    return copy;
  }

  /** Reads a row of a vector that has no `wide`, which may be because it is evicted. */
  private narrowAt(row: number): Exact {
    return row < this.values.length ? this.values[row] : ((readEvicted(this, row) as Exact | null) ?? 0);
  }

  private setRare(row: number, value: bigint | null): void {
    if (value === null) {
      this.nulls = withNull(this.nulls, this.values.length, row);
      return;
    }
    if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
    this.wide ??= this.widen();
    this.wide.setBigInt(row, value);
    const rounded = Number(value);
    this.values[row] = rounded;
    const margin = Math.abs(rounded) * ROUNDING_MARGIN;
    if (rounded - margin < this.min) this.min = rounded - margin;
    if (rounded + margin > this.max) this.max = rounded + margin;
  }

  private widen(): WideIntegers {
    const { values } = this;
    const wide = new WideIntegers(values.length);
    for (let row = 0; row < values.length; row++) wide.setNumber(row, values[row]);
    this.epoch.pool.allocated += 2 * wide.bytes;
    return wide;
  }
}

/** Booleans, as 0 and 1. */
export class BooleanVector extends Block {
  values: Uint8Array;
  nulls: Uint8Array = NO_NULLS;

  constructor(epoch: Epoch, capacity: number) {
    super(epoch);
    this.values = capacity === 0 ? NO_BYTES : new Uint8Array(capacity);
    epoch.pool.allocated += capacity === 0 ? 0 : OVERHEAD + capacity * 2;
  }

  get bytes(): number {
    return OVERHEAD + this.values.byteLength + nullBytes(this.nulls);
  }

  get isResident(): boolean {
    return this.values !== NO_BYTES || this.ref === null;
  }

  unload(): void {
    this.values = NO_BYTES;
    this.nulls = unloadedNulls(this.nulls);
  }

  override load(): this {
    this.usedAt = activity.clock;
    return super.load();
  }

  valueAt(row: number): number {
    const { values } = this;
    if (row >= values.length) return readEvicted(this, row) ? 1 : 0;
    this.usedAt = activity.clock;
    return values[row];
  }

  isNullAt(row: number): boolean {
    const { nulls } = this;
    return row < nulls.length ? nulls[row] !== 0 : readEvicted(this, row) === null;
  }

  get(row: number): boolean | null {
    if (row >= this.values.length) return readEvicted(this, row) as boolean | null;
    this.usedAt = activity.clock;
    return this.nulls[row] === 0 ? this.values[row] === 1 : null;
  }

  set(row: number, value: boolean | null): void {
    if (value === null) this.nulls = withNull(this.nulls, this.values.length, row);
    else if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
    this.values[row] = value ? 1 : 0;
  }

  copy(epoch: Epoch, capacity: number): BooleanVector {
    this.load();
    const copy = new BooleanVector(epoch, capacity);
    copy.values.set(head(this.values, capacity));
    copy.nulls = copyNulls(this.nulls, capacity);
    return copy;
  }
}
