import { literal } from '../lexer/literals.js';
import { syntaxError } from '../syntax-error.js';
import type * as T from '../tree/index.js';
import { applyPrecedence, type Term } from './precedence.js';

type Clauses = Partial<Pick<T.Query, 'orderBy' | 'offset' | 'limit' | 'fetch' | 'forUpdate'>>;
type SetOperator = Pick<T.SetOperation, 'operator' | 'all'>;

export function query({ at, end }: T.Span, common: T.Query['with'], body: T.QueryBody, clauses: Clauses = {}): T.Query {
  const { orderBy = [], offset, limit, fetch, forUpdate } = clauses;
  return { kind: 'Query', with: common, body: bare(body), orderBy, offset, limit, fetch, forUpdate, at, end };
}

/** A query in parentheses needs a node of its own only for its clauses. */
function bare(body: T.QueryBody): T.QueryBody {
  if (body.kind !== 'Query' || body.with || body.orderBy.length > 0) return body;
  return body.offset || body.limit || body.forUpdate ? body : { ...body.body, at: body.at, end: body.end };
}

export const orderBy = (_: T.Span, orderBy: T.OrderItem[]): Clauses => ({ orderBy });

const CLAUSE_WORDS = { limit: 'LIMIT or FETCH', offset: 'OFFSET', forUpdate: 'FOR' };

export function addClause({ at }: T.Span, clauses: Clauses, clause: Clauses): Clauses {
  for (const [field, words] of Object.entries(CLAUSE_WORDS)) {
    if (field in clauses && field in clause) syntaxError(`a query can have only one ${words} clause`, at);
  }
  return Object.assign(clauses, clause);
}

export function fetch({ at }: T.Span, _: string, count: T.Expression | undefined): Clauses {
  return { limit: count ?? literal('number', '1', at, at), fetch: true };
}

/** JDBC's `{limit n offset m}`, where 0 means no limit. */
export function limitEscape(_: T.Span, count: T.Expression, offset?: T.Expression): Clauses {
  return { limit: count.kind === 'Literal' && Number(count.text) === 0 ? undefined : count, offset };
}

export function orderItem(_: T.Span, expression: T.Expression, order?: string, nulls?: 'FIRST' | 'LAST'): T.OrderItem {
  return { expression, descending: order === 'DESC', nulls };
}

export function setOperator(_: T.Span, operator: SetOperator['operator'], quantifier?: string): SetOperator {
  return { operator, all: quantifier === 'ALL' };
}

/** Makes a tree of alternating operands and operators. INTERSECT binds more tightly than UNION and EXCEPT. */
export function setOperations(_: T.Span, terms: readonly (T.QueryBody | SetOperator)[]): T.QueryBody {
  const loose = new Run();
  let tight = new Run();
  let pending: SetOperator | undefined;
  tight.add(undefined, bare(terms[0] as T.QueryBody));
  for (let i = 1; i < terms.length; i += 2) {
    const operator = terms[i] as SetOperator;
    if (operator.operator !== 'INTERSECT') {
      loose.add(pending, tight.finish());
      pending = operator;
      tight = new Run();
    }
    tight.add(operator.operator === 'INTERSECT' ? operator : undefined, bare(terms[i + 1] as T.QueryBody));
  }
  loose.add(pending, tight.finish());
  return loose.finish();
}

/** Operands of one precedence. When the operator changes, those so far become the first operand of the next. */
class Run {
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

export function values({ at, end }: T.Span, folded: T.Values['rows'] = [], rest: readonly T.Expression[]): T.Values {
  const rows = folded.concat(rest.map((row) => (row.kind === 'Row' ? row.items : [row])));
  return { kind: 'Values', rows, at, end };
}

export function select(
  { at, end }: T.Span,
  quantifier: string | undefined,
  items: T.SelectItem[],
  fromClause: [T.Overrides | undefined, T.TableReference[]] | undefined,
  where: T.Expression | undefined,
  groupBy: T.Expression[] = [],
  having?: T.Expression,
  windows: T.Select['windows'] = [],
): T.Select {
  const distinct = quantifier === 'DISTINCT';
  const from = fromClause?.[1] ?? [];
  return {
    kind: 'Select',
    distinct,
    items,
    from,
    overrides: fromClause?.[0],
    where,
    groupBy,
    having,
    windows,
    at,
    end,
  };
}

export function star({ at, end }: T.Span, table?: T.QualifiedName): T.SelectItem {
  return { kind: 'Star', table, at, end };
}

export function item(span: T.Span, terms: readonly Term[], alias?: T.Name): T.SelectItem {
  const { end } = terms[terms.length - 1] as T.Span;
  return { kind: 'Item', expression: applyPrecedence(span, terms), alias, at: span.at, end };
}
