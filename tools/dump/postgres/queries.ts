// Translates a query's tree to PostgreSQL's SQL: SELECT, VALUES, set operations, WITH, ORDER BY and LIMIT. The dump
// uses it for views and for the subqueries in them.
import { quoteName, type QueryTree as Tree } from '../../../engine/index.js';
import { sortKey, sortValue, window } from './calls.js';
import { positionOf, widthOf } from './columns.js';
import { cast, implicitCast, collated } from './conversions.js';
import { columnsFor, tableReference } from './from.js';
import { refuse, type OutputRequirement, type Scope } from './scope.js';

/** Translates a query. `outputs` has the caller's requirements for each of its columns. */
export function query(node: Tree.QueryBody, scope: Scope, outputs: readonly OutputRequirement[] = []): string {
  switch (node.kind) {
    case 'Query':
      return fullQuery(node, scope, outputs);
    case 'Select':
      return select(node, scope, outputs);
    case 'Values': {
      const wanted = withCommonTypes(node, scope, outputs);
      const rows = node.rows.map((row) => `(${row.map((item, at) => output(item, scope, wanted[at])).join(', ')})`);
      return `VALUES ${rows.join(', ')}`;
    }
    case 'SetOperation': {
      const wanted = withCommonTypes(node, scope, outputs);
      const operands = node.operands.map((operand) => `(${query(operand, scope, wanted)})`);
      return operands.join(`\n${node.operator}${node.all ? ' ALL' : ''}\n`);
    }
  }
}

/** Adds the types that the rows of VALUES, or the sides of a set operation, have in common. */
function withCommonTypes(
  node: Tree.QueryBody,
  scope: Scope,
  outputs: readonly OutputRequirement[],
): readonly OutputRequirement[] {
  if (outputs.some(({ type }) => type)) return outputs;
  const types = scope.columnTypes(scope.textOf(node), widthOf(node));
  return types.map((type, at) => ({ ...outputs[at], type }));
}

/** Translates one result column so that it meets its requirements. */
function output(node: Tree.Expression, scope: Scope, { type, isExact, isSorted }: OutputRequirement = {}): string {
  const value = scope.translate(node);
  let sql = type ? implicitCast(value, type, scope) : value.sql;
  // A NULL is always cast. In a chain of set operations, PostgreSQL would take two bare NULLs for text.
  if (type && (isExact || sql === 'NULL' || (type.family === 'decimal' && value.type().scale !== type.scale)))
    sql = cast(sql, type.family === 'text' && !type.isPadded ? 'text' : type);
  return isSorted ? collated(sql, type ?? value.type()) : sql;
}

function withClause({ recursive, tables }: NonNullable<Tree.Query['with']>, outer: Scope): string {
  const definitions = tables.map(({ name, columns, query: body }, at) => {
    if (body.kind !== 'Query') return refuse('a write inside WITH');
    const scope = outer.with(tables.slice(0, recursive ? at + 1 : at), recursive);
    // PostgreSQL requires both terms of a recursive query to have exactly the same types.
    const types = recursive ? scope.columnTypes(`SELECT * FROM ${quoteName(name.key)}`, widthOf(body)) : [];
    const sql = query(
      body,
      scope,
      types.map((type) => ({ type, isExact: true })),
    );
    return `${outer.translation.names.column(name.key)}${columnsFor(body, columns, outer)} AS (${sql})`;
  });
  return `WITH ${recursive ? 'RECURSIVE ' : ''}${definitions.join(',\n')}`;
}

/** Translates a query with its WITH, ORDER BY, LIMIT and OFFSET clauses. */
function fullQuery(node: Tree.Query, outer: Scope, outputs: readonly OutputRequirement[]): string {
  const { body, orderBy, limit, offset } = node;
  const scope = node.with ? outer.with(node.with.tables, node.with.recursive) : outer;
  const wanted = [...outputs];
  const keys = orderBy.map((item) => {
    const at = positionOf(item.expression, body) ?? selectedAt(item.expression, body, scope);
    if (at === undefined) {
      if (body.kind !== 'Select') refuse(`ORDER BY ${scope.textOf(item.expression)} after a set operation or VALUES`);
      return sortKey(sortValue(item.expression, scope.within(body)), item);
    }
    if (widthOf(body) === 0) refuse('ORDER BY a position within *');
    wanted[at] = { ...wanted[at], isSorted: true };
    return sortKey(String(at + 1), item);
  });
  const sql = query(
    body,
    scope,
    Array.from(wanted, (it) => it ?? {}),
  );
  const parts = [
    node.with && withClause(node.with, outer),
    body.kind === 'Query' ? `(${sql})` : sql,
    keys.length > 0 && `ORDER BY ${keys.join(', ')}`,
    limit && !node.withTies && `LIMIT ${outer.translate(limit).sql}`,
    offset && `OFFSET ${outer.translate(offset).sql}`,
    limit && node.withTies && `FETCH FIRST (${outer.translate(limit).sql}) ROWS WITH TIES`,
  ];
  return parts.filter(Boolean).join('\n');
}

/**
 * Finds a sort key in the list of a SELECT DISTINCT, where PostgreSQL requires it to appear with the same collation.
 */
function selectedAt(key: Tree.Expression, body: Tree.QueryBody, outer: Scope): number | undefined {
  if (body.kind === 'Select' && body.distinctOn) return itemWithValue(key, body, outer.within(body));
  if (body.kind !== 'Select' || !body.distinct) return undefined;
  const scope = outer.within(body);
  const { sql } = scope.translate(key);
  const at = body.items.findIndex((item) => item.kind === 'Item' && scope.translate(item.expression).sql === sql);
  return at < 0 ? refuse('DISTINCT sorted by what it does not select') : at;
}

function groupKey(key: Tree.GroupItem, node: Tree.Select, scope: Scope): string {
  if (key.kind === 'GroupingSets' || key.kind === 'Row') {
    const items = key.items.map((item) => groupKey(item, node, scope)).join(', ');
    return key.kind === 'Row' ? `(${items})` : `GROUPING SETS (${items})`;
  }
  if (key.kind === 'Call' && !key.name.schema && ['ROLLUP', 'CUBE'].includes(key.name.name.key)) {
    return `${key.name.name.key} (${key.args.map((arg) => groupKey(arg, node, scope)).join(', ')})`;
  }
  const item = node.items[positionOf(key, node) ?? -1];
  const { sql, type } = scope.translate(item?.kind === 'Item' ? item.expression : key);
  // A constant is cast, because PostgreSQL would take a bare one for a column's position, or refuse it.
  return /^['\d.]|^(TRUE|FALSE|NULL)$/.test(sql) ? cast(sql, type()) : sql;
}

/**
 * Returns the name of an item without an alias, which in Bowler is its text, if the query refers to it by that name.
 */
function usedName(item: Tree.SelectItem, scope: Scope): string | undefined {
  const name = scope.textOf(item).toUpperCase();
  return scope.translation.text.toUpperCase().includes(quoteName(name)) ? name : undefined;
}

/** Writes DISTINCT or DISTINCT ON, whose keys must be written just as those of ORDER BY are. */
function quantifier(node: Tree.Select, scope: Scope): string {
  if (!node.distinctOn) return node.distinct ? 'DISTINCT ' : '';
  const keys = node.distinctOn.map((key) => {
    const at = positionOf(key, node) ?? itemWithValue(key, node, scope);
    if (at === undefined) return sortValue(key, scope);
    return widthOf(node) === 0 ? refuse('DISTINCT ON a position within *') : String(at + 1);
  });
  return `DISTINCT ON (${keys.join(', ')}) `;
}

/** Finds the item of a select list without `*` that has the same expression as a key. */
function itemWithValue(key: Tree.Expression, node: Tree.Select, scope: Scope): number | undefined {
  const { sql } = scope.translate(key);
  const at = node.items.findIndex((item) => item.kind === 'Item' && scope.translate(item.expression).sql === sql);
  return at < 0 || widthOf(node) === 0 ? undefined : at;
}

function select(node: Tree.Select, outer: Scope, outputs: readonly OutputRequirement[]): string {
  const scope = outer.within(node);
  const { names } = scope.translation;
  const hasStar = widthOf(node) === 0;
  const items = node.items.map((item, at) => {
    if (item.kind === 'Star') return item.table ? `${names.column(item.table.name.key)}.*` : '*';
    const { alias, expression } = item;
    const sql = output(expression, scope, hasStar ? undefined : outputs[at]);
    const name = alias?.key ?? (expression.kind === 'ColumnName' ? expression.name.key : usedName(item, scope));
    const label = name && names.column(name);
    return !label || (!alias && sql.endsWith(label)) ? sql : `${sql} AS ${label}`;
  });
  const windows = node.windows.map(({ name, spec }) => `${names.column(name.key)} AS ${window(spec, scope)}`);
  const parts = [
    `SELECT ${quantifier(node, scope)}${items.join(', ')}`,
    node.from.length > 0 && `FROM ${node.from.map((table) => tableReference(table, outer, scope)).join(', ')}`,
    node.where && `WHERE ${scope.translate(node.where).sql}`,
    node.groupBy.length > 0 &&
      `GROUP BY ${node.distinctSets ? 'DISTINCT ' : ''}${node.groupBy.map((key) => groupKey(key, node, scope)).join(', ')}`,
    node.having && `HAVING ${scope.translate(node.having).sql}`,
    windows.length > 0 && `WINDOW ${windows.join(', ')}`,
  ];
  return parts.filter(Boolean).join('\n');
}
