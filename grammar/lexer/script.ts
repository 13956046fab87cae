// Splits a script into statements at its semicolons, without parsing it. A semicolon doesn't count inside a string, a
// quoted name, a comment or a trigger's BEGIN ATOMIC … END. The engine uses this to run a script, and the shell to tell
// whether the user has finished a statement.

import * as chars from './characters.js';

const SPACE = 32;
const ZERO = 48;
const NINE = 57;

export interface ScriptStatement {
  /** The statement's text, from its first token up to, but without, its semicolon. */
  readonly sql: string;
  /** The statement's offset in the script. */
  readonly at: number;
}

/** Yields the statements of a script one at a time, and skips empty ones. */
export function* splitScript(script: string): Iterable<ScriptStatement> {
  for (let at = startOfStatement(script, 0); at < script.length;) {
    const end = endOfStatement(script, at);
    yield { sql: script.slice(at, end), at };
    at = startOfStatement(script, end);
  }
}

/** Whether the text's last statement is ended by a semicolon. Spaces and comments may follow it. */
export function isComplete(text: string): boolean {
  let at = startOfToken(text, 0);
  if (at === text.length) return false;
  for (; at < text.length; at = startOfStatement(text, at)) {
    at = endOfStatement(text, at);
    if (at === text.length) return false;
  }
  return true;
}

/** Skips spaces and comments. An unclosed comment counts as a token, so that the parser reports it. */
function startOfToken(script: string, at: number): number {
  for (;;) {
    at = chars.endOfSpace(script, at);
    const end = chars.endOfComment(script, at);
    if (end === at || end === chars.UNCLOSED) return at;
    at = end;
  }
}

/** Skips spaces, comments and semicolons. */
function startOfStatement(script: string, at: number): number {
  at = startOfToken(script, at);
  while (chars.codeAt(script, at) === chars.SEMICOLON) at = startOfToken(script, at + 1);
  return at;
}

/** Returns the offset of the statement's semicolon, or the script's length if it has none. */
function endOfStatement(script: string, at: number): number {
  while (at < script.length) {
    const code = script.charCodeAt(at);
    if (code === chars.SEMICOLON) break;
    // Most of a dump is digits, spaces and commas, none of which opens anything.
    if (code <= NINE && (code >= ZERO || code === chars.COMMA || code <= SPACE)) {
      at++;
      continue;
    }
    const end = endOfToken(script, at);
    const opensBlock = isWord(script, at, end, 'BEGIN') && isNextWord(script, end, 'ATOMIC');
    at = opensBlock ? endOfBlock(script, end) : end;
  }
  return at;
}

/**
 * Returns the offset just after the END that closes a BEGIN ATOMIC. That END either follows a semicolon, or is outside
 * any CASE and comes before the statement's semicolon. In `SET a = end; END`, the first `end` is a column.
 */
function endOfBlock(script: string, at: number): number {
  let cases = 0;
  let previous = 0;
  for (at = startOfToken(script, at); at < script.length;) {
    const end = endOfToken(script, at);
    const next = startOfToken(script, end);
    if (previous !== chars.DOT && isWord(script, at, end, 'CASE')) cases++;
    if (previous !== chars.DOT && isWord(script, at, end, 'END')) {
      if (previous === chars.SEMICOLON) return end;
      if (cases > 0) cases--;
      else if (chars.codeAt(script, next) === chars.SEMICOLON && !isNextWord(script, next + 1, 'END')) return end;
    }
    previous = script.charCodeAt(at);
    at = next;
  }
  return at;
}

/** The end of the word, string, quoted name, comment or other character at `at`. */
function endOfToken(script: string, at: number): number {
  const code = script.charCodeAt(at);
  let end = at;
  if (chars.startsEscapeString(script, at)) end = chars.endOfEscapeString(script, at);
  else if (chars.startsWord(code)) end = chars.endOfWord(script, at);
  else if (code === chars.DOLLAR) end = chars.endOfDollarString(script, at);
  else if (code === chars.QUOTE || code === chars.DOUBLE_QUOTE) end = chars.endOfQuoted(script, at);
  else if (code === chars.MINUS || code === chars.SLASH) end = chars.endOfComment(script, at);
  return end === chars.UNCLOSED ? script.length : Math.max(end, at + 1);
}

/** Whether the text from `at` to `end` is `word` in any case. The first letter is compared alone, as a quick test. */
function isWord(script: string, at: number, end: number, word: string): boolean {
  if (end - at !== word.length || (script.charCodeAt(at) & ~32) !== word.charCodeAt(0)) return false;
  return script.slice(at, end).toUpperCase() === word;
}

function isNextWord(script: string, at: number, word: string): boolean {
  at = startOfToken(script, at);
  return isWord(script, at, chars.endOfWord(script, at), word);
}
