// Binds the operators that runtime/functions/operators.ts defines, such as `->>`, `@>` and `~`, for arithmetic.ts.

import type { Argument } from '../../runtime/functions/definition.js';
import { resolveOperator } from '../../runtime/functions/operators.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { typeToSql } from '../../runtime/types/index.js';
import type { Expression } from '../plan/nodes.js';
import type { Context } from './context.js';
import { applyTo } from './conversions.js';

/** What the definition of a function or an operator is told about an argument. */
export function describeArgument(arg: Expression): Argument {
  if (arg.kind !== 'Constant') return { type: arg.type };
  return { type: arg.type, constant: arg.value, isCast: arg.isCast };
}

/** Applies an operator to one or two bound operands, or returns undefined if it isn't defined for them. */
export function tryOperator(
  operator: string,
  args: readonly Expression[],
  context: Context,
  at: number,
): Expression | undefined {
  const operation = resolveOperator(operator, args.map(describeArgument));
  return operation && applyTo(operation, args, context, at);
}

/** Like `tryOperator`, but throws. */
export function applyOperator(operator: string, args: readonly Expression[], context: Context, at: number): Expression {
  const types = args.map(({ type }) => typeToSql(type)).join(' and ');
  return (
    tryOperator(operator, args, context, at) ??
    fail(SqlState.WRONG_OPERAND_TYPES, `${operator} is not defined for ${types}`, at)
  );
}
