import type { Call } from '../compiler/plan/nodes.js';
import { representationOf, type Operation } from '../runtime/types/index.js';
import { anyNull, boundOf, orNull, unstored, type Operand } from './operand.js';
import { binary, sequence } from './syntax.js';
import { expr, js, literal, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** A user's function may take any time, so a call of one counts as this many rows. */
const ROUTINE_WORK = 1024;

type Operator = NonNullable<Operation['operator']>;

/** What an operation with an exact result does to numbers, as long as they stay safe integers. */
function operatorOf({ result, factor, operator }: Operation): Operator | undefined {
  if (result.name !== 'DECIMAL' && result.name !== 'BIGINT') return undefined;
  return factor === undefined ? operator : '*';
}

export function call(builder: ClassBuilder, { operation, args, type, callsOut }: Call): Operand {
  const operands = args.map((arg) => builder.value(arg));
  if (operation.factor === 1) return unstored(operands[0]);
  const isNull = operation.acceptsNull ? undefined : anyNull(operands);
  const values = operands.map((operand) => (operation.acceptsNull ? orNull(operand) : operand.code));
  const operator = operatorOf(operation);
  if (operator && operation.factor !== undefined) values.push(literal(operation.factor));
  const inline = operator && inRange(operator, operation, operands, values);
  if (inline) return { code: inline.code, isNull, bound: inline.bound };
  let code = operator
    ? checkedOperator(builder, operator, operation)(values)
    : expr`${builder.constant(operation.implementation, operation.name)}(${values})`;
  if (callsOut) code = sequence([expr`(host.iterationsUntilPoll -= ${ROUTINE_WORK}) < 0 && host.poll()`, code]);
  const bound = representationOf(type) === 'string' ? undefined : boundOf(type);
  return operation.returnsNull
    ? builder.nullable(isNull ? expr`${isNull} ? null : ${code}` : code, bound)
    : { code, isNull, bound };
}

/** Plain arithmetic, where the operands' bounds prove that the result is exact. */
function inRange(
  operator: Operator,
  { factor }: Operation,
  operands: readonly Operand[],
  values: readonly Js[],
): Operand | undefined {
  const [a, b] = [operands[0]?.bound, factor ?? operands[1]?.bound];
  if (a === undefined || b === undefined) return undefined;
  const bound = operator === '*' ? a * b : a + b;
  if (bound > Number.MAX_SAFE_INTEGER) return undefined;
  const code = binary(operator, values[0], values[1]);
  // Zero times a negative number is -0.
  return { code: operator === '*' && factor === undefined ? expr`${code} + 0` : code, bound };
}

/** Each class has its own copy, so that V8 compiles the rare path only into those that have met a `bigint`. */
function checkedOperator(
  builder: ClassBuilder,
  operator: Operator,
  { implementation }: Operation,
): (values: readonly Js[]) => Js {
  const verb = { '+': 'add', '-': 'subtract', '*': 'multiply' }[operator];
  const name = builder.once(verb, () => {
    const helper = builder.names.fresh(verb);
    const result = binary(operator, expr`a`, expr`b`);
    builder.helpers.push(
      ...js`const ${helper} = (a, b, otherwise) => {
        if (typeof a === 'number' && typeof b === 'number') {
          const result = ${operator === '*' ? expr`${result} + 0` : result};
          if (Math.abs(result) <= Number.MAX_SAFE_INTEGER) return result;
        }
        return otherwise(a, b);
      };`,
    );
    return helper;
  });
  return (values) => expr`${name}(${values}, ${builder.constant(implementation, 'wide')})`;
}
