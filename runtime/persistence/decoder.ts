// Reads the file format's primitive items (counts, texts, values, row sets and arrays of numbers) out of frames,
// checking each. It is the inverse of encoder.ts, and recovery reads every commit through it.

import type { Representation, Value } from '../types/types.js';
import { damaged } from './failures.js';
import { NUMBER_ARRAYS, NumberForm, Tag, TEXT_PIECE, TextForm } from './format.js';
import type { FrameReader } from './frames.js';

/** Below this length, `fromCharCode` beats the call of a `TextDecoder`. */
const SHORT_TEXT = 24;
/** Few enough to be the arguments of one call. */
const UNITS_PER_CALL = 8192;
const NO_ROWS: readonly number[] = [];

let utf8: InstanceType<typeof TextDecoder> | undefined;

export interface Bounds {
  readonly min: number;
  readonly max: number;
}

/** Reads what an `Encoder` wrote. A checksum only shows that bytes are as written, so it trusts none of them. */
export class Decoder {
  private readonly frames: FrameReader;
  private readonly bytes: Uint8Array;
  private at = 0;
  private end = 0;

  constructor(frames: FrameReader) {
    this.frames = frames;
    this.bytes = frames.bytes;
  }

  beginCommit(): void {
    this.nextFrame();
  }

  endCommit(): void {
    if (this.at !== this.end || !this.frames.last) damaged('a commit goes on past its end');
  }

  byte(): number {
    return this.bytes[this.take(1, 1)];
  }

  count(max = Number.MAX_SAFE_INTEGER): number {
    let value = 0;
    for (let scale = 1, byte = 128; byte > 127; scale *= 128) {
      byte = this.byte();
      value += (byte & 127) * scale;
      if (!(value <= max)) damaged('a number is out of range');
    }
    // Arithmetic has made it a double, which V8 would box wherever it is stored.
    return value <= 0x7fffffff ? value | 0 : value;
  }

  text(): string {
    const length = this.count();
    if (length <= TEXT_PIECE) return length === 0 ? '' : this.piece(length);
    const pieces: string[] = [];
    for (let from = 0; from < length; from += TEXT_PIECE) pieces.push(this.piece(Math.min(TEXT_PIECE, length - from)));
    return pieces.join('');
  }

  value(kind: Representation): Value {
    const value = this.anyValue();
    if (value !== null && !fits(value, kind)) damaged('a value is of the wrong kind for its column');
    return value;
  }

  rowSet(blockRows: number): readonly number[] {
    const count = this.count(blockRows);
    if (count === 0) return NO_ROWS;
    const rows: number[] = [];
    const start = count === blockRows ? -1 : this.take((blockRows + 7) >> 3, 1);
    for (let row = 0; row < blockRows; row++) {
      if (start < 0 || this.bytes[start + (row >> 3)] & (1 << (row & 7))) rows.push(row);
    }
    if (rows.length !== count) damaged('a set of rows is not of its stated size');
    return rows;
  }

  /** Fills the start of `target` with `count` numbers. */
  numbers(target: Float64Array | Int32Array, count: number): Bounds {
    if (count === 0) return { min: Infinity, max: -Infinity };
    const form = this.byte();
    const base = form === NumberForm.Doubles ? 0 : this.value('float');
    if (typeof base !== 'number') damaged('a run of numbers has no base');
    const bounds = this.run(form, base, target, count);
    const isValid =
      target instanceof Int32Array
        ? form !== NumberForm.Doubles && fits(bounds.min, 'int') && fits(bounds.max, 'int')
        : Number.isFinite(bounds.min) && Number.isFinite(bounds.max);
    if (!isValid) damaged('a number is out of range');
    return bounds;
  }

  private run(form: number, base: number, target: Float64Array | Int32Array, count: number): Bounds {
    switch (form) {
      case NumberForm.Constant:
        target.fill(base, 0, count);
        return { min: base, max: base };
      case NumberForm.Ascending:
        for (let at = 0; at < count; at++) target[at] = base + at;
        return { min: base, max: base + count - 1 };
      case NumberForm.Bytes:
      case NumberForm.Shorts:
      case NumberForm.Words:
      case NumberForm.Doubles: {
        const start = this.take(count * form, form);
        target.set(new NUMBER_ARRAYS[form](this.bytes.buffer as ArrayBuffer, start, count));
        return target instanceof Int32Array ? rebaseIntegers(target, count, base) : rebaseFloats(target, count, base);
      }
      default:
        return damaged('a run of numbers is of no known form');
    }
  }

  private anyValue(): Value {
    switch (this.byte()) {
      case Tag.Null:
        return null;
      case Tag.False:
        return false;
      case Tag.True:
        return true;
      case Tag.Positive:
        return this.count();
      case Tag.Negative:
        return 0 - this.count();
      case Tag.Double:
        return this.frames.view.getFloat64(this.take(8, 1), true) + 0;
      case Tag.Big:
        return BigInt(this.text());
      case Tag.Text:
        return this.text();
      default:
        return damaged('a value is of no known kind');
    }
  }

  private piece(length: number): string {
    const form = this.byte();
    if (form > TextForm.Utf16) damaged('a text is of no known form');
    const size = form === TextForm.Utf16 ? 2 * length : length;
    const start = this.take(size, 1);
    // The copy is aligned, as a typed array of code units must be.
    if (form === TextForm.Utf16) return fromUnits(new Uint16Array(this.bytes.slice(start, start + size).buffer));
    const units = this.bytes.subarray(start, start + size);
    if (form === TextForm.Latin1 || length < SHORT_TEXT) return fromUnits(units);
    utf8 ??= new TextDecoder();
    const text = utf8.decode(units);
    return text.length === length ? text : damaged('a text is not of its stated length');
  }

  /** Skips to a multiple of `alignment`, then `size` bytes, and returns where those start. */
  private take(size: number, alignment: number): number {
    if (this.at === this.end) {
      if (this.frames.last) damaged('a commit ends too early');
      this.nextFrame();
    }
    const start = (this.at + alignment - 1) & -alignment;
    this.at = start + size;
    if (this.at > this.end) damaged('an item goes on past its frame');
    return start;
  }

  private nextFrame(): void {
    const { frames } = this;
    if (!frames.next()) damaged(`the frame at byte ${frames.position} has a wrong checksum`);
    this.at = frames.start;
    this.end = frames.end;
  }
}

// One function for each kind of array keeps both loops monomorphic.

function rebaseIntegers(values: Int32Array, count: number, base: number): Bounds {
  let least = values[0] >>> 0;
  let greatest = least;
  for (let at = 0; at < count; at++) {
    const offset = values[at] >>> 0;
    values[at] = (values[at] + (base | 0)) | 0;
    if (offset < least) least = offset;
    if (offset > greatest) greatest = offset;
  }
  return { min: base + least, max: base + greatest };
}

function rebaseFloats(values: Float64Array, count: number, base: number): Bounds {
  let min = Infinity;
  let max = -Infinity;
  for (let at = 0; at < count; at++) {
    const value = values[at] + base;
    values[at] = value;
    if (value < min) min = value;
    if (value > max) max = value;
    else if (value !== value) damaged('a number is not a number');
  }
  return { min, max };
}

/** Unlike a `TextDecoder`, it keeps lone surrogates and byte order marks. */
function fromUnits(units: Uint8Array | Uint16Array): string {
  if (units.length <= UNITS_PER_CALL) return Reflect.apply(String.fromCharCode, null, units) as string;
  const parts: string[] = [];
  for (let at = 0; at < units.length; at += UNITS_PER_CALL)
    parts.push(fromUnits(units.subarray(at, at + UNITS_PER_CALL)));
  return parts.join('');
}

function fits(value: NonNullable<Value>, kind: Representation): boolean {
  switch (typeof value) {
    case 'number':
      return kind === 'int' ? (value | 0) === value : (kind === 'float' || kind === 'exact') && Number.isFinite(value);
    case 'bigint':
      return kind === 'exact' && !Number.isSafeInteger(Number(value));
    default:
      return kind === typeof value;
  }
}
