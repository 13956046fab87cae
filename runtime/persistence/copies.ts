// Whole copies of a database in the file format, for `db.serialize()`, `new Database(bytes)` and `db.backup()`.

import { SqlError, SqlState } from '../types/errors.js';
import { replaceFile, writeCheckpoint } from './checkpoint.js';
import type { Contents } from './contents.js';
import { attempt, writeFailure } from './failures.js';
import type { FileSystem, Source } from './file-system.js';
import { takeLock } from './open.js';
import { recover } from './recover.js';

/** Not random, so that an unchanged database gives the same bytes. */
const SERIALIZED_SALT = 0xb0417e5a;

/** The bytes of a cleanly closed file with these contents. */
export function serialize(contents: Contents): Uint8Array {
  const parts: [Uint8Array, number][] = [];
  try {
    const { size } = writeCheckpoint(contents, SERIALIZED_SALT, (part, position) =>
      parts.push([part.slice(), position]),
    );
    const bytes = new Uint8Array(size);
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

/** The contents of a file's bytes, which it neither keeps nor changes. */
export function deserialize(bytes: Uint8Array): Contents {
  const source: Source = {
    size: () => bytes.length,
    read(target, position) {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
  };
  const { store, counters } = recover(source, 'The array of bytes');
  return { store, counters };
}

/** Puts a database with these contents at `path`, in one step, unless one is open for writing there. */
export function writeBackup(fs: FileSystem, path: string, contents: Contents): void {
  try {
    const real = fs.resolve(path);
    const lock = takeLock(fs, real);
    try {
      replaceFile(fs, real, contents);
      fs.syncName(real);
    } finally {
      attempt(() => lock.release());
    }
  } catch (error) {
    throw writeFailure(path, error);
  }
}
