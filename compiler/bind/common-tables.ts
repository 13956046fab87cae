// Binds WITH clauses (common table expressions), recursive ones included. Called for queries and for writes.
//
// A table that is referred to once, or is cheap to compute again, is inlined like a view. Any other is materialized: a
// With node fills a buffer once, and each reference reads it through a Reuse node. In a statement with writes inside
// WITH, the writes and the materialized tables become steps instead: see steps.ts.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  cappedDecimal,
  commonType,
  MAX_DECIMAL_DIGITS,
  declaredScale,
  sameType,
  typeToSql,
  withPaddingOf,
  type SqlType,
} from '../../runtime/types/index.js';
import type { Branch, Plan, With } from '../plan/nodes.js';
import { CALLS_USER_CODE, planTraits, SUBQUERY, VOLATILE } from '../plan/properties.js';
import { visitPlan } from '../plan/traverse.js';
import type { Context } from './context.js';
import { convert, settled, withoutLength } from './conversions.js';
import type { NamedTable, Selected, BoundQuery, BoundTable } from './fields.js';
import { namedAs } from './names.js';
import { asKey } from './padding.js';
import type { Scope } from './scope.js';
import { limited, renamed, requireDistinctNames, toBoundTable } from './selections.js';
import type { Steps } from './steps.js';

/** How often a recursive part is bound again with wider column types, in search of types that fit both parts. */
const MAX_WIDENINGS = 3;
const MAX_TABLES = 1000;

/** The scopes in which the next WITH clause may have writes, each with the steps that those are added to. */
const stepsByScope = new WeakMap<Scope, Steps>();

/** Returns the scope for a whole statement whose own WITH clause has writes. No clause further in may have any. */
export function allowingWrites(outer: Scope, steps: Steps): Scope {
  const scope = outer.with([]);
  stepsByScope.set(scope, steps);
  return scope;
}

/**
 * Defines the tables of a WITH clause, and calls `bind` with a scope that has them. `statement` is the tree that the
 * clause belongs to, in which references to the tables are counted.
 */
export function withCommonTables<Bound extends { readonly plan: Plan }>(
  clause: Tree.Query['with'],
  statement: object,
  outer: Scope,
  bind: (scope: Scope) => Bound,
): Bound {
  if (!clause) return bind(outer);
  const { context } = outer;
  if (clause.tables.length > MAX_TABLES)
    fail(
      SqlState.STATEMENT_TOO_COMPLEX,
      `A WITH clause can have ${MAX_TABLES} tables at most`,
      clause.tables[MAX_TABLES].name.at,
    );
  requireDistinctNames(
    clause.tables.map((table) => table.name),
    SqlState.DUPLICATE_TABLE_ALIAS,
  );
  const shared: Omit<With, 'input'>[] = [];
  const steps = stepsByScope.get(outer);
  stepsByScope.delete(outer);
  let scope = outer;
  for (const table of clause.tables) {
    const { query } = table;
    const definedIn = scope;
    scope = scope.with([]);
    if (query.kind !== 'Query') {
      if (!steps)
        fail(
          SqlState.FEATURE_NOT_SUPPORTED,
          'A write can stand only in the WITH clause that starts a query or a write',
          query.at,
        );
      if (clause.recursive && countReferences({ ...query, target: undefined }, table.name) > 0)
        fail(
          SqlState.INVALID_RECURSION,
          `WITH table ${table.name.text} is a write, so it cannot be recursive`,
          query.at,
        );
      scope.tables = [{ ...namedAs(table.name), instantiate: steps.addWrite(table, definedIn) }];
      continue;
    }
    const selfReferences = clause.recursive ? countReferences(query, table.name) : 0;
    const define = (): BoundQuery => {
      if (selfReferences > 0) return bindRecursive(table, query, selfReferences, definedIn);
      const { plan, outputs } = definedIn.query(query);
      return { plan, outputs: renamed(outputs, table.columns) };
    };
    // An inlined table is bound anew for each reference, so its literals cannot become auto-parameters.
    let instantiate: NamedTable['instantiate'] = () =>
      toBoundTable(context.binding.withoutAutoParameters(define), context);
    const uses = countReferences(statement, table.name) - selfReferences;
    if (uses !== 1) {
      // A table that nothing refers to is never run, but is still bound so that its errors are reported.
      const { plan, fields } = instantiate(table.name.at);
      const isMaterialized = uses > 0 && !isCheapToRepeat(plan);
      if (isMaterialized && steps) {
        instantiate = steps.add(table.name.text, { kind: 'Result', input: plan, outputs: fields }, fields);
      } else if (isMaterialized) {
        const buffer = context.columns.nextId();
        shared.push({
          kind: 'With',
          buffer,
          name: table.name.text,
          source: { plan, values: fields.map((field) => field.value) },
        });
        instantiate = () => reuse(buffer, table.name.text, fields, context);
      }
    }
    scope.tables = [{ ...namedAs(table.name), instantiate }];
  }
  const bound = bind(scope);
  return { ...bound, plan: shared.reduceRight<Plan>((input, node) => ({ ...node, input }), bound.plan) };
}

/** Whether a plan only filters and projects one table. Reading that again, perhaps by index, beats copying it. */
function isCheapToRepeat(plan: Plan): boolean {
  if (planTraits(plan) & (VOLATILE | CALLS_USER_CODE | SUBQUERY)) return false;
  return plan.kind === 'Filter' || plan.kind === 'Project' ? isCheapToRepeat(plan.input) : plan.kind === 'Scan';
}

/** For each tree that has been counted, how often it mentions each unqualified table name. */
const references = new WeakMap<object, Map<string, number>>();

/** Counts the references to a table name in a tree. The count is too high if an inner WITH reuses the name. */
function countReferences(root: object, name: Tree.Name): number {
  const counts = references.get(root) ?? new Map<string, number>();
  function visit(node: unknown): void {
    if (typeof node !== 'object' || node === null) return;
    const table = node as Tree.TableName;
    if (table.kind !== 'TableName') Object.values(node).forEach(visit);
    else if (!table.name.schema) {
      const key = table.name.name.key.toUpperCase();
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
  }
  if (!references.has(root)) visit(root);
  references.set(root, counts);
  return counts.get(name.key.toUpperCase()) ?? 0;
}

/** Makes one reference to a materialized table, with columns of its own. */
function reuse(buffer: number, name: string, outputs: readonly Selected[], context: Context): BoundTable {
  const fields = outputs.map(({ name, label, value }) => ({
    name,
    label,
    value: context.columns.columnFor(value, label),
  }));
  return {
    plan: { kind: 'Reuse', buffer, name, columns: fields.map(({ value }, slot) => ({ column: value, slot })) },
    fields,
  };
}

/**
 * Binds `seed UNION [ALL] step`, where the step refers to the table being defined. The step's column types depend on
 * the table's, and the table's on the step's, so the step is bound again until the types stop changing.
 */
function bindRecursive(table: Tree.CommonTable, query: Tree.Query, selfReferences: number, outer: Scope): BoundQuery {
  const { name } = table;
  const { body } = query;
  const last = body.kind === 'SetOperation' && body.operator === 'UNION' ? body.operands.at(-1) : undefined;
  if (
    body.kind !== 'SetOperation' ||
    !last ||
    selfReferences > 1 ||
    countReferences(last, name) !== 1 ||
    query.orderBy.length > 0
  ) {
    fail(
      SqlState.INVALID_RECURSION,
      `Recursive table ${name.text} must be a UNION without ORDER BY, whose last part alone refers to it, once`,
      name.at,
    );
  }
  return withCommonTables(query.with, query, outer, (scope) => {
    const { context } = scope;
    const starts = body.operands.slice(0, -1);
    const seed = scope.query(starts.length > 1 ? { ...body, operands: starts } : starts[0]);
    const names = renamed(seed.outputs, table.columns).map((output) => ({
      ...output,
      value: settled(output.value, context),
    }));
    const buffer = context.columns.nextId();
    let types = names.map(({ value }) => value.type);
    for (let round = 0; ; round++) {
      const columns = names.map(({ label }, position) => context.columns.column(label, types[position], true));
      const outputs = names.map((output, position) => ({ ...output, value: columns[position] }));
      const inner = scope.with([]);
      inner.tables = [{ ...namedAs(name), instantiate: () => reuse(buffer, name.text, outputs, context) }];
      const step = inner.query(last, { hints: types, fit: 'exact' });
      if (aggregatesBuffer(step, buffer))
        fail(
          SqlState.INVALID_RECURSION,
          `The recursive part of ${name.text} cannot aggregate ${name.text} itself. Aggregate it in the query that follows`,
          last.at,
        );
      if (step.outputs.length !== names.length)
        fail(
          SqlState.COLUMN_COUNT_MISMATCH,
          `The two parts of ${name.text} differ in their number of columns`,
          last.at,
        );
      const wider = types.map((type, position) => widened(type, step.outputs[position].value.type, last.at));
      if (round < MAX_WIDENINGS && wider.some((type, position) => !sameType(type, types[position]))) {
        types = wider;
        continue;
      }
      const branch = (plan: Plan, items: readonly Selected[]): Branch => ({
        plan,
        values: items
          .map(({ value }, position) => convert(value, types[position], context, last.at))
          .map((value) => (body.all ? value : asKey(value))),
      });
      const plan: Plan = {
        kind: 'Recursive',
        buffer,
        name: name.text,
        columns,
        seed: branch(seed.plan, names),
        step: branch(step.plan, step.outputs),
        distinct: !body.all,
      };
      return { plan: limited(plan, query, scope), outputs };
    }
  });
}

/**
 * Whether a recursive step aggregates the rows of the recursive table. An aggregate gives a row even for no input, so
 * the recursion would never end. With GROUP BY it would see only one round's rows, so the standard forbids that too.
 */
function aggregatesBuffer({ plan, outputs }: BoundQuery, buffer: number): boolean {
  const step: Plan = { kind: 'Result', input: plan, outputs };
  const buffers = new Set([buffer]);
  const readsBuffer = (root: Plan): boolean =>
    operatorsOf(root).some((node) => node.kind === 'Reuse' && buffers.has(node.buffer));
  // A WITH table inside the step may be a copy of the recursive one. Outer tables come first, as inner ones read them.
  const operators = operatorsOf(step).reverse();
  for (const node of operators) if (node.kind === 'With' && readsBuffer(node.source.plan)) buffers.add(node.buffer);
  return operators.some((node) => {
    if (node.kind !== 'Aggregate') return false;
    const onlyGroups = node.aggregates.length === 0 && node.keys.length > 0 && !node.emptyGroup;
    return !onlyGroups && readsBuffer(node.input);
  });
}

/** Lists a plan's operators, those of its subqueries included, with inputs before their consumers. */
function operatorsOf(root: Plan): Plan[] {
  const operators: Plan[] = [];
  visitPlan(root, (node) => operators.push(node));
  return operators;
}

/**
 * The type for a recursive column that also has to hold `needed`. A string or DECIMAL goes straight to its largest
 * size, since with a step like `path || '/'` it would otherwise grow in every round.
 */
function widened(type: SqlType, needed: SqlType, at: number): SqlType {
  const common =
    commonType(type, needed) ??
    fail(
      SqlState.RECURSIVE_COLUMN_TYPE_MISMATCH,
      `A recursive column mixes ${typeToSql(type)} and ${typeToSql(needed)}`,
      at,
    );
  if (sameType(common, type) || type.name === 'NULL') return common;
  if (common.name === 'DECIMAL') return cappedDecimal(MAX_DECIMAL_DIGITS, declaredScale(common), common.scale);
  return withPaddingOf(withoutLength(common), [type, needed]);
}
