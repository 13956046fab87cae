// Binds `ARRAY[…]`, `ARRAY(query)`, subscripts, and assignments to subscripts. Called by expressions.ts and target.ts.
// Subscripts are operators of runtime/functions/operators.ts, so other types than arrays can have them.

import type * as Tree from '../../grammar/index.js';
import { resolveAggregate } from '../../runtime/functions/aggregates.js';
import { OPEN_END } from '../../runtime/functions/array-operators.js';
import { resolveOperator } from '../../runtime/functions/operators.js';
import { refuseDimensions } from '../../runtime/types/array-text.js';
import { EMPTY_ARRAY, encodeArray } from '../../runtime/types/array-values.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  arrayOf,
  INTEGER,
  TEXT,
  typeToSql,
  type Operation,
  type SqlType,
  type Value,
} from '../../runtime/types/index.js';
import { call, coalesce, constant, scalar } from '../plan/expressions.js';
import type { Expression, Plan } from '../plan/nodes.js';
import { applyTo, arrayTypeOf, convert, inferType, tryConvert, unifiedType } from './conversions.js';
import { describeArgument } from './operators.js';
import { reportElements } from './enum-labels.js';
import type { Scope } from './scope.js';
import { toBoundTable } from './selections.js';

/** The elements are the arguments of one JavaScript call, unless all are constants. */
const MAX_COMPUTED_ELEMENTS = 30_000;

/** Binds `ARRAY[…]`. `hint` is the type that the surroundings expect, and types an empty list, NULLs and parameters. */
export function bindArrayConstructor(node: Tree.ArrayConstructor, scope: Scope, hint?: SqlType): Expression {
  const expected = hint?.element;
  const items = node.items.map((item) => scope.bind(item, expected));
  if (items.length === 0 && !expected)
    fail(SqlState.NO_COMMON_TYPE, 'An empty ARRAY[] needs a type, as in ARRAY[]::INT[]', node.at);
  const common = items.length > 0 ? unifiedType(items, 'ARRAY', node.at, expected) : expected!;
  const type = arrayTypeOf(common.name === 'NULL' ? (expected ?? TEXT) : common, node.at);
  const elements = items.map((item) => convert(item, type.element!, scope.context, node.at));
  return arrayFrom(elements, type, node.at);
}

/** Binds `ARRAY[…]::type[]` by casting each element, so that they need no common type. */
export function bindCastArray(node: Tree.ArrayConstructor, cast: Tree.Cast, type: SqlType, scope: Scope): Expression {
  const spec: Tree.TypeSpec = { ...cast.type, kind: 'BuiltIn', type: type.element! };
  const elements = node.items.map((operand) => {
    if (operand.kind === 'ArrayConstructor') refuseDimensions('ARRAY[…] has an array inside it', operand.at);
    return scope.bind({ kind: 'Cast', operand, type: spec, at: operand.at, end: operand.end });
  });
  return arrayFrom(elements, type, node.at);
}

function arrayFrom(items: readonly Expression[], type: SqlType, at: number): Expression {
  const element = type.element!;
  const values = items.flatMap((item) => (item.kind === 'Constant' ? [item.value] : []));
  if (values.length === items.length)
    return { ...constant(encodeArray(values, element), type), onConversion: (to) => reportElements(items, to) };
  if (items.length > MAX_COMPUTED_ELEMENTS)
    fail(SqlState.STATEMENT_TOO_COMPLEX, `ARRAY[…] has more than ${MAX_COMPUTED_ELEMENTS} elements to compute`, at);
  const operation: Operation = {
    name: 'makeArray',
    params: items.map(() => element),
    result: type,
    acceptsNull: true,
    fails: 'overflow',
    implementation: (...computed: Value[]) => encodeArray(computed, element),
    toSql: (args) => `ARRAY[${args.join(', ')}]`,
  };
  return call(operation, items);
}

/** Binds `ARRAY(query)` as a scalar subquery that applies ARRAY_AGG to the query's rows. */
export function bindArrayQuery(node: Tree.ArrayQuery, scope: Scope, hint?: SqlType): Expression {
  const { context } = scope;
  const query = scope.query(node.query, { hints: [hint?.element], fit: 'exact' });
  if (query.outputs.length !== 1) {
    const message = `The query of ARRAY(…) must have one column, not ${query.outputs.length}`;
    fail(SqlState.SUBQUERY_COLUMN_COUNT_MISMATCH, message, node.at);
  }
  const outputs = query.outputs.map((output) => ({ ...output, value: inferType(output.value, TEXT, context) }));
  const { plan: input, fields } = toBoundTable({ plan: query.plan, outputs }, context);
  const type = arrayTypeOf(fields[0].value.type, node.at);
  const aggregation = resolveAggregate('ARRAY_AGG', [type.element!])!;
  const args = [convert(fields[0].value, type.element!, context, node.at)];
  const column = context.columns.column('array', type, true);
  const plan: Plan = {
    kind: 'Aggregate',
    input,
    keys: [],
    aggregates: [{ aggregation, args, distinct: false, column }],
  };
  return coalesce([scalar(plan, column), constant(EMPTY_ARRAY, type)], type);
}

/** Binds the expressions in a pair of brackets. A slice always has two. */
function bindBounds({ isSlice, first, last }: Tree.Subscript, scope: Scope): Expression[] {
  if (!isSlice) return [scope.bind(first!)];
  return [first ? scope.bind(first) : constant(1, INTEGER), last ? scope.bind(last) : constant(OPEN_END, INTEGER)];
}

function resolveSubscript(operator: string, args: readonly Expression[], at: number): Operation {
  const [{ type }, subscript] = args;
  const what = operator.includes(':') ? 'sliced' : 'subscripted';
  return (
    resolveOperator(operator, args.map(describeArgument)) ??
    fail(SqlState.WRONG_OPERAND_TYPES, `${typeToSql(type)} cannot be ${what} by ${typeToSql(subscript.type)}`, at)
  );
}

/** Binds `a[i]` or `a[i:j]`. */
export function bindSubscripted({ operand, subscript, isChained, at }: Tree.Subscripted, scope: Scope): Expression {
  const { context } = scope;
  const whole = inferType(scope.bind(operand), arrayOf(TEXT), context);
  if (isChained && whole.args[0]?.type.element) refuseDimensions('an array has two subscripts', subscript.at);
  const args = [whole, ...bindBounds(subscript, scope)];
  const operation = resolveSubscript(subscript.isSlice ? '[:]' : '[]', args, at);
  const toSql = ([value, ...bounds]: readonly string[]): string => `${value}[${bounds.join(':')}]`;
  return applyTo({ ...operation, toSql }, args, context, at);
}

/** Binds `SET a[i] = value`. Returns the column's new value, given its `current` one. */
export function bindSubscriptAssignment(current: Expression, node: Tree.Assignment, scope: Scope): Expression {
  const { context } = scope;
  const subscripts = node.subscripts!;
  const { at } = subscripts[0];
  if (current.type.element && subscripts.length > 1) refuseDimensions('an array has two subscripts', at);
  const isSlice = subscripts.some((subscript) => subscript.isSlice);
  const place = [current, ...subscripts.flatMap((subscript) => bindBounds(subscript, scope))];
  const given = scope.bind(node.value, isSlice ? current.type : (current.type.element ?? current.type));
  const operation = resolveSubscript(isSlice ? '[:]=' : '[]=', [...place, given], at);
  const type = operation.params[place.length];
  const value =
    tryConvert(given, type, 'assign', context) ??
    fail(
      SqlState.TYPE_NOT_ASSIGNABLE,
      `This part of ${node.name.text} has the type ${typeToSql(type)}, and cannot hold ${typeToSql(given.type)}`,
      node.value.at,
    );
  const toSql = ([whole, ...rest]: readonly string[]): string =>
    `(${whole} WITH [${rest.slice(0, -1).join(isSlice ? ':' : '][')}] = ${rest.at(-1)})`;
  return applyTo({ ...operation, toSql }, [...place, value], context, at);
}
