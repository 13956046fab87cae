// Prepares errors for the caller. The public API passes what it catches through here, so that an exhausted JavaScript
// limit becomes an `SqlError`, and an error in the SQL text gets its line and column.

import { locate } from '../../grammar/index.js';
import { SqlError, SqlState } from '../../runtime/types/errors.js';

/** Converts a stack overflow or a failed allocation into an `SqlError`. Any other error is returned unchanged. */
export function asSqlError(error: unknown): unknown {
  const isOverflow =
    error instanceof Error &&
    /call stack|too much recursion|too many (arguments|parameters|variables)/i.test(error.message);
  if (error instanceof SqlError || !(error instanceof Error)) return error;
  if (isOverflow) return new SqlError(SqlState.STATEMENT_TOO_COMPLEX, 'The statement is too complex', { cause: error });
  const isTooLarge =
    error instanceof RangeError && /string length|array length|maximum size|allocation|too big/i.test(error.message);
  return isTooLarge
    ? new SqlError(SqlState.OUT_OF_MEMORY, `The statement needs more memory than there is: ${error.message}`, {
        cause: error,
      })
    : error;
}

/** Returns the error to throw to the caller. If it has an offset into `text`, it gains a line and column. */
export function errorForCaller(error: unknown, text: string): unknown {
  const converted = asSqlError(error);
  return converted instanceof SqlError && converted.offset !== undefined && !converted.position
    ? locate(converted, text)
    : converted;
}
