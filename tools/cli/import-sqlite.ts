// `bowler import` for a SQLite database or the text of its `.dump`. It opens the source and the target, shows the
// progress, and prints the warnings. The work itself is in tools/sqlite/.
import { existsSync, rmSync } from 'node:fs';
import type { ByteSource } from '../csv/bytes.js';
import { decode } from '../csv/decode.js';
import { hasSqliteHeader, startsLikeDump } from '../sqlite/detect.js';
import { SqliteImportError } from '../sqlite/error.js';
import { SqliteImport, type ImportSummary } from '../sqlite/index.js';
import { loadReader, READER_NAMES } from '../sqlite/source/readers.js';
import { Source } from '../sqlite/source/source.js';
import { choice, type Invocation } from './arguments.js';
import { Failure, UsageError } from './errors.js';
import { counted, printable, stderr, warn } from './output.js';
import { Progress } from './progress.js';
import { encodingOf } from './script.js';
import { withSession } from './with-session.js';

/** `isFile` is false for bytes that came through a pipe or were unpacked. */
export async function importSqlite(call: Invocation, bytes: ByteSource, isFile: boolean): Promise<void> {
  const [path, data] = call.operands;
  const name = data === '-' ? 'standard input' : data;
  const stray = call.options.find(([option]) => option !== 'reader' && option !== 'encoding');
  if (stray) throw new UsageError(`--${stray[0]} is for CSV files. A SQLite database is imported whole.`);

  const progress = new Progress();
  let source: Source | undefined;
  try {
    source = await openSource(call, name, bytes, isFile);
    const job = new SqliteImport(source, (fraction) => progress.update(fraction * bytes.size, bytes.size));
    const { tables, rows, views, warnings } = await copyInto(path, job);
    progress.clear();
    for (const warning of warnings) warn(printable(warning));
    const objects = counted(tables, 'table') + (views > 0 ? ` and ${counted(views, 'view')}` : '');
    stderr.line(printable(`Imported ${objects}, with ${counted(rows, 'row')}, from ${name}.`));
  } catch (error) {
    throw error instanceof SqliteImportError ? new Failure(error.message) : error;
  } finally {
    progress.clear();
    source?.close();
  }
}

async function openSource(call: Invocation, name: string, bytes: ByteSource, isFile: boolean): Promise<Source> {
  const wanted = call.value('reader');
  const readerName = wanted === undefined ? undefined : choice('--reader', wanted, READER_NAMES);
  const [start] = bytes.chunks();
  if (!start) throw new Failure(`${name} is empty.`);
  if (hasSqliteHeader(start)) {
    if (!isFile)
      throw new UsageError('A SQLite database must be a plain file. Only a dump may be piped or compressed.');
    return Source.ofFile(await loadReader(readerName), name);
  }
  if (!startsLikeDump(start) && !/\.sql$/i.test(name)) {
    throw new Failure(
      `${name} is not a SQLite database or dump, or else it is encrypted. ` +
        'Export an encrypted one with the program that has its key.',
    );
  }
  const texts = decode(bytes.chunks(), {
    encoding: encodingOf(call),
    remedy: 'import the database file itself, or name the encoding, as in --encoding windows-1251',
    warn: (line, message) => warn(`${name}, line ${line}: ${message}`),
    fail(line, message) {
      throw new Failure(`${name}, line ${line}: ${message}`);
    },
  });
  return Source.ofDump(await loadReader(readerName), texts, name);
}

/** Copies into the database at `path`. If that fails, a file that was created for it is removed. */
async function copyInto(path: string, job: SqliteImport): Promise<ImportSummary> {
  const isNew = !existsSync(path);
  let summary: ImportSummary | undefined;
  let hasOpened = false;
  try {
    await withSession({ path }, [], ({ db }) => {
      hasOpened = true;
      summary = job.copyInto(db);
    });
  } catch (error) {
    if (isNew && hasOpened && !summary) rmSync(path, { force: true });
    throw error;
  }
  return summary!;
}
