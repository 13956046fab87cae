// Recovery: reads the last checkpoint's directory, and replays the commits in the log.

import type { Catalog } from '../catalog/catalog.js';
import type { BlockPool, BlockRef } from '../storage/block.js';
import type { ByteReader } from '../storage/byte-stream.js';
import { SqlError, SqlState } from '../types/errors.js';
import type { Contents } from './contents.js';
import { readDirectory } from './directory.js';
import { readFailure, reading } from './failures.js';
import type { ClosableSource, Source } from './file-system.js';
import type { Root } from './header.js';
import { replayRecord } from './log-record.js';

export interface Recovered extends Contents {
  /** The checkpoint's catalog, before any replay, and its block. */
  readonly savedCatalog: { readonly catalog: Catalog; readonly ref: BlockRef };
}

/** `beforeReplay` sees the checkpoint's contents. The store that it returns is retained. */
export function recover(
  source: Source,
  root: Root,
  records: readonly ByteReader[],
  pool: BlockPool,
  beforeReplay?: (contents: Contents) => void,
): Recovered {
  const { store, counters, catalogRef } = readDirectory(source, root.directory, pool);
  const contents = { store: store.retain(), counters };
  const savedCatalog = { catalog: store.catalog, ref: catalogRef };
  beforeReplay?.(contents);
  for (const record of records) replayRecord(record, contents);
  return { ...contents, savedCatalog };
}

/** Wraps a source so that a failed read is a `ReadError`, and isn't taken for damage. */
export function reportingFailures(source: ClosableSource): ClosableSource {
  return {
    size: () => reading(() => source.size()),
    read: (target, position) => reading(() => source.read(target, position)),
    close: () => source.close(),
  };
}

/** Runs the steps that read a file on opening, and turns their failure into the user's error. */
export function opening<Result>(subject: string, steps: () => Result): Result {
  try {
    return steps();
  } catch (cause) {
    if (cause instanceof SqlError && cause.sqlState === SqlState.IO_ERROR) {
      throw new SqlError(SqlState.CANNOT_OPEN_DATABASE, cause.message, { cause: cause.cause });
    }
    throw readFailure(subject, cause, SqlState.CANNOT_OPEN_DATABASE);
  }
}
