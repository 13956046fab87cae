// The entry point for binding an expression: it dispatches on the kind of syntax node, and returns a typed plan
// expression. The small cases (AND and OR, scalar subqueries, CAST, NEXT VALUE FOR) are bound here. The rest of the
// binder calls it through `Scope.bind`.

import type * as Tree from '../../grammar/index.js';
import type { SequenceDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { ruleOf } from '../../runtime/storage/counters.js';
import { TEXT, typeToSql, UNTYPED, withPaddingOf, type SqlType, isCharacter } from '../../runtime/types/index.js';
import { and, constant, NO_ARGS, or, scalar } from '../plan/expressions.js';
import type { Expression, Parameter } from '../plan/nodes.js';
import { bindChain, bindUnary } from './arithmetic.js';
import { bindIn, bindQuantifiedArray } from './array-predicates.js';
import { bindArrayConstructor, bindArrayQuery, bindCastArray, bindSubscripted } from './arrays.js';
import { bindCall } from './calls.js';
import { afterCast, bindClockWord } from './clock.js';
import { bindCase } from './conditionals.js';
import { bindCondition, bindType, inferType, isUntyped, settled, tryConvert, withoutLength } from './conversions.js';
import { bindInterval } from './intervals.js';
import { bindLiteral } from './literals.js';
import { bindBetween, bindComparison, bindExists, bindIs, bindLike, bindQuantified } from './predicates.js';
import type { Scope } from './scope.js';
import { bindSubqueryPart } from './subquery-parts.js';

/**
 * Binds an expression. A bare parameter is returned untyped, for the caller to give it a type. `hint` is the type that
 * the surroundings expect, and is used for parameters further in, as in `-?` or `COALESCE(?, ?)`.
 */
export function bindExpression(node: Tree.Expression, scope: Scope, hint?: SqlType): Expression {
  switch (node.kind) {
    case 'Literal':
      return bindLiteral(node, false, scope.context);
    case 'Parameter':
      return bindParameter(node, scope, hint);
    case 'ColumnName':
      return bindClockWord(node, scope) ?? scope.column(node);
    case 'Unary':
      return bindUnary(node, scope, hint);
    case 'Chain':
      return bindChain(node, scope, hint);
    case 'Logical':
      return bindLogical(node, scope);
    case 'Comparison':
      return bindComparison(node, scope);
    case 'Is':
      return bindIs(node, scope);
    case 'Between':
      return bindBetween(node, scope);
    case 'Like':
      return bindLike(node, scope);
    case 'InList':
      return bindIn(node, scope);
    case 'QuantifiedArray':
      return bindQuantifiedArray(node, scope);
    case 'ArrayConstructor':
      return bindArrayConstructor(node, scope, hint);
    case 'ArrayQuery':
      return bindArrayQuery(node, scope, hint);
    case 'Subscripted':
      return bindSubscripted(node, scope);
    case 'Quantified':
      return bindQuantified(node, scope);
    case 'Exists':
      return bindExists(node, scope);
    case 'Subquery':
      return bindScalar(node, scope, hint);
    case 'Case':
      return bindCase(node, scope, hint);
    case 'Cast':
      return bindCast(node, scope);
    case 'Call':
      return bindCall(node, scope, hint);
    case 'NextValue':
      return bindNextValue(node, scope);
    case 'Default':
      return fail(
        SqlState.MISPLACED_DEFAULT,
        'DEFAULT can only be the whole value of a column that is inserted or set',
        node.at,
      );
    case 'WholeRow':
      return fail(
        SqlState.MISPLACED_ROW_VALUE,
        'Only COUNT and the functions that build JSON can take a whole row',
        node.at,
      );
    case 'Row':
      return fail(SqlState.MISPLACED_ROW_VALUE, 'A row of values can only be compared with another', node.at);
    case 'Interval':
      return bindInterval(node, scope);
  }
}

function bindParameter({ index, at }: Tree.Parameter, { context }: Scope, hint?: SqlType): Expression {
  const { binding } = context;
  if (!context.isOutermost && binding.arguments) return binding.arguments(index, hint);
  if (context.recording?.forbidsParameters)
    fail(SqlState.PARAMETER_IN_DEFINITION, 'A stored definition cannot have parameters', at);
  if (binding.deferredParameters?.has(index)) return constant(null, UNTYPED);
  const valueType = binding.valueTypes?.get(index);
  const given = valueType?.isList ? undefined : valueType;
  if (given?.word !== undefined) return constant(given.word, TEXT);
  return {
    kind: 'Parameter',
    args: NO_ARGS,
    type: given ?? UNTYPED,
    nullable: true,
    index,
    fit: given ? 'round' : 'exact',
  };
}

function bindLogical(node: Tree.Logical, scope: Scope): Expression {
  const bindAll = (): Expression[] => node.operands.map((operand) => bindCondition(operand, scope, node.operator));
  if (node.operator === 'AND') return and(bindAll());
  // The optimizer factors common terms out of `(a = 1 AND b) OR (a = 1 AND c)`, for which it needs the literals.
  const hasTerms = node.operands.some((operand) => operand.kind === 'Logical');
  return or(hasTerms ? scope.context.binding.withoutAutoParameters(bindAll) : bindAll());
}

function bindScalar(node: Tree.Subquery, scope: Scope, hint?: SqlType): Expression {
  if (node.part) return bindSubqueryPart(node, node.part, scope, hint);
  const { plan, outputs } = scope.query(node.query, { hints: [hint], fit: 'exact' });
  if (outputs.length !== 1)
    fail(
      SqlState.SUBQUERY_COLUMN_COUNT_MISMATCH,
      `A subquery used as a value must have one column, not ${outputs.length}`,
      node.at,
    );
  return scalar(plan, settled(outputs[0].value, scope.context));
}

function bindCast(node: Tree.Cast, scope: Scope): Expression {
  const { context } = scope;
  const type = bindType(node.type, context);
  if (type.element && node.operand.kind === 'ArrayConstructor') return bindCastArray(node.operand, node, type, scope);
  let operand = scope.bind(node.operand, withoutLength(type));
  // `CAST(? AS CHAR(3))` truncates a longer string, whereas a parameter of type CHAR(3) would reject it. So the
  // parameter gets the type without its length, and the cast does the rest.
  if (operand.kind === 'Parameter' && isUntyped(operand)) {
    operand = inferType(operand, withoutLength(type), context, 'round');
    // Unlike a column, a cast takes a value of another type, as in `CAST(? AS INT)` with '12'.
    context.binding.inferredParameters.push(operand as Parameter);
  }
  const result =
    tryConvert(operand, withPaddingOf(type, [operand.type]), 'explicit', context) ??
    fail(SqlState.CANNOT_CAST, `${typeToSql(operand.type)} cannot be cast to ${typeToSql(type)}`, node.at);
  if (result.kind === 'Constant' && isCharacter(type)) return { ...result, isCast: true };
  return afterCast(node, operand, result, context);
}

function bindNextValue(node: Tree.NextValue, { context }: Scope): Expression {
  const sequence = context.resolver.require<SequenceDescriptor>('sequence', node.sequence, SqlState.UNDEFINED_OBJECT);
  context.require(sequence, 'USAGE', undefined, node.at);
  context.mention(sequence, node.sequence);
  context.binding.drawsValues = true;
  if (context.recording) context.recording.varies = true;
  const argument = ruleOf(sequence.counter, `Sequence ${sequence.label}`);
  return { kind: 'Host', member: 'nextValue', args: NO_ARGS, type: sequence.type, nullable: false, argument };
}
