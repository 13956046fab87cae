// Grammar actions that build the table references of a FROM clause, for ../rules/queries.ne: named tables, derived
// tables (subqueries), table functions and joins.

import type * as T from '../tree/index.js';

/** A table's alias and new column names, as in `AS t (a, b)`. The SQL standard calls the alias a correlation name. */
type Correlation = [alias: T.Name, columns?: T.Name[]] | undefined;
type Table = T.TableReference;

export function named(
  { at, end }: T.Span,
  name: T.QualifiedName,
  correlation: Correlation,
  overrides?: T.Overrides,
): T.TableName {
  return { kind: 'TableName', name, alias: correlation?.[0], columns: correlation?.[1], overrides, at, end };
}

export function derived(
  span: T.Span,
  word: string | undefined,
  query: T.Query,
  correlation: Correlation,
  overrides?: T.Overrides,
): T.DerivedTable {
  const [alias, columns] = correlation ?? [];
  return { kind: 'DerivedTable', query, lateral: word === 'LATERAL', alias, columns, overrides, ...span };
}

export function tableFunction(
  span: T.Span,
  [name, args = []]: [T.QualifiedName, T.Expression[]?],
  ordinality: boolean | undefined,
  correlation: Correlation,
  overrides?: T.Overrides,
): T.TableFunction {
  const [alias, columns] = correlation ?? [];
  return { kind: 'TableFunction', name, args, ordinality, alias, columns, overrides, ...span };
}

/** Builds a call with a column definition list, as in `f(x) AS t (a INT, b TEXT)`. */
export function recordFunction(
  span: T.Span,
  call: [T.QualifiedName, T.Expression[]?],
  alias: T.Name | undefined,
  definitions: T.TableFunction['definitions'],
): T.TableFunction {
  return { ...tableFunction(span, call, undefined, alias && [alias]), definitions };
}

export function joinOn({ at, end }: T.Span, left: Table, type: T.Join['type'], right: Table, on: T.Expression): T.Join {
  return { kind: 'Join', type, left, right, on, at, end };
}

export function joinUsing(span: T.Span, left: Table, type: T.Join['type'], right: Table, using: T.Name[]): T.Join {
  return { kind: 'Join', type, left, right, using, ...span };
}

export function crossJoin(span: T.Span, left: Table, right: Table): T.Join {
  return { kind: 'Join', type: 'CROSS', left, right, ...span };
}

export function naturalJoin(span: T.Span, left: Table, natural: T.Span, type: T.Join['type'], right: Table): T.Join {
  return { kind: 'Join', type, left, right, natural, ...span };
}

/** Builds `(a JOIN b ON …) AS j (columns)`. */
export function aliasedJoin({ at, end }: T.Span, join: T.Join, alias: T.Name, columns?: T.Name[]): T.Join {
  return { ...join, alias, columns, at, end };
}
