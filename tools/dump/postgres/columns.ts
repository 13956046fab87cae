import type { QueryTree as Tree } from '../../../engine/index.js';

// What a query's tree tells of its columns.

export function firstOf(node: Tree.QueryBody): Tree.Select | Tree.Values {
  return node.kind === 'Query' ? firstOf(node.body) : node.kind === 'SetOperation' ? firstOf(node.operands[0]) : node;
}

/** The number of a query's columns, or 0 if a `*` hides it. Stored text has one only for the columns of a subquery. */
export function widthOf(node: Tree.QueryBody): number {
  const first = firstOf(node);
  if (first.kind === 'Values') return first.rows[0].length;
  return first.items.some(({ kind }) => kind === 'Star') ? 0 : first.items.length;
}

/** The position of the column that an ORDER BY or GROUP BY item stands for by its number or name. */
export function positionOf(key: Tree.Expression, body: Tree.QueryBody): number | undefined {
  if (key.kind === 'Literal' && key.form === 'number' && /^\d+$/.test(key.text)) return Number(key.text) - 1;
  const first = firstOf(body);
  if (key.kind !== 'ColumnName' || key.table || first.kind !== 'Select' || widthOf(first) === 0) return undefined;
  const names = first.items.map((item) =>
    item.kind !== 'Item'
      ? ''
      : (item.alias ?? (item.expression.kind === 'ColumnName' ? item.expression.name : undefined))?.key,
  );
  const exact = names.indexOf(key.name.key);
  const at = exact >= 0 ? exact : names.findIndex((name) => name?.toUpperCase() === key.name.key.toUpperCase());
  return at < 0 ? undefined : at;
}
