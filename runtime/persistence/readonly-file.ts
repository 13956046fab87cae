// Opens a database for reading only. The connection sees the database as of its opening, even while another process
// writes the file and reuses its space. There are three ways to keep that promise:
//
//   1. A small file is read whole, and closed.
//   2. For a larger one, the reader leaves a read mark with its root, and the writer keeps the blocks of that root.
//   3. Where no mark can be left, a file that fits the cache is read whole. From a larger one blocks are read on demand,
//      and a block that has been reused fails its checksum, which is reported as a snapshot that is too old.

import { BlockPool } from '../storage/block.js';
import { ByteWriter, Damage, type ByteReader } from '../storage/byte-stream.js';
import type { CacheSize } from '../storage/cache-size.js';
import { fail, SqlError, SqlState } from '../types/errors.js';
import type { Contents } from './contents.js';
import type { DatabaseFile, FileReport, OpenedFile } from './database-file.js';
import { attempt, readFailure } from './failures.js';
import { FilePager, type PagerSettings } from './file-pager.js';
import type { ClosableSource, FileHandle, FileSystem, ReadMark, Source } from './file-system.js';
import { VERSION, writeRef } from './format.js';
import { readHeader, type Root } from './header.js';
import { opening, recover, reportingFailures } from './recover.js';
import { sourceOf } from './memory-source.js';
import { readVersion1 } from './version-1/recover.js';
import { readLog } from './write-ahead-log.js';

export interface ReaderSettings extends PagerSettings {
  /** A file up to this size is always read whole. */
  readonly maxReadWhole: number;
}

/** How often a reader starts again because a checkpoint came between its reads. */
const TRIES = 50;
const MAX_ARRAY_BYTES = 2 ** 30;

/** A root with the commits after it, and where to read its blocks. */
interface Snapshot {
  readonly root: Root;
  readonly records: readonly ByteReader[];
  readonly source: ClosableSource;
}

export function openForReading(
  fs: FileSystem,
  path: string,
  handle: FileHandle,
  cacheSize: CacheSize,
  settings: ReaderSettings,
): OpenedFile {
  const subject = `The file ${path}`;
  const file = reportingFailures(handle);
  let mark: ReadMark | undefined;
  let pager: FilePager | undefined;
  try {
    return opening(subject, () => {
      const size = file.size();
      if (readHeader(file, subject) === 1) {
        pager = new FilePager(fs, path, sourceOf(new Uint8Array(0)), cacheSize, settings);
        const contents = readVersion1(file, new BlockPool(cacheSize, pager, true));
        attempt(() => file.close());
        return opened(contents, pager, { version: 1, fileBytes: size, liveBytes: size, logBytes: 0, checkpoints: 0 });
      }
      const isSmall = size <= settings.maxReadWhole;
      let snapshot = isSmall ? takeSnapshot(file, subject, 'whole', 3) : null;
      if (snapshot === null) {
        attempt(() => {
          mark = fs.leaveReadMark(path);
        });
        const fits = size <= MAX_ARRAY_BYTES && !cacheSize.isExceededBy(size);
        if (!mark && fits) snapshot = takeSnapshot(file, subject, 'whole', 3);
        snapshot ??= takeSnapshot(file, subject, 'log', TRIES);
      }
      if (snapshot === null) fail(SqlState.CANNOT_OPEN_DATABASE, `${subject} changes too fast to be read`);
      const { root, records, source } = snapshot;
      // A mark without a note would keep the writer from reusing any space.
      if (!attempt(() => mark?.write(noteOf(root)))) mark?.release();
      pager = new FilePager(fs, path, source, cacheSize, settings);
      if (source === file) pager.explainFailure = (cause) => explainFailure(file, subject, root, cause);
      const contents = recover(source, root, records, new BlockPool(cacheSize, pager, true));
      if (source !== file) attempt(() => file.close());
      const logBytes = records.at(-1)?.end ?? 0;
      const report = { version: VERSION, fileBytes: size, liveBytes: root.directory.total, logBytes, checkpoints: 0 };
      return opened(contents, pager, report, mark);
    });
  } catch (error) {
    // Without a mark, the writer may have reused even the blocks that opening reads.
    const cause = error instanceof SqlError && error.cause instanceof Damage ? error.cause : null;
    const failure = pager && cause ? pager.explainFailure(cause) : error;
    attempt(() => mark?.release());
    pager?.removeUser();
    attempt(() => file.close());
    throw failure;
  }
}

/** Reads the root and then its log, or the whole file. That counts only if the root is still the same afterwards. */
function takeSnapshot(file: ClosableSource, subject: string, what: 'whole' | 'log', tries: number): Snapshot | null {
  let hasSeenDamage = false;
  for (let left = tries; left > 0; left--) {
    const root = rootOf(file, subject);
    let source = file;
    if (what === 'whole') {
      const bytes = new Uint8Array(file.size());
      source = sourceOf(bytes.subarray(0, file.read(bytes, 0)));
    }
    try {
      const records = readLog(source, root);
      if (rootOf(file, subject).sequence === root.sequence) return { root, records, source };
    } catch (error) {
      // A frame that was read while it was being written looks damaged if the next one is whole.
      if (!(error instanceof Damage) || (hasSeenDamage && rootOf(file, subject).sequence === root.sequence))
        throw error;
      hasSeenDamage = true;
    }
  }
  return null;
}

function rootOf(file: Source, subject: string): Root {
  const header = readHeader(file, subject);
  return header === 1
    ? fail(SqlState.CANNOT_OPEN_DATABASE, `${subject} was replaced while it was opened`)
    : header.root;
}

function noteOf(root: Root): Uint8Array {
  const out = new ByteWriter();
  writeRef(out, root.directory);
  return out.written;
}

function explainFailure(file: Source, subject: string, root: Root, cause: unknown): Error {
  let hasMovedOn = false;
  attempt(() => {
    hasMovedOn = cause instanceof Damage && rootOf(file, subject).sequence !== root.sequence;
  });
  if (!hasMovedOn) return readFailure(subject, cause);
  return new SqlError(
    SqlState.SNAPSHOT_TOO_OLD,
    `${subject} has changed since it was opened for reading, and no longer has that version. Open it again`,
    { cause },
  );
}

function opened(contents: Contents, pager: FilePager, report: FileReport, mark?: ReadMark): OpenedFile {
  let isClosed = false;
  const refuseWrite = (): never => fail(SqlState.READ_ONLY, `The database ${pager.path} is open for reading only`);
  const file: DatabaseFile = {
    commit(store) {
      if (store.log.length > 0) refuseWrite();
    },
    recordCounters() {},
    syncNextCommit() {},
    checkpoint: refuseWrite,
    shrinkAfterCommit() {},
    report: () => report,
    close() {
      if (isClosed) return;
      isClosed = true;
      contents.store.release();
      pager.leaveFile();
      attempt(() => mark?.release());
    },
  };
  return { store: contents.store, counters: contents.counters, file, pager };
}
