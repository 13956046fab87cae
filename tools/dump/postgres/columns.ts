// Reads facts about a query's result columns from its query tree: how many there are, and which one a sort key names.
import type { QueryTree as Tree } from '../../../engine/index.js';

/** Returns the leftmost SELECT or VALUES of a query, which names its columns. */
export function leftmostOf(node: Tree.QueryBody): Tree.Select | Tree.Values {
  if (node.kind === 'Query') return leftmostOf(node.body);
  return node.kind === 'SetOperation' ? leftmostOf(node.operands[0]) : node;
}

/**
 * Counts a query's columns, or returns 0 if it selects `*`. That is rare: the binder expands each `*` over a table
 * before it stores a view's text, and leaves only a `*` over a subquery.
 */
export function widthOf(node: Tree.QueryBody): number {
  const first = leftmostOf(node);
  if (first.kind === 'Values') return first.rows[0].length;
  return first.items.some(({ kind }) => kind === 'Star') ? 0 : first.items.length;
}

/** Returns the position, from 0, of the result column that an ORDER BY or GROUP BY item refers to by number or name. */
export function positionOf(key: Tree.Expression, body: Tree.QueryBody): number | undefined {
  if (key.kind === 'Literal' && key.form === 'number' && /^\d+$/.test(key.text)) return Number(key.text) - 1;
  const first = leftmostOf(body);
  if (key.kind !== 'ColumnName' || key.table || first.kind !== 'Select' || widthOf(first) === 0) return undefined;
  const names = first.items.map((item) => {
    if (item.kind !== 'Item') return '';
    if (item.alias) return item.alias.key;
    return item.expression.kind === 'ColumnName' ? item.expression.name.key : undefined;
  });
  const exact = names.indexOf(key.name.key);
  const at = exact >= 0 ? exact : names.findIndex((name) => name?.toUpperCase() === key.name.key.toUpperCase());
  return at < 0 ? undefined : at;
}
