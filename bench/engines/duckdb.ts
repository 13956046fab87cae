// The adapter for DuckDB. It runs on one thread, as Bowler does, and loads tables through its appender.
import { DuckDBInstance, type DuckDBAppender, type DuckDBPreparedStatement } from '@duckdb/node-api';
import { asynchronousTransactions, parameterList } from './connections.js';
import { standard } from './dialects.js';
import type { Adapter, Connection, RowValues, Statement } from './engine.js';

async function open(path = ':memory:'): Promise<Connection> {
  const instance = await DuckDBInstance.create(path, { threads: '1', autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  const exec = (sql: string) => connection.run(sql);
  return {
    exec,
    prepare: async (sql) => statementOf(await connection.prepare(sql)),
    query: async (sql) => (await connection.runAndReadAll(sql)).getRowObjectsJS(),
    ...asynchronousTransactions(exec),
    load: async (table, batches) => append(await connection.createAppender(table.name), batches),
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}

function statementOf(prepared: DuckDBPreparedStatement): Statement {
  const bound = (args: unknown[]) => {
    prepared.bind(parameterList(args));
    return prepared;
  };
  const all = async (...args: unknown[]) => (await bound(args).runAndReadAll()).getRowObjectsJS();
  return { all, get: async (...args) => (await all(...args))[0], run: (...args) => bound(args).run() };
}

/** The appender casts each value to its column's type. */
function append(appender: DuckDBAppender, batches: Iterable<RowValues[]>): void {
  for (const rows of batches) {
    for (const row of rows) {
      for (const value of row) {
        if (value === null) appender.appendNull();
        else if (typeof value === 'number' && value === (value | 0)) appender.appendInteger(value);
        else if (typeof value === 'number') appender.appendDouble(value);
        else if (typeof value === 'bigint') appender.appendBigInt(value);
        else appender.appendVarchar(String(value));
      }
      appender.endRow();
    }
  }
  appender.closeSync();
}

export default { async: true, dialect: standard, open } satisfies Adapter;
