// Emits calls of operations: SQL's operators, casts and functions. Most become a call of the operation's
// implementation. Arithmetic on BIGINT and DECIMAL is inlined instead: as plain `+`, `-` or `*` where the operands'
// bounds rule out an overflow (range analysis), and otherwise with a check that falls back to bigints.
import type { Call } from '../compiler/plan/nodes.js';
import { representationOf, type Operation } from '../runtime/types/index.js';
import { fractionCall } from './fractions.js';
import { anyNull, boundOf, orNull, unstored, type Operand } from './operand.js';
import { shortened } from './shortening.js';
import { statefulCall } from './stateful-calls.js';
import { transientValue } from './stored-columns.js';
import { callInPlace, memberInPlace } from './stored-strings.js';
import { binary, isSimple, sequence } from './syntax.js';
import { expr, js, literal, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** A user's function may be slow, so each call counts as this many loop iterations toward the next poll. */
const ITERATIONS_PER_ROUTINE_CALL = 1024;

type Operator = NonNullable<Operation['operator']>;

/**
 * The JavaScript operator that computes an exact operation on safe integers. Rescaling a DECIMAL multiplies by
 * `factor`.
 */
function operatorOf({ result, factor, operator }: Operation): Operator | undefined {
  if (result.name !== 'DECIMAL' && result.name !== 'BIGINT') return undefined;
  return factor === undefined ? operator : '*';
}

/** Emits a call. Unless the operation accepts NULLs, its result is NULL whenever an argument is. */
export function call(builder: ClassBuilder, node: Call): Operand {
  const { operation, args, type, callsUserCode } = node;
  if (operation.instantiate) return statefulCall(builder, node);
  const { ofShortened } = operation;
  const operands = args.map((arg, at) =>
    ofShortened && at === 0 ? shortened(builder, arg, ofShortened.scale) : builder.value(arg),
  );
  const { implementation } = ofShortened ?? operation;
  if (!implementation || operation.factor === 1) return { ...unstored(operands[0]), fraction: operands[0].fraction };
  const fraction = fractionCall(builder, node, operands);
  if (fraction) return fraction;
  const isNull = operation.acceptsNull ? undefined : anyNull(operands);
  const inPlace = callInPlace(builder, node, operands);
  if (inPlace) return { code: inPlace, isNull, bound: boundOf(type) };
  const member = memberInPlace(builder, node, operands);
  if (member) return builder.nullable(isNull ? expr`${isNull} ? null : ${member}` : member, undefined);
  const mayKeepArguments = callsUserCode || representationOf(type) === 'string';
  const values = operands.map((operand) => {
    if (operation.acceptsNull) return orNull(operand);
    return mayKeepArguments ? operand.code : transientValue(operand);
  });
  const integer = builder.isHot ? integerOperator(builder, operation, operands) : undefined;
  if (integer) return { code: integer.code, isNull, bound: integer.bound };
  if (operation.isMetered) values.push(expr`host`);
  const operator = operatorOf(operation);
  if (operator && operation.factor !== undefined) values.push(literal(operation.factor));
  const inline = operator && uncheckedOperator(operator, operation, operands, values);
  if (inline) return { code: inline.code, isNull, bound: inline.bound };
  let code = operator
    ? checkedOperator(builder, operator, operation)(values)
    : expr`${builder.constant(implementation, operation.name)}(${values})`;
  if (callsUserCode)
    code = sequence([expr`(host.iterationsUntilPoll -= ${ITERATIONS_PER_ROUTINE_CALL}) < 0 && host.poll()`, code]);
  const bound = representationOf(type) === 'string' ? undefined : boundOf(type);
  return operation.returnsNull
    ? builder.nullable(isNull ? expr`${isNull} ? null : ${code}` : code, bound)
    : { code, isNull, bound };
}

/**
 * Emits INTEGER or SMALLINT arithmetic in line, since V8 inlines only so many calls into a loop. A result out of range goes to
 * the implementation, which raises the error. Returns undefined for any other operation.
 */
function integerOperator(
  builder: ClassBuilder,
  { operator, result, implementation, name }: Operation,
  operands: readonly Operand[],
): Operand | undefined {
  if (!operator || (result.name !== 'INTEGER' && result.name !== 'SMALLINT')) return undefined;
  const limit = boundOf(result)!;
  const [a = Infinity, b = Infinity] = operands.map((operand) => operand.bound);
  const bound = operator === '*' ? a * b : a + b;
  if (bound < limit) return { code: expr`${binary(operator, operands[0].code, operands[1].code)} | 0`, bound };
  const setUp: Js[] = [];
  const [left, right] = operands.map(({ code }) => {
    if (isSimple(code)) return code;
    const held = builder.temporary();
    setUp.push(expr`${held} = ${code}`);
    return held;
  });
  const value = builder.temporary();
  const isInRange = expr`(${value} = ${binary(operator, left, right)}) >= ${-limit} && ${value} < ${limit}`;
  const checked = expr`${isInRange} ? ${value} | 0 : ${builder.constant(implementation, name)}(${left}, ${right})`;
  return { code: sequence([...setUp, checked]), bound: limit };
}

/** Emits plain arithmetic if the operands' bounds prove the result a safe integer. Otherwise returns undefined. */
function uncheckedOperator(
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
  // Zero times a negative number is -0, which adding 0 turns into 0.
  return { code: operator === '*' && factor === undefined ? expr`${code} + 0` : code, bound };
}

/**
 * Declares a helper that computes on numbers, and calls the operation's implementation if the result is not safe. Each
 * class has its own copy, so that V8 compiles the rare bigint path only into the classes that have met one.
 */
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
      ...js`
        const ${helper} = (a, b, otherwise) => {
          if (typeof a === 'number' && typeof b === 'number') {
            const result = ${operator === '*' ? expr`${result} + 0` : result};
            if (Math.abs(result) <= Number.MAX_SAFE_INTEGER) return result;
          }
          return otherwise(a, b);
        };`,
    );
    return helper;
  });
  return (values) => expr`${name}(${values}, ${builder.constant(implementation, 'withBigints')})`;
}
