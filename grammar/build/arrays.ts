// Grammar actions for ../rules/arrays.ne.

import { refuseDimensions } from '../../runtime/types/array-text.js';
import { arrayOf } from '../../runtime/types/array-values.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type * as T from '../tree/index.js';
import { quantified as comparedWithQuery } from './expressions.js';
import { level, type Enclosed, type Postfix } from './precedence.js';

/** Builds `type[]`, `type[3]` or `type ARRAY`. As in PostgreSQL, more brackets name the same type. */
export function type({ at, end }: T.Span, element: T.TypeSpec): T.TypeSpec {
  const isArray = element.kind === 'BuiltIn' ? element.type.element : element.isArray;
  if (isArray) return { ...element, end };
  return element.kind === 'BuiltIn'
    ? { kind: 'BuiltIn', type: arrayOf(element.type), at, end }
    : { ...element, isArray: true, at, end };
}

export function arrayOfItems({ at, end }: T.Span, items: readonly T.Expression[]): T.ArrayConstructor {
  return { kind: 'ArrayConstructor', items, at, end };
}

export function arrayOfQuery({ at, end }: T.Span, query: T.Query): T.ArrayQuery {
  return { kind: 'ArrayQuery', query, at, end };
}

export function refuseNested({ at }: T.Span): never {
  return refuseDimensions('ARRAY[…] has a list inside it', at);
}

export function index({ at, end }: T.Span, first: T.Expression): T.Subscript {
  return { isSlice: false, first, at, end };
}

export function slice({ at, end }: T.Span, first?: T.Expression, last?: T.Expression): T.Subscript {
  return { isSlice: true, first, last, at, end };
}

export function subscripted({ at, end }: T.Span, base: T.Expression | Enclosed, subscript: T.Subscript): T.Subscripted {
  const operand = base.kind === 'Enclosed' ? base.inner : base;
  const isChained = operand.kind === 'Subscripted' && operand.end === operand.subscript.end;
  return { kind: 'Subscripted', operand, subscript, isChained, at, end };
}

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];

/** Builds `op ANY (array)` or `op ALL (array)`. A query is still a query inside further parentheses. */
export function quantified(span: T.Span, operator: string, word: string, array: T.Expression): Postfix {
  const isComparison = COMPARISONS.includes(operator);
  if (array.kind === 'Subquery') {
    return isComparison
      ? comparedWithQuery(span, operator as T.ComparisonOperator, word, array.query)
      : quantifiedQuery(span, operator, word, array.query);
  }
  const quantifier = word === 'ALL' ? 'ALL' : 'ANY';
  const otherLevel = operator.endsWith('LIKE') ? level.membership : level.concatenation;
  return {
    kind: 'Postfix',
    level: isComparison ? level.comparison : otherLevel,
    apply: (operand, at) => ({ kind: 'QuantifiedArray', operand, operator, quantifier, array, at, end: span.end }),
    ...span,
  };
}

/** Builds `LIKE ANY (query)` as `LIKE ANY (ARRAY(query))`. */
export function quantifiedQuery(span: T.Span, operator: string, word: string, query: T.Query): Postfix {
  return quantified(span, operator, word, arrayOfQuery(query, query));
}

/** Builds the `a[1] = 2` of a SET clause. */
export function assignment(
  _: T.Span,
  { table, name }: T.TargetColumn,
  subscripts: readonly T.Subscript[],
  value: T.Expression,
): T.Assignment[] {
  return [{ table, name, subscripts, value }];
}

export function refuseInColumnList({ at }: T.Span): never {
  return fail(SqlState.FEATURE_NOT_SUPPORTED, 'Subscripts in a list of columns are not supported', at);
}
