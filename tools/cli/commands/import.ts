// `bowler import`: loads a CSV file, or standard input, into a table of a database file.
import { descriptorChunks } from '../../csv/bytes.js';
import type { Invocation } from '../arguments.js';
import { UsageError } from '../errors.js';
import { csvOptionsOf, importInto } from '../import-csv.js';
import { checkReadable } from '../script.js';
import { withSession } from '../with-session.js';

export async function importCommand(call: Invocation): Promise<void> {
  const [path, data] = call.operands;
  const options = { ...csvOptionsOf(call), table: call.value('table') };
  if (/\.[ct]sv$/i.test(path)) throw new UsageError(`The database comes first: bowler import FILE ${path}`);
  if (data !== '-') checkReadable(data);
  else if (!options.table) throw new UsageError('Importing standard input needs --table NAME.');
  const source = data === '-' ? Buffer.concat([...descriptorChunks(0)]) : data;
  await withSession({ path }, [], (session) => importInto(session, source, options));
}
