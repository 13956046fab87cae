// Reads the primitive items of a version 1 file (counts, texts, values, row sets and arrays of numbers) out of its
// frames, checking each.

import { damaged, readValue, suits } from '../../storage/byte-stream.js';
import { readText } from '../../storage/text-bytes.js';
import type { Representation, Value } from '../../types/types.js';
import { NUMBER_ARRAYS, NumberForm, TEXT_PIECE, TextForm } from './format.js';
import type { FrameReader } from './frames.js';

const NO_ROWS: readonly number[] = [];

export interface Bounds {
  readonly min: number;
  readonly max: number;
}

/** A checksum only shows that bytes are as written, so the decoder trusts none of them. */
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

  double(): number {
    return this.frames.view.getFloat64(this.take(8, 1), true);
  }

  text(): string {
    const length = this.count();
    if (length <= TEXT_PIECE) return length === 0 ? '' : this.piece(length);
    const pieces: string[] = [];
    for (let from = 0; from < length; from += TEXT_PIECE) pieces.push(this.piece(Math.min(TEXT_PIECE, length - from)));
    return pieces.join('');
  }

  value(kind: Representation): Value {
    return readValue(this, kind);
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
        ? form !== NumberForm.Doubles && suits(bounds.min, 'int') && suits(bounds.max, 'int')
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

  private piece(length: number): string {
    const form = this.byte();
    if (form > TextForm.Utf16) damaged('a text is of no known form');
    const size = form === TextForm.Utf16 ? 2 * length : length;
    const start = this.take(size, 1);
    return readText(this.bytes, start, start + size, form === TextForm.Utf16);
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
