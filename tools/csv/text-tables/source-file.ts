// A text table's file as the driver's steps see it, what the catalog remembers of it, and helpers for its bytes.
import { SqlError, SqlState, type FileHandle, type FileSystem, type TextTable } from '../../../engine/node.js';
import { builtin } from '../../../runtime/persistence/node-modules.js';
import type { ByteSource } from '../bytes.js';
import type { FileSettings } from '../file.js';
import { parseOptions, splitOption, type OptionFormatter } from '../options.js';
import type { Form } from './form.js';
import type { Versions } from './versions.js';

/** A committed change that waits in a draft, which is a file beside the source. */
export interface PendingChange {
  /** Whether the draft has the bytes to append, or the whole new file. */
  readonly kind: 'append' | 'replace';
  readonly draft: string;
  /** The version and size of the file that the change was made for. */
  readonly version: string;
  readonly size: number;
  /** The digest of that file or, for an append, of its tail. Unlike the version, it survives a power cut or a copy. */
  readonly digest: string;
}

/** The catalog stores this as JSON, so a field that is added must be optional. */
export interface FileState {
  readonly form: Form;
  /** Names the next commit's draft. It is chosen ahead, so that a draft whose commit never happened can be found. */
  readonly nextDraft: string;
  readonly pending?: PendingChange;
}

export interface SourceFile extends TextTable<FileState> {
  /** The source as SQL gave it, for messages. `path` is the file that it leads to. */
  readonly name: string;
  readonly files: FileSystem;
  readonly versions: Versions;
  readonly warn: ((message: string) => void) | undefined;
  readonly onProgress: ((bytes: number, size: number) => void) | undefined;
}

const CHUNK_BYTES = 64 * 1024;
const TAIL_BYTES = 4096;

export const newDraftName = (): string => Math.random().toString(36).slice(2, 12);
export const draftPath = (path: string, draft: string): string => `${path}.bowler-draft-${draft}`;

const asSourceOption: OptionFormatter = (flag, value) => `the option '${flag}=${value}' after the source's name`;

/** Returns the settings that the options of SET TABLE … SOURCE give. */
export function settingsOf({ name, options }: SourceFile): FileSettings {
  try {
    const given = parseOptions(options.map(splitOption));
    if (given.types) throw new RangeError("A text table's types are those of its columns");
    return { ...given, name, formatOption: asSourceOption };
  } catch (error) {
    throw error instanceof RangeError ? new SqlError(SqlState.INVALID_TEXT_TABLE_USE, error.message) : error;
  }
}

/** Calls `use` with an open file, or with `null` if there is none, and closes it. */
export function withFile<Result>(handle: FileHandle | null, use: (handle: FileHandle | null) => Result): Result {
  try {
    return use(handle);
  } finally {
    handle?.close();
  }
}

export function bytesAt(handle: FileHandle, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, handle.read(bytes, position));
}

export function* chunksOf(handle: FileHandle, start = 0, end = handle.size()): Generator<Buffer> {
  for (let at = start; at < end; at += CHUNK_BYTES) yield bytesAt(handle, at, Math.min(CHUNK_BYTES, end - at));
}

/** Returns the last bytes before `end`. */
export function tailOf(handle: FileHandle, end: number): Buffer {
  const length = Math.min(end, TAIL_BYTES);
  return bytesAt(handle, end - length, length);
}

/** Returns a file's bytes for the CSV reader. Each pass opens the file, and closes it when it ends or is abandoned. */
export function byteSource({ files, path }: SourceFile, size: number): ByteSource {
  return {
    size,
    *chunks() {
      const handle = files.open(path, false);
      if (!handle) throw new Error('it has been removed');
      try {
        yield* chunksOf(handle, 0, size);
      } finally {
        handle.close();
      }
    },
  };
}

export function digestOf(chunks: Iterable<Buffer>): string {
  // It is loaded on demand, because importing it would slow every run of the command.
  const hash = (builtin('node:crypto') as typeof import('node:crypto')).createHash('sha256');
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest('base64');
}
