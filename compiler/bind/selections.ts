// The steps that every kind of query applies to its outputs: projection, DISTINCT, renaming by a column list, ORDER BY
// and LIMIT. Shared by SELECT, VALUES, set operations, WITH and FROM.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { BIGINT, isInteger, typeToSql } from '../../runtime/types/index.js';
import type { Column, Computed, Expression, Limit, Plan, SortKey } from '../plan/nodes.js';
import { columnsOf } from '../plan/properties.js';
import { asSortKey } from './comparison-keys.js';
import type { Context } from './context.js';
import { requireOrderable, inferType, settled } from './conversions.js';
import type { Field, Selected, BoundQuery, BoundTable } from './fields.js';
import { withTies } from './first-rows.js';
import { matching, namedAs } from './names.js';
import { asKey } from './padding.js';
import type { Scope } from './scope.js';

/** Adds computed columns to a plan, if there are any. */
export function project(input: Plan, computed: readonly Computed[]): Plan {
  return computed.length === 0 ? input : { kind: 'Project', input, computed };
}

/** Turns a query into a table that FROM can use, by making each output a column of the plan. */
export function toBoundTable(
  { plan, outputs }: BoundQuery,
  context: Context,
): BoundTable & { fields: (Field & { value: Column })[] } {
  const computed: Computed[] = [];
  const own = columnsOf(plan);
  const fields = outputs.map(({ name, label, value: output }) => {
    const value = settled(output, context);
    if (value.kind === 'Column' && own.has(value.id)) return { name, label, value };
    const column = context.columns.columnFor(value, label);
    computed.push({ column, value });
    return { name, label, value: column };
  });
  return { plan: project(plan, computed), fields };
}

/** Removes duplicate rows, by grouping on all outputs. */
export function distinct({ plan, outputs }: BoundQuery, context: Context, at: number): BoundQuery {
  const keys = outputs.map(({ value: output, label }) => {
    const value = asKey(requireOrderable(settled(output, context), at));
    return { column: context.columns.columnFor(value, label), value };
  });
  return {
    plan: { kind: 'Aggregate', input: plan, keys, aggregates: [] },
    outputs: outputs.map((output, position) => ({ ...output, value: keys[position].column })),
  };
}

/** Gives outputs or fields the names of a column list, as in `AS t (a, b)`. */
export function renamed<Item extends Selected>(
  items: readonly Item[],
  names: readonly Tree.Name[] | undefined,
): readonly Item[] {
  if (!names) return items;
  if (names.length !== items.length)
    fail(
      SqlState.COLUMN_LIST_COUNT_MISMATCH,
      `${names.length} names are given for ${items.length} columns`,
      names[0].at,
    );
  requireDistinctNames(names, SqlState.DUPLICATE_NAME_IN_COLUMN_LIST);
  return items.map((item, position) => ({ ...item, ...namedAs(names[position]), anonymous: false }));
}

/** Throws `sqlState` if a name occurs twice. */
export function requireDistinctNames(names: readonly Tree.Name[], sqlState: SqlState): void {
  const seen = new Set<string>();
  for (const { key, text, at } of names) {
    if (seen.has(key)) fail(sqlState, `Column ${text} is named twice`, at);
    seen.add(key);
  }
}

/**
 * Resolves an ORDER BY or GROUP BY item that is an output's number or name to that output's index. Returns undefined
 * for any other expression.
 */
export function outputPosition(
  node: Tree.Expression,
  outputs: readonly Selected[],
  clause: string,
  isSame: (a: Expression, b: Expression) => boolean,
): number | undefined {
  if (node.kind === 'Literal' && node.form === 'number' && /^\d+$/.test(node.text)) {
    const position = Number(node.text);
    if (position < 1 || position > outputs.length)
      fail(
        SqlState.COLUMN_POSITION_OUT_OF_RANGE,
        `${clause} ${node.text} is not among the ${outputs.length} columns`,
        node.at,
      );
    return position - 1;
  }
  if (node.kind !== 'ColumnName' || node.table) return undefined;
  const [first, ...others] = matching(outputs, node.name.key, (output) => (output.anonymous ? undefined : output.name));
  if (others.some((other) => !isSame(other.value, first.value))) {
    fail(
      SqlState.AMBIGUOUS_RESULT_COLUMN,
      `${clause} ${node.name.text} is ambiguous: more than one column of the result has that name`,
      node.at,
    );
  }
  return first && outputs.indexOf(first);
}

/** Makes the sort key for an ORDER BY item. Without NULLS FIRST or LAST, NULL sorts as the highest value. */
export function sortKey(
  { descending, nulls, expression }: Tree.OrderItem,
  value: Expression,
  context: Context,
): SortKey {
  const nullsFirst = nulls ? nulls === 'FIRST' : descending;
  return { value: asSortKey(requireOrderable(settled(value, context), expression.at)), descending, nullsFirst };
}

/** Adds a Sort to a plan, if there are any keys. */
export function sorted(input: Plan, keys: readonly SortKey[]): Plan {
  return keys.length === 0 ? input : { kind: 'Sort', input, keys };
}

/** Adds a query's OFFSET and its LIMIT or FETCH to a plan, if it has them. */
export function limited(input: Plan, query: Tree.Query, outer: Scope): Plan {
  if (!query.offset && !query.limit) return input;
  const scope = outer.with([]);
  const bindCount = (node: Tree.Expression | undefined, clause: string, sqlState: SqlState): Expression | undefined => {
    if (!node) return undefined;
    const value = inferType(
      scope.context.binding.withoutAutoParameters(() => scope.bind(node, BIGINT)),
      BIGINT,
      scope.context,
    );
    if (!isInteger(value.type))
      fail(SqlState.ROW_COUNT_NOT_INTEGER, `${clause} needs an integer, not ${typeToSql(value.type)}`, node.at);
    const least = clause === 'FETCH' ? 1 : 0;
    if (value.kind === 'Constant' && value.value !== null && Number(value.value) < least) {
      fail(sqlState, `${clause} must be at least ${least}, not ${value.value}`, node.at);
    }
    return value;
  };
  const offset = bindCount(query.offset, 'OFFSET', SqlState.INVALID_OFFSET);
  const count = bindCount(query.limit, query.fetch ? 'FETCH' : 'LIMIT', SqlState.INVALID_LIMIT);
  const limit: Limit = { kind: 'Limit', input, offset, count };
  return query.withTies ? withTies(limit, scope.context) : limit;
}
