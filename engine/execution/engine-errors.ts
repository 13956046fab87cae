import { locate } from '../../grammar/index.js';
import { SqlError, SqlState } from '../../runtime/types/errors.js';

/** JavaScript's own limits, met because of SQL or data, as the `SqlError` that they amount to. */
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

/** The error as the caller is to see it, with its line and column if the text is at fault. */
export function reported(error: unknown, text: string): unknown {
  const converted = asSqlError(error);
  return converted instanceof SqlError && converted.offset !== undefined && !converted.position
    ? locate(converted, text)
    : converted;
}
