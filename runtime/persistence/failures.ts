// Turns whatever goes wrong with a file into the `SqlError` that the user sees.

import { Damage } from '../storage/byte-stream.js';
import { SqlError, SqlState } from '../types/errors.js';

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function openFailure(path: string, cause: unknown): SqlError {
  if (cause instanceof SqlError) return cause;
  return new SqlError(SqlState.CANNOT_OPEN_DATABASE, `Cannot open the database ${path}: ${messageOf(cause)}`, {
    cause,
  });
}

export function writeFailure(path: string, cause: unknown): SqlError {
  if (cause instanceof SqlError) return cause;
  return new SqlError(SqlState.CANNOT_WRITE_DATABASE, `Cannot write the database ${path}: ${messageOf(cause)}`, {
    cause,
  });
}

/** A read that the system refused, as opposed to one that returned wrong bytes. */
export class ReadError extends Error {}

/** Runs a read, and marks its failure as a `ReadError`. */
export function reading<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (cause) {
    throw new ReadError(messageOf(cause), { cause });
  }
}

/** `subject` names the source. `unreadable` is the code for a `ReadError`: anything else means damage. */
export function readFailure(subject: string, cause: unknown, unreadable: SqlState = SqlState.IO_ERROR): SqlError {
  if (cause instanceof SqlError) return cause;
  if (cause instanceof ReadError) {
    return new SqlError(unreadable, `${subject} cannot be read: ${cause.message}`, { cause: cause.cause });
  }
  // Bytes that pass the decoder's checks may still trip up JSON, the catalog or the store.
  const problem = cause instanceof Damage ? cause.message : `its contents cannot be loaded (${messageOf(cause)})`;
  return new SqlError(SqlState.DATABASE_DAMAGED, `${subject} is damaged: ${problem}`, { cause });
}

/** Whether an error, or one behind it, says that the disk, a quota or the file size limit has no more room. */
export function isDiskFull(error: unknown): boolean {
  if (!(typeof error === 'object' && error !== null)) return false;
  const { code, name, message, cause } = error as NodeJS.ErrnoException;
  const isOwn = !(error instanceof SqlError) && /^(ENOSPC|EDQUOT|EFBIG)\b/.test(String(code ?? message));
  return isOwn || name === 'QuotaExceededError' || isDiskFull(cause);
}

/** Runs a step that nothing depends on, or whose failure would hide an earlier one. Returns whether it worked. */
export function attempt(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
