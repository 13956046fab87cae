// Grammar actions that build CREATE INDEX, for ../rules/definitions.ne, and the key that ON CONFLICT names.

import type * as T from '../tree/index.js';

/** Tells a column's name from an expression. A word such as USER, which can also be a call, names a column here. */
export function keyPart(expression: T.Expression): T.KeyPart {
  if (expression.kind === 'ColumnName' && !expression.table) return { name: expression.name };
  if (expression.kind === 'Call' && expression.orColumn) return { name: expression.orColumn };
  return { expression };
}

export function key(_: T.Span, expression: T.Expression, order?: string, nulls?: 'FIRST' | 'LAST'): T.IndexKey {
  return { ...keyPart(expression), descending: order === 'DESC', nulls };
}

export function createIndex(
  span: T.Span,
  unique: string | undefined,
  created: Pick<T.CreateIndex, 'name' | 'ifNotExists'> | undefined,
  table: T.QualifiedName,
  _method: string | undefined,
  columns: T.IndexKey[],
  include?: T.Name[],
  nullsNotDistinct?: boolean,
  where?: T.Expression,
): T.CreateIndex {
  return {
    kind: 'CreateIndex',
    ...created,
    unique: !!unique,
    table,
    columns,
    include,
    nullsNotDistinct,
    where,
    ...span,
  };
}
