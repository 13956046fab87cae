// Opens scripts (a file, standard input, or the text of `-c`) and splits them into statements and dot commands. A
// script is streamed: only a sliding window of it is in memory, so a dump of any size can be loaded.
import { accessSync, constants, statSync } from 'node:fs';
import { splitScript } from '../../engine/node.js';
import { descriptorChunks, fileChunks, systemReason } from '../csv/bytes.js';
import { countLineFeeds, decode } from '../csv/decode.js';
import { describePlace } from '../csv/error.js';
import type { Arguments } from './arguments.js';
import { Failure, UsageError } from './errors.js';
import { warn } from './output.js';

export interface Script {
  /** The name of the script's file, for error messages. Text that was typed has none. */
  readonly name?: string;
  /** The script's text, in consecutive chunks that may end anywhere. */
  readonly texts: Iterable<string>;
}

/** The part of a script that is in memory, with the line and column at which that part starts. */
interface Window {
  readonly text: string;
  readonly line: number;
  readonly column: number;
}

/** One SQL statement, or one line with a dot command. */
export interface ScriptItem {
  readonly text: string;
  readonly window: Window;
  /** The offset of `text` in the window. */
  readonly at: number;
}

export function isDotCommand(text: string): boolean {
  return /^\.[a-z]/i.test(text);
}

/** Throws a UsageError if the file cannot be read. Callers check this before they open or create a database. */
export function checkReadable(path: string): void {
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${systemReason(error)}.`);
  }
  if (statSync(path).isDirectory()) throw new UsageError(`Cannot read ${path}: it is a folder.`);
}

/** Returns the standard name of the encoding that `--encoding` gives, if any. */
export function encodingOf(given: Arguments): string | undefined {
  const encoding = given.value('encoding');
  try {
    return encoding && new TextDecoder(encoding).encoding;
  } catch {
    throw new UsageError(`There is no encoding "${encoding}"; try a name such as windows-1251 or shift_jis.`);
  }
}

/** Returns the scripts of the `-f` and `-c` options, in the order given. */
export function scriptsOf(given: Arguments, kinds = ['file', 'command']): Script[] {
  return given.options
    .filter(([name]) => kinds.includes(name))
    .map(([name, value]) => (name === 'file' ? openScript(value, encodingOf(given)) : { texts: [value] }));
}

/** Opens a script file, which is read and decoded as it runs. The path `-` means standard input. */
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

/**
 * An unfinished statement up to this length is scanned again after every chunk, so that a pipe gets its answer at once.
 * A longer one is scanned only when it has grown fourfold, which avoids quadratic time.
 */
const EAGER_LENGTH = 128 * 1024;

/** Yields each statement or dot command of a script as soon as its end has been read. */
export function* itemsOf(texts: Iterable<string>): Generator<ScriptItem> {
  let window: Window = { text: '', line: 1, column: 1 };
  let unfinished = 0;
  for (const text of texts) {
    window = { ...window, text: window.text + text };
    if (unfinished > EAGER_LENGTH && window.text.length < unfinished * 4) continue;
    const end = yield* itemsIn(window, false);
    window = { text: window.text.slice(end), ...lineAndColumn(window, end) };
    unfinished = window.text.length;
  }
  yield* itemsIn(window, true);
}

/**
 * Yields the complete items in the window, and returns the offset at which the last of them ends. Unless `isLast`, an
 * item that touches the end of the window is held back, because the next chunk may continue it.
 */
function* itemsIn(window: Window, isLast: boolean): Generator<ScriptItem, number> {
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

/** Converts an offset in the window to a line and column of the whole script. */
export function lineAndColumn(window: Window, at: number): { line: number; column: number } {
  const before = window.text.slice(0, at);
  const lineStart = before.lastIndexOf('\n') + 1;
  return { line: window.line + countLineFeeds(before), column: at - lineStart + (lineStart > 0 ? 1 : window.column) };
}
