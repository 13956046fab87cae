// Binds a FROM clause: resolves each table reference, and builds the tree of joins in the order written. The result is
// a plan and the columns that the rest of the query can name. Called for SELECT, UPDATE, DELETE and MERGE.

import { quoteName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { and, coalesce, ONE_ROW } from '../plan/expressions.js';
import type { Computed, Expression, Join, Plan } from '../plan/nodes.js';
import { columnsOf, outerColumnsOf, overlaps } from '../plan/properties.js';
import { comparison } from './comparisons.js';
import { bindCondition, convert, unifiedType } from './conversions.js';
import type { Field, RangeVariable, BoundTable } from './fields.js';
import { aliasedJoin } from './join-aliases.js';
import { matching, namedAs } from './names.js';
import { isUnqualified, type Scope } from './scope.js';
import { project, renamed, requireDistinctNames, toBoundTable } from './selections.js';
import { bindTableFunction, bindSystemView } from './table-functions.js';
import { expandView, scanOf, useRelation } from './tables.js';
import { withPresence } from './whole-rows.js';

/**
 * Binds a comma-separated list of tables as a cross join. `first` is the target of an UPDATE or DELETE, to which the
 * others are joined.
 */
export function bindFrom(
  tables: readonly Tree.TableReference[],
  overrides: Tree.Overrides | undefined,
  outer: Scope,
  first?: BoundTable,
): BoundTable {
  const fixed = overrides !== undefined && isOrderFixed(overrides);
  let source = first;
  for (const table of tables) {
    const right = bindTable(table, outer, source?.fields ?? []);
    if (source) requireDistinctRanges(source.fields, right.fields, table.at);
    source = source
      ? {
          plan: { kind: 'Join', type: 'inner', left: source.plan, right: right.plan },
          fields: [...source.fields, ...right.fields],
        }
      : right;
  }
  if (!source) return { plan: ONE_ROW, fields: [] };
  return fixed ? { ...source, plan: fixOrder(source.plan) } : source;
}

/** Validates the optimizer overrides of a FROM list, and returns whether they say `joinOrder=FIXED`. */
function isOrderFixed({ pairs, at }: Tree.Overrides): boolean {
  let fixed = false;
  for (const [key, value] of pairs) {
    if (key.toUpperCase() === 'USESTATISTICS') continue;
    if (key.toUpperCase() !== 'JOINORDER')
      fail(SqlState.UNKNOWN_FROM_LIST_OVERRIDE, `${key} is not a property of a FROM list: use joinOrder`, at);
    if (!/^(UN)?FIXED$/i.test(value))
      fail(SqlState.INVALID_JOIN_ORDER_OVERRIDE, `joinOrder can be FIXED or UNFIXED, not ${value}`, at);
    fixed = value.toUpperCase() === 'FIXED';
  }
  return fixed;
}

/** Marks the joins of a plan so that the planner keeps their order. */
function fixOrder(plan: Plan): Plan {
  return plan.kind === 'Join' ? { ...plan, left: fixOrder(plan.left), right: fixOrder(plan.right), fixed: true } : plan;
}

/** Throws if the two sides of a join have a table name or alias in common. */
export function requireDistinctRanges(left: readonly Field[], right: readonly Field[], at: number): void {
  for (const range of new Set(right.map((field) => field.range))) {
    for (const { range: other } of left) {
      if (range && other?.name === range.name && other.schema === range.schema) {
        fail(SqlState.DUPLICATE_TABLE_ALIAS, `${range.label} stands twice in FROM. Give one an alias`, at);
      }
    }
  }
}

/**
 * Binds one table reference. `before` has the columns of the tables to its left, which a LATERAL subquery or a table
 * function may refer to.
 */
export function bindTable(node: Tree.TableReference, outer: Scope, before: readonly Field[]): BoundTable {
  const { context } = outer;
  if (node.kind === 'Join') {
    const join = bindJoin(node, outer, before);
    return node.alias ? aliasedJoin(node, join, outer, before) : join;
  }
  context.binding.countTable(node.at);
  // Applies the correlation name and column list of `AS t (a, b)`.
  const correlate = ({ plan, fields }: BoundTable, range: RangeVariable | undefined): BoundTable => ({
    plan,
    fields: renamed(fields, node.columns).map((field) => (field.range === range ? field : { ...field, range })),
  });
  const alias = node.alias && namedAs(node.alias);
  if (node.kind === 'DerivedTable') {
    return correlate(toBoundTable((node.lateral ? outer.with(before) : outer).query(node.query), context), alias);
  }
  const { schema, name } = node.name;
  if (node.kind === 'TableFunction') return bindTableFunction(node, outer.with(before).with([]));
  const common = schema ? undefined : outer.findTable(name);
  if (common) return correlate(common.instantiate(node.at), alias ?? { name: common.name, label: common.label });
  const schemaName = context.resolver.schemaOf(node.name);
  const system = context.resolver.systemView(node.name);
  if (system)
    return correlate(
      bindSystemView(system, `${schemaName}.${name.text}`, context),
      alias ?? { ...namedAs(name), schema: schemaName },
    );

  const { relation, range } = useRelation(node, context);
  context.require(relation, 'SELECT', 'any', node.at);
  const source =
    relation.kind === 'table'
      ? scanOf(relation, range, outer, node.overrides)
      : expandView(relation, range, outer, node.at);
  if (
    node.overrides &&
    relation.kind === 'view' &&
    node.overrides.pairs.some(([key]) => /^(index|constraint)$/i.test(key))
  ) {
    fail(
      SqlState.INVALID_TABLE_OVERRIDE,
      `View ${relation.label} has no index: name it in the view's own query`,
      node.overrides.at,
    );
  }
  // A column list renames columns by position, so a stored definition depends on all of them.
  if (node.columns) for (const { origin } of source.fields) context.recording?.use(relation.id, origin!.slot);
  return node.columns ? correlate(source, range) : source;
}

/** Marks fields as nullable, as they are on the side of an outer join that is padded with NULLs. */
export function nullExtended(fields: readonly Field[]): Field[] {
  return fields.map((field) => ({ ...field, value: { ...field.value, nullable: true } }));
}

function bindJoin(node: Tree.Join, outer: Scope, before: readonly Field[]): BoundTable {
  const keepsLeft = node.type === 'LEFT' || node.type === 'FULL';
  const keepsRight = node.type === 'RIGHT' || node.type === 'FULL';
  let left = bindTable(node.left, outer, before);
  let right = bindTable(node.right, outer, before.length === 0 ? left.fields : before.concat(left.fields));
  requireDistinctRanges(left.fields, right.fields, node.right.at);
  if (keepsRight) left = withPresence(left, outer.context);
  if (keepsLeft) right = withPresence(right, outer.context);
  if (keepsRight && overlaps(outerColumnsOf(right.plan), columnsOf(left.plan))) {
    fail(
      SqlState.UNDEFINED_COLUMN,
      `The right side of a ${node.type} JOIN cannot refer to its left side`,
      node.right.at,
    );
  }
  const both = left.fields.concat(right.fields);
  const scope = outer.with(both);
  const pairs = commonColumns(node, left.fields, right.fields, scope);
  const condition: Expression | undefined = node.on
    ? bindCondition(node.on, scope, 'ON')
    : and(
        pairs.map(([a, b]) => comparison('=', scope.read(a, node.at), scope.read(b, node.at), scope.context, node.at)),
      );
  let type: Join['type'] = 'inner';
  if (node.type === 'FULL') type = 'full';
  else if (keepsLeft || keepsRight) type = 'left';
  // Plans have no right join: it is a left join with the sides swapped.
  const [first, second] = node.type === 'RIGHT' ? [right, left] : [left, right];
  const plan: Plan = { kind: 'Join', type, left: first.plan, right: second.plan, condition };
  if (type === 'inner' && pairs.length === 0) return { plan, fields: both };
  const fields = [
    ...(keepsRight ? nullExtended(left.fields) : left.fields),
    ...(keepsLeft ? nullExtended(right.fields) : right.fields),
  ];
  if (pairs.length === 0) return { plan, fields };

  // USING and NATURAL merge each pair into one column, listed first. In a FULL JOIN it is COALESCE(left, right).
  const computed: Computed[] = [];
  const merged = pairs.map((pair): Field => {
    const [a, b] = pair.map((field) => fields[scope.fields.indexOf(field)].value);
    const { name, label } = pair[0];
    if (type !== 'full') return { name, label, value: keepsRight ? b : a, spelling: quoteName(name) };
    const common = unifiedType([a, b], 'USING', node.at);
    const value = coalesce(
      [a, b].map((side) => convert(side, common, scope.context, node.at)),
      common,
    );
    const column = scope.context.columns.columnFor(value, label);
    computed.push({ column, value });
    return { name, label, value: column, spelling: quoteName(name) };
  });
  const paired = new Set(pairs.flat());
  const rest = fields.map((field, position) =>
    paired.has(scope.fields[position]) ? { ...field, merged: true } : field,
  );
  return { plan: project(plan, computed), fields: [...merged, ...rest] };
}

/** The pairs of columns that USING or NATURAL joins on. */
function commonColumns(
  node: Tree.Join,
  left: readonly Field[],
  right: readonly Field[],
  { context }: Scope,
): [Field, Field][] {
  if (!node.natural && !node.using) return [];
  const sides = [left.filter(isUnqualified), right.filter(isUnqualified)];
  const named = (fields: readonly Field[], key: string): Field[] => matching(fields, key, (field) => field.name);
  if (node.using) requireDistinctNames(node.using, SqlState.AMBIGUOUS_COLUMN);
  const names =
    node.using ??
    sides[0]
      .filter((field) => named(sides[1], field.name).length > 0)
      .map((field) => ({ key: field.name, text: field.label, at: node.at }));
  // A stored definition gets USING in place of NATURAL, so that a column added later doesn't change the join.
  if (node.natural) {
    context.recording?.edit(node.natural, '');
    const list = names.map((name) => quoteName(name.key)).join(', ');
    context.recording?.edit(
      { at: node.right.end, end: node.right.end },
      names.length > 0 ? ` USING (${list})` : ' ON TRUE',
    );
  }
  return names.map(({ key, text, at }) => {
    const [a, b] = sides.map((side) => named(side, key));
    if (a.length === 0 || b.length === 0)
      fail(SqlState.UNDEFINED_COLUMN, `Column ${text} must be on both sides of the join`, at);
    if (a.length > 1 || b.length > 1)
      fail(SqlState.AMBIGUOUS_COLUMN, `Column ${text} is ambiguous: one side of the join has it twice`, at);
    return [a[0], b[0]];
  });
}
