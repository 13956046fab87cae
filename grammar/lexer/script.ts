import * as chars from './characters.js';

export interface ScriptStatement {
  /** From its first token, and without its semicolon. */
  readonly sql: string;
  /** Where it starts in the script. */
  readonly at: number;
}

/** The statements of a script, found one at a time and without parsing. Empty ones are skipped. */
export function* splitScript(script: string): Iterable<ScriptStatement> {
  for (let at = startOfStatement(script, 0); at < script.length;) {
    const end = endOfStatement(script, at);
    yield { sql: script.slice(at, end), at };
    at = startOfStatement(script, end);
  }
}

/** Whether the text ends in a semicolon that ends a statement, leaving aside spaces and comments after it. */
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

function startOfStatement(script: string, at: number): number {
  at = startOfToken(script, at);
  while (chars.codeAt(script, at) === chars.SEMICOLON) at = startOfToken(script, at + 1);
  return at;
}

/** Where the statement's semicolon is, or else the script's length. */
function endOfStatement(script: string, at: number): number {
  while (at < script.length && script.charCodeAt(at) !== chars.SEMICOLON) {
    const end = endOfToken(script, at);
    const opensBlock = isWord(script, at, end, 'BEGIN') && isNextWord(script, end, 'ATOMIC');
    at = opensBlock ? endOfBlock(script, end) : end;
  }
  return at;
}

/** Just past the END of a BEGIN ATOMIC. A CASE has an END too, and a column may be named `end`. */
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
  if (chars.startsWord(code)) return chars.endOfWord(script, at);
  let end = at;
  if (code === chars.QUOTE || code === chars.DOUBLE_QUOTE) end = chars.endOfQuoted(script, at);
  else if (code === chars.MINUS || code === chars.SLASH) end = chars.endOfComment(script, at);
  return end === chars.UNCLOSED ? script.length : Math.max(end, at + 1);
}

function isWord(script: string, at: number, end: number, word: string): boolean {
  if (end - at !== word.length || (script.charCodeAt(at) & ~32) !== word.charCodeAt(0)) return false;
  return script.slice(at, end).toUpperCase() === word;
}

function isNextWord(script: string, at: number, word: string): boolean {
  at = startOfToken(script, at);
  return isWord(script, at, chars.endOfWord(script, at), word);
}
