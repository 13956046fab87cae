import { descriptorChunks } from '../../csv/bytes.js';
import { importFile, type ImportOptions } from '../../csv/import.js';
import { asFlag, parseOptions, type CsvOptions } from '../../csv/options.js';
import type { Arguments, Call } from '../arguments.js';
import { UsageError } from '../errors.js';
import { counted, printable, stderr, warn } from '../output.js';
import { checkReadable } from '../script.js';
import type { Session } from '../session.js';
import { withSession } from '../with-session.js';

export async function importCommand(call: Call): Promise<void> {
  const [path, data] = call.operands;
  const options = { ...csvOptionsOf(call), table: call.value('table') };
  if (/\.[ct]sv$/i.test(path)) throw new UsageError(`The database comes first: bowler import FILE ${path}`);
  if (data !== '-') checkReadable(data);
  else if (!options.table) throw new UsageError('Importing standard input needs --table NAME.');
  const source = data === '-' ? Buffer.concat([...descriptorChunks(0)]) : data;
  await withSession({ path }, [], (session) => importInto(session, source, options));
}

export function csvOptionsOf({ options }: Arguments): CsvOptions {
  const given = options.filter(([name]) => name !== 'table');
  try {
    return parseOptions(given.map((option) => (option[0] === 'no-header' ? ['header', 'false'] : option)));
  } catch (error) {
    throw error instanceof RangeError ? new UsageError(`${error.message}.`) : error;
  }
}

export function importInto(
  { db, progress, onProgress }: Session,
  source: string | Buffer,
  options: ImportOptions,
): void {
  try {
    const { table, created, rows, columns } = importFile(db, source, { ...options, onProgress, warn }, asFlag);
    const definition = columns.map(({ name, type }) => `${name} ${type}`).join(', ');
    const target = created ? `the new table ${table} (${definition})` : table;
    stderr.line(printable(`Imported ${counted(rows, 'row')} into ${target}.`));
  } finally {
    progress.clear();
  }
}
