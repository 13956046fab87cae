// Binds calls of user-defined routines: checks the privilege, converts the arguments to the declared types, and fetches
// the JavaScript implementation. Shared by scalar functions, aggregates, table functions and CALL.

import type * as Tree from '../../grammar/index.js';
import { describe, type RoutineDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { ValueMarshaller } from '../../runtime/execution/routines/value-marshaller.js';
import { functionOperation } from '../../runtime/execution/routines/functions.js';
import { typeToSql } from '../../runtime/types/index.js';
import { call } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import type { Context } from './context.js';
import { tryConvert } from './conversions.js';
import type { Scope } from './scope.js';
import { withArticle } from '../../runtime/types/wording.js';

/** Makes the converter between SQL values and the JavaScript values that a routine takes and returns. */
export function marshallerOf({ binding: { recorder } }: Context): ValueMarshaller {
  return new ValueMarshaller(recorder.externals.decimals, (type) => recorder.codec(type));
}

/** Checks the right to call a routine, records the dependency on it, and returns its JavaScript implementation. */
export function useRoutine(routine: RoutineDescriptor, name: Tree.QualifiedName, context: Context): unknown {
  context.require(routine, routine.kind === 'aggregate' ? 'USAGE' : 'EXECUTE', undefined, name.at);
  context.mention(routine, name);
  if (context.recording) {
    context.recording.callsRoutines = true;
    context.recording.varies ||= !routine.deterministic;
  }
  return context.binding.recorder.externals.implementation(routine);
}

/** Binds a routine's arguments and converts them to its parameters' types, if it declares any. */
export function bindArguments(
  routine: RoutineDescriptor,
  nodes: readonly Tree.Expression[],
  at: number,
  scope: Scope,
): Expression[] {
  const { params, varargs } = routine;
  if (!params) return nodes.map((node) => scope.bind(node));
  if (varargs ? nodes.length < params.length - 1 : nodes.length !== params.length) {
    const wanted = varargs ? `at least ${params.length - 1}` : params.length;
    fail(SqlState.UNDEFINED_ROUTINE, `The ${describe(routine)} takes ${wanted} arguments, not ${nodes.length}`, at);
  }
  return nodes.map((node, position) => {
    const { type } = params[Math.min(position, params.length - 1)];
    const arg = scope.bind(node, type);
    return (
      tryConvert(arg, type, 'assign', scope.context) ??
      fail(
        SqlState.TYPE_NOT_ASSIGNABLE,
        `Argument ${position + 1} of ${describe(routine)} is ${withArticle(typeToSql(type))}, not ${withArticle(typeToSql(arg.type))}`,
        node.at,
      )
    );
  });
}

/** Binds a call of a user's scalar function. */
export function bindFunctionCall(routine: RoutineDescriptor, node: Tree.Call, scope: Scope): Expression {
  if (!routine.returns)
    fail(SqlState.TABLE_FUNCTION_AS_VALUE, `The ${describe(routine)} returns a table, so it belongs in FROM`, node.at);
  const args = bindArguments(routine, node.args, node.at, scope);
  const implementation = useRoutine(routine, node.name, scope.context);
  const types = args.map((arg) => arg.type);
  return {
    ...call(functionOperation(routine, implementation, types, marshallerOf(scope.context)), args),
    callsUserCode: true,
  };
}
