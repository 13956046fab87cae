// Adds a location to the error of a script's statement: the script's name, the line and, if the engine gave an offset,
// an excerpt of the text with a caret under the fault.
import stringWidth from 'string-width';
import { SqlError } from '../../engine/node.js';
import { LocatedError } from './errors.js';
import { printable, stderr } from './output.js';
import { isDotCommand, lineAndColumn, type ScriptItem } from './script.js';

const MAX_EXCERPT_WIDTH = 120;

/**
 * Wraps the error with its location. An error without an offset, at the very start of typed text, is returned as it is.
 */
export function withLocation(error: unknown, item: ScriptItem, scriptName: string | undefined): unknown {
  const offset = error instanceof SqlError && !isDotCommand(item.text) ? error.offset : undefined;
  // The engine counts lines from the start of the statement, not of the script, so its own position is removed.
  if (error instanceof SqlError) error.message = error.message.replace(/^(Syntax error) at line \d+, column \d+/, '$1');
  // An error at the end of the statement belongs just after its last word.
  const at = item.at + Math.min(offset ?? 0, item.text.trimEnd().length);
  const { line, column } = lineAndColumn(item.window, at);
  const prefix = scriptName ? `${printable(scriptName)}, ` : '';
  const where = `  at ${prefix}line ${line}`;
  if (offset === undefined)
    return scriptName || item.at > 0 ? new LocatedError(error, [stderr.paint('dim', where)]) : error;
  return new LocatedError(error, [
    stderr.paint('dim', `${where}, column ${column}`),
    ...withCaret(item.window.text, at),
  ]);
}

/** Returns two lines: the line of `text` around offset `at`, cut to fit the terminal, and a caret under that offset. */
function withCaret(text: string, at: number): string[] {
  const room = Math.max(20, Math.min(MAX_EXCERPT_WIDTH, stderr.columns - 3));
  const characters = (part: string) => [...printable(part.replaceAll('\t', '  '))];
  let before = characters(text.slice(Math.max(0, at - 2 * room), at).replace(/^[^]*[\r\n]/, ''));
  let after = characters(text.slice(at, at + 2 * room).replace(/[\r\n][^]*$/, ''));
  const width = (part: string[]) => stringWidth(part.join(''));
  while (width(before) + Math.min(width(after), room / 3) > room) before = ['…', ...before.slice(2)];
  while (width(before) + width(after) > room) after = [...after.slice(0, -2), '…'];
  return [`  ${before.join('')}${after.join('')}`, `  ${' '.repeat(width(before))}${stderr.paint('red', '^')}`];
}
