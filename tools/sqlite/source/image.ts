// Reads a SQLite file into memory for sql.js, which cannot see the files beside it. So this does what SQLite does when it
// opens a database: it applies the commits in the write-ahead log (`-wal`), and looks for a hot rollback journal.
import { readFileSync, statSync } from 'node:fs';
import { fileChunks } from '../../csv/bytes.js';
import { SqliteImportError } from '../error.js';

/** The most that Node reads in one piece. */
const MAX_BYTES = 2 ** 31 - 1;
const JOURNAL_MAGIC = 'd9d505f920a163d7';
/** The log's first word. Its lowest bit is set if the checksums read words as big-endian. */
const WAL_MAGIC = 0x377f0682;
const WAL_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;

/** Returns the database as of its last commit. */
export function readImage(path: string): Buffer {
  const logPath = `${path}-wal`;
  const versionOfFiles = () => [path, logPath].map(versionOf).join();
  const before = versionOfFiles();
  if (hasHotJournal(path)) throw unfinishedTransaction(path);
  if (sizeOf(path) + sizeOf(logPath) > MAX_BYTES) {
    throw new SqliteImportError(
      `${path} is over 2 GiB, which is too large for sql.js. Use Node 22.13 or later, or: npm install better-sqlite3`,
    );
  }
  const file = readFileSync(path);
  const log = sizeOf(logPath) > 0 ? readFileSync(logPath) : undefined;
  // No lock is held, so a writer could have left the two files out of step.
  if (versionOfFiles() !== before || hasHotJournal(path)) {
    throw new SqliteImportError(
      `${path} changed while it was read. Stop the program that writes to it, and try again.`,
    );
  }
  const image = log ? applyLog(file, log, logPath) : file;
  // These two bytes are 2 in WAL mode, in which SQLite would look for the log again.
  return image.fill(1, 18, 20);
}

export function unfinishedTransaction(path: string): SqliteImportError {
  return new SqliteImportError(
    `${path}-journal holds an unfinished transaction. Stop the program that writes to the database, ` +
      `or let SQLite recover it with: sqlite3 ${path} "PRAGMA quick_check"`,
  );
}

export function hasHotJournal(path: string): boolean {
  if (sizeOf(`${path}-journal`) === 0) return false;
  const [start] = fileChunks(`${path}-journal`);
  return start.toString('hex', 0, 8) === JOURNAL_MAGIC;
}

const sizeOf = (path: string) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

function versionOf(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return `${stats?.size} ${stats?.mtimeNs}`;
}

/**
 * Copies the log's committed pages over the file's. The log is a header and then frames, each of which is one page. It
 * ends at the first frame whose salt or running checksum is wrong, and only frames up to the last commit count.
 */
function applyLog(file: Buffer, log: Buffer, logPath: string): Buffer {
  if (log.length <= WAL_HEADER_BYTES) return file;
  const magic = log.readUInt32BE(0);
  const checksum = new RunningChecksum(log, magic === WAL_MAGIC);
  checksum.add(0, 24);
  if ((magic & ~1) !== WAL_MAGIC || !checksum.isStoredAt(24)) throw damagedLog(logPath);

  const pageSize = log.readUInt32BE(8);
  const frameSize = FRAME_HEADER_BYTES + pageSize;
  let committedEnd = 0;
  let pageCount = 0;
  for (let frame = WAL_HEADER_BYTES; frame + frameSize <= log.length; frame += frameSize) {
    if (log.readBigUInt64BE(frame + 8) !== log.readBigUInt64BE(16)) break;
    checksum.add(frame, 8);
    checksum.add(frame + FRAME_HEADER_BYTES, pageSize);
    if (!checksum.isStoredAt(frame + 16)) break;
    const pagesAfterCommit = log.readUInt32BE(frame + 4);
    if (pagesAfterCommit === 0) continue;
    pageCount = pagesAfterCommit;
    committedEnd = frame + frameSize;
  }
  if (pageCount === 0) return file;

  const image = Buffer.alloc(pageCount * pageSize);
  file.copy(image);
  for (let frame = WAL_HEADER_BYTES; frame < committedEnd; frame += frameSize) {
    const page = log.readUInt32BE(frame);
    if (page <= pageCount) log.copy(image, (page - 1) * pageSize, frame + FRAME_HEADER_BYTES, frame + frameSize);
  }
  return image;
}

function damagedLog(logPath: string): SqliteImportError {
  return new SqliteImportError(
    `${logPath} is damaged, so the commits in it cannot be read. To import the database without them, move it away.`,
  );
}

/** The pair of 32-bit sums that SQLite carries through its log. */
class RunningChecksum {
  private readonly view: DataView;
  private first = 0;
  private second = 0;

  constructor(
    log: Buffer,
    private readonly isLittleEndian: boolean,
  ) {
    this.view = new DataView(log.buffer, log.byteOffset, log.length);
  }

  add(start: number, length: number): void {
    for (let at = start; at < start + length; at += 8) {
      this.first = (this.first + this.view.getInt32(at, this.isLittleEndian) + this.second) | 0;
      this.second = (this.second + this.view.getInt32(at + 4, this.isLittleEndian) + this.first) | 0;
    }
  }

  isStoredAt(at: number): boolean {
    return this.view.getInt32(at) === this.first && this.view.getInt32(at + 4) === this.second;
  }
}
