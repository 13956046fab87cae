// Emits the calls of operations that keep something from row to row, such as the hash set of `x = ANY (array)`, for calls.ts.
import type { Call, Expression } from '../compiler/plan/nodes.js';
import { CALLS_USER_CODE, referencesOf, SUBQUERY, traitsOf, VOLATILE } from '../compiler/plan/properties.js';
import { anyNull, orNull, type Operand } from './operand.js';
import { expr } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** Emits a value. One that is computed, but is the same for every row, is computed when the first row needs it. */
export function computedOnce(builder: ClassBuilder, node: Expression): Operand {
  const varies = referencesOf(node).size > 0 || (traitsOf(node) & (VOLATILE | SUBQUERY | CALLS_USER_CODE)) !== 0;
  if (varies || node.args.length === 0) return builder.value(node);
  const held = builder.state('held', expr`[]`);
  return builder.nullable(expr`${held}.length > 0 ? ${held}[0] : (${held}[0] = ${orNull(builder.value(node))})`);
}

/** Emits a call of an implementation that belongs to this execution. */
export function statefulCall(builder: ClassBuilder, node: Call): Operand {
  const { name, instantiate, acceptsNull, returnsNull, isMetered } = node.operation;
  const operands = node.args.map((arg) => computedOnce(builder, arg));
  const implementation = builder.once(node, () =>
    builder.state(name, expr`${builder.constant(instantiate, `new ${name}`)}()`),
  );
  const values = operands.map((operand) => (acceptsNull ? orNull(operand) : operand.code));
  if (isMetered) values.push(expr`host`);
  const code = expr`${implementation}(${values})`;
  const isNull = acceptsNull ? undefined : anyNull(operands);
  return returnsNull ? builder.nullable(isNull ? expr`${isNull} ? null : ${code}` : code) : { code, isNull };
}
