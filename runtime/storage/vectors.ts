// Column vectors: the values of one column in one segment, in typed arrays, with a class for each representation.
// Numeric vectors also keep their minimum and maximum, as a zone map. Generated code reads the fields directly. The
// classes repeat a few lines rather than share a base class, which keeps every property access in them monomorphic.

import type { Exact, Representation } from '../types/types.js';
import type { Dictionary } from './dictionary.js';
import { SEGMENT_ROWS } from './layout.js';

/** Shared by all vectors that have nothing of the kind, and never written. */
export const NO_NULLS = new Uint8Array(SEGMENT_ROWS);
export const NO_CODES = new Uint16Array(SEGMENT_ROWS);
export const NO_STRINGS = new Array<string | undefined>(SEGMENT_ROWS).fill(undefined);
const NO_OFFSETS = new Int32Array(SEGMENT_ROWS + 1);

function copyNulls(nulls: Uint8Array, capacity: number): Uint8Array {
  if (nulls === NO_NULLS) return nulls;
  const copy = new Uint8Array(capacity);
  copy.set(nulls);
  return copy;
}

function withNull(nulls: Uint8Array, capacity: number, row: number): Uint8Array {
  const own = nulls === NO_NULLS ? new Uint8Array(capacity) : nulls;
  own[row] = 1;
  return own;
}

export class IntVector {
  readonly epoch: number;
  readonly values: Int32Array;
  nulls: Uint8Array = NO_NULLS;
  /** Bounds of every value that was ever stored here, by which a scan skips the segment. */
  min = 0x7fffffff;
  max = -0x80000000;

  constructor(epoch: number, capacity: number) {
    this.epoch = epoch;
    this.values = new Int32Array(capacity);
  }

  get(row: number): number | null {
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

  copy(epoch: number, capacity: number): IntVector {
    const copy = new IntVector(epoch, capacity);
    copy.values.set(this.values);
    copy.nulls = copyNulls(this.nulls, capacity);
    copy.min = this.min;
    copy.max = this.max;
    return copy;
  }
}

/** Floats and exact numbers. One beyond 2^53 is NaN in `values`, and stands in `wide`. */
export class FloatVector {
  readonly epoch: number;
  readonly values: Float64Array;
  nulls: Uint8Array = NO_NULLS;
  wide: Map<number, bigint> | null = null;
  min = Infinity;
  max = -Infinity;

  constructor(epoch: number, capacity: number) {
    this.epoch = epoch;
    this.values = new Float64Array(capacity);
  }

  get(row: number): Exact | null {
    if (this.nulls[row] !== 0) return null;
    const value = this.values[row];
    return value === value ? value : this.wideAt(row);
  }

  wideAt(row: number): bigint {
    return this.wide!.get(row)!;
  }

  set(row: number, value: Exact | null): void {
    if (typeof value === 'number') {
      if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
      this.values[row] = value;
      if (value < this.min) this.min = value;
      if (value > this.max) this.max = value;
    } else this.setRare(row, value);
  }

  private setRare(row: number, value: bigint | null): void {
    if (value === null) {
      this.nulls = withNull(this.nulls, this.values.length, row);
      return;
    }
    if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
    this.values[row] = NaN;
    this.wide ??= new Map();
    this.wide.set(row, value);
    this.min = -Infinity;
    this.max = Infinity;
  }

  copy(epoch: number, capacity: number): FloatVector {
    const copy = new FloatVector(epoch, capacity);
    copy.values.set(this.values);
    copy.nulls = copyNulls(this.nulls, capacity);
    copy.wide = this.wide && new Map(this.wide);
    copy.min = this.min;
    copy.max = this.max;
    return copy;
  }
}

export class BooleanVector {
  readonly epoch: number;
  readonly values: Uint8Array;
  nulls: Uint8Array = NO_NULLS;

  constructor(epoch: number, capacity: number) {
    this.epoch = epoch;
    this.values = new Uint8Array(capacity);
  }

  get(row: number): boolean | null {
    return this.nulls[row] === 0 ? this.values[row] === 1 : null;
  }

  set(row: number, value: boolean | null): void {
    if (value === null) this.nulls = withNull(this.nulls, this.values.length, row);
    else if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
    this.values[row] = value ? 1 : 0;
  }

  copy(epoch: number, capacity: number): BooleanVector {
    const copy = new BooleanVector(epoch, capacity);
    copy.values.set(this.values);
    copy.nulls = copyNulls(this.nulls, capacity);
    return copy;
  }
}

/** Below this average length, strings are cheaper to keep than to slice out of a packed text. */
export const PACKED_LENGTH = 13;
const LARGEST_PACK = 1 << 24;

/**
 * A row's string is a word of the column's dictionary if it has a code, else a loose string, else its stretch of
 * the packed text. Packing spares the garbage collector an object for every row.
 */
export class StringVector {
  readonly epoch: number;
  readonly capacity: number;
  nulls: Uint8Array = NO_NULLS;
  codes: Uint16Array = NO_CODES;
  words: readonly string[] = [''];
  loose = NO_STRINGS;
  text = '';
  offsets: Int32Array = NO_OFFSETS;

  constructor(epoch: number, capacity: number) {
    this.epoch = epoch;
    this.capacity = capacity;
  }

  /** The string of a row that isn't NULL. */
  at(row: number): string {
    const code = this.codes[row];
    if (code !== 0) return this.words[code];
    return this.loose[row] ?? this.text.substring(this.offsets[row], this.offsets[row + 1]);
  }

  /** Whether that string is this one. Most of a packed text's differ in length, and are then not sliced out. */
  holds(row: number, value: string): boolean {
    const isPacked = this.codes[row] === 0 && this.loose[row] === undefined;
    return (!isPacked || this.offsets[row + 1] - this.offsets[row] === value.length) && this.at(row) === value;
  }

  get(row: number): string | null {
    return this.nulls[row] === 0 ? this.at(row) : null;
  }

  set(row: number, value: string | null, dictionary: Dictionary): void {
    if (value === null) this.nulls = withNull(this.nulls, this.capacity, row);
    else if (this.nulls !== NO_NULLS) this.nulls[row] = 0;
    const code = value === null ? 0 : dictionary.encode(value);
    if (code !== 0) {
      if (this.codes === NO_CODES) this.codes = new Uint16Array(this.capacity);
      this.words = dictionary.words;
    }
    if (this.codes !== NO_CODES) this.codes[row] = code;
    if (code === 0 && value !== null) {
      if (this.loose === NO_STRINGS) this.loose = NO_STRINGS.slice(0, this.capacity);
      this.loose[row] = value;
    } else if (this.loose !== NO_STRINGS) this.loose[row] = undefined;
  }

  /** Moves the loose strings of the first `length` rows into the packed text, where that pays. */
  pack(length: number): void {
    if (this.loose === NO_STRINGS) return;
    const parts: string[] = [];
    const offsets = new Int32Array(this.capacity + 1);
    let size = 0;
    for (let row = 0; row < length; row++) {
      if (this.codes[row] === 0 && this.nulls[row] === 0) {
        const part = this.at(row);
        parts.push(part);
        size += part.length;
        if (size > LARGEST_PACK) return;
      }
      offsets[row + 1] = size;
    }
    if (size < parts.length * PACKED_LENGTH) return;
    this.text = parts.join('');
    this.offsets = offsets.fill(size, length + 1);
    this.loose = NO_STRINGS;
  }

  copy(epoch: number, capacity: number): StringVector {
    const copy = new StringVector(epoch, capacity);
    copy.nulls = copyNulls(this.nulls, capacity);
    if (this.codes !== NO_CODES) {
      copy.codes = new Uint16Array(capacity);
      copy.codes.set(this.codes);
    }
    if (this.loose !== NO_STRINGS) copy.loose = this.loose.concat(NO_STRINGS.slice(this.capacity, capacity));
    copy.words = this.words;
    copy.text = this.text;
    copy.offsets = this.offsets;
    if (this.offsets.length <= capacity) {
      copy.offsets = new Int32Array(capacity + 1).fill(this.text.length);
      copy.offsets.set(this.offsets);
    }
    return copy;
  }
}

export type Vector = IntVector | FloatVector | BooleanVector | StringVector;

export function newVector(representation: Representation, epoch: number, capacity: number): Vector {
  switch (representation) {
    case 'int':
      return new IntVector(epoch, capacity);
    case 'float':
    case 'exact':
      return new FloatVector(epoch, capacity);
    case 'boolean':
      return new BooleanVector(epoch, capacity);
    case 'string':
      return new StringVector(epoch, capacity);
  }
}
