// The program that the startup workload launches: it imports one engine, reads one row and prints the time taken. It
// uses each engine directly, because the adapters' own imports would be timed. Its arguments are the engine's name and
// the URL of Bowler's build.
import type { EngineName, Row } from '../engines/engine.js';

const [engine, bowlerUrl] = process.argv.slice(2);

const CREATE = 'CREATE TABLE notes (id INTEGER PRIMARY KEY, body VARCHAR(40))';
const INSERT = "INSERT INTO notes VALUES (1, 'hello')";
const SELECT = 'SELECT id, body FROM notes WHERE id = 1';

async function likeBetterSqlite3(specifier: string): Promise<Row> {
  const { default: Database } = await import(specifier);
  const db = new Database(':memory:');
  db.exec(CREATE);
  db.exec(INSERT);
  return db.prepare(SELECT).get();
}

const programs: Record<EngineName, () => Promise<Row>> = {
  bowler: () => likeBetterSqlite3(bowlerUrl),
  'better-sqlite3': () => likeBetterSqlite3('better-sqlite3'),
  async duckdb() {
    const { DuckDBInstance } = await import('@duckdb/node-api');
    const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
    await connection.run(CREATE);
    await connection.run(INSERT);
    return (await connection.runAndReadAll(SELECT)).getRowObjectsJS()[0];
  },
  async pglite() {
    const { PGlite } = await import('@electric-sql/pglite');
    const db = await PGlite.create();
    await db.exec(CREATE);
    await db.exec(INSERT);
    return (await db.query(SELECT)).rows[0];
  },
  async 'sql.js'() {
    const { default: initSqlJs } = await import('sql.js');
    const db = new (await initSqlJs()).Database();
    db.run(CREATE);
    db.run(INSERT);
    return db.prepare(SELECT).getAsObject([]);
  },
  async alasql() {
    const { default: alasql } = await import('alasql');
    alasql(CREATE);
    alasql(INSERT);
    return alasql(SELECT)[0];
  },
};

const start = performance.now();
const row = await programs[engine as EngineName]();
const inProcess = performance.now() - start;
process.stdout.write(JSON.stringify({ row, inProcess }), () => process.exit());
