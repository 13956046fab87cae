// Generic traversal of plans and expressions, on which every optimizer pass is built. A mapping function returns the
// same object if nothing in it changed, so unchanged subtrees keep their memoized properties.
//
// The switches over operators name every kind and have no default. A new operator is therefore a type error here until
// its inputs and expressions are listed, and is never taken for a leaf.

import { retyped } from './expressions.js';
import type { Access, Branch, Column, Expression, IndexRange, Plan, SortKey, Values, WriteAction } from './nodes.js';

type Mapper<T> = (item: T) => T;

export function mapList<T>(items: readonly T[], map: Mapper<T>): readonly T[] {
  let mapped: T[] | undefined;
  for (let at = 0; at < items.length; at++) {
    const item = map(items[at]);
    if (item === items[at]) continue;
    mapped ??= items.slice();
    mapped[at] = item;
  }
  return mapped ?? items;
}

/** Does what `{ ...node, ...fields }` does. With a spread, V8 makes a new hidden class each time a field is added. */
export function extended<T extends object, Fields extends object>(node: T, fields: Fields): T & Fields {
  return Object.assign({}, node, fields);
}

/** Returns a copy of the node with some fields replaced, or the node itself if they have those values already. */
export function update<T extends object>(node: T, fields: Partial<T>): T {
  for (const key in fields) if (fields[key] !== node[key]) return extended(node, fields);
  return node;
}

/** Returns the plans that an operator reads its rows from. Subqueries in its expressions are not among them. */
export function inputsOf(plan: Plan): readonly Plan[] {
  switch (plan.kind) {
    case 'Join':
      return [plan.left, plan.right];
    case 'SetOperation':
      return plan.branches.map((branch) => branch.plan);
    case 'With':
      return [plan.source.plan, plan.input];
    case 'Recursive':
      return [plan.seed.plan, plan.step.plan];
    case 'Filter':
    case 'Project':
    case 'Aggregate':
    case 'Window':
    case 'Sort':
    case 'Limit':
    case 'Result':
    case 'Write':
      return [plan.input];
    case 'Scan':
    case 'Values':
    case 'InputRows':
    case 'TableFunction':
    case 'RowCount':
    case 'Reuse':
      return [];
  }
}

/** Maps the plans that `inputsOf` returns, in the same order. */
export function mapInputs(plan: Plan, map: Mapper<Plan>): Plan {
  const branch: Mapper<Branch> = (item) => update(item, { plan: map(item.plan) });
  switch (plan.kind) {
    case 'Join':
      return update(plan, { left: map(plan.left), right: map(plan.right) });
    case 'SetOperation':
      return update(plan, { branches: mapList(plan.branches, branch) });
    case 'With':
      return update(plan, { source: branch(plan.source), input: map(plan.input) });
    case 'Recursive':
      return update(plan, { seed: branch(plan.seed), step: branch(plan.step) });
    case 'Filter':
    case 'Project':
    case 'Aggregate':
    case 'Window':
    case 'Sort':
    case 'Limit':
    case 'Result':
    case 'Write':
      return update(plan, { input: map(plan.input) });
    case 'Scan':
    case 'Values':
    case 'InputRows':
    case 'TableFunction':
    case 'RowCount':
    case 'Reuse':
      return plan;
  }
}

function mapValue<T extends { readonly value: Expression }>(item: T, map: Mapper<Expression>): T {
  const value = map(item.value);
  return value === item.value ? item : { ...item, value };
}

function mapValues<T extends { readonly value: Expression }>(
  items: readonly T[],
  map: Mapper<Expression>,
): readonly T[] {
  return mapList(items, (item) => mapValue(item, map));
}

function mapAccess(access: Access, map: Mapper<Expression>): Access {
  const range: Mapper<IndexRange> = (item) =>
    update(item, {
      equal: mapValues(item.equal, map),
      among: item.among && mapList(item.among, map),
      low: item.low && mapValue(item.low, map),
      high: item.high && mapValue(item.high, map),
    });
  switch (access.method) {
    case 'table':
      return access;
    case 'index':
      return update(access, { range: range(access.range) });
    case 'union':
      return update(access, { ranges: mapList(access.ranges, range) });
    case 'row':
      return update(access, { rowId: map(access.rowId) });
  }
}

function mapAction(action: WriteAction, map: Mapper<Expression>): WriteAction {
  return update(action, {
    when: action.when && map(action.when),
    values: mapValues(action.values, map),
    checks: mapList(action.checks, map),
    returning: mapValues(action.returning, map),
  });
}

const LONG_LIST_ROWS = 16;
const constantLists = new WeakMap<Values['rows'], boolean>();

/** Whether a VALUES has many rows and only constants, as in a dump. No pass has anything to do there. */
function isLongConstantList(rows: Values['rows']): boolean {
  if (rows.length < LONG_LIST_ROWS) return false;
  if (!constantLists.has(rows))
    constantLists.set(
      rows,
      rows.every((row) => row.every(({ kind }) => kind === 'Constant')),
    );
  return constantLists.get(rows)!;
}

/** Maps the operator's own expressions, not those of its inputs. A long VALUES of constants is skipped. */
export function mapExpressions(plan: Plan, map: Mapper<Expression>): Plan {
  const branch: Mapper<Branch> = (item) => update(item, { values: mapList(item.values, map) });
  switch (plan.kind) {
    case 'InputRows':
    case 'RowCount':
    case 'Reuse':
      return plan;
    case 'Scan':
      return plan.access.method === 'table' ? plan : update(plan, { access: mapAccess(plan.access, map) });
    case 'Values':
      return isLongConstantList(plan.rows)
        ? plan
        : update(plan, { rows: mapList(plan.rows, (row) => mapList(row, map)) });
    case 'TableFunction':
      return update(plan, { args: mapList(plan.args, map) });
    case 'Filter':
      return update(plan, { predicate: map(plan.predicate) });
    case 'Project':
      return update(plan, { computed: mapValues(plan.computed, map) });
    case 'Join':
      return update(plan, {
        condition: plan.condition && map(plan.condition),
        keys: plan.keys && mapList(plan.keys, (key) => update(key, { left: map(key.left), right: map(key.right) })),
      });
    case 'Aggregate':
      return update(plan, {
        keys: mapValues(plan.keys, map),
        aggregates: mapList(plan.aggregates, (item) =>
          update(item, { args: mapList(item.args, map), filter: item.filter && map(item.filter) }),
        ),
      });
    case 'Window':
      return update(plan, {
        partitionBy: mapList(plan.partitionBy, map),
        orderBy: mapValues<SortKey>(plan.orderBy, map),
        rankLimit: plan.rankLimit && update(plan.rankLimit, { value: map(plan.rankLimit.value) }),
        calls: mapList(plan.calls, (item) =>
          update(item, {
            args: mapList(item.args, map),
            filter: item.filter && map(item.filter),
            startOffset: item.startOffset && map(item.startOffset),
            endOffset: item.endOffset && map(item.endOffset),
            rangeKey: item.rangeKey && map(item.rangeKey),
          }),
        ),
      });
    case 'Sort':
      return update(plan, { keys: mapValues(plan.keys, map), top: plan.top && mapList(plan.top, map) });
    case 'Limit':
      return update(plan, { offset: plan.offset && map(plan.offset), count: plan.count && map(plan.count) });
    case 'SetOperation':
      return update(plan, { branches: mapList(plan.branches, branch) });
    case 'With':
      return update(plan, { source: branch(plan.source) });
    case 'Recursive':
      return update(plan, { seed: branch(plan.seed), step: branch(plan.step) });
    case 'Result':
      return update(plan, { outputs: mapValues(plan.outputs, map) });
    case 'Write':
      return update(plan, { actions: mapList(plan.actions, (action) => mapAction(action, map)) });
  }
}

export function forEachExpression(plan: Plan, visit: (expression: Expression) => void): void {
  mapExpressions(plan, (expression) => (visit(expression), expression));
}

export function mapArgs(node: Expression, map: Mapper<Expression>): Expression {
  const args = mapList(node.args, map);
  return args === node.args ? node : { ...node, args };
}

/** Maps the plan of each outermost subquery in an expression. */
export function mapSubqueries(node: Expression, map: Mapper<Plan>): Expression {
  if (node.args.length === 0 && node.kind !== 'Subquery') return node;
  const mapped = mapArgs(node, (arg) => mapSubqueries(arg, map));
  return mapped.kind === 'Subquery' ? update(mapped, { plan: map(mapped.plan) }) : mapped;
}

/** Rewrites every operator, those in subqueries too, from the leaves up. */
export function transformPlan(plan: Plan, rewrite: Mapper<Plan>): Plan {
  const below: Mapper<Plan> = (input) => transformPlan(input, rewrite);
  return rewrite(mapExpressions(mapInputs(plan, below), (expression) => mapSubqueries(expression, below)));
}

/** Calls `visit` for every operator, those in subqueries too. */
export function visitPlan(plan: Plan, visit: (plan: Plan) => void): void {
  transformPlan(plan, (node) => (visit(node), node));
}

/** Maps the expressions of every operator of a plan. It does not enter subqueries: `map` must, if it wants to. */
export function mapAllExpressions(plan: Plan, map: Mapper<Expression>): Plan {
  return mapExpressions(
    mapInputs(plan, (input) => mapAllExpressions(input, map)),
    map,
  );
}

/**
 * Replaces the nodes for which `replace` returns another, from the top down and in subqueries too. A replacement is not
 * searched again.
 */
export function replaceNodes(node: Expression, replace: (node: Expression) => Expression | undefined): Expression {
  const visit: Mapper<Expression> = (inner) => {
    const replaced = replace(inner);
    if (replaced) return replaced;
    const mapped = mapArgs(inner, visit);
    return mapped.kind === 'Subquery' ? update(mapped, { plan: mapAllExpressions(mapped.plan, visit) }) : mapped;
  };
  return visit(node);
}

/** Replaces each column whose id is in `values` with the expression given for it. */
export function substitute(node: Expression, values: ReadonlyMap<number, Expression>): Expression {
  if (values.size === 0) return node;
  return replaceNodes(node, (inner) => {
    const value = inner.kind === 'Column' ? values.get(inner.id) : undefined;
    // A reference above an outer join is nullable even if the column that replaces it is not.
    return (
      value && retyped(value.kind === 'Column' && inner.nullable ? { ...value, nullable: true } : value, inner.type)
    );
  });
}

/** Pairs columns with values by position, for `substitute`. */
export function bindings(columns: readonly Column[], values: readonly Expression[]): Map<number, Expression> {
  return new Map(columns.map((column, at) => [column.id, values[at]]));
}
