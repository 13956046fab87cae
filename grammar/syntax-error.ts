import { fail, positionOf, SqlError, SqlState } from '../runtime/types/errors.js';

const PLACE = /^Syntax error(?: at line \d+, column \d+)?/;

export function syntaxError(problem: string, at: number): never {
  return fail(SqlState.SYNTAX_ERROR, `Syntax error: ${problem}`, at);
}

/**
 * Gives an error the line and column of its offset, in `position` and in a syntax error's message. With `start`, the
 * error came from a statement that starts there in `text`, and is moved to its place in the whole.
 */
export function locate(error: SqlError, text: string, start = 0): SqlError {
  error.offset = start + (error.offset ?? 0);
  const { line, column } = (error.position = positionOf(text, error.offset));
  const message = error.message.replace(PLACE, `Syntax error at line ${line}, column ${column}`);
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
  return error;
}

/** Some text of the statement, cut to fit in a message. */
export function excerpt(text: string): string {
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}
