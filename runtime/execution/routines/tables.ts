// Adapts a user's JavaScript table function, which returns an iterable of objects or arrays, to a generator of rows in
// internal form. The binder builds the adapter, and generated code loops over it.
import { describe, type RoutineDescriptor, type TypedName } from '../../catalog/descriptors.js';
import { fail, SqlState } from '../../types/errors.js';
import type { SqlType, Value } from '../../types/index.js';
import type { ValueMarshaller } from './value-marshaller.js';
import { guarded, type UserFunction } from './invocation.js';

export interface TableImplementation {
  readonly rows: UserFunction;
  /** For a function whose columns depend on its constant arguments. */
  readonly columnsFor?: (args: readonly unknown[]) => readonly TypedName[];
}

const DONE = Symbol('done');

/** Returns the generator of a table function's rows. It closes the user's iterator even if the query stops early. */
export function tableRows(
  routine: RoutineDescriptor,
  implementation: TableImplementation,
  columns: readonly TypedName[],
  params: readonly SqlType[],
  marshaller: ValueMarshaller,
): (host: unknown, ...args: Value[]) => Iterable<readonly Value[]> {
  const toHost = params.map((type) => marshaller.toHost(type));
  const importers = columns.map(({ type }) => marshaller.importer(type));
  const places = columns.map(({ label }) => `column ${label} of ${describe(routine)}`);
  const start = guarded(routine, implementation.rows);
  const open = guarded(routine, (rows: Iterable<unknown>) => rows[Symbol.iterator]());
  // A row's getters are the user's code too, so its cells are read inside the guard.
  const next = guarded(routine, (iterator: Iterator<unknown>) => {
    const { done, value: row } = iterator.next();
    if (done) return DONE;
    return typeof row !== 'object' || row === null || Array.isArray(row) || row instanceof Promise
      ? row
      : columns.map((column) => cellOf(row, column));
  });
  const close = guarded(routine, (iterator: Iterator<unknown>) => iterator.return?.());

  function convert(cells: unknown): Value[] {
    if (!Array.isArray(cells) || cells.length !== columns.length) {
      fail(
        SqlState.ROUTINE_FAILED,
        `Each row of ${describe(routine)} must be an object, or an array of ${columns.length} values`,
      );
    }
    return importers.map((importer, at) => importer(cells[at] ?? null, places[at]));
  }

  return function* rows(_host, ...args) {
    const returned = start(...args.map((arg, at) => toHost[at](arg)));
    if (typeof returned !== 'object' || returned === null || !(Symbol.iterator in returned)) {
      fail(SqlState.ROUTINE_FAILED, `The ${describe(routine)} must return a synchronous iterable of rows`);
    }
    const iterator = open(returned);
    try {
      for (let row = next(iterator); row !== DONE; row = next(iterator)) yield convert(row);
    } finally {
      close(iterator);
    }
  };
}

/** Reads a column from a row object: by its exact name, or else ignoring case. A missing column is NULL. */
function cellOf(row: object, { label }: TypedName): unknown {
  const cells = row as Record<string, unknown>;
  if (label in Object.prototype ? Object.hasOwn(row, label) : label in row) return cells[label];
  const key = Object.keys(row).find((candidate) => candidate.toUpperCase() === label.toUpperCase());
  return key === undefined ? null : cells[key];
}
