// Writes the file format's primitive items (counts, texts, values, row sets and arrays of numbers) into frames. Commits
// and checkpoints are written through it, and decoder.ts is its inverse.

import type { Value } from '../types/types.js';
import {
  BLOCK_ROWS,
  FRAME_HEADER_BYTES,
  MAX_PAYLOAD_BYTES,
  NUMBER_ARRAYS,
  NumberForm,
  Section,
  Tag,
  TEXT_PIECE,
  TextForm,
} from './format.js';
import type { FrameWriter } from './frames.js';

/** Below this length, a loop beats the call of a `TextEncoder`. */
const SHORT_TEXT = 48;

let utf8: InstanceType<typeof TextEncoder> | undefined;

/** Writes a commit's items into frames. No item straddles two, so a reader can use each where it lies. */
export class Encoder {
  private readonly frames: FrameWriter;
  private readonly bytes: Uint8Array;
  private readonly limit: number;
  private at = FRAME_HEADER_BYTES;
  private gathered: Float64Array | undefined;

  constructor(frames: FrameWriter, payloadBytes = MAX_PAYLOAD_BYTES) {
    this.frames = frames;
    this.bytes = frames.bytes;
    this.limit = FRAME_HEADER_BYTES + payloadBytes;
  }

  /** Room to gather a run of numbers in. */
  get run(): Float64Array {
    this.gathered ??= new Float64Array(BLOCK_ROWS);
    return this.gathered;
  }

  endCommit(): void {
    this.byte(Section.End);
    this.flush(true);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.at++] = value;
  }

  /** A safe integer that isn't negative. */
  count(value: number): void {
    this.reserve(8);
    const { bytes } = this;
    let { at } = this;
    for (; value > 0x7fffffff; value = Math.floor(value / 128)) bytes[at++] = (value % 128) | 128;
    for (; value > 127; value >>= 7) bytes[at++] = (value & 127) | 128;
    bytes[at++] = value;
    this.at = at;
  }

  double(value: number): void {
    this.reserve(8);
    this.frames.view.setFloat64(this.at, value, true);
    this.at += 8;
  }

  text(text: string): void {
    this.count(text.length);
    for (let from = 0; from < text.length; from += TEXT_PIECE) {
      this.piece(text.length <= TEXT_PIECE ? text : text.substring(from, from + TEXT_PIECE));
    }
  }

  value(value: Value): void {
    if (typeof value === 'number') {
      if (Number.isSafeInteger(value)) {
        this.byte(value < 0 ? Tag.Negative : Tag.Positive);
        this.count(Math.abs(value));
      } else {
        this.byte(Tag.Double);
        this.double(value);
      }
    } else if (value === null) this.byte(Tag.Null);
    else if (typeof value === 'boolean') this.byte(value ? Tag.True : Tag.False);
    else {
      this.byte(typeof value === 'string' ? Tag.Text : Tag.Big);
      this.text(String(value));
    }
  }

  /** A set of a block's rows, given in order. */
  rowSet(rows: readonly number[], blockRows: number): void {
    this.count(rows.length);
    if (rows.length === 0 || rows.length === blockRows) return;
    const size = (blockRows + 7) >> 3;
    const start = this.take(size, 1);
    this.bytes.fill(0, start, start + size);
    for (const row of rows) this.bytes[start + (row >> 3)] |= 1 << (row & 7);
  }

  /** The first `count` numbers of `run`, in as few bytes each as their range allows. It changes them. */
  numbers(count: number): void {
    if (count === 0) return;
    const values = this.run;
    let min = values[0];
    let max = min;
    let whole = true;
    let ascending = true;
    for (let at = 0; at < count; at++) {
      const value = values[at];
      if (value < min) min = value;
      if (value > max) max = value;
      if (value !== Math.floor(value)) whole = false;
      if (value !== values[0] + at) ascending = false;
    }
    const narrow = whole && Number.isSafeInteger(min) && Number.isSafeInteger(max) && max - min < 2 ** 32;
    const varyingForm = narrow ? narrowForm(max - min, ascending) : NumberForm.Doubles;
    const form = min === max ? NumberForm.Constant : varyingForm;
    this.byte(form);
    if (form !== NumberForm.Doubles) this.value(min);
    if (form === NumberForm.Constant || form === NumberForm.Ascending) return;
    if (form !== NumberForm.Doubles) for (let at = 0; at < count; at++) values[at] -= min;
    const start = this.take(count * form, form);
    new NUMBER_ARRAYS[form](this.bytes.buffer as ArrayBuffer, start, count).set(values.subarray(0, count));
  }

  private piece(piece: string): void {
    const { length } = piece;
    this.reserve(1 + 2 * length);
    const { bytes } = this;
    const start = this.at + 1;
    let units = 0;
    if (!(length >= SHORT_TEXT && this.putAscii(piece, start))) {
      for (let at = 0; at < length; at++) {
        const unit = piece.charCodeAt(at);
        bytes[start + at] = unit;
        units |= unit;
      }
    }
    if (units > 255) {
      const { view } = this.frames;
      for (let at = 0; at < length; at++) view.setUint16(start + 2 * at, piece.charCodeAt(at), true);
    }
    const oneByteForm = units > 127 ? TextForm.Latin1 : TextForm.Ascii;
    bytes[start - 1] = units > 255 ? TextForm.Utf16 : oneByteForm;
    this.at = start + (units > 255 ? 2 * length : length);
  }

  /** Only ASCII fits into as many bytes of UTF-8 as it has code units. */
  private putAscii(piece: string, start: number): boolean {
    const target = this.bytes.subarray(start, start + piece.length);
    utf8 ??= new TextEncoder();
    return utf8.encodeInto(piece, target).read === piece.length;
  }

  /** Skips zeros up to a multiple of `alignment`, then `size` bytes for the caller to fill, and returns their start. */
  private take(size: number, alignment: number): number {
    this.reserve(size + alignment);
    while (this.at % alignment !== 0) this.bytes[this.at++] = 0;
    const start = this.at;
    this.at += size;
    return start;
  }

  private reserve(size: number): void {
    if (this.at + size > this.limit && this.at > FRAME_HEADER_BYTES) this.flush(false);
  }

  private flush(last: boolean): void {
    this.frames.write(this.at, last);
    this.at = FRAME_HEADER_BYTES;
  }
}

function narrowForm(span: number, ascending: boolean): 1 | 2 | 3 | 4 {
  if (ascending) return NumberForm.Ascending;
  if (span < 1 << 8) return NumberForm.Bytes;
  return span < 1 << 16 ? NumberForm.Shorts : NumberForm.Words;
}
