// Reads a SQLite file into memory for sql.js, which cannot see the files beside it. So this does what SQLite does when it
// opens a database: it applies the commits in the write-ahead log (`-wal`), and looks for a hot rollback journal.
import { readFileSync } from 'node:fs';
import { fileChunks } from '../../csv/bytes.js';
import { SqliteImportError } from '../error.js';
import { applyLog, sizeOf, versionOf } from './wal.js';

/** The most that Node reads in one piece. */
const MAX_BYTES = 2 ** 31 - 1;
const JOURNAL_MAGIC = 'd9d505f920a163d7';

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
  let image: Buffer | undefined;
  try {
    image = applyLog(path, readFileSync(path));
  } catch (error) {
    if (versionOfFiles() === before) throw error;
  }
  // No lock is held, so a writer could have left the two files out of step.
  if (!image || versionOfFiles() !== before || hasHotJournal(path)) {
    throw new SqliteImportError(
      `${path} changed while it was read. Stop the program that writes to it, and try again.`,
    );
  }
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
