// Words the syntax error for a token that no rule accepts: "unexpected X, expected A, B or C". It finds what was
// expected in the Earley chart, from the rules that were waiting for a token. earley.ts calls it when a parse fails.

import { isReserved } from '../lexer/keywords.js';
import { END, OVERRIDES, ROW, ROWS, type Token } from '../lexer/tokens.js';
import { excerpt, syntaxError } from '../syntax-error.js';
import type { Terminal } from './tables.js';

/** One column of Nearley's chart: the state of the parse before one token. Only the fields read here are declared. */
export interface ChartColumn {
  readonly index: number;
  /** The items whose next symbol is a terminal. */
  readonly scannable: readonly EarleyItem[];
}

/** A rule that is partly matched. Nearley calls it a State. */
interface EarleyItem {
  readonly rule: { readonly name: string; readonly symbols: readonly unknown[] };
  /** How many of the rule's symbols have matched. */
  readonly dot: number;
  /** The column in which the rule began. */
  readonly reference: number;
  /** The items that predicted this one, and are waiting for it to complete. */
  readonly wantedBy: readonly EarleyItem[];
}

/** The rules that a message names as a whole, rather than listing every word that can start them. */
const RULE_LABELS: Partial<Record<string, string>> = {
  statement: 'a statement',
  query: 'a query',
  bare_query: 'a query',
  primary: 'an expression',
  prefix: 'an expression',
  infix: 'an operator',
  postfix: 'an operator',
  type: 'a type',
  join_type: 'JOIN',
  table_primary: 'a table',
};

/** What a message calls each class of token. A class that is missing here is never listed as expected. */
const CLASS_LABELS: Partial<Record<string, string>> = {
  word: 'a name',
  name: 'a name',
  callee: 'a name',
  alias: 'a name',
  number: 'a number',
  string: 'a string',
  parameter: 'a parameter',
  end: 'the end of the statement',
};

/** Throws the syntax error for the token at `position`. `column` is the chart's column before that token. */
export function reportUnexpected(column: ChartColumn, tokens: readonly Token[], position: number, sql: string): never {
  const token = tokens[position];
  const expected = [...new Set(column.scannable.flatMap((state) => describeExpected(state, column) ?? []))].sort();
  const text = token.kind === ROW || token.kind === ROWS ? '(' : excerpt(sql.slice(token.at, token.end));
  const quoted = /["']$/.test(text) ? text : `"${text}"`;
  const found = token.kind === END ? 'end of the statement' : quoted;
  const hint = hintFor(token, tokens[position - 1], text, expected);
  return syntaxError(`unexpected ${found}, expected ${joinWithOr(expected)}${hint}`, token.at);
}

/** Returns a sentence to append to the message if the mistake is a common one, or else an empty string. */
function hintFor(token: Token, previous: Token | undefined, text: string, expected: readonly string[]): string {
  if (token.kind === OVERRIDES) return '. Overrides belong after FROM or after a table';
  if (token.kind !== END && previous?.kind.text === ';') return '. Only one statement is allowed here';
  const mostLikelyAName =
    expected.length < 4 && !expected.includes('an expression') && expected.some((item) => /^a (name|table)/.test(item));
  return mostLikelyAName && isReserved(text) ? `. As a name, ${text.toUpperCase()} needs double quotes` : '';
}

/** Says what an item is waiting for, in words for the message. Returns undefined to leave it out. */
function describeExpected(state: EarleyItem, column: ChartColumn): string | undefined {
  // Walk outwards through the rules that would begin at this token, and take the outermost label: "a statement" is
  // more helpful than "a query".
  let label: string | undefined;
  const seen = new Set<EarleyItem>();
  for (let outer = state; outer?.reference === column.index && !seen.has(outer); outer = outer.wantedBy[0]) {
    seen.add(outer);
    label = RULE_LABELS[outer.rule.name] ?? label;
  }
  const { text, mask } = state.rule.symbols[state.dot] as Terminal;
  if (label || mask !== 0) return label ?? CLASS_LABELS[text];
  // A brace starts a JDBC escape such as `{fn …}`. Listing it would puzzle users who don't know those.
  if (text === '{') return undefined;
  return /^\w/.test(text) ? text : `"${text}"`;
}

function joinWithOr(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} or ${items.at(-1)}` : (items[0] ?? 'something else');
}
