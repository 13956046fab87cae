import alasql from 'alasql';
import { parameterList, synchronousConnection } from './connections.mjs';
import { textDates } from './dialects.mjs';

function open() {
  const db = new alasql.Database();
  const prepare = (sql) => {
    const compiled = alasql.compile(sql, db.databaseid);
    const all = (...args) => compiled(parameterList(args));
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

export default { async: false, dialect: textDates, open };
