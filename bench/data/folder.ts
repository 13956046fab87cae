// Reads the schema, data and queries of a user's own workload (`--folder`), in the layout that docs/benchmarks.md
// describes.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UsageError } from '../harness/usage-error.js';
import { DATA_EXTENSIONS, readDataFile } from './data-file.js';
import type { Dataset } from './load.js';
import { parseSchema, withoutComments, type Table } from './schema.js';

/** Returns the folder's dataset, and the SQL of its queries by name. The data files are read only when loaded. */
export function readFolder(folder: string): { dataset: Dataset; queries: Record<string, string> } {
  const schemaPath = join(folder, 'schema.sql');
  if (!existsSync(schemaPath)) throw new UsageError(`${folder} has no schema.sql.`);
  const schema = parseSchema(readFileSync(schemaPath, 'utf8'));
  if (schema.tables.length === 0) throw new UsageError(`${schemaPath} has no CREATE TABLE with an unquoted name.`);
  const files = new Map(schema.tables.map((table) => [table, findDataFile(folder, table)]));
  return {
    dataset: { ...schema, batchesOf: (table) => readDataFile(files.get(table)!, table) },
    queries: readQueries(folder),
  };
}

/** Looks in the folder and one level below it. */
function findDataFile(folder: string, table: Table): string {
  const places = ['.', ...readdirSync(folder)].map((entry) => join(folder, entry));
  const found = places
    .flatMap((place) => DATA_EXTENSIONS.map((extension) => join(place, table.name + extension)))
    .filter((path) => existsSync(path));
  if (found.length === 1) return found[0];
  const names = DATA_EXTENSIONS.map((extension) => table.name + extension).join(', ');
  throw new UsageError(`${folder} must have exactly one of ${names}, and has ${found.join(' and ') || 'none'}.`);
}

function readQueries(folder: string): Record<string, string> {
  const [json, scripts] = [join(folder, 'queries.json'), join(folder, 'queries')];
  if (!existsSync(json) && !existsSync(scripts)) throw new UsageError(`${folder} has no queries.json or queries/.`);
  const queries = existsSync(json)
    ? Object.entries<string>(JSON.parse(readFileSync(json, 'utf8')))
    : readScripts(scripts);
  return Object.fromEntries(queries.map(([name, sql]) => [name, withoutComments(sql).trim().replace(/;$/, '')]));
}

const readScripts = (folder: string) =>
  readdirSync(folder)
    .filter((file) => file.endsWith('.sql'))
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .map((file) => [basename(file, '.sql'), readFileSync(join(folder, file), 'utf8')]);
