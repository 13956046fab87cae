// Imports a CSV file and reports the result on standard error, for `bowler import` and `.import`.
import { importFile, type ImportOptions } from '../csv/import.js';
import { asFlag, parseOptions, type CsvOptions } from '../csv/options.js';
import { isSqliteFile } from '../sqlite/detect.js';
import type { Arguments } from './arguments.js';
import { UsageError } from './errors.js';
import { counted, printable, stderr, warn } from './output.js';
import type { SessionContext } from './session-context.js';

/** Converts command-line options to the CSV reader's options. A bad value is a UsageError. */
export function csvOptionsOf({ options }: Arguments): CsvOptions {
  const given = options.filter(([name]) => name !== 'table');
  try {
    return parseOptions(given.map((option) => (option[0] === 'no-header' ? ['header', 'false'] : option)));
  } catch (error) {
    throw error instanceof RangeError ? new UsageError(`${error.message}.`) : error;
  }
}

export function importInto(
  { db, progress, onProgress }: SessionContext,
  source: string | Buffer,
  options: ImportOptions,
): void {
  if (typeof source === 'string' && isSqliteFile(source)) {
    throw new UsageError(`${source} is a SQLite database, not a CSV file. To copy it: bowler import FILE ${source}`);
  }
  try {
    const { table, created, rows, columns } = importFile(db, source, { ...options, onProgress, warn }, asFlag);
    const definition = columns.map(({ name, type }) => `${name} ${type}`).join(', ');
    const target = created ? `the new table ${table} (${definition})` : table;
    stderr.line(printable(`Imported ${counted(rows, 'row')} into ${target}.`));
  } finally {
    progress.clear();
  }
}
