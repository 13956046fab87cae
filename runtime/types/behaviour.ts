import type { Implementation, Operation } from './operation.js';
import type { SqlType, Value } from './sql-type.js';

/** What an operation does, apart from its signature and spelling. */
export type Behaviour = Omit<Operation, 'params' | 'result' | 'toSql' | 'infix'>;

/** The spelling of an operator that stands between its two operands. */
export function infixed(infix: NonNullable<Operation['infix']>): Pick<Operation, 'infix' | 'toSql'> {
  return { infix, toSql: ([left, right]) => `(${left} ${infix} ${right})` };
}

/** `same`: the held value needs neither a change nor a check. `undefined`: the conversion is not allowed. */
export type Conversion = Behaviour | 'same' | undefined;

/** An operation that takes `type` at one position, and converts it itself, where no implicit cast would. */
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
