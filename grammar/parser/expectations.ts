import { isReserved } from '../lexer/keywords.js';
import { END, OVERRIDES, ROW, ROWS, type Token } from '../lexer/tokens.js';
import { excerpt, syntaxError } from '../syntax-error.js';
import type { Terminal } from './tables.js';

/** What this file reads of Nearley's chart. */
export interface Column {
  readonly index: number;
  readonly scannable: readonly State[];
}

interface State {
  readonly rule: { readonly name: string; readonly symbols: readonly unknown[] };
  readonly dot: number;
  /** The column in which the rule began. */
  readonly reference: number;
  readonly wantedBy: readonly State[];
}

/** Rules that a message names as a whole, rather than by each word that can start them. */
const RULES: Partial<Record<string, string>> = {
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

const CLASSES: Partial<Record<string, string>> = {
  word: 'a name',
  name: 'a name',
  callee: 'a name',
  alias: 'a name',
  number: 'a number',
  string: 'a string',
  parameter: 'a parameter',
  end: 'the end of the statement',
};

export function reportUnexpected(column: Column, tokens: readonly Token[], position: number, sql: string): never {
  const token = tokens[position];
  const expected = [...new Set(column.scannable.flatMap((state) => describe(state, column) ?? []))].sort();
  const text = token.kind === ROW || token.kind === ROWS ? '(' : excerpt(sql.slice(token.at, token.end));
  const found = token.kind === END ? 'end of the statement' : /["']$/.test(text) ? text : `"${text}"`;
  let hint = '';
  if (token.kind === OVERRIDES) hint = '. Overrides belong after FROM or after a table';
  else if (token.kind !== END && tokens[position - 1]?.kind.text === ';') hint = '. Only one statement is allowed here';
  else if (
    isReserved(text) &&
    expected.length < 4 &&
    !expected.includes('an expression') &&
    expected.some((item) => /^a (name|table)/.test(item))
  ) {
    hint = `. As a name, ${text.toUpperCase()} needs double quotes`;
  }
  return syntaxError(`unexpected ${found}, expected ${alternatives(expected)}${hint}`, token.at);
}

function describe(state: State, column: Column): string | undefined {
  // The rules that would begin with this token, from the inside out. The outermost says most.
  let label: string | undefined;
  const seen = new Set<State>();
  for (let outer = state; outer?.reference === column.index && !seen.has(outer); outer = outer.wantedBy[0]) {
    seen.add(outer);
    label = RULES[outer.rule.name] ?? label;
  }
  const { text, mask } = state.rule.symbols[state.dot] as Terminal;
  if (label || mask !== 0) return label ?? CLASSES[text];
  // JDBC escapes would only puzzle those who don't use them.
  if (text === '{') return undefined;
  return /^\w/.test(text) ? text : `"${text}"`;
}

function alternatives(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} or ${items.at(-1)}` : (items[0] ?? 'something else');
}
