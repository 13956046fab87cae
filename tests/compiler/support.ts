// Helpers that the compiler's tests share.

import { SqlError, type Database } from '../../engine/node.js';

/** The first value of each row. */
export function column<Value = unknown>(db: Database, sql: string, ...params: unknown[]): Value[] {
  return db
    .prepare(sql)
    .pluck<Value>()
    .all(...params);
}

/** The SqlError that an action must throw. */
export function failureOf(action: () => unknown): SqlError {
  try {
    action();
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
  throw new Error('It did not fail');
}

export function series<Item>(length: number, make: (n: number) => Item): Item[] {
  return Array.from({ length }, (_, n) => make(n));
}

export const list = (length: number, make: (n: number) => unknown, separator = ', '): string =>
  series(length, make).join(separator);
