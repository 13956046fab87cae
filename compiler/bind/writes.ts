// Binds UPDATE, DELETE and MERGE, and the referential actions of foreign keys. Each becomes a Write node: a plan that
// finds the rows, and the actions to apply to each. INSERT is passed on to insert.ts. Called by statements.ts, and by
// the engine for a cascade.

import type * as Tree from '../../grammar/index.js';
import { columnAt } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { INTEGER } from '../../runtime/types/index.js';
import type { Reference } from '../../runtime/execution/write-effects.js';
import { and, compare, constant, FALSE, filter, isNull, NO_ARGS, not, TRUE } from '../plan/expressions.js';
import type { Expression, Plan, Write, WriteAction } from '../plan/nodes.js';
import { withCommonTables } from './common-tables.js';
import type { Context } from './context.js';
import { bindCondition } from './conversions.js';
import { bindFrom, bindTable, requireDistinctRanges } from './from.js';
import { bindInsert, bindRows, insertedColumns } from './insert.js';
import type { Scope } from './scope.js';
import { assign, Target } from './target.js';

/** Binds an INSERT, UPDATE, DELETE or MERGE. */
export function bindWrite(node: Tree.Write, outer: Scope): Write {
  if (node.kind === 'Insert') return bindInsert(node, outer);
  const target = Target.named(node.target, outer);
  const { plan, actions } = withCommonTables(node.with, node, outer, (scope) =>
    node.kind === 'Merge' ? bindMerge(node, target, scope) : bindUpdateOrDelete(node, target, scope),
  );
  // A join can find a target row more than once. That is an error in MERGE, whereas UPDATE and DELETE write it once.
  let repeats: Write['repeats'];
  if (node.kind === 'Merge') repeats = 'fail';
  else if (node.from.length > 0) repeats = 'skip';
  return { ...writeOf(target, plan, actions), repeats };
}

function writeOf({ table, scan }: Target, input: Plan, actions: readonly WriteAction[]): Write {
  return { kind: 'Write', input, table, rowId: scan.rowId, old: scan.columns, actions };
}

function bindUpdateOrDelete(
  node: Tree.Update | Tree.Delete,
  target: Target,
  outer: Scope,
): { plan: Plan; actions: WriteAction[] } {
  const { context } = outer;
  const from = bindFrom(node.from, undefined, outer, { plan: target.scan, fields: target.fields });
  const scope = outer.with(from.fields);
  if (node.kind === 'Delete') context.require(target.table, 'DELETE', undefined, node.target.at);
  const values = node.kind === 'Update' ? target.newValues('UPDATE', target.bindAssignments(node.set, scope)) : [];
  const action = target.action(node.kind === 'Update' ? 'UPDATE' : 'DELETE', values, {
    returning: node.returning,
    scope,
  });
  if (!node.currentOf)
    return {
      plan: filter(from.plan, node.where ? [bindCondition(node.where, scope, 'WHERE')] : []),
      actions: [action],
    };
  if (node.from.length > 0)
    fail(SqlState.SYNTAX_ERROR, 'WHERE CURRENT OF cannot be joined with other tables', node.currentOf.at);
  return {
    plan: { ...target.scan, access: { method: 'row', rowId: currentRow(node, node.currentOf, target, context) } },
    actions: [action],
  };
}

/** Validates WHERE CURRENT OF, and returns an expression for the id of the row that the cursor is on. */
function currentRow(node: Tree.Update | Tree.Delete, name: Tree.Name, target: Target, context: Context): Expression {
  const { recorder } = context.binding;
  const cursor =
    recorder.cursor(name.key.toUpperCase()) ??
    fail(SqlState.UNDEFINED_CURSOR, `There is no open cursor ${name.text}`, name.at);
  if (cursor.table === undefined) fail(SqlState.CURSOR_NOT_UPDATABLE, `Cursor ${name.text} is not FOR UPDATE`, name.at);
  if (cursor.table !== target.table.id)
    fail(
      node.kind === 'Update' ? SqlState.UPDATE_TABLE_NOT_CURSOR_TABLE : SqlState.DELETE_TABLE_NOT_CURSOR_TABLE,
      `Cursor ${name.text} is not on table ${target.table.label}`,
      name.at,
    );
  // FOR UPDATE without a list of columns allows them all.
  for (const assignment of node.kind === 'Update' && cursor.columns.length > 0 ? node.set : []) {
    const { slot, label } = target.column(assignment);
    if (!cursor.columns.includes(slot))
      fail(
        SqlState.COLUMN_NOT_FOR_UPDATE,
        `Column ${label} is not in the FOR UPDATE list of cursor ${name.text}`,
        assignment.name.at,
      );
  }
  return { kind: 'Host', member: 'currentRow', args: NO_ARGS, type: INTEGER, nullable: false, argument: cursor.name };
}

/**
 * Binds MERGE as a join of the source with the target. If a clause inserts, it is a left join, in which a source row
 * without a match has a NULL target row id.
 */
function bindMerge(node: Tree.Merge, target: Target, outer: Scope): { plan: Plan; actions: WriteAction[] } {
  const { returning } = node;
  const source = bindTable(node.source, outer, []);
  requireDistinctRanges(target.fields, source.fields, node.source.at);
  const both = outer.with([...target.fields, ...source.fields]);
  const sourceAlone = outer.with(source.fields);
  const inserts = node.clauses.some((clause) => clause.action === 'INSERT');
  const unmatched = isNull({ ...target.scan.rowId, nullable: inserts });
  // DO NOTHING is no action. It keeps its rows from the clauses after it.
  const notSkipped: Expression[] = [];
  const actions = node.clauses.flatMap((clause) => {
    const isMatched = clause.action === 'NOTHING' ? clause.isMatched : clause.action !== 'INSERT';
    const scope = isMatched ? both : sourceAlone;
    const condition = clause.condition ? [bindCondition(clause.condition, scope, 'WHEN')] : [];
    const applies = and([isMatched ? not(unmatched) : unmatched, ...condition]);
    if (clause.action === 'NOTHING') {
      notSkipped.push(compare('IS NOT', applies, TRUE));
      return [];
    }
    const extras = { when: and([...notSkipped, applies]), returning, scope };
    if (clause.action === 'UPDATE')
      return target.action('UPDATE', target.newValues('UPDATE', target.bindAssignments(clause.set, scope)), extras);
    if (clause.action === 'DELETE') {
      scope.context.require(target.table, 'DELETE', undefined, clause.at);
      return target.action('DELETE', [], extras);
    }
    const listAt = clause.values.length > 0 ? valuesKeyword(clause, scope.context.text) : clause.at;
    const columns = insertedColumns(clause.values.length > 0 ? clause.columns : [], listAt, target, scope);
    const { assigned } =
      clause.values.length > 0
        ? bindRows([clause.values], columns, target, scope, clause.overriding)
        : { assigned: new Map() };
    return target.action('INSERT', target.newValues('INSERT', assigned), extras);
  });
  if (actions.length === 0) {
    // A Write needs an action, so it gets one that no row takes and that fires no trigger.
    const never = target.action('DELETE', [], { when: FALSE, returning, scope: both });
    actions.push({ ...never, effects: { ...never.effects, before: [], after: [] } });
  }
  const condition = bindCondition(node.on, both, 'ON');
  return {
    plan: { kind: 'Join', type: inserts ? 'left' : 'inner', left: source.plan, right: target.scan, condition },
    actions,
  };
}

/** The offset of OVERRIDING or VALUES in a MERGE's INSERT clause, before which a stored definition gets its column list. */
function valuesKeyword(clause: Extract<Tree.MergeClause, { action: 'INSERT' }>, text: string): number {
  if (clause.overriding) return clause.overriding.at;
  const from = clause.condition?.end ?? clause.at;
  return from + Math.max(0, text.slice(from, clause.values[0].at).search(/\bVALUES\b/i));
}

/**
 * Binds a foreign key's CASCADE, SET NULL or SET DEFAULT as a write to the child table. Each input row has the id of a
 * child row, followed for ON UPDATE CASCADE by the parent's new key.
 */
export function bindCascade(
  { constraint, child, parent, parentColumns }: Reference,
  event: 'DELETE' | 'UPDATE',
  outer: Scope,
): Write {
  const { context } = outer;
  const scope = outer.isolated([]);
  const target = new Target(child, child, scope);
  const rule = event === 'DELETE' ? constraint.onDelete : constraint.onUpdate;
  const columns = constraint.columns.map((slot) => columnAt(child, slot));
  const inputs = [context.columns.column('child', INTEGER, false)];
  let action: WriteAction;
  if (rule === 'CASCADE' && event === 'DELETE') action = target.action('DELETE', [], { scope });
  else {
    const values = columns.map((column, position): [number, Expression] => {
      if (rule === 'SET DEFAULT') return [column.slot, target.defaultOf(column)];
      // A foreign key with any NULL refers to no parent, so its NOT NULL columns can keep their values.
      if (rule === 'SET NULL')
        return [column.slot, column.notNull ? target.oldValue(column.slot) : constant(null, column.type)];
      const { type } = columnAt(parent, parentColumns[position]);
      inputs.push(context.columns.column(column.label, type, true));
      return [column.slot, assign(inputs[position + 1], column, context)];
    });
    action = target.action('UPDATE', target.newValues('UPDATE', new Map(values)), { scope });
  }
  const left: Plan = {
    kind: 'InputRows',
    name: constraint.label,
    columns: inputs.map((column, slot) => ({ column, slot })),
  };
  return writeOf(
    target,
    { kind: 'Join', type: 'inner', left, right: { ...target.scan, access: { method: 'row', rowId: inputs[0] } } },
    [action],
  );
}
