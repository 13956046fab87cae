// Reads optimizer overrides (hints) in Derby's syntax: a comment such as `--DERBY-PROPERTIES index=by_name`.
// tokenize.ts makes a token of such a comment, and drops all others.

import { excerpt, syntaxError } from '../syntax-error.js';
import type { Overrides } from '../tree/index.js';

const MARK = /--[ \t]*DERBY-PROPERTIES\b/iy;

/**
 * Returns the overrides in the comment from `at` to `end`, or undefined for an ordinary comment. Values keep their
 * quotes.
 */
export function readOverrides(sql: string, at: number, end: number): Overrides | undefined {
  MARK.lastIndex = at;
  if (!MARK.test(sql)) return undefined;
  const text = sql.slice(MARK.lastIndex, end);
  const pair = /\s*(\w+)\s*=\s*((?:"[^"]*"){1,64}|'[^']*'|[^\s,"']+)\s*(?:,|$)/y;
  const pairs: [string, string][] = [];
  do {
    const match = pair.exec(text);
    if (!match) syntaxError(`expected key=value pairs after DERBY-PROPERTIES, found "${excerpt(text.trim())}"`, at);
    pairs.push([match[1], match[2]]);
  } while (pair.lastIndex < text.length);
  return { pairs, at, end };
}
