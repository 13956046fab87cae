// The adapter for better-sqlite3, which runs native SQLite. Its settings give it Bowler's guarantees: foreign keys, a
// case-sensitive LIKE, and a sync for each commit.
import { createReadStream } from 'node:fs';
import Database from 'better-sqlite3';
import Papa from 'papaparse';
import type { Table } from '../data/schema.js';
import { synchronousConnection } from './connections.js';
import { textDates } from './dialects.js';
import type { Adapter, Connection, OpenOptions } from './engine.js';

function open(path = ':memory:', { cacheSize }: OpenOptions = {}): Connection {
  const db = new Database(path);
  db.pragma('journal_mode = WAL');
  db.pragma('synchronous = FULL');
  db.pragma('foreign_keys = ON');
  db.pragma('case_sensitive_like = ON');
  // A negative size is in KiB.
  if (cacheSize) db.pragma(`cache_size = -${Math.ceil(cacheSize / 1024)}`);
  const setting = (name: string) => db.pragma(name, { simple: true }) as number;
  return {
    ...synchronousConnection(db),
    analyze: () => db.exec('ANALYZE'),
    bytesHeld: () => setting('page_count') * setting('page_size'),
    fork: () => new Database(db.serialize()),
    // SQLite has no boolean for a function to return.
    defineFilter: (name, fn) => db.function(name, { deterministic: true }, (value) => (fn(value) ? 1 : 0)),
    importCsv: (file, table) => importCsv(db, file, table),
  };
}

/** The cells stay text, which SQLite converts by the column's affinity faster than the parser would. */
async function importCsv(db: Database, path: string, table: Table): Promise<void> {
  db.exec(table.ddl);
  const insert = db.prepare(`INSERT INTO ${table.name} VALUES (${table.columns.map(() => '?').join(', ')})`);
  let pastHeader = false;
  const chunk = ({ data }: Papa.ParseResult<string[]>) => {
    for (const row of data) {
      if (pastHeader) insert.run(row);
      pastHeader = true;
    }
  };
  db.exec('BEGIN');
  await new Promise((complete, error) => {
    Papa.parse<string[]>(createReadStream(path, 'utf8'), { skipEmptyLines: true, chunk, complete, error });
  });
  db.exec('COMMIT');
}

export default { async: false, dialect: textDates, open } satisfies Adapter;
