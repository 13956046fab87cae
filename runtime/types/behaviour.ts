// The parts from which casts and operators assemble an `Operation`: its behaviour, its SQL text, and a wrapper that
// converts an operand.

import type { Implementation, Operation } from './operation.js';
import type { SqlType, Value } from './sql-type.js';

/** What an operation does, without its parameter types, result type and SQL text. */
export type Behaviour = Omit<Operation, 'params' | 'result' | 'toSql' | 'infix'>;

/** The fields that make an operation print as `(left operator right)` in plans. */
export function infixSyntax(infix: NonNullable<Operation['infix']>): Pick<Operation, 'infix' | 'toSql'> {
  return { infix, toSql: ([left, right]) => `(${left} ${infix} ${right})` };
}

/**
 * How one type is cast to another. `'same'` means that values need no change or check, and `undefined` that the cast is
 * not allowed.
 */
export type Conversion = Behaviour | 'same' | undefined;

/**
 * Wraps a binary operation so that its operand at `position` has the type `type` and goes through `convert`. This
 * serves conversions that an operator allows but an implicit cast does not, such as that of the number in `'a' || 1`.
 */
export function convertingArgument(
  operation: Operation,
  position: number,
  type: SqlType,
  convert: Implementation,
  fails = operation.fails,
): Operation {
  const { name, params, result, toSql, infix, implementation } = operation;
  return {
    name: `${name}Converting`,
    params: params.with(position, type),
    result,
    toSql,
    infix,
    fails,
    implementation:
      position === 0
        ? (a: Value, b: Value) => implementation(convert(a), b)
        : (a: Value, b: Value) => implementation(a, convert(b)),
  };
}
