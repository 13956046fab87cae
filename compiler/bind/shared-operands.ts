// Lets the binder repeat an operand without evaluating it twice, by a let binding. `RANDOM() BETWEEN a AND b` becomes
// `x >= a AND x <= b`, where `x` is computed once. A small, pure operand is simply repeated, so that the optimizer
// still sees a plain `column >= a`.

import { constant, letIn } from '../plan/expressions.js';
import type { Column, Expression } from '../plan/nodes.js';
import { SUBQUERY, traitsOf, VOLATILE, CALLS_USER_CODE } from '../plan/properties.js';
import type { Context } from './context.js';

/** An operand with more nodes than this is computed once rather than repeated. */
const MAX_REPEATED_NODES = 12;

function needsVariable(node: Expression): boolean {
  let budget = MAX_REPEATED_NODES;
  const isLarge = (inner: Expression): boolean => --budget < 0 || inner.args.some(isLarge);
  return (traitsOf(node) & (VOLATILE | SUBQUERY | CALLS_USER_CODE)) !== 0 || isLarge(node);
}

/** Calls `use` with stand-ins for the operands, which it may repeat freely, and wraps its result in the bindings. */
export function withSharedOperands(
  operands: readonly Expression[],
  context: Context,
  use: (operands: Expression[]) => Expression,
): Expression {
  const columns: Column[] = [];
  const values: Expression[] = [];
  const shared = operands.map((operand) => {
    // The copy has no source position, which keeps a repeated literal from becoming an auto-parameter.
    if (operand.kind === 'Constant') return constant(operand.value, operand.type);
    if (!needsVariable(operand)) return operand;
    const column = context.columns.columnFor(operand, 'operand');
    columns.push(column);
    values.push(operand);
    return column;
  });
  return letIn(columns, values, use(shared));
}
