import { SqlError, SqlState } from '../../engine/node.js';
import { systemReason } from '../csv/bytes.js';
import { printableLines, stderr, stdout } from './output.js';

/** The command could not do its job. */
export class Failure extends Error {}

/** The command was called in a wrong way. */
export class UsageError extends Failure {}

/** An error, with lines that show its place in a script. */
export class PlacedError extends Error {
  constructor(
    override readonly cause: unknown,
    readonly place: readonly string[],
  ) {
    super();
  }
}

export function interruption(): SqlError {
  return new SqlError(SqlState.INTERRUPTED, 'The statement was interrupted');
}

export function reportError(error: unknown): void {
  stdout.discard();
  const places: string[] = [];
  for (; error instanceof PlacedError; error = error.cause) places.unshift(...error.place);
  const label = error instanceof SqlError ? `Error ${error.sqlState}:` : 'Error:';
  stderr.line([`${stderr.paint('red', label)} ${printableLines(messageOf(error))}`, ...places].join('\n'));
}

function messageOf(error: unknown): string {
  if (error instanceof SqlError || error instanceof Failure) return error.message;
  const reason = systemReason(error);
  if (reason) return `${(error as NodeJS.ErrnoException).path ?? 'Input or output failed'}: ${reason}.`;
  // Anything else is a fault of Bowler's own, and a report of it needs the stack.
  return (error instanceof Error && error.stack) || String(error);
}
