// The errors of the `bowler` command, and how any error is printed on standard error.
import { SqlError, SqlState } from '../../engine/node.js';
import { systemReason } from '../csv/bytes.js';
import { printableLines, stderr, stdout } from './output.js';

/** The command could not do its job. The exit status is 1. */
export class Failure extends Error {}

/** The command was called wrongly. The exit status is 2. */
export class UsageError extends Failure {}

/** Wraps an error with the lines that show where in a script it arose. Nested scripts wrap it once each. */
export class LocatedError extends Error {
  constructor(
    override readonly cause: unknown,
    readonly location: readonly string[],
  ) {
    super();
  }
}

/** Returns the error that stands for Ctrl-C. */
export function interruption(): SqlError {
  return new SqlError(SqlState.INTERRUPTED, 'The statement was interrupted');
}

/** Prints an error and its locations, outermost script first. The failed statement's buffered output is dropped. */
export function reportError(error: unknown): void {
  stdout.discard();
  const locations: string[] = [];
  for (; error instanceof LocatedError; error = error.cause) locations.unshift(...error.location);
  const label = error instanceof SqlError ? `Error ${error.sqlState}:` : 'Error:';
  stderr.line([`${stderr.paint('red', label)} ${printableLines(messageOf(error))}`, ...locations].join('\n'));
}

function messageOf(error: unknown): string {
  if (error instanceof SqlError || error instanceof Failure) return error.message;
  const reason = systemReason(error);
  if (reason) return `${(error as NodeJS.ErrnoException).path ?? 'Input or output failed'}: ${reason}.`;
  // Anything else is a fault of Bowler's own, and a report of it needs the stack.
  return (error instanceof Error && error.stack) || String(error);
}
