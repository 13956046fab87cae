// Binds `x op ANY (array)` and `x op ALL (array)`, and `x IN (?)` where the parameter's value is an array. Called by
// expressions.ts.
//
// `= ANY` and `<> ALL` become a test of membership, which an index or a hash set serves. If the elements are known now, that
// is an ordinary IN list. Every other operator is applied to the elements in turn.

import type * as Tree from '../../grammar/index.js';
import { membership, quantified, type ElementTest } from '../../runtime/functions/array-quantifiers.js';
import { resolveOperator } from '../../runtime/functions/operators.js';
import { comparedElementType } from '../../runtime/types/array-casts.js';
import { narrowerOf } from '../../runtime/types/array-lists.js';
import { decodeArray } from '../../runtime/types/array-values.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  arrayOf,
  compileLike,
  isApproximate,
  isArray,
  isCharacter,
  isNumeric,
  keyFunctionOf,
  resolveComparison,
  TEXT,
  typeToSql,
  type Operation,
  type SqlType,
  type Value,
} from '../../runtime/types/index.js';
import { call, constant, not } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import { comparisonKey } from './comparison-keys.js';
import type { Context } from './context.js';
import { apply, applyTo, arrayTypeOf, convert, inferType, isUntyped, widened, withoutLength } from './conversions.js';
import { reportLabels } from './enum-labels.js';
import { beforeConversion } from './instants.js';
import { describeArgument } from './operators.js';
import { bindInList, membership as inList } from './predicates.js';
import type { Scope } from './scope.js';
import { withSharedOperands } from './shared-operands.js';

type Test = (element: never) => ElementTest;

const COMPARISONS: Partial<Record<string, Test>> = {
  '=': (element) => (value) => value === element,
  '<>': (element) => (value) => value !== element,
  '<': (element) => (value) => value < element,
  '<=': (element) => (value) => value <= element,
  '>': (element) => (value) => value > element,
  '>=': (element) => (value) => value >= element,
};

/** Binds `x IN (…)`, which is `x = ANY (?)` in a variant of the statement whose one parameter there is an array. */
export function bindIn(node: Tree.InList, scope: Scope): Expression {
  const { context } = scope;
  const { operand, items, negated, at } = node;
  const [item] = items;
  const isParameter = items.length === 1 && item.kind === 'Parameter' && context.isOutermost;
  const given = isParameter ? context.binding.valueTypes?.get(item.index) : undefined;
  if (!given || !(given.isList || isArray(given)) || operand.kind === 'Row') return bindInList(node, scope);
  const value = scope.bind(operand);
  if (isArray(value.type)) return bindInList(node, scope);
  const test = bindMembership(value, item, scope, at);
  return negated ? not(test) : test;
}

export function bindQuantifiedArray(node: Tree.QuantifiedArray, scope: Scope): Expression {
  const { context } = scope;
  const { operator, quantifier, at } = node;
  const operand = scope.bind(node.operand);
  if (operator === '=' && quantifier === 'ANY') return bindMembership(operand, node.array, scope, at);
  if (operator === '<>' && quantifier === 'ALL') return not(bindMembership(operand, node.array, scope, at));
  const compare = COMPARISONS[operator];
  const [value, array] = bindOperands(operand, node.array, scope, at);
  if (compare) {
    const { left, convertElement, fails } = comparing(value, array.type.element!, at);
    const testFor: Test = convertElement ? (element) => compare(convertElement(element) as never) : compare;
    return call(quantified(operator, quantifier, [left.type, array.type], testFor, fails), [left, array]);
  }
  const operation = operator.endsWith('LIKE') ? likeEach(node, value, array) : operatorOnEach(node, value, array);
  return applyTo(operation, [value, array], context, at);
}

/** Binds the array, and gives each side that has no type one from the other. `isList` is set for a test of membership. */
function bindOperands(
  operand: Expression,
  node: Tree.Expression,
  scope: Scope,
  at: number,
  isList = false,
): [Expression, Expression] {
  const { context } = scope;
  const element = isUntyped(operand) ? TEXT : widened(operand.type);
  arrayTypeOf(element, at);
  const expected = arrayOf(element);
  let array = beforeConversion(scope.bind(node, expected), expected, context);
  if (isList && array.kind === 'Parameter' && isUntyped(array) && !isUntyped(operand)) {
    context.binding.parameters[array.index] ??= expected;
    array = { ...array, type: expected, fit: 'list' };
  }
  array = inferType(array, expected, context, 'compare');
  if (isCharacter(array.type)) array = convert(array, arrayOf(comparedElementType(element)), context, node.at);
  if (!isArray(array.type))
    fail(SqlState.WRONG_OPERAND_TYPES, `ANY and ALL need an array or a query, not ${typeToSql(array.type)}`, node.at);
  if (operand.type.enum) reportLabels(array, expected);
  return [inferType(operand, withoutLength(array.type.element), context, 'compare'), array];
}

function bindMembership(operand: Expression, node: Tree.Expression, scope: Scope, at: number): Expression {
  const { context } = scope;
  const [value, array] = bindOperands(operand, node, scope, at, true);
  const element = array.type.element!;
  const { left, convertElement, fails } = comparing(value, element, at);
  if (array.kind === 'Constant' && array.value) return constantList(value, array.value as string, element, context, at);
  // The elements are brought to the scale of the value, rather than the reverse, so that an index on it can be used.
  const isFiner = isExact(value.type) && isExact(element) && element.scale > value.type.scale;
  if (isFiner && value.kind === 'Column' && value.type.guardDigits === undefined)
    return call(membership([value.type, array.type], narrowerOf(element, value.type)), [value, array]);
  return call(membership([left.type, array.type], convertElement, fails), [left, array]);
}

const isExact = (type: SqlType): boolean => isNumeric(type) && !isApproximate(type);

function constantList(value: Expression, array: string, element: SqlType, context: Context, at: number): Expression {
  const items = decodeArray(array).map((item) => constant(item, element));
  return withSharedOperands([value], context, ([shared]) => inList(shared, items, context, at));
}

/** Converts a value, and says how to convert elements of a type, so that they can be compared directly. */
function comparing(
  value: Expression,
  element: SqlType,
  at: number,
): { left: Expression; convertElement?: (element: Value) => Value; fails?: Operation['fails'] } {
  const { left, right } =
    resolveComparison(value.type, element) ??
    fail(SqlState.TYPES_NOT_COMPARABLE, `${typeToSql(value.type)} cannot be compared with ${typeToSql(element)}`, at);
  const cast = right?.implementation;
  const keyOf = keyFunctionOf(right?.result ?? element) as ((element: Value) => Value) | undefined;
  return {
    left: comparisonKey(left ? apply(left, value) : value),
    convertElement: cast && keyOf ? (item) => keyOf(cast(item)) : (cast ?? keyOf),
    fails: right?.fails,
  };
}

function likeEach({ operator, quantifier, at }: Tree.QuantifiedArray, value: Expression, array: Expression): Operation {
  for (const type of [value.type, array.type.element!]) {
    if (!isCharacter(type)) fail(SqlState.WRONG_ARGUMENT_TYPES, `LIKE needs strings, not ${typeToSql(type)}`, at);
  }
  const ignoreCase = operator.endsWith('ILIKE') || value.type.name === 'CITEXT';
  const testFor = (pattern: string): ElementTest => {
    const matches = compileLike(pattern, undefined, ignoreCase);
    return operator.startsWith('NOT') ? (text, meter) => !matches(text, meter) : matches;
  };
  return quantified(operator, quantifier, [value.type, array.type], testFor);
}

function operatorOnEach(node: Tree.QuantifiedArray, value: Expression, array: Expression): Operation {
  const { operator, quantifier, at } = node;
  const element = array.type.element!;
  const operation = resolveOperator(operator, [describeArgument(value), { type: element }]);
  if (operation?.result.name !== 'BOOLEAN') {
    const types = `${typeToSql(value.type)} and ${typeToSql(element)}`;
    fail(SqlState.WRONG_OPERAND_TYPES, `${operator} does not give a BOOLEAN for ${types}`, at);
  }
  const { params, implementation, isMetered, fails } = operation;
  const testFor: Test = (item) => (left, meter) =>
    isMetered ? implementation(left, item, meter) : implementation(left, item);
  return quantified(operator, quantifier, [params[0], arrayTypeOf(params[1], at)], testFor, fails);
}
