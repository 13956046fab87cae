// Translates a pattern of SIMILAR TO into a regular expression, for ../regular-expressions.ts. `%` and `_` are as in LIKE, and
// `.`, `^` and `$` are plain characters. The escape and a double quote mark each end of the part that SUBSTRING returns.

import { SqlState, fail } from '../../types/errors.js';
import { lengthOf, quote } from '../../types/text.js';
import { MAX_SIZE } from './parser.js';

// prettier-ignore
const OUTSIDE_BRACKETS: Partial<Record<string, string>> = {
  '%': '.*', _: '.', '(': '(?:', '\\': '\\\\', '.': '\\.', '^': '\\^', $: '\\$',
};
/** The part before the first mark takes as little as it can, and the marked part as much. */
const MARKS = ['){1,1}?(', '){1,1}(?:'];

export function similarToRegex(pattern: string, escape = '\\'): string {
  if (lengthOf(escape) > 1)
    fail(
      SqlState.INVALID_ESCAPE_CHARACTER,
      `The ESCAPE of SIMILAR TO must be one character or none, not ${quote(escape)}.`,
    );
  if (pattern.length > MAX_SIZE)
    fail(SqlState.SIZE_LIMIT_EXCEEDED, `The pattern ${quote(pattern)} has more than ${MAX_SIZE} characters.`);
  let regex = '';
  let marks = 0;
  let isEscaped = false;
  // The open brackets, as in `[[:alpha:]]`, and the members so far in the outermost, where a first `]` is a member.
  let depth = 0;
  let members = '';
  for (const character of pattern) {
    if (isEscaped && character === '"' && depth === 0) {
      regex +=
        MARKS[marks++] ??
        fail(SqlState.INVALID_ESCAPE_SEQUENCE, `The pattern ${quote(pattern)} has more than two marks.`);
    } else if (isEscaped) {
      regex += `\\${character}`;
      members += '\\';
    } else if (character !== escape && depth > 0) {
      regex += character === '\\' ? '\\\\' : character;
      if (character === ']' && members !== '' && members !== '^') depth--;
      if (members.endsWith('[') && ':.='.includes(character)) depth++;
      members = members.slice(-1) + character;
    } else if (character !== escape) {
      regex += OUTSIDE_BRACKETS[character] ?? character;
      depth = Number(character === '[');
      members = '';
    }
    isEscaped = !isEscaped && character === escape;
  }
  return `^(?:${regex})$`;
}
