// The driver through which the engine reads and writes the files of text tables. It confines SQL to one directory, and
// leaves the work to read.ts, prepare.ts and finish.ts. engine/commands/text-tables/hooks.ts says when each step runs.
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { SqlError, SqlState, type FileSystem, type TextFileDriver, type TextTable } from '../../../engine/node.js';
import { systemReason } from '../bytes.js';
import { CsvError } from '../error.js';
import { finish } from './finish.js';
import { prepare } from './prepare.js';
import { read } from './read.js';
import type { TextTableOptions } from './register-options.js';
import { draftPath, type FileState, type SourceFile } from './source-file.js';
import type { Versions } from './versions.js';

export function createDriver(
  files: FileSystem,
  versions: Versions,
  { directory, warn, onProgress }: TextTableOptions,
): TextFileDriver<FileState> {
  const root = files.resolve(resolve(directory));

  /** Follows links anew each time, since any of them may have changed. */
  function confine(name: string): string {
    if (name === '' || /\0|\.bowler-/.test(name)) refuse(`${JSON.stringify(name)} cannot be the name of a source`);
    const path = files.resolve(resolve(root, name));
    const inside = relative(root, path);
    if (inside === '' || inside.split(sep)[0] === '..' || isAbsolute(inside))
      refuse(`${name} is outside the directory of the text tables`);
    return path;
  }

  function sourceOf(table: TextTable<FileState>): SourceFile {
    return { ...table, name: table.path, path: confine(table.path), files, versions, warn, onProgress };
  }

  return {
    resolve: (name) => reading(name, () => confine(name)),
    versionOf: (name) => versions.of(resolve(root, name)),
    read(table) {
      const reader = reading(table.path, () => read(sourceOf(table)));
      return {
        ...reader,
        *rows() {
          try {
            yield* reader.rows();
          } catch (error) {
            throw asReadError(table.path, error);
          }
        },
      };
    },
    prepare(table, changes) {
      try {
        return writing(table.path, () => prepare(sourceOf(table), changes));
      } catch (error) {
        this.discard(table);
        throw error;
      }
    },
    finish: (table, isRetry) => writing(table.path, () => finish(sourceOf(table), isRetry)),
    discard({ path, state }) {
      try {
        files.remove(draftPath(confine(path), state!.pending?.draft ?? state!.nextDraft));
      } catch {
        // A draft that stays does no harm: the next commit replaces it.
      }
    },
  };
}

function refuse(message: string): never {
  throw new SqlError(SqlState.INVALID_TEXT_TABLE_USE, message);
}

const reasonOf = (error: unknown): string => systemReason(error) ?? (error as Error).message;

/** The error has the code for I/O, so that the engine tries again, as it doesn't for a file with a bad row. */
function asReadError(name: string, cause: unknown): unknown {
  if (cause instanceof SqlError) return cause;
  return new SqlError(SqlState.IO_ERROR, `${name} cannot be read: ${reasonOf(cause)}`, { cause });
}

function reading<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw asReadError(name, error);
  }
}

function writing<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof SqlError && !(cause instanceof CsvError)) throw cause;
    throw new SqlError(SqlState.TEXT_FILE_NOT_WRITTEN, `${name} cannot be written: ${reasonOf(cause)}`, { cause });
  }
}
