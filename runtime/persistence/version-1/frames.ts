// Reads the frames of a version 1 file. A commit is one or more frames, each a header and up to 1 MB of payload. The
// payloads' checksums are chained, so a frame counts only after exactly the frames that it was written after.

import { viewOf } from '../../storage/byte-stream.js';
import { checksum } from '../checksum.js';
import type { Source } from '../file-system.js';
import { FRAME_HEADER_BYTES, getOffset, MAX_PAYLOAD_BYTES } from './format.js';

const LENGTH_AT = 4;
const CHAIN_AT = 8;
const SALT_AT = 12;
const SYNCED_AT = 16;
const LAST = 0x80000000;
const READ_AHEAD = 1 << 16;

/** A place between frames. */
export interface Mark {
  readonly position: number;
  /** The checksum of all payloads before it. */
  readonly chain: number;
}

const padded = (length: number): number => (length + 7) & ~7;

/** Reads frames in turn, through a window on the source. */
export class FrameReader {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Where in `bytes` the current frame's payload is. It starts at a multiple of 8. */
  start = 0;
  end = 0;
  /** Whether the current frame ends its commit. */
  last = false;
  /** Of the next frame. */
  position = 0;
  chain = 0;
  private readonly source: Source;
  private readonly size: number;
  private readonly salt: number;
  private windowStart = 0;
  private windowEnd = 0;

  constructor(source: Source, size: number, salt: number) {
    this.source = source;
    this.size = size;
    this.salt = salt;
    this.bytes = new Uint8Array(Math.min(size, FRAME_HEADER_BYTES + MAX_PAYLOAD_BYTES));
    this.view = viewOf(this.bytes);
  }

  mark(): Mark {
    return { position: this.position, chain: this.chain };
  }

  /** Goes to a mark, and forgets what it has read ahead. */
  seek(mark: Mark): void {
    this.position = mark.position;
    this.chain = mark.chain;
    this.windowEnd = this.windowStart;
  }

  /** Moves to the next frame, unless that is missing or fails a checksum. */
  next(): boolean {
    let at = this.headerAt(this.position);
    if (at < 0) return false;
    const word = this.view.getUint32(at + LENGTH_AT, true);
    const chain = this.view.getInt32(at + CHAIN_AT, true);
    const length = word & ~LAST;
    if (length > MAX_PAYLOAD_BYTES) return false;
    const size = FRAME_HEADER_BYTES + padded(length);
    at = this.fetch(this.position, size);
    if (at < 0 || checksum(this.bytes, at + FRAME_HEADER_BYTES, at + size, this.chain) !== chain) return false;
    this.start = at + FRAME_HEADER_BYTES;
    this.end = this.start + length;
    this.last = word >= LAST;
    this.chain = chain;
    this.position += size;
    return true;
  }

  /** Whether some later frame was written when the bytes at `position` were already on disk. */
  wasSynced(position: number): boolean {
    for (let later = position; later + FRAME_HEADER_BYTES <= this.size; later += 8) {
      const at = this.headerAt(later);
      if (at >= 0 && getOffset(this.view, at + SYNCED_AT) > position) return true;
    }
    return false;
  }

  /** Where in `bytes` a valid frame header for that position is, or -1. */
  private headerAt(position: number): number {
    const at = this.fetch(position, FRAME_HEADER_BYTES);
    if (at < 0 || this.view.getInt32(at + SALT_AT, true) !== this.salt) return -1;
    const expected = checksum(this.bytes, at + LENGTH_AT, at + FRAME_HEADER_BYTES, position >>> 0);
    return this.view.getInt32(at, true) === expected ? at : -1;
  }

  /** Where in `bytes` that stretch of the source is, or -1 if the source ends before it does. */
  private fetch(position: number, length: number): number {
    if (position + length > this.size) return -1;
    if (position < this.windowStart || position + length > this.windowEnd) {
      const wanted = Math.min(Math.max(length, READ_AHEAD), this.size - position);
      this.windowStart = position;
      this.windowEnd = position + this.source.read(this.bytes.subarray(0, wanted), position);
      if (position + length > this.windowEnd) return -1;
    }
    return position - this.windowStart;
  }
}
