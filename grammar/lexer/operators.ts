// Tells an operator from a parameter, where both start with the same character. `?` is a parameter where a value is expected,
// and the JSON operator after one: `SELECT doc ? 'tags' FROM t WHERE id = ?`. Likewise `:` is the colon of a slice in `a[i:j]`.

import * as chars from './characters.js';
import { isReserved } from './keywords.js';
import { classes, NAME, type TokenKind } from './tokens.js';

const VALUE_CLASSES = classes.literal | classes.parameter | classes.row;
const STARTS_KEY = /^(?:['?$]|E'|U&'|:\w|ARRAY\b)/i;

/** Whether a token is sure to end an operand. A keyword that may also be a name, such as LIMIT or DATA, is not. */
export function endsOperand(kind: TokenKind): boolean {
  return kind === NAME || (kind.classes & VALUE_CLASSES) !== 0 || kind.text === ')' || kind.text === ']';
}

/** Whether the `?` at `at` starts one of the operators `?`, `?|` and `?&`. */
export function isExistenceOperator(sql: string, at: number, previous: TokenKind): boolean {
  if (sql.startsWith('||', at + 1) || (!endsOperand(previous) && (previous.classes & classes.name) === 0)) return false;
  const next = chars.endOfSpace(sql, sql[at + 1] === '|' || sql[at + 1] === '&' ? at + 2 : at + 1);
  // No parameter is followed by a string or by another parameter.
  if (STARTS_KEY.test(sql.slice(next, next + 6))) return true;
  if (!endsOperand(previous)) return false;
  // The `?` of `DISTINCT ON (a) ?, b` follows a parenthesis too.
  if (!chars.startsWord(chars.codeAt(sql, next))) return sql[next] === '(' || sql[next] === '"';
  const word = sql.slice(next, chars.endOfWord(sql, next));
  return !isReserved(word) || /^(?:CASE|CAST)$/i.test(word);
}
