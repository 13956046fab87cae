// Binds the unary operators, and chains of infix ones such as `+` and `||`, including date arithmetic with an INTERVAL. An untyped
// parameter or NULL takes its type from the operand beside it. Called by expressions.ts.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  declaredType,
  DOUBLE,
  INTEGER,
  hasPadding,
  isBinary,
  isCharacter,
  isDatetime,
  isExtended,
  isNumeric,
  MAX_DECIMAL_DIGITS,
  resolveArithmetic,
  resolveNegation,
  sqlType,
  TEXT,
  TIMESTAMP,
  TIMESTAMPTZ,
  typeToSql,
  UNTYPED,
  withConstantDivisor,
  withPaddingOf,
  type SqlType,
  type Exact,
} from '../../runtime/types/index.js';
import { sessionZone } from '../../runtime/types/session-zone.js';
import { UTC } from '../../runtime/types/time-zones.js';
import { constant, letIn, not, retyped } from '../plan/expressions.js';
import type { Column, Expression } from '../plan/nodes.js';
import type { Context } from './context.js';
import { applyTo, bindCondition, isUntyped, needsType, inferType, widened, withoutLength } from './conversions.js';
import { instantOf, standingFor } from './instants.js';
import { addUnitByUnit } from './intervals.js';
import { bindLiteral } from './literals.js';
import { applyOperator, tryOperator } from './operators.js';
import type { Scope } from './scope.js';

/**
 * The plan of a chain is a tree as deep as the chain is long. After this many operators, the partial result goes into a
 * variable, so that no recursive pass overflows the stack.
 */
const OPERATORS_PER_STEP = 16;
const INTEGER_DIGITS = 10;

/** Binds `NOT x`, `+x`, `-x` or `~x`. `hint` is the type that the surroundings expect. */
export function bindUnary(node: Tree.Unary, scope: Scope, hint?: SqlType): Expression {
  const { operator, operand, at } = node;
  const { context } = scope;
  if (operator === 'NOT') return not(bindCondition(operand, scope, 'NOT'));
  if (operator === '+') return scope.bind(operand, hint);
  // The sign becomes part of a numeric literal, since it can affect the literal's type.
  if (operator === '-' && operand.kind === 'Literal' && operand.form === 'number')
    return bindLiteral(operand, true, context);
  const bound = scope.bind(operand, hint);
  if (operator === '~' || isExtended(bound.type)) return applyOperator(operator, [bound], context, at);
  if (isUntyped(bound) && bound.kind !== 'Parameter') return bound;
  const value = inferType(bound, numericHint(hint) ?? INTEGER, context);
  const negation =
    resolveNegation(value.type) ??
    fail(SqlState.INVALID_NEGATION_TYPE, `${typeToSql(value.type)} cannot be negated`, at);
  return applyTo(negation, [value], context, at);
}

const numericHint = (hint: SqlType | undefined): SqlType | undefined =>
  hint && isNumeric(hint) ? widened(hint) : undefined;

/**
 * The type of a parameter that is computed with a value of type `other`. It is that type, unless the result would then
 * overflow or lose digits where it doesn't with a literal.
 */
function parameterTypeBeside(other: SqlType, isProduct: boolean): SqlType {
  if (other.name === 'REAL' || (other.name === 'INTERVAL' && isProduct)) return DOUBLE;
  const declared = declaredType(other);
  const losesDigits = isProduct && other.scale + declared.scale > MAX_DECIMAL_DIGITS;
  return losesDigits ? sqlType('DECIMAL', INTEGER_DIGITS, 0) : widened(declared);
}

/** Binds operators of equal precedence, such as `a + b - c`, from left to right. */
export function bindChain(node: Tree.Chain, scope: Scope, hint?: SqlType): Expression {
  const { context } = scope;
  const { operators, at } = node;
  let { operands } = node;
  // `INTERVAL '1' DAY + d` is bound as `d + INTERVAL '1' DAY`.
  if (operands[0].kind === 'Interval' && operators[0] === '+')
    operands = [operands[1], operands[0], ...operands.slice(2)];
  // The first operand with a type of its own is bound first, so that parameters before it can take that type.
  const firstTyped = operands.findIndex((operand) => !needsType(operand) && operand.kind !== 'Interval');
  const typed = firstTyped < 0 ? undefined : scope.bind(operands[firstTyped]);
  const isProduct = operators.includes('*');
  const fallback = typed && !isUntyped(typed) ? parameterTypeBeside(typed.type, isProduct) : numericHint(hint);
  const columns: Column[] = [];
  const steps: Expression[] = [];
  let result = firstTyped === 0 ? typed! : scope.bind(operands[0], fallback);
  operators.forEach((operator, link) => {
    const operand = operands[link + 1];
    const start = result;
    if (operand.kind === 'Interval') result = addInterval(result, operator, operand, scope, hint);
    else {
      const right =
        link + 1 === firstTyped
          ? typed!
          : scope.bind(operand, isUntyped(result) ? fallback : parameterTypeBeside(result.type, isProduct));
      result = combine(operator, result, right, fallback, context, link === 0 ? at : operand.at);
      if (right.type.name === 'INTERVAL') noteShiftedInstant(result, start, operator, () => right, context, at);
    }
    if (link % OPERATORS_PER_STEP !== OPERATORS_PER_STEP - 1) return;
    steps.push(result);
    const partial = context.columns.columnFor(result, 'partial');
    columns.push(partial);
    result = partial;
  });
  return letIn(columns, steps, result);
}

const isClassic = (operator: Tree.ChainOperator): operator is Tree.ClassicOperator =>
  ['+', '-', '*', '/', '%', '||'].includes(operator);

/** Whether runtime/functions/operators.ts may define `+` and its like for two types. A DATE alone has only its own rules. */
function hasDefinedOperators(...types: SqlType[]): boolean {
  return types.some((type) => isExtended(type) || (isDatetime(type) && type.name !== 'DATE'));
}

/** Applies one binary operator to two bound operands. */
function combine(
  operator: Tree.ChainOperator,
  left: Expression,
  right: Expression,
  hint: SqlType | undefined,
  context: Context,
  at: number,
): Expression {
  if (!isClassic(operator)) return applyOperator(operator, [left, right], context, at);
  const defined = hasDefinedOperators(left.type, right.type) && tryOperator(operator, [left, right], context, at);
  if (defined) return defined;
  const hasParameter = left.kind === 'Parameter' || right.kind === 'Parameter';
  // The type that an untyped operand takes beside one of type `other`. In `date + ?`, the parameter is a number.
  const typeBeside = (other: SqlType): SqlType => {
    if (operator === '||') return isBinary(other) ? withoutLength(other) : TEXT;
    if (isDatetime(other)) return INTEGER;
    return hasParameter ? parameterTypeBeside(other, operator === '*') : other;
  };
  // The NULL may stand for a deferred parameter, of a type that is still unknown. Then so is the result's.
  const isNull = (node: Expression): boolean => isUntyped(node) && node.kind !== 'Parameter';
  if (context.binding.deferredParameters && operator !== '||' && (isNull(left) || isNull(right)))
    return constant(null, UNTYPED);
  if (isUntyped(left) && isUntyped(right) && operator !== '||') {
    // Both are the literal NULL, and so is the result.
    if (left.kind === 'Constant' && right.kind === 'Constant') return left;
    left = inferType(left, hint ?? INTEGER, context);
  }
  left = inferType(left, typeBeside(right.type), context);
  right = inferType(right, typeBeside(left.type), context);
  let operation =
    resolveArithmetic(operator, left.type, right.type) ??
    fail(
      SqlState.WRONG_OPERAND_TYPES,
      `${operator} is not defined for ${typeToSql(left.type)} and ${typeToSql(right.type)}`,
      at,
    );
  if (right.kind === 'Constant' && right.value !== null)
    operation = withConstantDivisor(operation, right.value as Exact);
  if (operator === '||' && !endsInText(right))
    operation = { ...operation, result: withPaddingOf(operation.result, [left.type, right.type]) };
  return applyTo(operation, [left, right], context, at);
}

/** Whether the right operand of `||` is sure to have more than blanks, so that no padding can end the result. */
function endsInText(right: Expression): boolean {
  if (hasPadding(right.type)) return false;
  return !isCharacter(right.type) || (right.kind === 'Constant' && /[^ ]/.test(right.value as string));
}

/** Binds `start + INTERVAL ...`, or another operator whose right operand is such a literal. */
function addInterval(
  start: Expression,
  operator: Tree.ChainOperator,
  interval: Tree.Interval,
  scope: Scope,
  hint: SqlType | undefined,
): Expression {
  const { context } = scope;
  const value = (): Expression => scope.bind(interval);
  if (operator !== '+' && operator !== '-') return combine(operator, start, value(), undefined, context, interval.at);
  const isHinted = hint?.name === 'TIMESTAMPTZ' || hint?.name === 'INTERVAL';
  const typed = inferType(start, isHinted ? withoutLength(hint) : TIMESTAMP, context);
  const result =
    (isDatetime(typed.type) ? addUnitByUnit(typed, operator === '+' ? 1 : -1, interval, scope) : undefined) ??
    combine(operator, typed, value(), undefined, context, interval.at);
  noteShiftedInstant(result, start, operator, value, context, interval.at);
  return result;
}

/** If `start` stands for an instant, as NOW() does, notes the one for which `result`, an interval from it, stands. */
function noteShiftedInstant(
  result: Expression,
  start: Expression,
  operator: string,
  interval: () => Expression,
  context: Context,
  at: number,
): void {
  const instant = result.type.name === 'TIMESTAMP' ? instantOf(start) : undefined;
  if (!instant) return;
  const isUtc = sessionZone() === UTC;
  standingFor(result, isUtc ? retyped(result, TIMESTAMPTZ) : tryOperator(operator, [instant, interval()], context, at));
}
