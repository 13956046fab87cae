import stringWidth from 'string-width';
import { SqlError } from '../../engine/node.js';
import { PlacedError } from './errors.js';
import { printable, stderr } from './output.js';
import { isDotCommand, lineAndColumn, type Piece } from './script.js';

const WIDEST = 120;

/** The error with its place in the script: a caret where the text is at fault, or else the statement's line. */
export function placed(error: unknown, piece: Piece, scriptName: string | undefined): unknown {
  const offset = error instanceof SqlError && !isDotCommand(piece.text) ? error.offset : undefined;
  // The engine knows only the statement, so the line that it names is not the script's.
  if (error instanceof SqlError) error.message = error.message.replace(/^(Syntax error) at line \d+, column \d+/, '$1');
  // An error at the end of the statement belongs just after its last word.
  const at = piece.at + Math.min(offset ?? 0, piece.text.trimEnd().length);
  const { line, column } = lineAndColumn(piece.window, at);
  const where = `  at ${scriptName ? `${printable(scriptName)}, ` : ''}line ${line}`;
  if (offset === undefined)
    return scriptName || piece.at > 0 ? new PlacedError(error, [stderr.paint('dim', where)]) : error;
  return new PlacedError(error, [
    stderr.paint('dim', `${where}, column ${column}`),
    ...withCaret(piece.window.text, at),
  ]);
}

function withCaret(text: string, at: number): string[] {
  const room = Math.max(20, Math.min(WIDEST, stderr.columns - 3));
  const characters = (part: string) => [...printable(part.replaceAll('\t', '  '))];
  let before = characters(text.slice(Math.max(0, at - 2 * room), at).replace(/^[^]*[\r\n]/, ''));
  let after = characters(text.slice(at, at + 2 * room).replace(/[\r\n][^]*$/, ''));
  const width = (part: string[]) => stringWidth(part.join(''));
  while (width(before) + Math.min(width(after), room / 3) > room) before = ['…', ...before.slice(2)];
  while (width(before) + width(after) > room) after = [...after.slice(0, -2), '…'];
  return [`  ${before.join('')}${after.join('')}`, `  ${' '.repeat(width(before))}${stderr.paint('red', '^')}`];
}
