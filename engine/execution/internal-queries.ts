// The statements that the engine runs for its own purposes: cascades, trigger actions, and queries that check or
// rewrite a table. Each is a `CompileRequest` that binds straight to a plan, and is then optimized and generated like
// any user's statement.

import { bindCondition } from '../../compiler/bind/conversions.js';
import { ownerOf } from '../../compiler/bind/privileges.js';
import type { Scope } from '../../compiler/bind/scope.js';
import { bindAction, triggerScope } from '../../compiler/bind/statements.js';
import { inStoredText, storedExpression, storedStatement } from '../../compiler/bind/stored-text.js';
import { Target } from '../../compiler/bind/target.js';
import { bindCascade } from '../../compiler/bind/writes.js';
import { filter, not, ONE_ROW } from '../../compiler/plan/expressions.js';
import type { Expression, Plan, Root } from '../../compiler/plan/nodes.js';
import {
  OWNER,
  type CheckDescriptor,
  type StoredSql,
  type TableDescriptor,
  type TriggerDescriptor,
} from '../../runtime/catalog/descriptors.js';
import type { Host } from '../../runtime/execution/activation.js';
import type { Reference } from '../../runtime/execution/write-effects.js';
import type { Value } from '../../runtime/types/index.js';
import { CompiledStatement, type CompileRequest } from '../prepare/compiled-statement.js';
import { statementInfoOf } from '../prepare/compile-request.js';
import type { Session } from '../session/session.js';

/** A shared empty list, for a statement without arguments or inputs. */
export const NOTHING: readonly never[] = [];

const AS_OWNER = { user: OWNER, role: null };

const resultOf = (input: Plan, values: readonly Expression[]): Root => ({
  kind: 'Result',
  input,
  outputs: values.map((value) => ({ label: '', value })),
});

/** Builds `SELECT values FROM table WHERE where`, to be run with the database owner's privileges. */
export function tableQuery(
  table: TableDescriptor,
  select: (target: Target, scope: Scope) => { where?: Expression; values: readonly Expression[] },
): CompileRequest {
  return {
    text: '',
    actor: AS_OWNER,
    schema: table.schema,
    bind(scope) {
      // The query may be filling a hidden column, so the optimizer must not read one in place of its expression.
      const target = new Target({ ...table, indexColumns: undefined }, table, scope);
      const { where, values } = select(target, scope);
      return { root: resultOf(filter(target.scan, where ? [where] : []), values) };
    },
  };
}

/** The executor, as far as this file needs it. */
type QueryHost = Host & { readonly session: Session };

/** Compiles and runs a query, bypassing the statement cache. Its rows hold values in their internal representation. */
export function* runInternalQuery(host: QueryHost, request: CompileRequest): Generator<readonly Value[]> {
  const store = host.session.transaction.read();
  const runner = new CompiledStatement(request, host.session.compileContext(store)).runner('iterate', 'held');
  const rows = runner(store, NOTHING, NOTHING, host) as Generator<Value[]>;
  // The generator's first step only opens the tables, and yields no row.
  rows.next();
  yield* rows;
}

/** Finds a row that violates a CHECK constraint, and returns the values of the columns that the constraint reads. */
export function findCheckViolation(
  host: QueryHost,
  table: TableDescriptor,
  check: CheckDescriptor,
): readonly Value[] | undefined {
  const violations = tableQuery(table, (target) => ({
    where: not(target.bindStored(check.condition, target.fields, (tree, scope) => bindCondition(tree, scope, 'CHECK'))),
    values: check.columns.map((slot) => target.oldValue(slot)),
  }));
  for (const row of runInternalQuery(host, violations)) return row;
  return undefined;
}

/** Builds the write that applies a foreign key's ON DELETE or ON UPDATE action to a list of child rows. */
export function cascadeOf(reference: Reference, event: 'DELETE' | 'UPDATE'): CompileRequest {
  return {
    text: '',
    actor: AS_OWNER,
    schema: reference.child.schema,
    bind(scope) {
      scope.context.binding.useDefinitionOf(reference.child);
      return { root: bindCascade(reference, event, scope) };
    },
  };
}

/**
 * Builds one action of a trigger, or its WHEN condition as a query of one value. It has the trigger owner's privileges.
 */
export function triggerPart(trigger: TriggerDescriptor, part: StoredSql): CompileRequest {
  const bind = (outer: Scope): ReturnType<CompileRequest['bind']> => {
    outer.context.binding.useDefinitionOf(trigger);
    const scope = triggerScope(trigger, outer.context.resolver.byId<TableDescriptor>(trigger.table), outer);
    if (part === trigger.when)
      return { root: resultOf(ONE_ROW, [bindCondition(storedExpression(part), scope, 'WHEN')]) };
    const action = storedStatement(part);
    const root = bindAction(action, scope);
    return { root, info: statementInfoOf(action, root, { parameterCount: 0 }) };
  };
  return {
    text: part.sql,
    actor: ownerOf(trigger),
    schema: trigger.schema,
    bind: (scope) => inStoredText(undefined, () => bind(scope)),
  };
}
