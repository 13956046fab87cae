// Reads a comparison as a restriction on one of its sides, so that `a < 5` and `5 > a` look the same. Index selection,
// selectivity estimation and the window top-N rewrite all match predicates this way.

import { MIRRORED } from './expressions.js';
import type { Column, Comparator, Expression } from './nodes.js';

/** A comparison in the form `subject operator value`. */
export interface Restriction {
  readonly operator: Comparator;
  readonly subject: Expression;
  readonly value: Expression;
}

/** Returns the comparison turned so that its subject is a side that `isSubject` accepts, if there is such a side. */
export function restrictionOf(
  term: Expression,
  isSubject: (side: Expression, other: Expression) => boolean,
): Restriction | undefined {
  if (term.kind !== 'Compare') return undefined;
  const [left, right] = term.args;
  if (isSubject(left, right)) return { operator: term.operator, subject: left, value: right };
  return isSubject(right, left) ? { operator: MIRRORED[term.operator], subject: right, value: left } : undefined;
}

/** Returns the column that an index must be on to serve an expression: the column itself, or that of a comparison key. */
export function indexedColumnOf(node: Expression): Column | undefined {
  const subject = node.kind === 'Call' && node.operation.isComparisonKey ? node.args[0] : node;
  return subject.kind === 'Column' ? subject : undefined;
}
