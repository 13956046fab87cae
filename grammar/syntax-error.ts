// Throws syntax errors, and adds the line and column to an error that has only an offset into the SQL text.

import { fail, positionOf, SqlError, SqlState } from '../runtime/types/errors.js';

const MESSAGE_PREFIX = /^Syntax error(?: at line \d+, column \d+)?/;

/** Throws SYNTAX_ERROR at an offset of the text. `locate` adds the line and column later. */
export function syntaxError(problem: string, at: number): never {
  return fail(SqlState.SYNTAX_ERROR, `Syntax error: ${problem}`, at);
}

/**
 * Sets an error's `position` to the line and column of its offset, and puts them in a syntax error's message too. If
 * `text` is a script, `start` is the offset of the statement that failed, and the error's offset is moved by it.
 */
export function locate(error: SqlError, text: string, start = 0): SqlError {
  error.offset = start + (error.offset ?? 0);
  error.position = positionOf(text, error.offset);
  const { line, column } = error.position;
  const message = error.message.replace(MESSAGE_PREFIX, `Syntax error at line ${line}, column ${column}`);
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
  return error;
}

/** Shortens a piece of the statement so that it fits in an error message. */
export function excerpt(text: string): string {
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}
