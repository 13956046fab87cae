/**
 * An engine module's default export is `{ async, dialect(sql), open(path?) }`. `dialect` respells standard SQL, and
 * is never timed. `open` gives a connection, durable if it has a path, whose methods return promises if `async`:
 *
 *   exec(sql)             runs one statement
 *   prepare(sql)          a statement with get(...), all(...) and run(...), whose rows are objects
 *   query(sql)            prepares, runs once, and returns all rows
 *   atomically(steps)     runs each [statement, method, ...parameters] in one transaction
 *   runMany(insert, rows) runs a statement once per row, in one transaction
 *   load(table, batches)  fills a table in the way that the engine's documentation advises
 *   close()
 *
 * and where the engine has them: analyze(), bytesHeld(), fork(), defineFilter(name, fn), importCsv(path, table).
 * Bowler's connection also has its `Database` as `native`, and its module has pollute(): see pollution.mjs.
 */
import { readFileSync } from 'node:fs';

const engines = {
  bowler: { module: './bowler.mjs', manifest: '../../package.json' },
  'better-sqlite3': peer('./better-sqlite3.mjs', 'better-sqlite3'),
  duckdb: peer('./duckdb.mjs', '@duckdb/node-api'),
  pglite: peer('./pglite.mjs', '@electric-sql/pglite'),
  'sql.js': peer('./sql-js.mjs', 'sql.js'),
  alasql: peer('./alasql.mjs', 'alasql'),
};

function peer(module, packageName) {
  return { module, manifest: `../node_modules/${packageName}/package.json` };
}

export const engineNames = Object.keys(engines);

export const loadEngine = async (name) => ({ name, ...(await import(engines[name].module)).default });

export const versionOf = (name) =>
  JSON.parse(readFileSync(new URL(engines[name].manifest, import.meta.url), 'utf8')).version;
