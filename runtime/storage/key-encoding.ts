// Normalized keys: an encoding of index keys as bytes whose order is the order of the keys. A byte tree can then compare
// keys of any types with one loop. No column's encoding is a prefix of another's, so comparing the bytes of the first
// few columns compares just those columns.
//
// A column is a tag and then its value. In a descending column every byte is inverted.
//
//   number   the 8 bytes of the nearest double, arranged to sort. From 2^53 on, the remainder follows in the same form.
//   string   1 to 3 bytes for each UTF-16 code unit, none of which is 0, and then a 0.

import type { Value } from '../types/types.js';

const KeyTag = { False: 1, True: 2, Number: 3, String: 4, Null: 5 } as const;

/** Code units below these take one byte and two bytes. */
const ONE_BYTE_UNITS = 0x7f;
const TWO_BYTE_UNITS = 0x2000;
/** A tag, and a 128-bit integer as three doubles. */
const MAX_NUMBER_BYTES = 25;

const DOUBLE = new Float64Array(1);
const DOUBLE_BYTES = new Uint8Array(DOUBLE.buffer);

/** Appends encoded columns to a growing array of bytes. */
export class KeyWriter {
  bytes: Uint8Array;
  length = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  column(value: Value, descending: boolean): void {
    const start = this.length;
    this.reserve(typeof value === 'string' ? 3 * value.length + 2 : MAX_NUMBER_BYTES);
    if (typeof value === 'string') this.string(value);
    else if (value === null) this.bytes[this.length++] = KeyTag.Null;
    else if (typeof value === 'boolean') this.bytes[this.length++] = value ? KeyTag.True : KeyTag.False;
    else {
      this.bytes[this.length++] = KeyTag.Number;
      this.number(value);
    }
    if (descending) for (let at = start; at < this.length; at++) this.bytes[at] ^= 0xff;
  }

  reserve(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(2 * this.bytes.length, this.length + size));
    larger.set(this.bytes);
    this.bytes = larger;
  }

  private string(value: string): void {
    const { bytes } = this;
    let at = this.length;
    bytes[at++] = KeyTag.String;
    for (let index = 0; index < value.length; index++) {
      const unit = value.charCodeAt(index);
      if (unit < ONE_BYTE_UNITS) {
        bytes[at++] = unit + 1;
        continue;
      }
      if (unit < TWO_BYTE_UNITS) bytes[at++] = 0x80 | (unit >> 7);
      else {
        bytes[at++] = 0xc0 | (unit >> 14);
        bytes[at++] = 0x80 | ((unit >> 7) & 0x7f);
      }
      bytes[at++] = 0x80 | (unit & 0x7f);
    }
    bytes[at++] = 0;
    this.length = at;
  }

  private number(value: number | bigint): void {
    // Adding 0 turns -0 into 0.
    const nearest = Number(value) + 0;
    DOUBLE[0] = nearest;
    // A double's bits sort as an unsigned integer once all bits of a negative one, or the sign of any other, are flipped.
    const flip = nearest < 0 ? 0xff : 0;
    this.reserve(8);
    const { bytes, length } = this;
    for (let at = 0; at < 8; at++) bytes[length + at] = DOUBLE_BYTES[7 - at] ^ flip;
    if (flip === 0) bytes[length] |= 0x80;
    this.length = length + 8;
    if (!hasRemainder(nearest)) return;
    this.number(typeof value === 'bigint' && Number.isFinite(nearest) ? value - BigInt(nearest) : 0);
  }
}

function hasRemainder(nearest: number): boolean {
  return Math.abs(nearest) >= 2 ** 53;
}

/** Returns where the encoded column that starts at `start` ends. */
export function endOfColumn(bytes: Uint8Array, start: number, descending: boolean): number {
  const flip = descending ? 0xff : 0;
  const tag = bytes[start] ^ flip;
  let at = start + 1;
  if (tag === KeyTag.String) return bytes.indexOf(flip, at) + 1;
  if (tag !== KeyTag.Number) return at;
  do {
    const isNegative = (bytes[at] ^ flip) < 0x80;
    for (let byte = 0; byte < 8; byte++) DOUBLE_BYTES[7 - byte] = bytes[at + byte] ^ flip ^ (isNegative ? 0xff : 0);
    at += 8;
  } while (at < bytes.length && hasRemainder(DOUBLE[0]));
  return at;
}
