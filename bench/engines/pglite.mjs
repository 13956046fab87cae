import { PGlite, types } from '@electric-sql/pglite';
import { asynchronousTransactions, parameterList } from './connections.mjs';
import { numberedParameters } from './dialects.mjs';

async function open() {
  // As text, a timestamp doesn't pass through the machine's time zone.
  const db = await PGlite.create({ parsers: { [types.TIMESTAMP]: (text) => text } });
  const exec = (sql) => db.exec(sql);
  const query = async (sql, parameters) => (await db.query(sql, parameters)).rows;
  return {
    exec,
    query,
    // PGlite has no statement object: its documented way is a query with parameters.
    prepare(sql) {
      const all = (...args) => query(sql, parameterList(args));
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

const csvCell = (value) => (typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : (value ?? ''));

const dialect = (sql) => numberedParameters(sql).replace(/\bDOUBLE\b(?!\s+PRECISION)/gi, 'DOUBLE PRECISION');

export default { async: true, dialect, open };
