// Writes and reads the primitive items of the file format: counts, doubles, texts and SQL values. Blocks, log records
// and the archived parts of the undo log are all made of these.

import type { Representation, Value } from '../types/types.js';
import { copyBytes, readText, writeLatin1, writeUtf16 } from './text-bytes.js';

/** Bytes that no writer of the format would have left. The caller knows which file, and makes it a `SqlError`. */
export class Damage extends Error {}

export function damaged(problem: string): never {
  throw new Damage(problem);
}

/** The first byte of a value. */
const Tag = { Null: 0, False: 1, True: 2, Positive: 3, Negative: 4, Double: 5, Big: 6, Text: 7 } as const;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Appends items to a growing array of bytes. */
export class ByteWriter {
  bytes: Uint8Array<ArrayBuffer>;
  view: DataView;
  length = 0;

  constructor(capacity = 256) {
    this.bytes = new Uint8Array(capacity);
    this.view = viewOf(this.bytes);
  }

  /** The bytes written so far, valid until the next write. */
  get written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Appends `size` bytes for the caller to fill, and returns their start. It may replace `bytes` and `view`. */
  take(size: number): number {
    const start = this.length;
    this.reserve(size);
    this.length = start + size;
    return start;
  }

  /** Appends zeros up to a multiple of 8, where a typed array of any kind can start. */
  align(): void {
    while (this.length % 8 !== 0) this.byte(0);
  }

  byte(value: number): void {
    const at = this.take(1);
    this.bytes[at] = value;
  }

  raw(source: Uint8Array, from = 0, to = source.length): void {
    const at = this.take(to - from);
    copyBytes(source, from, to, this.bytes, at);
  }

  /** Writes a safe integer that isn't negative, seven bits to a byte (LEB128). */
  count(value: number): void {
    this.reserve(8);
    const { bytes } = this;
    let at = this.length;
    let rest = value;
    for (; rest > 0x7fffffff; rest = Math.floor(rest / 128)) bytes[at++] = (rest % 128) | 128;
    for (; rest > 127; rest >>= 7) bytes[at++] = (rest & 127) | 128;
    bytes[at++] = rest;
    this.length = at;
  }

  int32(value: number): void {
    const at = this.take(4);
    this.view.setInt32(at, value, true);
  }

  double(value: number): void {
    const at = this.take(8);
    this.view.setFloat64(at, value, true);
  }

  /** Writes a count (twice the length, plus one if each code unit takes two bytes), and then the code units. */
  text(text: string): void {
    const start = this.length;
    this.count(text.length * 2);
    const narrow = this.take(text.length);
    if (writeLatin1(this.bytes, narrow, text)) return;
    this.length = start;
    this.count(text.length * 2 + 1);
    const wide = this.take(text.length * 2);
    writeUtf16(this.bytes, wide, text);
  }

  value(value: Value): void {
    if (typeof value === 'number') this.number(value);
    else if (value === null) this.byte(Tag.Null);
    else if (typeof value === 'boolean') this.byte(value ? Tag.True : Tag.False);
    else {
      this.byte(typeof value === 'string' ? Tag.Text : Tag.Big);
      this.text(String(value));
    }
  }

  private number(value: number): void {
    if (Number.isSafeInteger(value)) {
      this.byte(value < 0 ? Tag.Negative : Tag.Positive);
      this.count(Math.abs(value));
    } else {
      this.byte(Tag.Double);
      this.double(value);
    }
  }

  private reserve(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(this.bytes.length * 2, this.length + size + 1024));
    larger.set(this.written);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}

/** Reads what a `ByteWriter` wrote. A checksum only shows that bytes are as written, so it trusts none of them. */
export class ByteReader {
  readonly bytes: Uint8Array;
  at: number;
  end: number;
  private knownView: DataView | null = null;

  constructor(bytes: Uint8Array, from = 0, to = bytes.length) {
    this.bytes = bytes;
    this.at = from;
    this.end = to;
  }

  get view(): DataView {
    this.knownView ??= viewOf(this.bytes);
    return this.knownView;
  }

  /** Skips `size` bytes, and returns their start. */
  take(size: number): number {
    const start = this.at;
    if (!(size <= this.end - start)) damaged('an item goes on past its block');
    this.at = start + size;
    return start;
  }

  align(): void {
    this.take(-this.at & 7);
  }

  byte(): number {
    return this.bytes[this.take(1)];
  }

  count(max = Number.MAX_SAFE_INTEGER): number {
    let byte = this.byte();
    let value = byte & 127;
    for (let scale = 128; byte > 127; scale *= 128) {
      byte = this.byte();
      value += (byte & 127) * scale;
    }
    if (!(value <= max)) damaged('a number is out of range');
    // Arithmetic may have made it a double, which V8 would box wherever it is stored.
    return value <= 0x7fffffff ? value | 0 : value;
  }

  /** Reads the length of a list whose items take at least a byte each. */
  listLength(): number {
    return this.count(this.end - this.at);
  }

  int32(): number {
    return this.view.getInt32(this.take(4), true);
  }

  double(): number {
    return this.view.getFloat64(this.take(8), true);
  }

  text(): string {
    const header = this.count();
    const isWide = header % 2 === 1;
    const size = isWide ? header - 1 : header / 2;
    const start = this.take(size);
    return readText(this.bytes, start, start + size, isWide);
  }

  value(kind?: Representation): Value {
    return readValue(this, kind);
  }
}

/** The items that a value is made of. Both format versions tag values alike, but store their texts differently. */
type ValueParts = Pick<ByteReader, 'byte' | 'count' | 'double' | 'text'>;

/** Reads a value, which must suit a column of that representation if one is given. */
export function readValue(input: ValueParts, kind?: Representation): Value {
  const value = readAnyValue(input);
  if (kind && value !== null && !suits(value, kind)) damaged('a value is of the wrong kind for its column');
  return value;
}

function readAnyValue(input: ValueParts): Value {
  switch (input.byte()) {
    case Tag.Null:
      return null;
    case Tag.False:
      return false;
    case Tag.True:
      return true;
    case Tag.Positive:
      return input.count();
    case Tag.Negative:
      return 0 - input.count();
    case Tag.Double:
      return input.double() + 0;
    case Tag.Big:
      return BigInt(input.text());
    case Tag.Text:
      return input.text();
    default:
      return damaged('a value is of no known kind');
  }
}

/** Whether a value that was read from a file can be stored in a column of that representation. */
export function suits(value: NonNullable<Value>, kind: Representation): boolean {
  switch (typeof value) {
    case 'number':
      return kind === 'int' ? (value | 0) === value : (kind === 'float' || kind === 'exact') && Number.isFinite(value);
    case 'bigint':
      return kind === 'exact' && !Number.isSafeInteger(Number(value));
    default:
      return kind === typeof value;
  }
}
