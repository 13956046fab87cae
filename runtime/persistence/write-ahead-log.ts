// The write-ahead log: a fixed stretch of the database's file, with one frame for each commit since the last checkpoint.
// A checkpoint empties it by writing a root with a new salt, which the old frames lack.
//
// A frame is a header and a record (log-record.ts), padded to 8 bytes. The header is six 32-bit words: its own checksum,
// the salt, the frame's offset in the log, how much of the log had been synced when it was written, the record's length,
// and the record's checksum.

import { ByteReader, ByteWriter, damaged, viewOf } from '../storage/byte-stream.js';
import type { BlockFile } from './block-file.js';
import { checksum } from './checksum.js';
import { attempt } from './failures.js';
import type { Source } from './file-system.js';
import type { Root } from './header.js';

const FRAME_HEADER_BYTES = 24;
const SALT_AT = 4;
const OFFSET_AT = 8;
const SYNCED_AT = 12;
const LENGTH_AT = 16;
const CHECKSUM_AT = 20;
/** A buffer that has grown past this is not kept for the next commit. */
const KEPT_BUFFER = 1 << 20;

/** Appends commits to the log of one root. */
export class WriteAheadLog {
  /** The bytes of the frames so far. */
  length = 0;
  /** A write or a sync has failed, so that only a checkpoint can make later commits safe. */
  isBroken = false;
  private readonly file: BlockFile;
  private readonly root: Root;
  private out = new ByteWriter();
  private synced = 0;

  constructor(file: BlockFile, root: Root) {
    this.file = file;
    this.root = root;
  }

  /** Makes the next frame out of the record that `write` makes, and returns whether the log has room for it. */
  prepare(write: (out: ByteWriter) => void): boolean {
    const { out } = this;
    out.length = FRAME_HEADER_BYTES;
    write(out);
    if (this.length + out.length + 8 <= this.root.log.length) return true;
    if (out.bytes.length > KEPT_BUFFER) this.out = new ByteWriter();
    return false;
  }

  /**
   * Writes the prepared frame, and then calls `confirm`. If any step fails, it takes the frame out again and throws.
   * Without `syncs` the commit survives the process, but not a power cut.
   */
  append(syncs: boolean, confirm: () => void): void {
    const { out, root, length: offset } = this;
    const { length } = out;
    out.align();
    const { bytes, view } = out;
    view.setInt32(SALT_AT, root.salt, true);
    view.setInt32(OFFSET_AT, offset, true);
    view.setInt32(SYNCED_AT, this.synced, true);
    view.setInt32(LENGTH_AT, length - FRAME_HEADER_BYTES, true);
    view.setInt32(CHECKSUM_AT, checksum(bytes, FRAME_HEADER_BYTES, length, root.salt), true);
    view.setInt32(0, checksum(bytes, SALT_AT, FRAME_HEADER_BYTES, 0), true);
    try {
      this.file.write(out.written, root.log.position + offset);
      if (syncs) this.file.sync();
      confirm();
    } catch (error) {
      this.isBroken = true;
      attempt(() => {
        this.file.write(new Uint8Array(FRAME_HEADER_BYTES), root.log.position + offset);
        this.file.handle.sync();
      });
      throw error;
    }
    this.length += out.length;
    if (syncs) this.synced = this.length;
  }
}

/** Returns the record of each whole frame. The first frame that isn't whole ends the log, as a crash would leave it. */
export function readLog(source: Source, { log, salt, end: fileEnd }: Root): ByteReader[] {
  const size = source.size();
  if (size < fileEnd) damaged(`it is cut short, to ${size} of ${fileEnd} bytes`);
  const bytes = new Uint8Array(log.length);
  if (log.length > 0) source.read(bytes, log.position);
  const view = viewOf(bytes);
  const hasHeaderAt = (at: number): boolean =>
    at + FRAME_HEADER_BYTES <= bytes.length &&
    view.getInt32(at + SALT_AT, true) === salt &&
    view.getInt32(at + OFFSET_AT, true) === at &&
    view.getInt32(at, true) === checksum(bytes, at + SALT_AT, at + FRAME_HEADER_BYTES, 0);
  const records: ByteReader[] = [];
  let at = 0;
  while (hasHeaderAt(at)) {
    const start = at + FRAME_HEADER_BYTES;
    const end = start + view.getUint32(at + LENGTH_AT, true);
    if (end > bytes.length || view.getInt32(at + CHECKSUM_AT, true) !== checksum(bytes, start, end, salt)) break;
    records.push(new ByteReader(bytes, start, end));
    at = (end + 7) & ~7;
  }
  // A later frame that says this one was on disk proves that it was damaged since, and not torn by a crash.
  const words = new Int32Array(bytes.buffer, 0, bytes.length >> 2);
  for (let word = words.indexOf(salt, at >> 2); word >= 0; word = words.indexOf(salt, word + 1)) {
    const later = 4 * word - SALT_AT;
    if (later > at && hasHeaderAt(later) && view.getInt32(later + SYNCED_AT, true) > at) {
      damaged(`the frame at byte ${log.position + at}, amid its log, has a wrong checksum`);
    }
  }
  return records;
}
