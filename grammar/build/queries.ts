// Grammar actions that build SELECT, VALUES, set operations and the clauses that end a query, for ../rules/queries.ne.

import { literal } from '../lexer/literals.js';
import { syntaxError } from '../syntax-error.js';
import type * as T from '../tree/index.js';
import { applyPrecedence, type Term } from './precedence.js';
import { named } from './tables.js';

/** The clauses that may follow the body of a query. */
type Clauses = Partial<Pick<T.Query, 'orderBy' | 'offset' | 'limit' | 'fetch' | 'withTies' | 'forUpdate' | 'locking'>>;
type SetOperator = Pick<T.SetOperation, 'operator' | 'all'>;

export function query({ at, end }: T.Span, common: T.Query['with'], body: T.QueryBody, clauses: Clauses = {}): T.Query {
  const { orderBy = [], offset, limit, fetch, withTies, forUpdate, locking } = clauses;
  if (withTies && orderBy.length === 0) syntaxError('WITH TIES needs an ORDER BY', limit!.at);
  return {
    kind: 'Query',
    with: common,
    body: unwrapQuery(body),
    orderBy,
    offset,
    limit,
    fetch,
    withTies,
    forUpdate,
    locking,
    at,
    end,
  };
}

/**
 * Returns the body of a parenthesized query that has no WITH, ORDER BY or other clause, and any other query as it is.
 */
function unwrapQuery(body: T.QueryBody): T.QueryBody {
  if (body.kind !== 'Query' || body.with || body.orderBy.length > 0) return body;
  return body.offset || body.limit || body.locking ? body : { ...body.body, at: body.at, end: body.end };
}

export const orderBy = (_: T.Span, orderBy: T.OrderItem[]): Clauses => ({ orderBy });

const CLAUSE_WORDS = { limit: 'LIMIT or FETCH', offset: 'OFFSET', forUpdate: 'FOR' };

/** Adds a clause to those read so far. Throws a syntax error if the query has one of that kind already. */
export function addClause({ at }: T.Span, clauses: Clauses, clause: Clauses): Clauses {
  for (const [field, words] of Object.entries(CLAUSE_WORDS)) {
    if (field in clauses && field in clause) syntaxError(`a query can have only one ${words} clause`, at);
  }
  return Object.assign(clauses, clause);
}

/** Builds `FETCH FIRST [count] ROWS ONLY` or `… WITH TIES`. The count is 1 if it is left out. */
export function fetch(
  { at }: T.Span,
  _: string,
  count: T.Expression | undefined,
  _rows: string,
  ending: string,
): Clauses {
  return { limit: count ?? literal('number', '1', at, at), fetch: true, withTies: ending === 'TIES' || undefined };
}

/** Builds FOR UPDATE, FOR SHARE and their like. */
export function locking(
  _: T.Span,
  strength: T.Locking['strength'],
  of: T.Name[] = [],
  wait?: T.Locking['wait'],
): Clauses {
  return { locking: { strength, of, wait }, forUpdate: strength === 'UPDATE' ? of : undefined };
}

/** Builds JDBC's `{limit n offset m}`, where a limit of 0 means no limit. */
export function limitEscape(_: T.Span, count: T.Expression, offset?: T.Expression): Clauses {
  return { limit: count.kind === 'Literal' && Number(count.text) === 0 ? undefined : count, offset };
}

export function orderItem(_: T.Span, expression: T.Expression, order?: string, nulls?: 'FIRST' | 'LAST'): T.OrderItem {
  return { expression, descending: order === 'DESC', nulls };
}

export function setOperator(_: T.Span, operator: SetOperator['operator'], quantifier?: string): SetOperator {
  return { operator, all: quantifier === 'ALL' };
}

/** Builds a tree from alternating operands and operators. INTERSECT binds more tightly than UNION and EXCEPT. */
export function setOperations(_: T.Span, terms: readonly (T.QueryBody | SetOperator)[]): T.QueryBody {
  // `tight` collects the current run of INTERSECTs. Each finished run is one operand of `loose`, after `pending`.
  const loose = new OperandRun();
  let tight = new OperandRun();
  let pending: SetOperator | undefined;
  tight.add(undefined, unwrapQuery(terms[0] as T.QueryBody));
  for (let i = 1; i < terms.length; i += 2) {
    const operator = terms[i] as SetOperator;
    if (operator.operator !== 'INTERSECT') {
      loose.add(pending, tight.finish());
      pending = operator;
      tight = new OperandRun();
    }
    tight.add(operator.operator === 'INTERSECT' ? operator : undefined, unwrapQuery(terms[i + 1] as T.QueryBody));
  }
  loose.add(pending, tight.finish());
  return loose.finish();
}

/**
 * Collects the operands of one level of precedence. `a UNION b UNION c` becomes one node. When the operator changes,
 * the operands so far become the first operand of a new node.
 */
class OperandRun {
  private operands: T.QueryBody[] = [];
  private operator: SetOperator | undefined;

  add(operator: SetOperator | undefined, operand: T.QueryBody): void {
    if (this.operator && (this.operator.operator !== operator?.operator || this.operator.all !== operator.all)) {
      this.operands = [this.finish()];
    }
    this.operator = operator;
    this.operands.push(operand);
  }

  finish(): T.QueryBody {
    const { operands, operator } = this;
    if (!operator) return operands[0];
    return { kind: 'SetOperation', ...operator, operands, at: operands[0].at, end: operands[operands.length - 1].end };
  }
}

/** Builds VALUES. `literalRows` are the leading rows that the lexer read as one token, and `rest` are the others. */
export function values(
  { at, end }: T.Span,
  literalRows: T.Values['rows'] = [],
  rest: readonly T.Expression[],
): T.Values {
  const rows = literalRows.concat(rest.map((row) => (row.kind === 'Row' ? row.items : [row])));
  return { kind: 'Values', rows, at, end };
}

export function select(
  { at, end }: T.Span,
  quantifier: string | T.Expression[] | undefined,
  items: T.SelectItem[],
  fromClause: [T.Overrides | undefined, T.TableReference[]] | undefined,
  where: T.Expression | undefined,
  groupByClause?: [quantifier: string | undefined, items: T.GroupItem[]],
  having?: T.Expression,
  windows: T.Select['windows'] = [],
): T.Select {
  const distinct = quantifier === 'DISTINCT';
  const from = fromClause?.[1] ?? [];
  return {
    kind: 'Select',
    distinct,
    distinctOn: Array.isArray(quantifier) ? quantifier : undefined,
    items,
    from,
    overrides: fromClause?.[0],
    where,
    groupBy: groupByClause?.[1] ?? [],
    distinctSets: groupByClause?.[0] === 'DISTINCT' || undefined,
    having,
    windows,
    at,
    end,
  };
}

/** Builds `TABLE t` as `SELECT * FROM t`. `word` is the span of TABLE. */
export function wholeTable(span: T.Span, word: T.Span, name: T.QualifiedName): T.Select {
  const items: T.SelectItem[] = [{ kind: 'Star', isImplied: true, at: word.at, end: word.end }];
  return select(span, undefined, items, [undefined, [named(name, name, undefined)]], undefined);
}

/** Builds `EXISTS (SELECT FROM …)` as `EXISTS (SELECT 1 FROM …)`. `word` is the span of SELECT. */
export function existsWithoutItems(
  span: T.Span,
  word: T.Span,
  from: T.TableReference[],
  where: T.Expression | undefined,
  clauses?: Clauses,
): T.Exists {
  const one = literal('number', '1', word.end, word.end);
  const inner = { at: word.at, end: span.end - 1 };
  const items: T.SelectItem[] = [{ kind: 'Item', expression: one, at: one.at, end: one.end }];
  const body = select(inner, undefined, items, [undefined, from], where);
  return { kind: 'Exists', query: query(inner, undefined, body, clauses), ...span };
}

export function star({ at, end }: T.Span, table?: T.QualifiedName): T.SelectItem {
  return { kind: 'Star', table, at, end };
}

/** Builds an item of the select list. Its span leaves out the alias. */
export function item(span: T.Span, terms: readonly Term[], alias?: T.Name): T.SelectItem {
  const { end } = terms[terms.length - 1] as T.Span;
  return { kind: 'Item', expression: applyPrecedence(span, terms), alias, at: span.at, end };
}
