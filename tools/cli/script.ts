import { accessSync, constants, statSync } from 'node:fs';
import { splitScript } from '../../engine/node.js';
import { descriptorChunks, fileChunks, systemReason } from '../csv/bytes.js';
import { countLineFeeds, decode } from '../csv/decode.js';
import { describePlace } from '../csv/error.js';
import type { Arguments } from './arguments.js';
import { Failure, UsageError } from './errors.js';
import { warn } from './output.js';

export interface Script {
  /** Of its file. Text that was typed has none. */
  readonly name?: string;
  readonly texts: Iterable<string>;
}

/** The part of a script that is in memory, and where it starts. */
interface Window {
  readonly text: string;
  readonly line: number;
  readonly column: number;
}

/** A statement, or a line with a command of the shell. */
export interface Piece {
  readonly text: string;
  readonly window: Window;
  /** Where it starts in the window. */
  readonly at: number;
}

export function isDotCommand(text: string): boolean {
  return /^\.[a-z]/i.test(text);
}

/** Refuses a file that cannot be read, before anything else is done. */
export function checkReadable(path: string): void {
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${systemReason(error)}.`);
  }
  if (statSync(path).isDirectory()) throw new UsageError(`Cannot read ${path}: it is a folder.`);
}

export function encodingOf(given: Arguments): string | undefined {
  const encoding = given.value('encoding');
  try {
    return encoding && new TextDecoder(encoding).encoding;
  } catch {
    throw new UsageError(`There is no encoding "${encoding}"; try a name such as windows-1251 or shift_jis.`);
  }
}

/** Those of `-f` and `-c`, in the order given. */
export function scriptsOf(given: Arguments, kinds = ['file', 'command']): Script[] {
  return given.options
    .filter(([name]) => kinds.includes(name))
    .map(([name, value]) => (name === 'file' ? openScript(value, encodingOf(given)) : { texts: [value] }));
}

/** `-` is standard input. */
export function openScript(path: string, encoding?: string): Script {
  if (path !== '-') checkReadable(path);
  const name = path === '-' ? 'standard input' : path;
  const texts = decode(path === '-' ? descriptorChunks(0) : fileChunks(path), {
    encoding,
    remedy: 'name its encoding, as in --encoding windows-1251',
    warn: (line, message) => warn(`${describePlace(name, { line })}: ${message}`),
    fail(line, message) {
      throw new Failure(`${describePlace(name, { line })}: ${message}`);
    },
  });
  return { name, texts };
}

/** Up to here, a statement is looked at again for each piece of it that arrives, so that a pipe gets its answer at once. */
const EAGER_LENGTH = 128 * 1024;

/** The pieces of a script, each as soon as its end has been read. */
export function* piecesOf(texts: Iterable<string>): Generator<Piece> {
  let window: Window = { text: '', line: 1, column: 1 };
  let unfinished = 0;
  for (const text of texts) {
    window = { ...window, text: window.text + text };
    if (unfinished > EAGER_LENGTH && window.text.length < unfinished * 4) continue;
    const end = yield* piecesIn(window, false);
    window = { text: window.text.slice(end), ...lineAndColumn(window, end) };
    unfinished = window.text.length;
  }
  yield* piecesIn(window, true);
}

/** Returns where the last piece ends. */
function* piecesIn(window: Window, isLast: boolean): Generator<Piece, number> {
  const { length } = window.text;
  let end = 0;
  restart: for (;;) {
    const start = end;
    for (const statement of splitScript(window.text.slice(start))) {
      const at = start + statement.at;
      const isCommand = isDotCommand(statement.sql);
      const text = isCommand ? /.*/.exec(window.text.slice(at))![0] : statement.sql;
      if (at + text.length === length && !isLast) return end;
      yield { text, window, at };
      end = at + text.length;
      // A command ends with its line, whatever quotes or semicolons it holds.
      if (isCommand) continue restart;
    }
    return end;
  }
}

export function lineAndColumn(window: Window, at: number): { line: number; column: number } {
  const before = window.text.slice(0, at);
  const lineStart = before.lastIndexOf('\n') + 1;
  return { line: window.line + countLineFeeds(before), column: at - lineStart + (lineStart > 0 ? 1 : window.column) };
}
