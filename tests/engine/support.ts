// Helpers for the engine's tests: open a database from a script, read a query's values, and catch a SQLSTATE.

import { SqlError, Database, type DatabaseOptions } from '../../engine/node.js';

export function open(script: string, options?: DatabaseOptions): Database {
  return new Database(undefined, options).exec(script);
}

export const rows = (db: Database, sql: string): unknown[][] => db.prepare(sql).raw().all();

/** The first column of a query. */
export const column = (db: Database, sql: string): unknown[] => db.prepare(sql).pluck().all();

export const value = (db: Database, sql: string): unknown => db.prepare(sql).pluck().get();

/** The `SqlError` that the work throws. Anything else that it throws goes on up. */
export function errorOf(work: () => unknown): SqlError {
  try {
    work();
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
  throw new Error(`No error from ${String(work)}`);
}

/** `ok`, or the code that the work fails with. */
export function outcome(work: () => unknown): string {
  try {
    work();
    return 'ok';
  } catch (error) {
    if (error instanceof SqlError) return error.sqlState;
    throw error;
  }
}

export const attempt = (db: Database, sql: string): string => outcome(() => db.exec(sql));

export function warningsOf(db: Database, sql: string): string[] {
  const statement = db.prepare(sql);
  statement.run();
  return statement.warnings.map((warning) => warning.sqlState);
}
