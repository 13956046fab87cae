import type * as Tree from '../../grammar/index.js';
import type { TypeDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import {
  BOOLEAN,
  commonType,
  isBinary,
  isCharacter,
  isInteger,
  resolveCast,
  resolveComparison,
  sameType,
  sqlType,
  TEXT,
  BYTES,
  typeToSql,
  type CastMode,
  type Operation,
  type SqlType,
  type Value,
} from '../../runtime/types/index.js';
import { call, compare, constant, letIn, retyped } from '../plan/expressions.js';
import type { Column, Comparator, Expression, Parameter } from '../plan/nodes.js';
import { SUBQUERY, traitsOf, VOLATILE, CALLS_USER_CODE } from '../plan/properties.js';
import type { Context } from './context.js';
import type { Scope } from './scope.js';

export const isUntyped = (node: Expression): boolean => node.type.name === 'NULL';

export function bindType(spec: Tree.TypeSpec, context: Context): SqlType {
  if (spec.kind === 'BuiltIn') return spec.type;
  const type = context.resolver.require<TypeDescriptor>('type', spec.name, SqlState.UNDEFINED_OBJECT);
  context.require(type, 'USAGE', undefined, spec.at);
  context.mention(type, spec.name);
  return { ...sqlType('USER'), user: { id: type.id, label: type.label } };
}

/** Gives an untyped parameter or NULL the type that its place calls for. */
export function settle(node: Expression, type: SqlType, context: Context, fit: Parameter['fit'] = 'exact'): Expression {
  if (!isUntyped(node) || type.name === 'NULL') return node;
  if (node.kind !== 'Parameter') return { ...node, type };
  context.binding.parameters[node.index] ??= type;
  return { ...node, type, fit };
}

/** A parameter that nothing gives a type is text. */
export function settled(node: Expression, context: Context): Expression {
  return node.kind === 'Parameter' ? settle(node, TEXT, context) : node;
}

/** The type for a parameter that meets a value of this type, but isn't stored as one. */
export function unbounded(type: SqlType): SqlType {
  return isCharacter(type) ? TEXT : isBinary(type) ? BYTES : type;
}

/** Converts a constant at once, unless that fails: then it must fail only if it is evaluated. */
export function apply(operation: Operation, node: Expression): Expression {
  if (node.kind !== 'Constant' || operation.volatile) return call(operation, [node]);
  if (node.value === null) return constant(null, operation.result);
  const { implementation } = operation;
  const { source } = node;
  try {
    const converted = constant(implementation(node.value), operation.result);
    return source
      ? { ...converted, source: { at: source.at, read: (text) => implementation(source.read(text)) } }
      : converted;
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    return call(operation, [node]);
  }
}

export function tryConvert(node: Expression, type: SqlType, mode: CastMode, context: Context): Expression | undefined {
  if (isUntyped(node)) return settle(node, type, context, mode === 'implicit' ? 'exact' : 'round');
  if (type.name === 'NULL' || sameType(node.type, type)) return node;
  if (node.type.user || type.user) {
    // A cast to and from VARCHAR shows the stored form, which lets a dump carry a value without its module.
    const other = node.type.user ? type : node.type;
    return mode === 'explicit' && sameType(other, TEXT) ? retyped(node, type) : undefined;
  }
  const cast = resolveCast(node.type, type, mode);
  if (cast !== 'same') return cast && apply(cast, node);
  return retyped(node, type);
}

export function convert(node: Expression, type: SqlType, context: Context, at?: number): Expression {
  return (
    tryConvert(node, type, 'implicit', context) ??
    fail(SqlState.CANNOT_CAST, `${typeToSql(node.type)} cannot be converted to ${typeToSql(type)}`, at)
  );
}

export function applyTo(operation: Operation, args: readonly Expression[], context: Context, at: number): Expression {
  return call(
    operation,
    args.map((arg, position) => convert(arg, operation.params[position], context, at)),
  );
}

export function bindCondition(node: Tree.Expression, scope: Scope, clause: string): Expression {
  const bound = settle(scope.bind(node, BOOLEAN), BOOLEAN, scope.context);
  if (bound.type.name !== 'BOOLEAN')
    fail(SqlState.CONDITION_NOT_BOOLEAN, `${clause} needs a BOOLEAN, not ${typeToSql(bound.type)}`, node.at);
  return bound;
}

/** The one type that all of these can take. Parameters alone are text. */
export function unifiedType(nodes: readonly Expression[], what: string, at: number, hint?: SqlType): SqlType {
  let { type } = nodes[0];
  let hasParameter = false;
  for (const node of nodes) {
    hasParameter ||= node.kind === 'Parameter' && isUntyped(node);
    if (node.type === type || sameType(node.type, type)) continue;
    type =
      commonType(type, node.type) ??
      fail(SqlState.NO_COMMON_TYPE, `${what} mixes ${typeToSql(type)} and ${typeToSql(node.type)}`, at);
  }
  if (type.name === 'NULL') return hasParameter ? (hint ?? TEXT) : type;
  if (!hasParameter) return type;
  // `SET price = COALESCE(?, 0)` means a price, not an integer.
  return unbounded((hint && commonType(type, hint)) ?? type);
}

/** Whether an expression can get its type only from its surroundings. */
export function needsType(node: Tree.Expression): boolean {
  switch (node.kind) {
    case 'Parameter':
      return true;
    case 'Literal':
      return node.form === 'null';
    case 'Unary':
      return node.operator !== 'NOT' && needsType(node.operand);
    case 'Chain':
      return node.operators[0] !== '||' && node.operands.every(needsType);
    case 'Case':
      return node.branches.every((branch) => needsType(branch.then)) && (!node.otherwise || needsType(node.otherwise));
    case 'Call':
      return node.name.name.key === 'COALESCE' && node.args.every(needsType);
    default:
      return false;
  }
}

/** Binds two operands, of which one may take its type from the other. */
export function bindPair(left: Tree.Expression, right: Tree.Expression, scope: Scope): [Expression, Expression] {
  if (needsType(left) && !needsType(right)) {
    const second = scope.bind(right);
    return [scope.bind(left, unbounded(second.type)), second];
  }
  const first = scope.bind(left);
  return [first, scope.bind(right, unbounded(first.type))];
}

/** Gives `1.0` the scale of what it meets, which then needs no conversion, so that an index can serve it. */
function withoutSpareZeros(node: Expression, other: Expression): Expression {
  const { name, precision, scale } = node.type;
  const spare = scale - other.type.scale;
  const isExact = isInteger(other.type) || other.type.name === 'DECIMAL';
  if (node.kind !== 'Constant' || other.kind === 'Constant' || name !== 'DECIMAL' || !isExact || spare <= 0)
    return node;
  const unit = 10n ** BigInt(spare);
  const result = sqlType('DECIMAL', Math.max(1, precision - spare), other.type.scale);
  const cast = resolveCast(node.type, result, 'implicit') as Operation;
  // It fails for another literal in this place that has a fraction, which then gets a class of its own.
  const implementation = (value: number | bigint): Value =>
    BigInt(value) % unit === 0n
      ? cast.implementation(value)
      : fail(SqlState.VALUE_OUT_OF_RANGE, 'The fraction would be lost');
  const shortened = apply({ ...cast, implementation }, node);
  return shortened.kind === 'Constant' ? shortened : node;
}

/** Two values in the forms in which they compare directly. */
export function comparable(
  left: Expression,
  right: Expression,
  context: Context,
  at: number,
): [Expression, Expression] {
  left = settle(left, unbounded(right.type), context, 'compare');
  right = settle(right, unbounded(left.type), context, 'compare');
  if (isUntyped(left)) [left, right] = [settle(left, TEXT, context), settle(right, TEXT, context)];
  [left, right] = [withoutSpareZeros(left, right), withoutSpareZeros(right, left)];
  const conversions =
    resolveComparison(left.type, right.type) ??
    fail(SqlState.TYPES_NOT_COMPARABLE, `${typeToSql(left.type)} cannot be compared with ${typeToSql(right.type)}`, at);
  return [
    conversions.left ? apply(conversions.left, left) : left,
    conversions.right ? apply(conversions.right, right) : right,
  ];
}

export function comparison(
  operator: Comparator,
  left: Expression,
  right: Expression,
  context: Context,
  at: number,
): Expression {
  const [a, b] = comparable(left, right, context, at);
  if (a.kind === 'Constant' && b.kind === 'Constant') return compare(operator, a, b);
  return compare(operator, context.hide(a), context.hide(b));
}

export function requireOrderable(node: Expression, at: number): Expression {
  if (node.type.user)
    fail(SqlState.TYPE_NOT_ORDERABLE, `Values of type ${typeToSql(node.type)} cannot be sorted or grouped`, at);
  return node;
}

function isWorthKeeping(node: Expression): boolean {
  let budget = 12;
  const isLarge = (inner: Expression): boolean => --budget < 0 || inner.args.some(isLarge);
  return (traitsOf(node) & (VOLATILE | SUBQUERY | CALLS_USER_CODE)) !== 0 || isLarge(node);
}

/** Lets `use` repeat some operands, which are still evaluated once where that matters. */
export function sharing(
  operands: readonly Expression[],
  context: Context,
  use: (operands: Expression[]) => Expression,
): Expression {
  const columns: Column[] = [];
  const values: Expression[] = [];
  const shared = operands.map((operand) => {
    if (operand.kind === 'Constant') return constant(operand.value, operand.type);
    if (!isWorthKeeping(operand)) return operand;
    values.push(operand);
    return columns[columns.push(context.columns.columnFor(operand, 'operand')) - 1];
  });
  return letIn(columns, values, use(shared));
}
