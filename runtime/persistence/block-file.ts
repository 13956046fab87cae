// A file that blocks are written to: the database's file, or the temporary one. It allocates their space, and gathers
// blocks that lie side by side into one write.

import { readChecked, type BlockSink } from './blocks/codec.js';
import type { FileHandle } from './file-system.js';
import { roundDown, roundUp } from './format.js';
import { FreeSpace, type Marks } from './free-space.js';

const BUFFER_BYTES = 1 << 18;
/** With this many blocks unsynced, the file is synced even amid a transaction, to keep their list short. */
const MAX_UNSYNCED_BLOCKS = 1 << 14;

/** A block that may not be on disk yet. */
interface Unsynced {
  readonly position: number;
  readonly length: number;
  readonly checksum: number;
}

export class BlockFile implements BlockSink {
  readonly handle: FileHandle;
  readonly space: FreeSpace;
  /** What is added to a position in this file to make a block's position. */
  readonly start: number;
  /** How much of the file is known to exist on the disk. */
  size: number;
  bytesWritten = 0;
  /** Called before each write, which it may refuse by throwing. Only the database's own file has it. */
  private readonly guard: (() => void) | undefined;
  private buffer: Uint8Array | null = null;
  private buffered = 0;
  private bufferPosition = 0;
  /** The whole blocks in `buffer`. Like `unsynced`, it is kept only for the database's own file. */
  private readonly unflushed: Unsynced[] = [];
  private unsynced: Unsynced[] = [];
  /** A sync has failed. The system may have dropped the writes that it owed, and no later sync would tell. */
  private mustRewrite = false;
  /** Whether the end of the file has been written since the last sync. */
  private hasGrown = false;

  constructor(handle: FileHandle, start: number, end: number, size: number, guard?: () => void) {
    this.handle = handle;
    this.start = start;
    this.space = new FreeSpace(end);
    this.size = size;
    this.guard = guard;
  }

  /** The space that blocks can take without the file growing. */
  get freeBytes(): number {
    return this.space.holeBytes + Math.max(0, this.size - this.space.end);
  }

  /** The bytes may stay in memory until `flush`. */
  put(bytes: Uint8Array, checksum: number): number {
    const padded = roundUp(bytes.length);
    const position = this.space.allocate(padded);
    if (position !== this.bufferPosition + this.buffered) this.flush();
    if (this.buffered === 0) this.bufferPosition = position;
    this.buffer ??= new Uint8Array(BUFFER_BYTES);
    for (let done = 0; done < padded;) {
      if (this.buffered === BUFFER_BYTES) this.flush();
      const step = Math.min(padded - done, BUFFER_BYTES - this.buffered);
      const part = step >= bytes.length && done === 0 ? bytes : bytes.subarray(done, done + step);
      this.buffer.set(part, this.buffered);
      this.buffer.fill(0, this.buffered + part.length, this.buffered + step);
      this.buffered += step;
      done += step;
    }
    if (this.guard) this.unflushed.push({ position, length: bytes.length, checksum });
    return this.start + position;
  }

  flush(): void {
    const { buffered: length, bufferPosition: position } = this;
    if (length === 0) return;
    this.buffered = 0;
    this.bufferPosition += length;
    this.write(this.buffer!.subarray(0, length), position);
    for (const block of this.unflushed) this.unsynced.push(block);
    this.unflushed.length = 0;
    if (this.unsynced.length >= MAX_UNSYNCED_BLOCKS) this.sync();
  }

  /** Forgets the blocks that a failure has kept from being written. */
  abandonWrites(): void {
    this.buffered = 0;
    this.unflushed.length = 0;
    this.space.end = Math.min(this.space.end, roundDown(this.size));
  }

  write(bytes: Uint8Array, position: number): void {
    this.guard?.();
    this.handle.write(bytes, position);
    this.hasGrown ||= position + bytes.length > this.size;
    this.size = Math.max(this.size, position + bytes.length);
    this.bytesWritten += bytes.length;
  }

  /** Writes zeros, so that the file system allocates that stretch now and a later write there can't lack room. */
  fill(position: number, length: number): void {
    const zeros = new Uint8Array(Math.min(length, BUFFER_BYTES));
    for (let done = 0; done < length; done += zeros.length)
      this.write(zeros.subarray(0, length - done), position + done);
  }

  /** Overwrites all space that is known to be free, and with it the values of deleted rows. */
  eraseFreeSpace(): void {
    this.space.forEachHole((position, length) => this.fill(position, length));
    if (this.size > this.space.end) this.fill(this.space.end, this.size - this.space.end);
  }

  /** Returns once every block that was flushed is on disk. */
  sync(): void {
    if (this.mustRewrite) {
      for (const { position, length, checksum } of this.unsynced) {
        this.write(readChecked(this.handle, position, length, checksum), position);
      }
      // The zeros of `fill` may be lost as well, and the file's size with them.
      const last = new Uint8Array(1);
      if (this.hasGrown && this.handle.read(last, this.size - 1) === 1) this.write(last, this.size - 1);
    }
    this.mustRewrite = true;
    this.handle.sync();
    this.mustRewrite = false;
    this.hasGrown = false;
    if (this.unsynced.length > 0) this.unsynced = [];
  }

  /** Ends a collection. Freed space may be overwritten, after which an unsynced write there could not be verified. */
  sweep(marks: Marks, limit?: number): void {
    if (this.unsynced.length > 0) this.sync();
    // A block that could not be written was marked when its space was allocated.
    marks.clearFrom(roundDown(this.size));
    this.space.sweep(marks, limit);
  }

  truncate(size: number): void {
    this.guard?.();
    this.size = size;
    this.handle.truncate(size);
  }
}
