// Grammar actions that build expression nodes, for ../rules/expressions.ne. An operator's action doesn't have its left
// operand yet, so it returns a Prefix or Postfix term, which precedence.ts applies later.

import { syntaxError } from '../syntax-error.js';
import type * as T from '../tree/index.js';
import { userOrColumn } from './calls.js';
import { isQuoted, qualified, unqualified } from './names.js';
import { applyPrecedence, level, type Enclosed, type Postfix, type Prefix, type Term } from './precedence.js';

/** Returns a copy of a node whose span includes the parentheses or braces around it. */
export function widen<Node extends T.Span>({ at, end }: T.Span, node: Node): Node {
  return { ...node, at, end };
}

/** Adds an operator and its operand to a flat list. */
export function extend<Item>(_: T.Span, list: Item[], operator: Item, operand: Item): Item[] {
  list.push(operator, operand);
  return list;
}

export function column({ at, end }: T.Span, name: T.Name): T.Expression {
  if (name.key === 'USER' && !isQuoted(name)) return userOrColumn(name);
  return { kind: 'ColumnName', table: undefined, name, at, end };
}

export function tableColumn(span: T.Span, table: T.Name, name: T.Name): T.ColumnName {
  return { kind: 'ColumnName', table: unqualified(span, table), name, at: span.at, end: span.end };
}

export function schemaColumn(span: T.Span, schema: T.Name, table: T.Name, name: T.Name): T.ColumnName {
  return { kind: 'ColumnName', table: qualified(span, schema, table), name, at: span.at, end: span.end };
}

/** Builds a list in parentheses: a Row if it has several items, and otherwise the one expression. */
export function group(span: T.Span, items: readonly T.Expression[]): T.Expression | Enclosed {
  const { at, end } = span;
  if (items.length > 1) return { kind: 'Row', items, at, end };
  const inner = items[0];
  return inner.kind === 'Literal' || inner.kind === 'ColumnName'
    ? { kind: 'Enclosed', inner, at, end }
    : widen(span, inner);
}

/** Builds a number with a sign, in a place where only a literal is allowed. */
export function signed({ at, end }: T.Span, operator: '+' | '-', operand: T.Literal): T.Unary {
  return { kind: 'Unary', operator, operand, at, end };
}

export function prefix({ at, end }: T.Span, operator: Prefix['operator']): Prefix {
  return { kind: 'Prefix', operator, at, end };
}

function postfix({ at, end }: T.Span, level: number, apply: Postfix['apply']): Postfix {
  return { kind: 'Postfix', level, apply, at, end };
}

/** Builds `IS [NOT] NULL`, and likewise TRUE, FALSE and UNKNOWN. */
export function is(span: T.Span, not: string | undefined, test: T.Is['test']): Postfix {
  return postfix(span, level.is, (operand, at) => ({ kind: 'Is', operand, negated: !!not, test, at, end: span.end }));
}

/** Builds `[NOT] IN (…)`. `IN ((SELECT …))` is taken as IN with a query, not as a list of one scalar subquery. */
export function inList(span: T.Span, words: string, items: readonly T.Expression[]): Postfix {
  if (items.length === 1 && items[0].kind === 'Subquery') return inQuery(span, words, items[0].query);
  const negated = words !== 'IN';
  const { end } = span;
  return postfix(span, level.membership, (operand, at) => ({ kind: 'InList', operand, negated, items, at, end }));
}

/** Builds `IN (query)` as `= ANY (query)`, and `NOT IN (query)` as `<> ALL (query)`. */
export function inQuery(span: T.Span, words: string, query: T.Query): Postfix {
  const { apply } = words === 'IN' ? quantified(span, '=', 'ANY', query) : quantified(span, '<>', 'ALL', query);
  return postfix(span, level.membership, apply);
}

/** Builds a comparison with ANY, SOME or ALL. */
export function quantified(span: T.Span, operator: T.ComparisonOperator, word: string, query: T.Query): Postfix {
  const quantifier = word === 'ALL' ? 'ALL' : 'ANY';
  return postfix(span, level.comparison, (operand, at) => {
    return { kind: 'Quantified', operand, operator, quantifier, query, at, end: span.end };
  });
}

/** Builds `::type`. */
export function castSuffix(span: T.Span, type: T.TypeSpec): Postfix {
  return postfix(span, level.cast, (operand, at) => cast({ at, end: span.end }, operand, type));
}

/** Builds JDBC's `{escape '…'}`, which adds an escape character to the LIKE before it. */
export function escapeSuffix(span: T.Span, escape: T.Expression): Postfix {
  return postfix(span, level.membership, (like, at) => {
    if (like.kind !== 'Like' || like.escape) syntaxError('{escape …} belongs after the pattern of LIKE', span.at);
    return { ...like, escape, at, end: span.end };
  });
}

export function cast({ at, end }: T.Span, operand: T.Expression, type: T.TypeSpec): T.Cast {
  return { kind: 'Cast', operand, type, at, end };
}

export function interval({ at, end }: T.Span, amount: T.Expression, unit?: T.Name, digits?: T.Literal): T.Interval {
  const node = { kind: 'Interval', amount, unit: unit?.key.replace(/S$/, ''), at, end } as const;
  const isRounded = node.unit === 'SECOND' && digits && /^[0-5]$/.test(digits.text);
  return isRounded ? { ...node, fractionDigits: Number(digits.text) } : node;
}

/** A WHEN clause. A test that is an array of terms lacks its left operand, as in `CASE a WHEN > 1`. */
interface When {
  readonly tests: readonly (T.Expression | Term[])[];
  readonly then: T.Expression;
}

/** Builds a CASE. A test that lacks its left operand is given the CASE's operand, and is marked `partial`. */
export function caseOf(
  span: T.Span,
  operand: T.Expression | undefined,
  whens: readonly When[],
  otherwise?: T.Expression,
): T.Case {
  const branches = whens.map(({ tests, then }) => {
    if (!operand && (tests.length > 1 || Array.isArray(tests[0]))) {
      syntaxError('in a CASE without an operand, each WHEN needs one whole condition', span.at);
    }
    const when = tests.map((test) =>
      Array.isArray(test) ? { test: applyPrecedence(span, [operand as Term, ...test]), partial: true } : { test },
    );
    return { when, then };
  });
  return { kind: 'Case', operand, branches, otherwise, at: span.at, end: span.end };
}
