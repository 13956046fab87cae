// Binds the unary operators, and chains of infix ones such as `+` and `||`, including date arithmetic with an INTERVAL. An untyped
// parameter or NULL takes its type from the operand beside it. Called by expressions.ts.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  BIGINT,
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
  parseInterval,
  resolveArithmetic,
  resolveInterval,
  resolveNegation,
  sqlType,
  TEXT,
  TIMESTAMP,
  typeToSql,
  UNTYPED,
  withConstantDivisor,
  withPaddingOf,
  type SqlType,
  type Exact,
} from '../../runtime/types/index.js';
import { call, constant, letIn, not } from '../plan/expressions.js';
import type { Column, Expression } from '../plan/nodes.js';
import type { Context } from './context.js';
import {
  applyTo,
  bindCondition,
  convert,
  isUntyped,
  needsType,
  inferType,
  widened,
  withoutLength,
} from './conversions.js';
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
  if (other.name === 'REAL') return DOUBLE;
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
    if (operand.kind === 'Interval') result = addInterval(result, operator, operand, scope);
    else {
      const right =
        link + 1 === firstTyped
          ? typed!
          : scope.bind(operand, isUntyped(result) ? fallback : parameterTypeBeside(result.type, isProduct));
      result = combine(operator, result, right, fallback, context, link === 0 ? at : operand.at);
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
  const defined =
    [left, right].some(({ type }) => isExtended(type)) && tryOperator(operator, [left, right], context, at);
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

/** Binds `start + INTERVAL ...` or `start - INTERVAL ...`. */
function addInterval(
  start: Expression,
  operator: Tree.ChainOperator,
  interval: Tree.Interval,
  scope: Scope,
): Expression {
  const { context } = scope;
  // Binding the interval by itself raises the error for any other operator.
  if (operator !== '+' && operator !== '-') return scope.bind(interval);
  let result = inferType(start, TIMESTAMP, context);
  for (const { unit, amount } of intervalParts(interval, scope)) {
    const operation =
      resolveInterval(result.type, unit, operator === '+' ? 1 : -1) ??
      fail(
        SqlState.WRONG_OPERAND_TYPES,
        `An interval of ${unit} cannot be applied to ${typeToSql(result.type)}`,
        interval.at,
      );
    result = call(operation, [convert(result, operation.params[0], context, interval.at), amount]);
  }
  return result;
}

/** Splits an interval into an amount for each unit. Only a string literal can name more than one unit. */
export function intervalParts(
  { amount, unit, at }: Tree.Interval,
  scope: Scope,
): { unit: string; amount: Expression }[] {
  if (amount.kind === 'Literal' && amount.form === 'string') {
    return parseInterval(amount.text, unit).map((part) => ({ unit: part.unit, amount: constant(part.amount, BIGINT) }));
  }
  if (unit === undefined) fail(SqlState.SYNTAX_ERROR, 'This INTERVAL needs a unit, such as DAY', at);
  return [{ unit, amount: convert(scope.bind(amount, BIGINT), BIGINT, scope.context, at) }];
}
