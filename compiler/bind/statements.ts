// The binder's entry point; start reading here. Binding (semantic analysis) turns a syntax tree into a logical plan: it
// resolves names, infers types, inserts casts and checks privileges. The engine makes a scope with `outermostScope`,
// adds a trigger's rows with `triggerScope` if need be, and calls `bindAction`.

import type * as Tree from '../../grammar/index.js';
import type { Host } from '../../runtime/execution/activation.js';
import type { ProviderRecorder } from '../../runtime/catalog/dependencies.js';
import {
  describe,
  type RoutineDescriptor,
  type TableDescriptor,
  type TriggerDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { procedureCall } from '../../runtime/execution/routines/procedures.js';
import { imagePosition } from '../../runtime/execution/write-effects.js';
import { constant, NO_ARGS } from '../plan/expressions.js';
import type { Output, Plan, Root, Scan } from '../plan/nodes.js';
import { allowingWrites } from './common-tables.js';
import { Binding, Context } from './context.js';
import { asResults } from './conversions.js';
import { bindExpression } from './expressions.js';
import type { Field } from './fields.js';
import { asksForUpdatableCursor, namesTable } from './locking.js';
import { findNamed } from './names.js';
import type { Actor } from './privileges.js';
import { bindQuery } from './queries.js';
import type { Recording } from './recording.js';
import { bindArguments, marshallerOf, useRoutine } from './routines.js';
import { Scope } from './scope.js';
import { Steps } from './steps.js';
import { bindWrite } from './writes.js';

/** Starts binding a text, and returns its empty top-level scope. The actor defaults to the connection's user. */
export function outermostScope(
  recorder: ProviderRecorder,
  text: string,
  options: { actor?: Actor; recording?: Recording; schema?: string } = {},
): Scope {
  const context = new Context(new Binding(recorder), text, options.actor ?? recorder, options);
  return new Scope({ expression: bindExpression, query: bindQuery }, context, []);
}

/** Binds a query, a write or a CALL. */
export function bindAction(node: Tree.Action, scope: Scope): Root {
  if (node.kind === 'CallProcedure') return bindProcedureCall(node, scope);
  if (!node.with?.tables.some(({ query }) => query.kind !== 'Query')) return bindQueryOrWrite(node, scope);
  const steps = new Steps(bindWrite, scope.context.columns);
  return steps.finish(bindQueryOrWrite(node, allowingWrites(scope, steps)));
}

function bindQueryOrWrite(node: Tree.Query | Tree.Write, scope: Scope): Root {
  if (node.kind !== 'Query') return bindWrite(node, scope);
  const { plan, outputs } = scope.query(node);
  // Called only for its errors: the query must be updatable.
  if (asksForUpdatableCursor(node)) updateTargetOf(node, plan, scope);
  return { kind: 'Result', input: plan, outputs: asResults(outputs, scope.context) };
}

/**
 * Returns the scan of the one table that a FOR UPDATE query reads, and the slots of the columns after FOR UPDATE OF.
 * Throws if the query isn't updatable.
 */
export function updateTargetOf(node: Tree.Query, plan: Plan, { context }: Scope): { scan: Scan; columns: number[] } {
  while (plan.kind === 'Filter' || plan.kind === 'Project' || plan.kind === 'Sort' || plan.kind === 'Limit')
    plan = plan.input;
  const [from] = node.body.kind === 'Select' ? node.body.from : [];
  const isTable =
    from?.kind === 'TableName' && !node.with && context.resolver.relation(from.name).relation.kind === 'table';
  if (plan.kind !== 'Scan' || !isTable)
    fail(SqlState.QUERY_NOT_UPDATABLE, 'FOR UPDATE needs a query on one table, without grouping', node.at);
  const { table } = plan;
  const names = (node.forUpdate ?? []).filter((name) => findNamed(table.columns, name.key) || !namesTable(node, name));
  const columns = names.map(
    (name) =>
      findNamed(table.columns, name.key)?.slot ??
      fail(SqlState.UNDEFINED_COLUMN, `Table ${table.label} has no column ${name.text}`, name.at),
  );
  return { scan: plan, columns };
}

/** Binds CALL as a query of a table function whose one row holds the OUT and INOUT parameters. */
function bindProcedureCall(node: Tree.CallProcedure, scope: Scope): Root {
  const { context } = scope;
  const routine =
    context.resolver.findRoutine<RoutineDescriptor>('procedure', node.name) ??
    context.resolver.missing('procedure', node.name, SqlState.UNDEFINED_ROUTINE, 'procedure');
  const params = routine.params ?? [];
  const isOut = (position: number): boolean => params[position]?.mode === 'OUT';
  node.args.forEach((arg, position) => {
    if (isOut(position) && arg.kind !== 'Parameter' && !(arg.kind === 'Literal' && arg.form === 'null')) {
      fail(
        SqlState.OUT_ARGUMENT_NOT_PARAMETER,
        `Argument ${position + 1} of ${describe(routine)} is OUT, so it must be ? or NULL`,
        arg.at,
      );
    }
  });
  const args = bindArguments(routine, node.args, node.at, scope).map((arg, position) =>
    isOut(position) ? constant(null, arg.type) : arg,
  );
  const invoke = procedureCall(
    routine,
    useRoutine(routine, node.name, context),
    args.map((arg) => arg.type),
    marshallerOf(context),
  );
  const columns = params.flatMap(({ mode, label, type }, slot) =>
    mode === 'IN' ? [] : { column: context.columns.column(label ?? String(slot + 1), type, true), slot },
  );
  const rows = (host: Host, ...values: Parameters<typeof invoke>[1]): Iterable<typeof values> => [invoke(host, values)];
  const outputs = columns.map(({ column }): Output => ({ label: column.name, value: column }));
  return {
    kind: 'Result',
    input: { kind: 'TableFunction', name: routine.label, args, columns, rows, callsUserCode: true, expectedRows: 1 },
    outputs,
  };
}

/**
 * Makes the scope of a trigger's condition and actions from its REFERENCING clause. The columns of an OLD or NEW row
 * are inputs of the compiled class, and an OLD or NEW table reads the changed rows that the engine passes in.
 */
export function triggerScope(
  { referencing }: Pick<TriggerDescriptor, 'referencing'>,
  table: TableDescriptor,
  outer: Scope,
): Scope {
  const { columns } = outer.context;
  const originOf = (slot: number): Field['origin'] => ({ relation: table, slot, isImage: true });
  const scope = outer.with(
    referencing.flatMap(({ age, form, ...named }) => {
      const range = { ...named, qualifiedOnly: true };
      return (form === 'ROW' ? table.columns : []).map(({ name, label, type, slot }): Field => {
        const position = imagePosition(slot, age);
        return {
          name,
          label,
          range,
          origin: originOf(slot),
          value: { kind: 'Input', args: NO_ARGS, type, nullable: true, position, name: `${named.label}.${label}` },
        };
      });
    }),
  );
  scope.tables = referencing
    .filter(({ form }) => form === 'TABLE')
    .map(({ age, ...named }) => ({
      ...named,
      instantiate: () => {
        const fields = table.columns.map(({ name, label, type, slot }) => ({
          name,
          label,
          origin: originOf(slot),
          value: columns.column(label, type, true),
        }));
        const slotted = fields.map(({ value }, position) => ({
          column: value,
          slot: imagePosition(table.columns[position].slot, age),
        }));
        return { plan: { kind: 'InputRows', name: named.label, columns: slotted }, fields };
      },
    }));
  return scope;
}
