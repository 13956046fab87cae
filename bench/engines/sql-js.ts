// The adapter for sql.js, which is SQLite compiled to WebAssembly.
import initSqlJs, { type Statement as SqlJsStatement } from 'sql.js';
import {
  parameterList,
  synchronousConnection,
  type SynchronousDatabase,
  type SynchronousStatement,
} from './connections.js';
import { textDates } from './dialects.js';
import type { Adapter, Connection, Row } from './engine.js';

const { Database } = await initSqlJs();

function open(): Connection {
  const db = new Database();
  db.run('PRAGMA foreign_keys = ON; PRAGMA case_sensitive_like = ON');
  const transaction: SynchronousDatabase['transaction'] =
    (work) =>
    (...args) => {
      db.run('BEGIN');
      work(...args);
      db.run('COMMIT');
    };
  return {
    ...synchronousConnection({
      exec: (sql) => db.run(sql),
      prepare: (sql) => statementOf(db.prepare(sql)),
      transaction,
      close: () => db.close(),
    }),
    // A statement lives in WebAssembly's memory, which has no garbage collector, so it is freed here.
    query(sql) {
      const prepared = db.prepare(sql);
      const rows = readAll(prepared);
      prepared.free();
      return rows;
    },
    analyze: () => db.run('ANALYZE'),
    defineFilter: (name, fn) => db.create_function(name, fn),
  };
}

function statementOf(prepared: SqlJsStatement): SynchronousStatement {
  const all = (...args: unknown[]) => {
    prepared.bind(parameterList(args));
    return readAll(prepared);
  };
  return { all, get: (...args) => all(...args)[0], run: (...args) => prepared.run(parameterList(args)) };
}

function readAll(prepared: SqlJsStatement): Row[] {
  const rows = [];
  while (prepared.step()) rows.push(prepared.getAsObject());
  return rows;
}

export default { async: false, dialect: textDates, open } satisfies Adapter;
