// Comparison keys. Generated code compares values with `===` and `<`, but some types have equal values that are spelled
// differently, as 'Oslo' and 'OSLO' are in a CITEXT. Such a type has a key function, whose results compare as the values do.
//
// The binder applies it to both sides of a comparison, and to a sort key. The hash tables of GROUP BY, DISTINCT and the set
// operations apply it themselves, so that they give out the first value that they met. So do the trees of indexes.

import { keyFunctionOf, TEXT } from '../../runtime/types/index.js';
import type { Expression } from '../plan/nodes.js';
import { apply } from './conversions.js';
import { asKey } from './padding.js';

/** Returns the comparison key of a value, which for most types is the value itself. */
export function comparisonKey(value: Expression): Expression {
  const implementation = keyFunctionOf(value.type);
  if (!implementation) return value;
  const operation = { name: 'comparisonKey', params: [value.type], result: TEXT, implementation };
  return apply({ ...operation, isComparisonKey: true, toSql: ([text]) => text }, value);
}

/** Prepares a value by which rows are sorted, or told to be peers. */
export const asSortKey = (value: Expression): Expression => comparisonKey(asKey(value));
