// Encodes the per-row arrays of a vector: its NULL flags as a bitmap, and then its numbers or dictionary codes at a fixed
// width. Integers are stored as offsets from a base (frame of reference), in as few bytes as their range allows. A fixed
// width means that one row's value can be found, and read from the file, without the rest.

import type { BlockRef } from '../../storage/block.js';
import { damaged, viewOf, type ByteReader, type ByteWriter } from '../../storage/byte-stream.js';
import { SEGMENT_ROWS } from '../../storage/layout.js';
import { NO_NULLS } from '../../storage/null-flags.js';
import { WideIntegers } from '../../storage/number-vectors.js';

/** How the values are stored. Up to `Doubles`, a form's number is the bytes that it takes for a row. */
export const CellForm = { Constant: 0, Bytes: 1, Shorts: 2, Words: 4, Doubles: 8, Longs: 9, LongPairs: 10 } as const;

/** Typed arrays have the byte order of the machine, which is taken to be little-endian. */
const ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Int32Array, 8: Float64Array };

/** What the segment's group says about a vector's block. */
export interface CellLayout {
  /** The rows that the vector has room for. */
  readonly capacity: number;
  /** The rows that are stored. Any after them are zero, and not NULL. */
  readonly count: number;
  readonly form: number;
  readonly base: number;
  readonly hasNulls: boolean;
}

export interface VectorRef extends BlockRef, CellLayout {
  /** The checksum of the block up to the end of each of its slices, if it has several and no children. */
  readonly slices: readonly number[];
}

type Cells = Int32Array | Float64Array | Uint16Array | Uint8Array;

const NUMBERS = new Float64Array(SEGMENT_ROWS);

const bitmapBytes = ({ hasNulls, count }: Pick<CellLayout, 'hasNulls' | 'count'>): number =>
  hasNulls ? ((count + 63) >> 6) << 3 : 0;

/** Writes a vector's arrays at the start of a block. With `hasBase` false, only a constant vector has a base. */
export function writeCells(
  out: ByteWriter,
  capacity: number,
  values: Cells,
  nulls: Uint8Array,
  { wide = null, hasBase = true }: { wide?: WideIntegers | null; hasBase?: boolean } = {},
): CellLayout {
  NUMBERS.set(values);
  let count = capacity;
  while (count > 0 && Object.is(NUMBERS[count - 1], 0) && nulls[count - 1] === 0) count--;
  const hasNulls = nulls !== NO_NULLS && nulls.includes(1);
  if (hasNulls) writeBitmap(out, nulls, count);
  if (wide !== null) return { capacity, count, form: writeLongs(out, wide, nulls, count), base: 0, hasNulls };
  const { form, base } = narrow(nulls, count, hasBase);
  if (form !== CellForm.Constant) {
    const start = out.take(count * form);
    new ARRAYS[form](out.bytes.buffer, start, count).set(NUMBERS.subarray(0, count));
  }
  return { capacity, count, form, base, hasNulls };
}

/** Writes a bit for each of `count` flags, which is set where the flag is 1, and pads it to a multiple of 8 bytes. */
export function writeBitmap(out: ByteWriter, flags: Uint8Array, count: number): void {
  const size = bitmapBytes({ hasNulls: true, count });
  const start = out.take(size);
  const { bytes } = out;
  bytes.fill(0, start, start + size);
  for (let row = 0; row < count; row++) bytes[start + (row >> 3)] |= (flags[row] & 1) << (row & 7);
}

export function readBitmap(input: ByteReader, count: number, capacity: number): Uint8Array {
  const start = input.take(bitmapBytes({ hasNulls: true, count }));
  const { bytes } = input;
  const flags = new Uint8Array(capacity);
  for (let row = 0; row < count; row++) flags[row] = (bytes[start + (row >> 3)] >> (row & 7)) & 1;
  return flags;
}

/** Chooses the form for the first `count` of `NUMBERS`, and turns them into offsets. A NULL's becomes 0. */
function narrow(nulls: Uint8Array, count: number, hasBase: boolean): { form: 0 | 1 | 2 | 4 | 8; base: number } {
  let min = Infinity;
  let max = -Infinity;
  let areWhole = true;
  for (let row = 0; row < count && areWhole; row++) {
    if (nulls[row] !== 0) continue;
    const value = NUMBERS[row];
    if (value < min) min = value;
    if (value > max) max = value;
    areWhole = value === Math.floor(value) && (value !== 0 || 1 / value > 0);
  }
  if (min > max) return { form: CellForm.Constant, base: 0 };
  areWhole &&= Number.isSafeInteger(min) && Number.isSafeInteger(max);
  if (areWhole && min === max) return { form: CellForm.Constant, base: min };
  const form = areWhole ? formFor(hasBase ? max - min : max) : CellForm.Doubles;
  const base = baseFor(form, min, max);
  if (base !== 0 || nulls !== NO_NULLS) {
    for (let row = 0; row < count; row++) NUMBERS[row] = nulls[row] === 0 ? NUMBERS[row] - base : 0;
  }
  return { form, base };
}

function formFor(range: number): 1 | 2 | 4 | 8 {
  if (range < 1 << 8) return CellForm.Bytes;
  if (range < 1 << 16) return CellForm.Shorts;
  return range < 2 ** 32 ? CellForm.Words : CellForm.Doubles;
}

/** A base of 0, where the values fit without one, saves a pass over them on reading. */
function baseFor(form: number, min: number, max: number): number {
  if (form === CellForm.Doubles) return 0;
  if (form === CellForm.Words) return (min | 0) === min && (max | 0) === max ? 0 : Math.ceil(min + (max - min) / 2);
  return min >= 0 && max < 1 << (8 * form) ? 0 : min;
}

function writeLongs(out: ByteWriter, { longs, upper }: WideIntegers, nulls: Uint8Array, count: number): number {
  for (const part of upper === null ? [longs] : [longs, upper]) {
    const start = out.length;
    out.raw(new Uint8Array(part.buffer, 0, 8 * count));
    for (let row = 0; row < count; row++) if (nulls[row] !== 0) out.bytes.fill(0, start + 8 * row, start + 8 * row + 8);
  }
  return upper === null ? CellForm.Longs : CellForm.LongPairs;
}

export function readNulls(input: ByteReader, layout: CellLayout): Uint8Array {
  return layout.hasNulls ? readBitmap(input, layout.count, layout.capacity) : NO_NULLS;
}

/** Fills a new array with the stored values. The reader's bytes must start at a multiple of 8 in their buffer. */
export function readValues<Values extends Cells>(
  input: ByteReader,
  { count, form, base }: CellLayout,
  values: Values,
): Values {
  if (form === CellForm.Constant) return values.fill(base, 0, count) as Values;
  const Stored = ARRAYS[form as 1] ?? damaged('a vector is of no known form');
  const { buffer, byteOffset } = input.bytes;
  values.set(new Stored(buffer as ArrayBuffer, byteOffset + input.take(count * form), count));
  if (base === 0) return values;
  if (values instanceof Int32Array) addToIntegers(values, count, base);
  else addToFloats(values as Float64Array, count, base);
  return values;
}

// One function for each kind of array keeps both loops monomorphic.

function addToIntegers(values: Int32Array, count: number, base: number): void {
  for (let row = 0; row < count; row++) values[row] = (values[row] + (base | 0)) | 0;
}

function addToFloats(values: Float64Array, count: number, base: number): void {
  for (let row = 0; row < count; row++) values[row] += base;
}

/** Reads 64-bit integers, and fills `values` with the nearest double of each. */
export function readLongs(
  input: ByteReader,
  { capacity, count, form }: CellLayout,
  values: Float64Array,
): WideIntegers {
  const wide = new WideIntegers(capacity);
  if (form === CellForm.LongPairs) wide.upper = new BigInt64Array(capacity);
  for (const part of wide.upper === null ? [wide.longs] : [wide.longs, wide.upper]) {
    const start = input.take(8 * count);
    new Uint8Array(part.buffer).set(input.bytes.subarray(start, start + 8 * count));
  }
  const { words, upper } = wide;
  for (let row = 0; row < count; row++) {
    const isLong = upper === null || upper[row] === 0n;
    values[row] = isLong ? words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0) : Number(wide.get(row));
  }
  return wide;
}

/** Returns the slice of a block that has the byte at `offset`, with its checksum verified. */
export type SliceReader = (ref: VectorRef, offset: number) => Uint8Array;

/** Reads one row's number, code or NULL from the file. */
export function peekCell(
  ref: VectorRef,
  row: number,
  sliceAt: SliceReader,
  sliceBytes: number,
): number | bigint | null {
  const { count, form, base } = ref;
  if (row >= count) return 0;
  if (ref.hasNulls && (sliceAt(ref, 0)[row >> 3] >> (row & 7)) & 1) return null;
  if (form === CellForm.Constant) return base;
  const width = Math.min(form, 8);
  const offset = bitmapBytes(ref) + row * width;
  const slice = sliceAt(ref, offset);
  const at = offset % sliceBytes;
  switch (form) {
    case CellForm.Bytes:
      return base + slice[at];
    case CellForm.Shorts:
      return base + (slice[at] | (slice[at + 1] << 8));
    case CellForm.Words:
      return base + (slice[at] | (slice[at + 1] << 8) | (slice[at + 2] << 16) | (slice[at + 3] << 24));
    case CellForm.Doubles:
      return viewOf(slice).getFloat64(at, true);
  }
  let value = viewOf(slice).getBigInt64(at, true);
  const upperOffset = offset + 8 * count;
  if (form === CellForm.LongPairs) {
    value += viewOf(sliceAt(ref, upperOffset)).getBigInt64(upperOffset % sliceBytes, true) << 64n;
  }
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
