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
import type { Reference } from '../../runtime/execution/write-effects.js';
import type { CompileRequest } from '../prepare/compiled-statement.js';
import { statementInfoOf } from '../prepare/compile-request.js';

// The statements that the engine runs for its own purposes, compiled like any other.

const AS_OWNER = { user: OWNER, role: null };

const resultOf = (input: Plan, values: readonly Expression[]): Root => ({
  kind: 'Result',
  input,
  outputs: values.map((value) => ({ label: '', value })),
});

/** A query over one table, with the owner's rights. */
export function tableQuery(
  table: TableDescriptor,
  select: (target: Target, scope: Scope) => { where?: Expression; values: readonly Expression[] },
): CompileRequest {
  return {
    text: '',
    actor: AS_OWNER,
    schema: table.schema,
    bind(scope) {
      const target = new Target(table, table, scope);
      const { where, values } = select(target, scope);
      return { root: resultOf(filter(target.scan, where ? [where] : []), values) };
    },
  };
}

/** The columns of a check, in the rows that break it. */
export function violationsOf(table: TableDescriptor, check: CheckDescriptor): CompileRequest {
  return tableQuery(table, (target) => ({
    where: not(target.bindStored(check.condition, target.fields, (tree, scope) => bindCondition(tree, scope, 'CHECK'))),
    values: check.columns.map((slot) => target.oldValue(slot)),
  }));
}

export function cascadeOf(reference: Reference, event: 'DELETE' | 'UPDATE'): CompileRequest {
  return {
    text: '',
    actor: AS_OWNER,
    schema: reference.child.schema,
    bind: (scope) => ({ root: bindCascade(reference, event, scope) }),
  };
}

/** A trigger's WHEN, as a query of one value, or one of its actions. */
export function triggerPart(trigger: TriggerDescriptor, part: StoredSql): CompileRequest {
  const bind = (outer: Scope): ReturnType<CompileRequest['bind']> => {
    const scope = triggerScope(trigger, outer.context.resolver.byId<TableDescriptor>(trigger.table), outer);
    if (part === trigger.when)
      return { root: resultOf(ONE_ROW, [bindCondition(storedExpression(part), scope, 'WHEN')]) };
    const action = storedStatement(part);
    const root = bindAction(action, scope);
    return { root, traits: statementInfoOf(action, root, { parameterCount: 0 }) };
  };
  return {
    text: part.sql,
    actor: ownerOf(trigger),
    schema: trigger.schema,
    bind: (scope) => inStoredText(undefined, () => bind(scope)),
  };
}
