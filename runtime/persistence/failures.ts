// The errors of the persistence layer: a damaged file, and I/O failures turned into SqlErrors.

import { SqlError, SqlState } from '../types/errors.js';

/** Bytes that no writer of this format would have left. The caller knows which file, and makes it a `SqlError`. */
export class Damage extends Error {}

export function damaged(problem: string): never {
  throw new Damage(problem);
}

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

/** Runs a step that nothing depends on, or whose failure would hide an earlier one. Returns whether it worked. */
export function attempt(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
