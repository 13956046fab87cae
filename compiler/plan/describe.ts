// Turns a plan into the tree of plain objects that EXPLAIN returns, with each operator named and its expressions
// spelled as SQL. print.ts prints that tree, and the code generator takes its operator numbers from it.

import { columnAt, declaredParts, indexColumnAt } from '../../runtime/catalog/descriptors.js';
import type { WriteEffects } from '../../runtime/execution/write-effects.js';
import { isOneRow, itemsOf } from './expressions.js';
import type { AggregateCall, IndexRange, Join, Plan, Scan, Write, WriteAction } from './nodes.js';
import { alternativeKeysOf, rangeKeysOf } from './join-keys.js';
import { columnsOf, CORRELATED, definedBy, traitsOf } from './properties.js';
import { listOf, SqlWriter } from './sql.js';
import { stepsOf } from './steps.js';
import { forEachExpression, inputsOf, visitPlan } from './traverse.js';

/** One operator of a plan, as plain data. */
export interface PlanNode {
  /** Counts from 1, in the order printed. The generated code's comments use the same numbers. */
  id: number;
  /** Such as `Index Scan` or `Hash Semi Join`. */
  operator: string;
  /** Its table, index, keys and conditions, in SQL. */
  detail: string;
  /** For a write: its checks, cascades and triggers. */
  notes: string[];
  /** `rows` and `cost` are estimates for one run of the operator. Only a physical plan has them. */
  rows?: number;
  cost?: number;
  /** With ANALYZE: the rows that the operator gave in all, how often it ran and, for a pipeline, its milliseconds. */
  actualRows?: number;
  loops?: number;
  time?: number;
  /** With ANALYZE: the estimate was off by a factor of ten or more. */
  misestimated?: boolean;
  children: PlanNode[];
}

/** A described plan: its tree, and the node of that tree for each operator. */
export interface Description {
  readonly root: PlanNode;
  readonly nodes: ReadonlyMap<Plan, PlanNode>;
}

/** Describes a logical or physical plan. A column is qualified only if several tables have one of its name. */
export function describePlan(root: Plan, parameterNames?: readonly string[]): Description {
  const qualifiersByName = new Map<string, Set<string | undefined>>();
  const noteQualifiers = (plan: Plan): void => {
    for (const { name, qualifier } of plan.kind === 'Scan' ? definedBy(plan) : [])
      qualifiersByName.set(name, (qualifiersByName.get(name) ?? new Set()).add(qualifier));
  };
  for (const part of [...stepsOf(root).map((step) => step.root), root]) visitPlan(part, noteQualifiers);
  const sql = new SqlWriter((name) => (qualifiersByName.get(name)?.size ?? 0) > 1, parameterNames);
  const nodes = new Map<Plan, PlanNode>();

  function visit(plan: Plan): PlanNode {
    const steps = stepsOf(plan).map((step): PlanNode => ({
      id: 0,
      operator: 'With',
      detail: step.name,
      notes: [],
      children: [visit(step.root)],
    }));
    const children = [...steps, ...inputsOf(plan).map(visit)];
    const first = sql.subqueries.length;
    const [operator, detail] = headOf(plan, sql);
    const notes = plan.kind === 'Write' ? plan.actions.flatMap((action) => notesOf(action, plan, sql)) : [];
    // A long list is cut short, but every subquery is shown.
    forEachExpression(plan, function add(node): void {
      if (node.kind === 'Subquery' && !sql.subqueries.includes(node, first)) sql.subqueries.push(node);
      node.args.forEach(add);
    });
    sql.subqueries.slice(first).forEach((subquery, at) => {
      const input = visit(subquery.plan);
      const value = itemsOf(subquery)
        .map((item) => `${sql.write(item)}, `)
        .join('');
      const runs = traitsOf(subquery) & CORRELATED ? 'correlated' : 'run once';
      children.push({
        id: 0,
        operator: `Subquery ${first + at + 1}`,
        detail: value + runs,
        notes: [],
        children: [input],
      });
    });
    const node: PlanNode = { id: 0, operator, detail, notes, children };
    if (plan.estimate)
      Object.assign(node, { rows: Math.max(1, Math.round(plan.estimate.rows)), cost: Math.round(plan.estimate.cost) });
    nodes.set(plan, node);
    return node;
  }

  const top = visit(root);
  let count = 0;
  (function number(node: PlanNode): void {
    node.id = ++count;
    node.children.forEach(number);
  })(top);
  return { root: top, nodes };
}

/** Returns an operator's name and detail. It also tells `sql` what to call the unnamed columns that it defines. */
function headOf(plan: Plan, sql: SqlWriter): [operator: string, detail: string] {
  const { write } = sql;
  switch (plan.kind) {
    case 'Scan':
      return scanHead(plan, sql);
    case 'Values':
      return isOneRow(plan) ? ['One Row', ''] : ['Values', `${plan.rows.length} rows`];
    case 'InputRows':
      return [plan.step === undefined ? 'Changed Rows' : 'Reuse', plan.name];
    case 'TableFunction':
      return ['Function Scan', `${plan.name}(${listOf(plan.args, write)})`];
    case 'RowCount':
      for (const { id } of plan.columns) sql.names.set(id, 'COUNT(*)');
      return ['Row Count', plan.table.label];
    case 'Reuse':
      return ['Reuse', plan.name];
    case 'Filter':
      return ['Filter', write(plan.predicate)];
    case 'Project':
      return ['Project', listOf(plan.computed, ({ column, value }) => `${write(value)} AS ${column.name}`)];
    case 'Join':
      return joinHead(plan, sql);
    case 'Aggregate': {
      for (const call of plan.aggregates) sql.names.set(call.column.id, aggregateSql(call, sql));
      const keys = listOf(plan.keys, ({ column, value }) => {
        const text = write(value);
        sql.names.set(column.id, text);
        return text;
      });
      if (plan.aggregates.length === 0 && plan.keys.length > 0) return ['Distinct', keys];
      return ['Aggregate', listOf(plan.aggregates, ({ column }) => write(column)) + (keys && ` by ${keys}`)];
    }
    case 'Window': {
      const over = [listOf(plan.partitionBy, write), listOf(plan.orderBy, sql.sortKey)].flatMap((list, at) =>
        list ? `${['PARTITION', 'ORDER'][at]} BY ${list}` : [],
      );
      for (const call of plan.calls)
        sql.names.set(call.column.id, `${call.function.name}(${listOf(call.args, write)})`);
      const leading = plan.rankLimit ? ` up to rank ${write(plan.rankLimit.value)}` : '';
      return ['Window', `${listOf(plan.calls, ({ column }) => write(column))} OVER (${over.join(' ')})${leading}`];
    }
    case 'Sort':
      return plan.top
        ? ['Top-N Sort', `${plan.top.map(write).join(' + ')} by ${listOf(plan.keys, sql.sortKey)}`]
        : ['Sort', listOf(plan.keys, sql.sortKey)];
    case 'Limit':
      return ['Limit', (plan.count ? write(plan.count) : 'ALL') + (plan.offset ? ` OFFSET ${write(plan.offset)}` : '')];
    case 'SetOperation':
      return [titled(plan.operator) + (plan.all ? ' All' : ''), ''];
    case 'With':
      return ['With', plan.name];
    case 'Recursive':
      return [plan.distinct ? 'Recursive Union' : 'Recursive Union All', plan.name];
    case 'Result':
      return [
        'Result',
        listOf(
          plan.outputs,
          ({ label, value }) => write(value) + (value.kind === 'Column' && value.name === label ? '' : labelled(label)),
        ),
      ];
    case 'Write': {
      const isMerge = plan.repeats === 'fail';
      const conflict = plan.arbiters ? ` ON CONFLICT (${listOf(plan.arbiters, (index) => index.label)})` : '';
      return [isMerge ? 'Merge' : titled(plan.actions[0].effects.event), plan.table.label + conflict];
    }
  }
}

const titled = (word: string): string => word[0].toUpperCase() + word.slice(1).toLowerCase();
/** Returns ` AS label`. A label that is not a plain name is the expression's own text, so it is not repeated. */
const labelled = (label: string): string => (/^[\p{L}_][\p{L}\d_]*$/u.test(label) ? ` AS ${label}` : '');

function aggregateSql({ aggregation, args, distinct, filter }: AggregateCall, sql: SqlWriter): string {
  const call = `${aggregation.name}(${distinct ? 'DISTINCT ' : ''}${listOf(args, sql.write) || '*'})`;
  return filter ? `${call} FILTER (WHERE ${sql.write(filter)})` : call;
}

function scanHead({ table, alias, access, columns, estimate }: Scan, sql: SqlWriter): [string, string] {
  const name = table.label + (alias === table.label ? '' : ` AS ${alias}`);
  const read = columns.length === 0 ? '' : ` [${listOf(columns, ({ column }) => column.name)}]`;
  const spell = ({ index, equal, among, low, high, notNull }: IndexRange): string => {
    const labels = index.columns.map((slot) => columnAt(table, slot).label);
    const next = labels[equal.length];
    const equalities = equal.map(
      ({ value, matchesNull }, at) => `${labels[at]} ${matchesNull ? 'IS' : '='} ${sql.write(value)}`,
    );
    const terms = [...declaredParts(index, equalities)];
    if (among) terms.push(`${next} IN (${listOf(among, sql.write)})`);
    if (low) terms.push(`${next} ${low.included ? '>=' : '>'} ${sql.write(low.value)}`);
    if (high) terms.push(`${next} ${high.included ? '<=' : '<'} ${sql.write(high.value)}`);
    if (notNull) terms.push(`${next} IS NOT NULL`);
    return index.label + (terms.length > 0 ? ` (${terms.join(' AND ')})` : '');
  };
  switch (access.method) {
    case 'table':
      return [estimate ? 'Table Scan' : 'Scan', name + read];
    case 'index':
      return ['Index Scan', `${name} using ${spell(access.range)}${access.backward ? ' backward' : ''}${read}`];
    case 'union':
      return ['Index Union', `${name} using ${listOf(access.ranges, spell, ' or ')}${read}`];
    case 'row':
      return ['Row Lookup', `${name} (${sql.write(access.rowId)})`];
  }
}

function joinHead(
  { type, right, keys, condition, nullAware, reversedSemi, estimate }: Join,
  sql: SqlWriter,
): [string, string] {
  const inner = right.kind === 'Filter' ? right.input : right;
  const isIndexed = inner.kind === 'Scan' && inner.access.method !== 'table';
  let strategy = isIndexed && !keys ? 'Index Nested Loop ' : 'Nested Loop ';
  if (keys && (keys.length > 0 || alternativeKeysOf(condition, columnsOf(right)))) strategy = 'Hash ';
  else if (keys && rangeKeysOf(condition, columnsOf(right))) strategy = 'Range ';
  // A logical join has no strategy yet.
  if (!estimate) strategy = '';
  let kind = type === 'inner' ? '' : `${titled(type)} `;
  if (reversedSemi) kind = 'Reversed Semi ';
  const terms = (keys ?? []).map(
    ({ left, right: built, matchesNull }) =>
      `${sql.write(left)} ${matchesNull ? 'IS NOT DISTINCT FROM' : '='} ${sql.write(built)}`,
  );
  if (!keys && inner.kind === 'Scan' && inner.access.method === 'index') {
    const { index, equal } = inner.access.range;
    terms.push(
      ...equal.flatMap(({ value }, at) =>
        value.kind === 'Column' ? `${columnAt(inner.table, index.columns[at]).label} = ${sql.write(value)}` : [],
      ),
    );
  }
  if (condition)
    terms.push(condition.kind === 'Or' && terms.length > 0 ? `(${sql.write(condition)})` : sql.write(condition));
  return [`${strategy}${kind}Join`, terms.join(' AND ') + (nullAware ? ', or either is NULL' : '')];
}

/** Lists what one action of a write does: its assignments, checks, index upkeep, cascades and triggers. */
function notesOf(
  { effects, when, values, checks, returning }: WriteAction,
  { actions, table }: Write,
  sql: SqlWriter,
): string[] {
  const notes: string[] = [];
  if (when) notes.push(`${titled(effects.event)} when ${sql.write(when)}`);
  else if (actions.length > 1) notes.push(titled(effects.event));
  const visible = values.filter(({ slot }) => !indexColumnAt(table, slot));
  if (visible.length > 0)
    notes.push(`Set ${listOf(visible, ({ column, value }) => `${column.name} = ${sql.write(value)}`)}`);
  const required = values.filter(({ slot, value }) => value.nullable && columnAt(table, slot).notNull);
  if (required.length > 0) notes.push(`Check NOT NULL: ${listOf(required, ({ column }) => column.name)}`);
  notes.push(
    ...checks.map((check, at) => `Check ${effects.checks[at].label}: ${sql.write(check)}`),
    ...effectNotes(effects),
  );
  if (returning.length > 0) notes.push(`Return ${listOf(returning, ({ value }) => sql.write(value))}`);
  return notes;
}

function effectNotes({ event, indexes, uniques, parents, children, before, after }: WriteEffects): string[] {
  return [
    ...uniques.map((index) => `Check unique ${index.label}`),
    ...indexes.filter((index) => !uniques.includes(index)).map((index) => `Maintain index ${index.label}`),
    ...parents.map(({ constraint, parent }) => `Check foreign key ${constraint.label} against ${parent.label}`),
    ...children.map(({ constraint, child }) => {
      const rule = event === 'DELETE' ? constraint.onDelete : constraint.onUpdate;
      const verb = rule === 'NO ACTION' || rule === 'RESTRICT' ? 'Check' : 'Cascade to';
      return `${verb} ${child.label}: foreign key ${constraint.label}, ON ${event} ${rule}`;
    }),
    ...[...before, ...after].map(
      (trigger) => `Fire trigger ${trigger.label}: ${trigger.timing}, for each ${trigger.forEach.toLowerCase()}`,
    ),
  ];
}
