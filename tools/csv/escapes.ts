// Reads the CSV dialect of MySQL, PHP and Spark, in which a quote inside a quoted field is written `\"`. The text is
// rewritten to standard CSV as it streams by, so that records.ts has only one syntax to parse.
import type { Syntax } from './syntax.js';

/** `closed` is just after a quote, which either ended the field or is the first of a pair. */
type State = 'start' | 'bare' | 'quoted' | 'escaped' | 'closed';

/** Inside quoted fields, turns `\"` into `""` and `\\` into `\`. Any other backslash stays, as in `\N` or `C:\temp`. */
export function* withDoubledQuotes(texts: Iterable<string>, { separator, newline }: Syntax): Generator<string> {
  let state: State = 'start';
  for (const text of texts) {
    let result = '';
    let copied = 0;
    for (let at = 0; at < text.length; at++) {
      const character = text[at];
      if (state === 'escaped') {
        if (character === '"') result += '"';
        else if (character !== '\\') result += '\\';
        state = 'quoted';
      } else if (state === 'quoted') {
        if (character === '"') state = 'closed';
        if (character !== '\\') continue;
        result += text.slice(copied, at);
        copied = at + 1;
        state = 'escaped';
      } else if (character === separator || character === newline) state = 'start';
      else if (character === '"' && state !== 'bare') state = 'quoted';
      else if (character !== ' ' && character !== '\t') state = 'bare';
    }
    yield result + text.slice(copied);
  }
}

/** Whether a backslash comes directly before a quote anywhere in the text. */
export function hasBackslashQuote(texts: Iterable<string>): boolean {
  let last = '';
  for (const text of texts) {
    if ((last + text).includes('\\"')) return true;
    last = text.at(-1) ?? last;
  }
  return false;
}
