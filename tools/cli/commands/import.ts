// `bowler import`: loads a CSV file into a table of a database file, or copies a whole SQLite database or dump into it.
// The first bytes of the data tell which it is.
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { descriptorChunks, openBytes, type ByteSource } from '../../csv/bytes.js';
import { hasSqliteHeader, isSqliteFile, startsLikeDump } from '../../sqlite/detect.js';
import type { Invocation } from '../arguments.js';
import { UsageError } from '../errors.js';
import { csvOptionsOf, importInto } from '../import-csv.js';
import { checkReadable } from '../script.js';
import { withSession } from '../with-session.js';

const CSV_NAME = /\.[ct]sv(\.gz)?$/i;
const SQLITE_NAME = /\.(sqlite3?|s?db|db3|s3db|sql)$/i;

export async function importCommand(call: Invocation): Promise<void> {
  const [path, data] = call.operands;
  if (CSV_NAME.test(path)) throw new UsageError(`The database comes first: bowler import FILE ${path}`);
  if (isSqliteFile(path)) {
    throw new UsageError(`${path} is a SQLite database. Bowler's own file comes first: bowler import NEW.db ${path}`);
  }
  if (data !== '-') checkReadable(data);
  const source = readIfPipe(data);

  if (!CSV_NAME.test(data) || isSqliteFile(data)) {
    const bytes = openIfReadable(source);
    const [start] = bytes?.chunks() ?? [];
    if (bytes && (hasSqliteHeader(start) || startsLikeDump(start) || SQLITE_NAME.test(data))) {
      return (await import('../import-sqlite.js')).importSqlite(call, bytes, isSqliteFile(data));
    }
  }

  if (call.has('reader')) throw new UsageError(`--reader is for SQLite databases, and ${data} is not one.`);
  const options = { ...csvOptionsOf(call), table: call.value('table') };
  if (data === '-' && !options.table) throw new UsageError('Importing standard input needs --table NAME.');
  if (source !== data) options.table ??= basename(data).replace(/\.\w+$/, '');
  await withSession({ path }, [], (session) => importInto(session, source, options));
}

/** Damaged gzip data gives nothing here. The CSV reader then meets the same error, and explains it. */
function openIfReadable(source: string | Buffer): ByteSource | undefined {
  try {
    return openBytes(source);
  } catch {
    return undefined;
  }
}

/** A pipe can be read only once, so its bytes are kept if they must be looked at. A file is left to be streamed. */
function readIfPipe(data: string): string | Buffer {
  if (data === '-') return Buffer.concat([...descriptorChunks(0)]);
  return CSV_NAME.test(data) || statSync(data).isFile() ? data : readFileSync(data);
}
