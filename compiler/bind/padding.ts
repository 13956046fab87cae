// Keeps the padding of a CHAR from counting once the value has become a VARCHAR, as in `COALESCE(code, 'none')`. Such a
// value keeps its blanks, and its type says that they don't count. Comparisons see to that themselves. Whatever else
// tells values apart, such as GROUP BY, or stores them, trims the blanks with the functions here.

import { hasPadding, resolveTrim, type SqlType } from '../../runtime/types/index.js';
import type { Expression } from '../plan/nodes.js';
import { apply } from './conversions.js';

/** Prepares a key for grouping or sorting. A CHAR needs nothing, since all its values are padded alike. */
export function asKey(value: Expression): Expression {
  return value.type.ignoresBlanks ? apply({ ...resolveTrim(value.type), result: value.type }, value) : value;
}

/** Prepares a value for a column of type `target`. In a VARCHAR column its padding would count, so that is dropped. */
export function forColumn(value: Expression, target: SqlType): Expression {
  return hasPadding(value.type) && !hasPadding(target) ? apply(resolveTrim(value.type), value) : value;
}
