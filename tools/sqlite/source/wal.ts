// Reads SQLite's write-ahead log, the `-wal` file. It is a header and then frames, each of which is one page, with a checksum
// that runs through all of them. SQLite ends the log at the first bad frame and says nothing, so the import looks for commits
// beyond that frame, whichever reader it uses. image.ts also applies the log, for sql.js.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { SqliteImportError } from '../error.js';

/** The log's first word. Its lowest bit is set if the checksums read words as big-endian. */
const MAGIC = 0x377f0682;
const HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;

interface Frame {
  readonly pageNumber: number;
  /** The size of the database in pages, if this frame ends a transaction. Otherwise 0. */
  readonly pagesAfterCommit: number;
  /** Whether the running checksum is right, up to and including this frame. */
  readonly isIntact: boolean;
  /** Whether it has the header's salt. A frame with another salt is left over from before a checkpoint. */
  readonly isCurrent: boolean;
  /** The next frame overwrites these bytes. */
  readonly page: Buffer;
}

export const sizeOf = (path: string) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

/** Returns text that changes whenever the file is written. */
export function versionOf(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return `${stats?.size} ${stats?.mtimeNs}`;
}

/** Throws if the database at `path` has a log with commits that SQLite would skip. */
export function checkLog(path: string): void {
  const before = versionOf(`${path}-wal`);
  try {
    lastCommit(path);
  } catch (error) {
    // A log that is being written may look damaged. A reader that takes SQLite's locks sees it whole.
    if (versionOf(`${path}-wal`) === before) throw error;
  }
}

/** Returns the bytes of the database at `path`, given as `file`, with the log's committed pages copied over them. */
export function applyLog(path: string, file: Buffer): Buffer {
  const commit = lastCommit(path);
  if (!commit) return file;
  const image = Buffer.alloc(commit.databaseBytes);
  file.copy(image);
  let remaining = commit.frames;
  for (const { pageNumber, page } of framesOf(path)) {
    if (remaining-- === 0) break;
    if (pageNumber * page.length <= image.length) page.copy(image, (pageNumber - 1) * page.length);
  }
  return image;
}

/**
 * Finds the last commit before any bad frame. A crash may tear the final transaction, which was then never committed. But if
 * the commit of a later one follows the bad frame, committed work is lost.
 */
function lastCommit(path: string): { frames: number; databaseBytes: number } | undefined {
  let commit;
  let frames = 0;
  let hasEnded = false;
  let skippedCommits = 0;
  for (const { pagesAfterCommit, isIntact, isCurrent, page } of framesOf(path)) {
    frames++;
    hasEnded ||= !isIntact || !isCurrent;
    if (pagesAfterCommit === 0 || !isCurrent) continue;
    if (hasEnded) skippedCommits++;
    else commit = { frames, databaseBytes: pagesAfterCommit * page.length };
  }
  if (skippedCommits > 1) {
    throw new SqliteImportError(
      `${path}-wal is damaged, so its last ${skippedCommits} commits cannot be read. To import the database without them, ` +
        `keep a copy of both files, and run: sqlite3 ${path} "PRAGMA wal_checkpoint(TRUNCATE)"`,
    );
  }
  return commit;
}

function* framesOf(path: string): Generator<Frame> {
  if (sizeOf(`${path}-wal`) <= HEADER_BYTES) return;
  const descriptor = openSync(`${path}-wal`, 'r');
  try {
    const header = Buffer.alloc(HEADER_BYTES);
    readSync(descriptor, header);
    const magic = header.readUInt32BE(0);
    const checksum = new RunningChecksum(magic === MAGIC);
    checksum.add(header.subarray(0, 24));
    if ((magic & ~1) !== MAGIC || !checksum.isStoredIn(header, 24)) {
      throw new SqliteImportError(
        `${path}-wal is damaged, so the commits in it cannot be read. To import the database without them, move it away.`,
      );
    }

    const frame = Buffer.alloc(FRAME_HEADER_BYTES + header.readUInt32BE(8));
    const page = frame.subarray(FRAME_HEADER_BYTES);
    while (readSync(descriptor, frame) === frame.length) {
      checksum.add(frame.subarray(0, 8));
      checksum.add(page);
      yield {
        pageNumber: frame.readUInt32BE(0),
        pagesAfterCommit: frame.readUInt32BE(4),
        isIntact: checksum.isStoredIn(frame, 16),
        isCurrent: frame.readBigUInt64BE(8) === header.readBigUInt64BE(16),
        page,
      };
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The pair of 32-bit sums that SQLite carries through its log. */
class RunningChecksum {
  private first = 0;
  private second = 0;

  constructor(private readonly isLittleEndian: boolean) {}

  add(bytes: Buffer): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = 0; at < bytes.length; at += 8) {
      this.first = (this.first + view.getInt32(at, this.isLittleEndian) + this.second) | 0;
      this.second = (this.second + view.getInt32(at + 4, this.isLittleEndian) + this.first) | 0;
    }
  }

  isStoredIn(bytes: Buffer, at: number): boolean {
    return bytes.readInt32BE(at) === this.first && bytes.readInt32BE(at + 4) === this.second;
  }
}
