// The adapter for AlaSQL, a SQL database written in JavaScript. It uses compiled statements.
import alasql from 'alasql';
import { parameterList, synchronousConnection, type SynchronousStatement } from './connections.js';
import { textDates } from './dialects.js';
import type { Adapter, Connection } from './engine.js';

function open(): Connection {
  const db = new alasql.Database();
  const prepare = (sql: string): SynchronousStatement => {
    const compiled = alasql.compile(sql, db.databaseid);
    const all = (...args: unknown[]) => compiled(parameterList(args));
    return { all, run: all, get: (...args) => all(...args)[0] };
  };
  return {
    // In memory, AlaSQL has no transactions.
    ...synchronousConnection({ exec: (sql) => db.exec(sql), prepare, transaction: (work) => work, close() {} }),
    defineFilter(name, fn) {
      alasql.fn[name] = fn;
    },
  };
}

export default { async: false, dialect: textDates, open } satisfies Adapter;
