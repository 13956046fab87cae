// Type inference and coercion, used throughout the binder. A `?` or a NULL starts out untyped, and takes a type from
// its surroundings: in `price > ?`, that of `price`. Any other value is converted by inserting a cast, which is folded
// at once if the value is a constant.

import type * as Tree from '../../grammar/index.js';
import { sqlTypeOf } from '../../runtime/catalog/declared-types.js';
import type { TypeDescriptor } from '../../runtime/catalog/descriptors.js';
import { refuseDimensions } from '../../runtime/types/array-text.js';
import { enumOf } from '../../runtime/types/enums.js';
import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import {
  arrayOf,
  BOOLEAN,
  commonType,
  declaredType,
  INTEGER,
  isBinary,
  isCharacter,
  isOrdered,
  resolveCast,
  sameType,
  TEXT,
  BYTES,
  typeToSql,
  withAllDigits,
  withPaddingOf,
  type CastMode,
  type Fit,
  type Operation,
  type SqlType,
} from '../../runtime/types/index.js';
import { TYPES_BY_NAME } from '../../runtime/types/type-names.js';
import { isStoredByCast, isStoredByImporter } from '../../runtime/types/value-types.js';
import { call, constant, retyped } from '../plan/expressions.js';
import type { Expression, Output } from '../plan/nodes.js';
import type { Context } from './context.js';
import { reportLabels } from './enum-labels.js';
import { beforeConversion, pinningZone } from './instants.js';
import type { Scope } from './scope.js';

/** Whether an expression is a parameter or a NULL that has no type yet. */
export const isUntyped = (node: Expression): boolean => node.type.name === 'NULL';

/** Resolves a type as written in SQL. A user-defined type is looked up, and needs the USAGE privilege. */
export function bindType(spec: Tree.TypeSpec, context: Context): SqlType {
  if (spec.kind === 'BuiltIn') return spec.type;
  if (spec.isArray) return arrayTypeOf(bindType({ ...spec, isArray: false }, context), spec.at);
  const builtIn = builtInType(spec.name, context);
  if (builtIn) return builtIn;
  const type = context.resolver.require<TypeDescriptor>('type', spec.name, SqlState.UNDEFINED_OBJECT);
  context.require(type, 'USAGE', undefined, spec.at);
  context.mention(type, spec.name);
  context.watcher?.typeNamed(type.id, spec.name);
  return sqlTypeOf(type);
}

/** The type of an array that holds values of a type. Throws if there is none. */
export function arrayTypeOf(element: SqlType, at: number): SqlType {
  if (element.element) refuseDimensions(`the elements have the type ${typeToSql(element)}`, at);
  if (element.name === 'USER')
    fail(SqlState.FEATURE_NOT_SUPPORTED, `Arrays of the user-defined type ${typeToSql(element)} are not supported`, at);
  return arrayOf(declaredType(element));
}

/**
 * Finds a built-in type such as UUID. A user's type of that name takes precedence, except in stored SQL, where the names of
 * users' types are qualified.
 */
function builtInType(name: Tree.QualifiedName, context: Context): SqlType | undefined {
  const builtIn = TYPES_BY_NAME.get(name.name.key.toUpperCase());
  if (!builtIn || name.schema) return name.schema?.key === 'PG_CATALOG' ? builtIn : undefined;
  return context.isOutermost && context.resolver.find('type', name) ? undefined : builtIn;
}

/**
 * Gives an untyped parameter or NULL a type, and returns any other expression as it is. `fit` says how a parameter's
 * value is adapted to that type when the statement runs: `round` is for a value that is stored. A value that doesn't suit
 * the type makes the engine compile a variant of the statement.
 */
export function inferType(node: Expression, type: SqlType, context: Context, fit: Fit = 'exact'): Expression {
  if (!isUntyped(node) || type.name === 'NULL') return node;
  if (node.kind !== 'Parameter') return { ...node, type };
  context.binding.parameters[node.index] ??= type;
  const typed = { ...node, type, fit };
  if (fit === 'round') context.binding.storedParameters.push(typed);
  else context.binding.inferredParameters.push(typed);
  return typed;
}

/** Gives a parameter the type TEXT if nothing has given it another. */
export function settled(node: Expression, context: Context): Expression {
  return node.kind === 'Parameter' ? inferType(node, TEXT, context) : node;
}

/**
 * Drops the length limit of a string or binary type, and the `p` of a TIMESTAMP(p). In `code = ?`, the parameter may be
 * longer than `code`.
 */
export function withoutLength(type: SqlType): SqlType {
  if (type.element) return arrayOf(withoutLength(type.element));
  if (isCharacter(type)) return type.name === 'CITEXT' ? type : TEXT;
  return isBinary(type) ? BYTES : withAllDigits(type);
}

/** Widens a type for a parameter that is computed with. No literal is a SMALLINT, and one would overflow too soon. */
export function widened(type: SqlType): SqlType {
  return type.name === 'SMALLINT' ? INTEGER : withoutLength(type);
}

/**
 * Applies a one-argument operation, folding it if the argument is a constant. If folding fails, the call is kept, since
 * the error must be raised only if the expression is evaluated. A bad enum label is an error at once, so that stored SQL has none.
 */
export function apply(operation: Operation, node: Expression): Expression {
  const givesEnum = enumOf(operation.result) !== undefined;
  if (givesEnum) reportLabels(node, operation.result);
  if (node.kind !== 'Constant' || operation.volatile) return call(operation, [node]);
  if (node.value === null) return constant(null, operation.result);
  const { implementation } = operation;
  const { source } = node;
  try {
    const converted = constant(implementation(node.value), operation.result);
    // If the literal becomes an auto-parameter, other statements' literals must go through the same conversion.
    return source
      ? { ...converted, source: { at: source.at, read: (text) => implementation(source.read(text)) } }
      : converted;
  } catch (error) {
    if (givesEnum || !(error instanceof SqlError)) throw error;
    return call(operation, [node]);
  }
}

/** Converts a value to a type, or returns undefined if `mode` allows no such cast. */
export function tryConvert(node: Expression, type: SqlType, mode: CastMode, context: Context): Expression | undefined {
  if (isUntyped(node)) return inferType(node, type, context, mode === 'implicit' ? 'exact' : 'round');
  node = beforeConversion(node, type, context);
  // A parameter is stored in the same way in every variant, whatever type its other uses have given it.
  if (mode === 'assign' && context.binding.isValueType(node.type) && !isStoredByCast(node.type, type)) {
    if (node.kind === 'Parameter') return { ...node, type, fit: 'round' };
    // So is one that arrives through a column, as in `SET day = v.day FROM (VALUES (?)) v (day)`.
    if (isStoredByImporter(node.type, type)) return tryConvert(node, type, 'explicit', context);
  }
  if (type.name === 'NULL' || sameType(node.type, type)) return node;
  if (node.type.user || type.user) {
    // A user-defined type casts only to and from its stored form, as text. That lets a dump carry its values without
    // loading the type's module.
    const other = node.type.user ? type : node.type;
    return mode === 'explicit' && sameType(other, TEXT) ? retyped(node, type) : undefined;
  }
  const cast = resolveCast(node.type, type, mode);
  if (cast !== 'same') return cast && pinningZone(cast, node, apply(cast, node), context);
  return retyped(node, type);
}

/** Converts a value implicitly, or throws. */
export function convert(node: Expression, type: SqlType, context: Context, at?: number): Expression {
  return (
    tryConvert(node, type, 'implicit', context) ??
    fail(SqlState.CANNOT_CAST, `${typeToSql(node.type)} cannot be converted to ${typeToSql(type)}`, at)
  );
}

/** Rounds the guard digits off the columns of a statement's result, so that each has its declared type. */
export function asResults<Item extends Output>(outputs: readonly Item[], context: Context): Item[] {
  return outputs.map((output) => {
    const { type } = output.value;
    if (type.guardDigits === undefined) return output;
    return { ...output, value: convert(output.value, declaredType(type), context) };
  });
}

/** Calls an operation, converting each argument to the type of its parameter. */
export function applyTo(operation: Operation, args: readonly Expression[], context: Context, at: number): Expression {
  return call(
    operation,
    args.map((arg, position) => convert(arg, operation.params[position], context, at)),
  );
}

/** Binds an expression that must be a BOOLEAN. `clause` names its place, for the error message. */
export function bindCondition(node: Tree.Expression, scope: Scope, clause: string): Expression {
  const bound = inferType(scope.bind(node, BOOLEAN), BOOLEAN, scope.context);
  if (bound.type.name !== 'BOOLEAN')
    fail(SqlState.CONDITION_NOT_BOOLEAN, `${clause} needs a BOOLEAN, not ${typeToSql(bound.type)}`, node.at);
  return bound;
}

/**
 * The common type of some values, such as the branches of a CASE. If only parameters are among them, it is `hint`, or
 * else TEXT. `what` names the construct, for the error message.
 */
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
  // The hint widens the type: in `SET price = COALESCE(?, 0)`, the parameter is a price and not an integer.
  return withPaddingOf(widened((hint && commonType(type, hint)) ?? type), [type]);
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
    case 'ArrayConstructor':
      return node.items.every(needsType);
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
    return [scope.bind(left, withoutLength(second.type)), second];
  }
  const first = scope.bind(left);
  return [first, scope.bind(right, withoutLength(first.type))];
}

/** Returns its argument, or throws if that cannot be sorted or grouped, as is so for user-defined types. */
export function requireOrderable(node: Expression, at: number): Expression {
  if (!isOrdered(node.type))
    fail(SqlState.TYPE_NOT_ORDERABLE, `Values of type ${typeToSql(node.type)} cannot be sorted or grouped`, at);
  return node;
}
