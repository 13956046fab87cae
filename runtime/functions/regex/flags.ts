// The letters that change how a regular expression is read. They are an argument of a function, or open the pattern: `(?i)`.

import { SqlState, fail } from '../../types/errors.js';

export interface Flags {
  ignoresCase?: boolean;
  /** `.` and `[^…]` don't match a newline. */
  stopsAtNewline?: boolean;
  /** `^` and `$` match at each line. */
  anchorsAtLines?: boolean;
  /** White space and `#` comments are skipped. */
  isExpanded?: boolean;
  /** Every character stands for itself. */
  isLiteral?: boolean;
}

const LETTERS: Partial<Record<string, Flags>> = {
  c: { ignoresCase: false },
  i: { ignoresCase: true },
  m: { stopsAtNewline: true, anchorsAtLines: true },
  n: { stopsAtNewline: true, anchorsAtLines: true },
  p: { stopsAtNewline: true, anchorsAtLines: false },
  q: { isLiteral: true },
  s: { stopsAtNewline: false, anchorsAtLines: false },
  t: { isExpanded: false },
  w: { stopsAtNewline: false, anchorsAtLines: true },
  x: { isExpanded: true },
};

/** Applies a letter to the flags. Returns false if it is not a flag. */
export function applyFlag(flags: Flags, letter: string): boolean {
  if (letter === 'b' || letter === 'e') {
    const syntax = letter === 'b' ? 'basic' : 'extended';
    fail(SqlState.FEATURE_NOT_SUPPORTED, `The flag '${letter}', for POSIX's ${syntax} syntax, is not supported.`);
  }
  Object.assign(flags, LETTERS[letter]);
  return letter in LETTERS;
}
