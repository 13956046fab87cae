// Imports a CSV file into a new or an existing table, in one transaction. `importCsv` is the public function, and the
// `bowler` command calls `importFile`.
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { keywords, quoteName, SqlError, SqlState, type ColumnInfo, type Database } from '../../engine/node.js';
import { rowConverter, withEngineParsing } from './convert.js';
import { CsvError, quoteValue } from './error.js';
import type { CsvFile } from './file.js';
import { withCsvFile } from './open.js';
import { optionNames, asProperty, type CsvOptions, type OptionFormatter } from './options.js';
import type { Batch } from './records.js';
import { declaredTypes, sameColumns, TypeInference, inferColumns, type Column } from './inference.js';
import { warnOfUnknownOptions } from '../../engine/api/unknown-options.js';

export interface ImportOptions extends CsvOptions {
  /** The table, which is created if it is missing and appended to otherwise. By default it is named after the file. */
  readonly table?: string;
  /** Called as the file is read, which may happen twice. An exception stops the import and undoes it. */
  readonly onProgress?: (bytes: number, size: number) => void;
}

export interface ImportResult {
  table: string;
  created: boolean;
  rows: number;
  columns: { name: string; type: string }[];
  /** The guesses that the result depends on. */
  warnings: string[];
}

/**
 * Imports a CSV file: all of its rows, or none. A file is streamed, whereas a stream is first read to its end. The
 * import itself is synchronous, so that no other statement of the program can run inside its transaction.
 *
 * @example
 * const { rows, columns } = await importCsv(db, 'parcels.csv', { table: 'parcels' });
 */
export async function importCsv(
  db: Database,
  source: string | URL | Uint8Array | AsyncIterable<Uint8Array | string>,
  options: ImportOptions = {},
): Promise<ImportResult> {
  warnOfUnknownOptions('importCsv()', options, { names: [...optionNames, 'table', 'onProgress'] });
  if (source instanceof URL) source = fileURLToPath(source);
  if (typeof source !== 'string' && !ArrayBuffer.isView(source)) {
    const chunks: Uint8Array[] = [];
    for await (const chunk of source) chunks.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
    source = Buffer.concat(chunks);
  }
  return importFile(db, source, options, asProperty);
}

/** Does the work of `importCsv` synchronously. `formatOption` spells the options that messages suggest. */
export function importFile(
  db: Database,
  source: string | Uint8Array,
  options: ImportOptions,
  formatOption: OptionFormatter,
): ImportResult {
  const name = typeof source === 'string' ? source : 'the input';
  const table = options.table ?? (typeof source === 'string' ? tableNameOf(source) : undefined);
  if (!table) throw new CsvError(name, {}, 'the table needs a name.');
  const target = /^\w+\.\w+$/.test(table) ? table.split('.').map(sqlName).join('.') : sqlName(table);
  const existing = columnsOf(db, target);
  const knownNames = existing?.map((column) => column.name);
  const settings = { ...options, name, formatOption, knownNames, onRead: options.onProgress };

  const { columns, rows, warnings } = withCsvFile(source, settings, (file) => {
    const loaded = existing ? append(db, file, target, existing) : create(db, file, target);
    return { ...loaded, warnings: [...file.warnings] };
  });
  for (const warning of warnings) options.warn?.(warning);
  const described = columns.map(({ name, type }) => ({ name, type }));
  return { table, created: !existing, rows, columns: described, warnings };
}

function tableNameOf(path: string): string {
  const stem = basename(path).replace(/(\.\w+)?(\.gz)?$/i, '');
  return (
    stem
      .normalize()
      .replace(/[^\p{L}\p{N}_]+/gu, '_')
      .replace(/^_|_$/g, '') || 'data'
  );
}

/** Quotes a name only if it needs quotes, so that a plain one behaves as if the user had typed it. */
function sqlName(name: string): string {
  return /^[a-z]\w*$/i.test(name) && !keywords.includes(name.toUpperCase()) ? name : quoteName(name);
}

/** Returns the table's columns, or `undefined` if there is no such table. */
function columnsOf(db: Database, table: string): ColumnInfo[] | undefined {
  try {
    return db.prepare(`SELECT * FROM ${table}`).columns();
  } catch (error) {
    const missing: readonly string[] = [SqlState.UNDEFINED_TABLE, SqlState.UNDEFINED_SCHEMA];
    if (error instanceof SqlError && missing.includes(error.sqlState)) return undefined;
    throw error;
  }
}

const ROWS_BEFORE_GUESS = 10_000;
const WRONG_GUESS = Symbol('The rows need other types than those guessed');

/**
 * Creates the table and loads it. The first rows nearly always give the right types, so the file is loaded on that
 * guess while inference continues. If a later row disproves the guess, the load is rolled back and repeated once every
 * row has been seen.
 */
function create(db: Database, file: CsvFile, table: string): { columns: Column[]; rows: number } {
  const inference = new TypeInference(file, declaredTypes(file));
  const load = db.transaction((columns: Column[], batches: Iterable<Batch>) => {
    db.exec(`CREATE TABLE ${table} (${columns.map(({ name, type }) => `${sqlName(name)} ${type}`).join(', ')})`);
    return insert(db, file, table, columns, batches, sqlName);
  });

  const unread = file.batches();
  function next(): Batch | undefined {
    const { done, value } = unread.next();
    if (!done) inference.observe(value);
    return value;
  }
  function* whileGuessHolds(first: Batch[], guess: Column[]): Generator<Batch> {
    yield* first;
    for (let batch = next(); batch; batch = next()) {
      if (!sameColumns(guess, inference.guess())) throw WRONG_GUESS;
      yield batch;
    }
  }

  try {
    const first: Batch[] = [];
    for (let rows = 0; rows < ROWS_BEFORE_GUESS;) {
      const batch = next();
      if (!batch) break;
      first.push(batch);
      rows += batch.rows.length;
    }
    const guess = inference.guess();
    try {
      if (guess) return { rows: load(guess, whileGuessHolds(first, guess)), columns: inference.conclude() };
    } catch (error) {
      if (error !== WRONG_GUESS) throw error;
    }
    // There is no guess, or it was wrong: infer from the rest of the file, then load it from the start.
    while (next());
    const columns = inference.conclude();
    return { rows: load(columns, file.batches()), columns };
  } finally {
    unread.return(undefined);
  }
}

/** Loads an existing table. Fields are matched to columns by name or, without a header, by position. */
function append(
  db: Database,
  file: CsvFile,
  table: string,
  existing: ColumnInfo[],
): { columns: Column[]; rows: number } {
  const targets = file.names.map((name, field) => {
    if (!file.hasHeader) return existing[field];
    const similar = existing.filter((column) => column.name.toUpperCase() === name.toUpperCase());
    return similar.find((column) => column.name === name) ?? similar[0];
  });
  const types = targets.map((target) => (target?.typeName ? 'TEXT' : target?.type));
  const columns = inferColumns(file, types).map((column) => {
    const target = targets[column.field];
    if (target) return { ...column, name: target.name, type: target.type };
    const names = existing.map(({ name }) => name).join(', ');
    const missing = file.hasHeader ? `no column ${quoteValue(column.name)}` : `only ${existing.length} columns`;
    const remedy = file.hasHeader
      ? ` If the file has no header, use ${file.settings.formatOption('header', 'false')}.`
      : '';
    return file.fail({ column: column.field + 1 }, `the table ${table} has ${missing}: it has ${names}.${remedy}`);
  });
  return { columns, rows: db.transaction(() => insert(db, file, table, columns, file.batches(), quoteName))() };
}

/** Inserts the rows and returns their number. An error is reported with the line and column of the file. */
function insert(
  db: Database,
  file: CsvFile,
  table: string,
  columns: readonly Column[],
  batches: Iterable<Batch>,
  nameInSql: (name: string) => string,
): number {
  const names = columns.map(({ name }) => nameInSql(name)).join(', ');
  const statement = db.prepare(`INSERT INTO ${table} (${names}) VALUES (${columns.map(() => '?').join(', ')})`);
  const convert = rowConverter(file, withEngineParsing(columns, statement.parameters()));
  let count = 0;
  for (const { rows, lines } of batches) {
    for (let at = 0; at < rows.length; at++) {
      const values = convert(rows[at], lines[at]);
      try {
        statement.run(values);
      } catch (error) {
        if (!(error instanceof SqlError) || error.sqlState === SqlState.INTERRUPTED) throw error;
        const column = columnOfError(error, columns);
        const problem = error.message.replace(/^The value of parameter \d+/, 'the value');
        file.fail({ line: lines[at], column: column && column.field + 1 }, problem, error);
      }
    }
    count += rows.length;
  }
  return count;
}

/** Returns the column that an error is about, if its message names exactly one. */
function columnOfError({ message }: SqlError, columns: readonly Column[]): Column | undefined {
  const parameter = /\bparameter (\d+)/.exec(message);
  if (parameter) return columns[Number(parameter[1]) - 1];
  const words = new Set(message.toUpperCase().split(/[^\p{L}\p{N}_]+/u));
  const named = columns.filter(({ name }) => words.has(name.toUpperCase()));
  return named.length === 1 ? named[0] : undefined;
}
