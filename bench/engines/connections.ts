// The parts of a `Connection` that several adapters share: transactions, bulk loading and parameter lists.
import type { Table } from '../data/schema.js';
import type { Connection, Row, RowValues, Statement, Step } from './engine.js';

export interface SynchronousStatement extends Statement {
  get(...parameters: unknown[]): Row | undefined;
  all(...parameters: unknown[]): Row[];
}

/** The part of better-sqlite3's API that Bowler has too, and that the other synchronous adapters imitate. */
export interface SynchronousDatabase {
  exec(sql: string): unknown;
  prepare(sql: string): SynchronousStatement;
  transaction<Args extends unknown[]>(work: (...args: Args) => void): (...args: Args) => void;
  close(): unknown;
}

const insertInto = ({ name, columns }: Table) => `INSERT INTO ${name} VALUES (${columns.map(() => '?').join(', ')})`;

/** Wraps a synchronous database. `prepare` returns the engine's own statement, so that no wrapper is timed. */
export function synchronousConnection(db: SynchronousDatabase): Connection {
  const runEach = (statement: Statement, rows: RowValues[]) => {
    for (const row of rows) statement.run(row);
  };
  return {
    exec: (sql) => db.exec(sql),
    prepare: (sql) => db.prepare(sql),
    query: (sql) => db.prepare(sql).all(),
    atomically: db.transaction((steps: Step[]) => {
      for (const [statement, method, ...parameters] of steps) statement[method](parameters);
    }),
    runMany: db.transaction(runEach),
    load: db.transaction((table: Table, batches: Iterable<RowValues[]>) => {
      const insert = db.prepare(insertInto(table));
      for (const rows of batches) runEach(insert, rows);
    }),
    close: () => db.close(),
  };
}

/** Makes the transaction methods of an engine whose statements return promises. */
export function asynchronousTransactions(
  exec: (sql: string) => Promise<unknown>,
): Pick<Connection, 'atomically' | 'runMany'> {
  const atomically = async (steps: Step[]) => {
    await exec('BEGIN');
    for (const [statement, method, ...parameters] of steps) await statement[method](parameters);
    await exec('COMMIT');
  };
  return { atomically, runMany: (statement, rows) => atomically(rows.map((row) => [statement, 'run', ...row])) };
}

/** Returns a call's parameters as an array, whether they were passed one by one or as one array. */
export const parameterList = (args: unknown[]): unknown[] => (Array.isArray(args[0]) ? args[0] : args);
