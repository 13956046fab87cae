// Grammar actions that build the nodes for function calls and window specifications, for ../rules/expressions.ne.
// Special syntax becomes an ordinary call, so that the binder has one form to handle: `EXTRACT(YEAR FROM d)` becomes
// `EXTRACT('YEAR', d)`.

import { literal } from '../lexer/literals.js';
import { syntaxError } from '../syntax-error.js';
import type * as T from '../tree/index.js';
import { isQuoted, qualified, unqualified } from './names.js';
import { applyPrecedence, type Term } from './precedence.js';
import { type } from './types.js';

type Arguments = Pick<T.Call, 'args' | 'star' | 'distinct' | 'orderBy'>;

export const noArguments = (): Arguments => ({ args: [] });

export const star = (): Arguments => ({ args: [], star: true });

/** Builds `table.*` or `schema.table.*`. */
export function wholeRow(span: T.Span, first: T.Name, second?: T.Name): T.WholeRow {
  const table = second ? qualified(span, first, second) : unqualified(span, first);
  return { kind: 'WholeRow', table, at: span.at, end: span.end };
}

export function someArguments(
  _: T.Span,
  quantifier: string | undefined,
  args: T.Expression[],
  orderBy?: T.OrderItem[],
): Arguments {
  return { args, distinct: quantifier === 'DISTINCT' || undefined, orderBy };
}

/**
 * Builds `name(arguments)` with its optional clauses. It also recognizes ROW, USER, TRIM, TIMESTAMPADD and
 * TIMESTAMPDIFF, which parse as ordinary calls but need special nodes or arguments.
 */
export function call(
  span: T.Span,
  name: T.QualifiedName,
  { args, star, distinct, orderBy }: Arguments,
  withinGroup?: T.OrderItem[],
  filter?: T.Expression,
  over?: T.WindowSpec,
): T.Call | T.Row {
  const { at, end } = span;
  if (orderBy && withinGroup) syntaxError('a call has either ORDER BY or WITHIN GROUP', at);
  orderBy ??= withinGroup;
  if (!name.schema && !isQuoted(name.name) && !(star || distinct || orderBy || filter || over)) {
    const word = name.name.key;
    if (word === 'ROW' && args.length > 1) return { kind: 'Row', items: args, at, end };
    if (word === 'USER' && args.length === 0) return current(span, word);
    if (word === 'TRIM' && (args.length === 1 || args.length === 2)) return trim(span, undefined, args[1], args[0]);
    if (word === 'TIMESTAMPADD' || word === 'TIMESTAMPDIFF')
      args = args.map((arg, i) => (i === 0 ? timestampUnit(arg) : arg));
  }
  return { kind: 'Call', name, args, star, distinct, orderBy, withinGroup: withinGroup && true, filter, over, at, end };
}

/** Turns the DAY of `TIMESTAMPADD(DAY, …)`, which was parsed as a column, into the string 'SQL_TSI_DAY'. */
function timestampUnit(argument: T.Expression): T.Expression {
  if (argument.kind !== 'ColumnName' || argument.table) return argument;
  const { key } = argument.name;
  return keyword(argument, key.startsWith('SQL_TSI_') ? key : `SQL_TSI_${key}`);
}

/**
 * Makes a string literal of a keyword, to pass it as an argument. No string of the SQL text starts at its offset, so it
 * is never taken for a parameterizable literal.
 */
function keyword({ at, end }: T.Span, word: string): T.Literal {
  return literal('string', word, at, end);
}

/** Builds a call of a built-in function, leaving out the arguments that are undefined. */
function builtIn(span: T.Span, word: string, args: readonly (T.Expression | undefined)[]): T.Call {
  const { at, end } = span;
  const name = unqualified(span, { text: word, key: word, at, end: Math.min(end, at + word.length) });
  return { kind: 'Call', name, args: args.filter((argument) => argument !== undefined), at, end };
}

export function extract(span: T.Span, field: T.Name | T.Literal, source: T.Expression): T.Call {
  return builtIn(span, 'EXTRACT', [keyword(span, field.text.toUpperCase()), source]);
}

export function substring(
  span: T.Span,
  _: string,
  text: T.Expression,
  from: T.Expression,
  count?: T.Expression,
): T.Call {
  return builtIn(span, 'SUBSTRING', [text, from, count]);
}

/** Builds `SUBSTRING(text FOR count)`, which starts at position 1. */
export function substringFor(span: T.Span, text: T.Expression, count: T.Expression): T.Call {
  return builtIn(span, 'SUBSTRING', [text, literal('number', '1', span.at, span.at), count]);
}

/** Builds `SUBSTRING(text SIMILAR pattern ESCAPE escape)`. */
export function substringSimilar(
  span: T.Span,
  text: T.Expression,
  pattern: readonly Term[],
  escape: T.Expression,
): T.Call {
  return builtIn(span, 'SUBSTRING', [text, applyPrecedence(span, pattern), escape]);
}

export function overlay(span: T.Span, ...args: (T.Expression | undefined)[]): T.Call {
  return builtIn(span, 'OVERLAY', args);
}

export function position(span: T.Span, needle: readonly Term[], _: string, text: T.Expression): T.Call {
  return builtIn(span, 'POSITION', [applyPrecedence(span, needle), text]);
}

export function trim(
  span: T.Span,
  side: string | undefined,
  character: T.Expression | undefined,
  text: T.Expression,
): T.Call {
  return builtIn(span, 'TRIM', [text, keyword(span, side ?? 'BOTH'), character]);
}

const CURRENT_SYNONYMS: Partial<Record<string, string>> = { SESSION_USER: 'CURRENT_USER', SQLID: 'CURRENT_SCHEMA' };

/** Builds the call for CURRENT_DATE and its like. `word` is the whole keyword, or the DATE of `CURRENT DATE`. */
export function current(span: T.Span, word: string): T.Call {
  return builtIn(span, CURRENT_SYNONYMS[word] ?? (word.startsWith('CURRENT_') ? word : `CURRENT_${word}`), []);
}

/** Builds CURRENT_DATE, CURRENT_TIME or CURRENT_TIMESTAMP. `CURRENT_TIMESTAMP(p)` is a cast to TIMESTAMP(p). */
export function clock(span: T.Span, word: string, digits?: T.Literal): T.Expression {
  const now = current(span, word);
  if (word !== 'CURRENT_TIMESTAMP' || !digits || !/^[0-5]$/.test(digits.text)) return now;
  const rounded = type(span, 'TIMESTAMP', { precision: Number(digits.text), at: digits.at });
  return { kind: 'Cast', operand: now, type: rounded, at: span.at, end: span.end };
}

/** Builds the bare word USER. The binder takes it for a column if one has that name, and else for CURRENT_USER. */
export function userOrColumn(name: T.Name): T.Call {
  return { ...current(name, 'USER'), orColumn: name };
}

/** Builds `OVER w`. */
export function namedWindow(_: T.Span, base: T.Name): T.WindowSpec {
  return windowSpec(base, base);
}

export function windowSpec(
  { at, end }: T.Span,
  base?: T.Name,
  partitionBy: T.Expression[] = [],
  orderBy: T.OrderItem[] = [],
  frame?: T.WindowSpec['frame'],
): T.WindowSpec {
  return { base, partitionBy, orderBy, frame, at, end };
}

export function frame(
  _: T.Span,
  unit: T.Frame['unit'],
  start: T.FrameBound,
  end: T.FrameBound,
  exclude?: T.Frame['exclude'],
): T.Frame {
  return { unit, start, end, exclude };
}
