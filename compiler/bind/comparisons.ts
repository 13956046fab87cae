// Builds the comparison of two bound values, converting them to types that compare directly. A literal that is compared
// with a non-constant becomes an auto-parameter here. Used for predicates, CASE and USING.

import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  isInteger,
  resolveBound,
  resolveCast,
  resolveComparison,
  sqlType,
  TEXT,
  typeToSql,
  type Direction,
  type Operation,
  type Value,
} from '../../runtime/types/index.js';
import { and, compare, MIRRORED } from '../plan/expressions.js';
import type { Comparator, Expression } from '../plan/nodes.js';
import { comparisonKey } from './comparison-keys.js';
import type { Context } from './context.js';
import { isUntyped, inferType, withoutLength, apply } from './conversions.js';
import { beforeConversion, pinningZone } from './instants.js';

/**
 * Drops a DECIMAL literal's trailing zeros, down to the scale of the other operand. In `id = 1.0`, the column then
 * needs no conversion, so an index on it can be used.
 */
function withoutTrailingZeros(node: Expression, other: Expression): Expression {
  const { name, precision, scale } = node.type;
  const spare = scale - other.type.scale;
  const isExact = isInteger(other.type) || other.type.name === 'DECIMAL';
  if (node.kind !== 'Constant' || other.kind === 'Constant' || name !== 'DECIMAL' || !isExact || spare <= 0)
    return node;
  const unit = 10n ** BigInt(spare);
  const result = sqlType('DECIMAL', Math.max(1, precision - spare), other.type.scale);
  const cast = resolveCast(node.type, result, 'implicit') as Operation;
  // The literal may become an auto-parameter. A later statement with `1.5` in its place must fail here, so that it is
  // compiled separately.
  const implementation = (value: number | bigint): Value =>
    BigInt(value) % unit === 0n
      ? cast.implementation(value)
      : fail(SqlState.VALUE_OUT_OF_RANGE, 'The fraction would be lost');
  const shortened = apply({ ...cast, implementation }, node);
  return shortened.kind === 'Constant' ? shortened : node;
}

/** Converts two values so that they can be compared directly, or throws if their types aren't comparable. */
export function comparable(
  left: Expression,
  right: Expression,
  context: Context,
  at: number,
): [Expression, Expression] {
  left = inferType(left, withoutLength(right.type), context, 'compare');
  right = inferType(right, withoutLength(left.type), context, 'compare');
  if (isUntyped(left)) [left, right] = [inferType(left, TEXT, context), inferType(right, TEXT, context)];
  [left, right] = [withoutTrailingZeros(left, right), withoutTrailingZeros(right, left)];
  [left, right] = [beforeConversion(left, right.type, context), beforeConversion(right, left.type, context)];
  const conversions = resolveComparison(left.type, right.type);
  if (!conversions) {
    const names = [left.type.name, right.type.name];
    const advice = names.includes('BOOLEAN') && names.includes('INTEGER') ? '. Write TRUE or FALSE' : '';
    const message = `${typeToSql(left.type)} cannot be compared with ${typeToSql(right.type)}${advice}`;
    fail(SqlState.TYPES_NOT_COMPARABLE, message, at);
  }
  const keyOf = (value: Expression, cast: Operation | undefined): Expression =>
    comparisonKey(cast ? pinningZone(cast, value, apply(cast, value), context) : value);
  return [keyOf(left, conversions.left), keyOf(right, conversions.right)];
}

/** How to round a value on the right of each operator: for an integer, `x > 2.5` is `x > 2`, and `x >= 2.5` is `x >= 3`. */
const ROUNDINGS: Partial<Record<Comparator, Direction>> = { '>': 'floor', '<=': 'floor', '>=': 'ceil', '<': 'ceil' };

/**
 * Compares a column with a parameter of a finer type by rounding the parameter, so that an index on the column can be
 * used. Returns `undefined` for any other operands.
 */
function roundedComparison(operator: Comparator, column: Expression, value: Expression): Expression | undefined {
  if (column.kind !== 'Column' || value.kind !== 'Parameter' || value.fit === 'compare') return undefined;
  if (operator === '=') {
    // The range is empty unless the value is whole.
    const low = roundedComparison('>=', column, value);
    return low && and([low, roundedComparison('<=', column, value)!]);
  }
  const direction = ROUNDINGS[operator];
  const bound = direction && resolveBound(value.type, column.type, direction);
  return bound && compare(operator, column, apply(bound, value));
}

/** Builds `left operator right`. Two constants stay constants, so that the comparison can be folded. */
export function comparison(
  operator: Comparator,
  left: Expression,
  right: Expression,
  context: Context,
  at: number,
): Expression {
  const rounded = roundedComparison(operator, left, right) ?? roundedComparison(MIRRORED[operator], right, left);
  if (rounded) return rounded;
  const [a, b] = comparable(left, right, context, at);
  if (a.kind === 'Constant' && b.kind === 'Constant') return compare(operator, a, b);
  return compare(operator, context.parameterize(a), context.parameterize(b));
}
