// The adapter for PGlite, which is PostgreSQL compiled to WebAssembly. It loads tables through COPY.
import { PGlite, types } from '@electric-sql/pglite';
import { asynchronousTransactions, parameterList } from './connections.js';
import { numberedParameters } from './dialects.js';
import type { Adapter, Connection, RowValues } from './engine.js';

async function open(): Promise<Connection> {
  // As text, a timestamp doesn't pass through the machine's time zone.
  const db = await PGlite.create({ parsers: { [types.TIMESTAMP]: (text) => text } });
  const exec = (sql: string) => db.exec(sql);
  const query = async (sql: string, parameters?: unknown[]) => (await db.query(sql, parameters)).rows;
  return {
    exec,
    query,
    // PGlite has no statement object: its documented way is a query with parameters.
    prepare(sql) {
      const all = (...args: unknown[]) => query(sql, parameterList(args));
      return { all, run: all, get: async (...args) => (await all(...args))[0] };
    },
    ...asynchronousTransactions(exec),
    async load(table, batches) {
      for (const rows of batches) {
        const blob = new Blob([rows.map((row) => `${row.map(csvCell).join(',')}\n`).join('')]);
        await db.query(`COPY ${table.name} FROM '/dev/blob' WITH (FORMAT csv)`, [], { blob });
      }
    },
    analyze: () => exec('ANALYZE'),
    close: () => db.close(),
  };
}

const csvCell = (value: RowValues[number]) =>
  typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : (value ?? '');

const dialect = (sql: string) => numberedParameters(sql).replace(/\bDOUBLE\b(?!\s+PRECISION)/gi, 'DOUBLE PRECISION');

export default { async: true, dialect, open } satisfies Adapter;
