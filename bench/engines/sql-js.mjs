import initSqlJs from 'sql.js';
import { parameterList, synchronousConnection } from './connections.mjs';
import { textDates } from './dialects.mjs';

const { Database } = await initSqlJs();

function open() {
  const db = new Database();
  db.run('PRAGMA foreign_keys = ON; PRAGMA case_sensitive_like = ON');
  const transaction =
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
    // A statement lives in WebAssembly's memory, where no collector would free it.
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

function statementOf(prepared) {
  const all = (...args) => {
    prepared.bind(parameterList(args));
    return readAll(prepared);
  };
  return { all, get: (...args) => all(...args)[0], run: (...args) => prepared.run(parameterList(args)) };
}

function readAll(prepared) {
  const rows = [];
  while (prepared.step()) rows.push(prepared.getAsObject());
  return rows;
}

export default { async: false, dialect: textDates, open };
