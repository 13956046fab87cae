// `SqlError`, the one class of error that SQL or data can cause, and `fail`, which throws one.

import { SqlState } from './sql-states.js';

export { SqlState };

/** A place in a statement's text. */
export interface Position {
  /** The first line is 1. */
  readonly line: number;
  /** The first column is 1. */
  readonly column: number;
}

/**
 * The error for anything that a statement or its data does wrong, such as bad syntax or a violated constraint.
 *
 * @example
 * try { insert.run(1); } catch (error) { if (error instanceof SqlError && error.sqlState === '23505') retry(); }
 */
export class SqlError extends Error {
  override readonly name = 'SqlError';
  /** The five-character code, as Apache Derby assigns it. */
  readonly sqlState: string;
  /** The same as `sqlState`, under the name that Node and other drivers use. */
  readonly code: string;
  /** The place in the statement's text that caused the error, if there is one. */
  declare position?: Position;
  /** The same place, in UTF-16 code units from the start of the text. */
  declare offset?: number;

  constructor(sqlState: string, message: string, options?: { readonly at?: number; readonly cause?: unknown }) {
    super(message, options && 'cause' in options ? { cause: options.cause } : undefined);
    this.sqlState = sqlState;
    this.code = sqlState;
    if (options?.at !== undefined) this.offset = options.at;
  }
}

/** Throws a `SqlError`. `at` is an offset into the statement's text. */
export function fail(sqlState: SqlState, message: string, at?: number): never {
  throw new SqlError(sqlState, message, { at });
}

/** Whether an error is a data exception (SQLSTATE class 22), such as an overflow or a failed cast. */
export function isDataError(error: unknown): error is SqlError {
  return error instanceof SqlError && error.sqlState.startsWith('22');
}

/** Converts an offset into a text to a line and a column. */
export function positionOf(text: string, offset: number): Position {
  let line = 1;
  let lineStart = 0;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { line, column: offset - lineStart + 1 };
}
