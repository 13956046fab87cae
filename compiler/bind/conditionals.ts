// Binds CASE, COALESCE and NULLIF: the expressions that choose one of several values and evaluate only what they need.
// The alternatives are converted to one common type. Called by expressions.ts and calls.ts.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { UNTYPED, type SqlType } from '../../runtime/types/index.js';
import { caseWhen, coalesce, constant, or } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import { comparison } from './comparisons.js';
import { bindCondition, bindPair, convert, inferType, settled, withoutLength, unifiedType } from './conversions.js';
import type { Scope } from './scope.js';
import { withSharedOperands } from './shared-operands.js';

/** Binds a searched CASE (`CASE WHEN a > 1 ...`) or a simple one (`CASE a WHEN 1 ...`). */
export function bindCase(node: Tree.Case, scope: Scope, hint?: SqlType): Expression {
  const { context } = scope;
  const { operand, branches, otherwise, at } = node;
  const assemble = (conditions: readonly Expression[]): Expression => {
    const results = branches.map((branch) => scope.bind(branch.then, hint));
    results.push(otherwise ? scope.bind(otherwise, hint) : constant(null, UNTYPED));
    const type = unifiedType(results, 'CASE', at, hint);
    const converted = results.map((result) => convert(result, type, context, at));
    return caseWhen(
      [...conditions.flatMap((condition, branch) => [condition, converted[branch]]), converted[branches.length]],
      type,
    );
  };
  if (!operand) return assemble(branches.map(({ when }) => bindCondition(when[0].test, scope, 'WHEN')));
  return withSharedOperands([context.binding.withoutAutoParameters(() => scope.bind(operand))], context, ([value]) => {
    const bindTest = ({ test, partial }: Tree.Case['branches'][number]['when'][number]): Expression => {
      if (!partial) return comparison('=', value, scope.bind(test, withoutLength(value.type)), context, test.at);
      // A partial predicate, as in `CASE a WHEN > 1`, contains the operand's own node, which must not be bound again.
      scope.known.set(operand, value);
      return bindCondition(test, scope, 'WHEN');
    };
    const conditions = branches.map(({ when }) => or(when.map(bindTest)));
    scope.known.delete(operand);
    return assemble(conditions);
  });
}

/** Binds COALESCE and its synonyms, VALUE and IFNULL. */
export function bindCoalesce(node: Tree.Call, scope: Scope, hint?: SqlType): Expression {
  if (node.args.length === 0) fail(SqlState.WRONG_ARGUMENT_COUNT, 'COALESCE needs an argument', node.at);
  const args = node.args.map((arg) => scope.bind(arg, hint));
  const type = unifiedType(args, 'COALESCE', node.at, hint);
  return coalesce(
    args.map((arg) => convert(arg, type, scope.context, node.at)),
    type,
  );
}

/** Binds `NULLIF(a, b)` as `CASE WHEN a = b THEN NULL ELSE a END`. */
export function bindNullIf(node: Tree.Call, scope: Scope): Expression {
  const { context } = scope;
  if (node.args.length !== 2) fail(SqlState.WRONG_ARGUMENT_COUNT, 'NULLIF takes two arguments', node.at);
  const [first, second] = bindPair(node.args[0], node.args[1], scope);
  return withSharedOperands(
    [settled(inferType(first, withoutLength(second.type), context), context)],
    context,
    ([value]) =>
      caseWhen([comparison('=', value, second, context, node.at), constant(null, value.type), value], value.type),
  );
}
