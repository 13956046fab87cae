// Whole copies of a database: to and from an array of bytes, and to a new file. A copy is a cleanly closed file whose
// blocks lie side by side.

import { BlockPool, type Block } from '../storage/block.js';
import type { CacheSize } from '../storage/cache-size.js';
import { requireRoom } from '../storage/memory-budget.js';
import { fail, SqlError, SqlState } from '../types/errors.js';
import { readBlock, type BlockSink } from './blocks/codec.js';
import type { Contents } from './contents.js';
import { copyContents } from './copy-contents.js';
import { attempt, writeFailure } from './failures.js';
import type { FileSystem, Lock, Source } from './file-system.js';
import { HEADER_BYTES, roundUp } from './format.js';
import { encodeHeader, NO_LOG, readHeader, type Root } from './header.js';
import { opening, recover } from './recover.js';
import { sourceOf } from './memory-source.js';
import { readVersion1 } from './version-1/recover.js';
import { readLog } from './write-ahead-log.js';

const BUFFER_BYTES = 1 << 18;

/** Receives the bytes of a copy. It must not keep the array. */
type Output = (bytes: Uint8Array, position: number) => void;

/** Writes the blocks of a copy from `start` on, and returns its root. The salt is fixed, so equal contents give equal bytes. */
export function writeBlocks(contents: Contents, start: number, output: Output): Root {
  const buffer = new Uint8Array(BUFFER_BYTES);
  let bufferPosition = start;
  let buffered = 0;
  const flush = (): void => {
    if (buffered > 0) output(buffer.subarray(0, buffered), bufferPosition);
    bufferPosition += buffered;
    buffered = 0;
  };
  const sink: BlockSink = {
    put(bytes) {
      if (buffered + bytes.length > BUFFER_BYTES) flush();
      const position = bufferPosition + buffered;
      if (bytes.length > BUFFER_BYTES) {
        output(bytes, position);
        bufferPosition += bytes.length;
      } else {
        buffer.set(bytes, buffered);
        buffered += bytes.length;
      }
      return position;
    },
  };
  const directory = copyContents(sink, contents);
  const unpadded = bufferPosition + buffered;
  sink.put(new Uint8Array(roundUp(unpadded) - unpadded), 0);
  flush();
  return { sequence: 1, salt: 1, directory, end: bufferPosition, log: NO_LOG };
}

function writeCopy(contents: Contents, output: Output): number {
  const root = writeBlocks(contents, HEADER_BYTES, output);
  output(encodeHeader(root), 0);
  return root.end;
}

/** Returns the bytes of a file with these contents. */
export function serialize(contents: Contents): Uint8Array {
  const parts: [Uint8Array, number][] = [];
  try {
    const bytes = new Uint8Array(writeCopy(contents, (part, position) => parts.push([part.slice(), position])));
    for (const [part, position] of parts) bytes.set(part, position);
    return bytes;
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new SqlError(
      SqlState.SIZE_LIMIT_EXCEEDED,
      'The database is too large for one array of bytes: back it up to a file',
      { cause },
    );
  }
}

/** Returns the contents of a file's bytes as an in-memory database. It neither keeps nor changes the bytes. */
export function deserialize(bytes: Uint8Array, cacheSize: CacheSize): Contents {
  const subject = 'The array of bytes';
  const source = sourceOf(bytes);
  const pool = new BlockPool(cacheSize);
  const contents = opening(subject, () => {
    const header = readHeader(source, subject);
    if (header === 1) return readVersion1(source, pool);
    return recover(source, header.root, readLog(source, header.root), pool, ({ store }) => {
      for (const table of store.tables.filter((table) => table !== null)) {
        readWhole(source, table);
        // Code that is generated for a database without a file expects every segment to be in the table's list.
        for (let number = 0; number < table.segmentCount; number++) table.segment(number);
      }
    });
  });
  requireRoom(pool, contents.store.heldBlocks());
  return { store: contents.store, counters: contents.counters };
}

/** Reads a block and all below it, and makes them unsaved. */
function readWhole(source: Source, block: Block): void {
  if (!block.isResident) readBlock(source, block);
  block.ref = null;
  for (const child of block.children()) readWhole(source, child);
}

/** Where a new file is written before it gets its name. Only the holder of the file's lock may touch it. */
export const draftPathOf = (path: string): string => `${path}.bowler-draft`;

/**
 * Puts a new database at `path` in one step. If that fails, what was there stays. The caller has the lock. The file
 * is no more readable than the file `origin`.
 */
export function replaceFile(fs: FileSystem, path: string, contents: Contents, origin?: string): void {
  const draft = draftPathOf(path);
  try {
    const file = fs.create(draft, path, origin);
    try {
      writeCopy(contents, (bytes, position) => file.write(bytes, position));
      file.sync();
    } finally {
      attempt(() => file.close());
    }
    fs.rename(draft, path);
  } catch (error) {
    attempt(() => fs.remove(draft));
    throw error;
  }
  fs.syncName(path);
}

export function takeLock(fs: FileSystem, path: string): Lock {
  return (
    fs.lock(path) ??
    fail(SqlState.DATABASE_LOCKED, `The database ${path} is already open for writing, in this process or another`)
  );
}

/** Puts a database with these contents at `path`, in one step, unless one is open for writing there. */
export function writeBackup(fs: FileSystem, path: string, contents: Contents, origin?: string): void {
  try {
    const real = fs.resolve(path);
    const lock = takeLock(fs, real);
    try {
      replaceFile(fs, real, contents, origin);
    } finally {
      attempt(() => lock.release());
    }
  } catch (error) {
    throw writeFailure(path, error);
  }
}
