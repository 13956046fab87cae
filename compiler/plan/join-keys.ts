// Finds the keys by which a join can look up its rows: equalities, an OR of equalities, or a pair of bounds. They serve
// the planner and the code generator.

import { conjunction, conjuncts } from './expressions.js';
import type { Expression, JoinKey } from './nodes.js';
import { isSubset, OVERFLOWS, overlaps, referencesOf, traitsOf, VOLATILE, type ColumnSet } from './properties.js';
import { restrictionOf } from './restrictions.js';

/** An OR with more branches than this is not hashed, since each branch needs a table of its own. */
const MAX_ALTERNATIVES = 8;

/** Returns a term as a hash key, if it equates a value of the build side (`built`) with one that does not read it. */
export function keyOf(term: Expression, built: ColumnSet): JoinKey | undefined {
  if (term.kind !== 'Compare' || (term.operator !== '=' && term.operator !== 'IS')) return undefined;
  const [a, b] = term.args;
  const matchesNull = term.operator === 'IS';
  // A shortcut for two plain columns, because the join search asks about the same few equalities many times.
  if (a.kind === 'Column' && b.kind === 'Column') {
    if (built.has(a.id) === built.has(b.id)) return undefined;
    return built.has(a.id) ? { left: b, right: a, matchesNull } : { left: a, right: b, matchesNull };
  }
  const isBuilt = (side: Expression, other: Expression): boolean =>
    referencesOf(side).size > 0 && isSubset(referencesOf(side), built) && !overlaps(referencesOf(other), built);
  const restriction = traitsOf(term) & VOLATILE ? undefined : restrictionOf(term, isBuilt);
  return restriction && { left: restriction.value, right: restriction.subject, matchesNull };
}

/**
 * Returns a key for each branch of an OR in the condition, such that a matching pair of rows agrees in at least one of
 * them: `a.home = b.phone OR (a.work = b.phone AND …)` has two.
 */
export function alternativeKeysOf(condition: Expression | undefined, built: ColumnSet): readonly JoinKey[] | undefined {
  const terms = conjuncts(condition);
  // A key is computed for every row. So one that may overflow must have no term beside it, which could be its guard.
  const safeKeyOf = (term: Expression, _: number, branch: readonly Expression[]): JoinKey[] => {
    const allowed = terms.length === 1 && branch.length === 1 ? OVERFLOWS : 0;
    const key = (traitsOf(term) & ~allowed) === 0 ? keyOf(term, built) : undefined;
    return key && referencesOf(key.left).size > 0 ? [key] : [];
  };
  for (const term of terms) {
    if (term.kind !== 'Or' || term.args.length > MAX_ALTERNATIVES) continue;
    const keys = term.args.flatMap((branch) => conjuncts(branch).flatMap(safeKeyOf).slice(0, 1));
    if (keys.length === term.args.length) return keys;
  }
  return undefined;
}

/** Two inequalities of a join: `low.right <= low.left` and `high.right >= high.left`, or their strict forms. */
export interface RangeKeys {
  readonly low: Omit<JoinKey, 'matchesNull'>;
  readonly high: Omit<JoinKey, 'matchesNull'>;
}

/** Returns the bounds of a range join, such as `a.ip BETWEEN b.first AND b.last` or `b.day BETWEEN a.day AND a.day + 7`. */
export function rangeKeysOf(condition: Expression | undefined, built: ColumnSet): RangeKeys | undefined {
  const isBuilt = (side: Expression, other: Expression): boolean =>
    referencesOf(side).size > 0 &&
    isSubset(referencesOf(side), built) &&
    referencesOf(other).size > 0 &&
    !overlaps(referencesOf(other), built);
  const bounds = conjuncts(condition).flatMap((term) =>
    (traitsOf(term) & ~OVERFLOWS) === 0 ? (restrictionOf(term, isBuilt) ?? []) : [],
  );
  const low = bounds.find(({ operator }) => operator === '<' || operator === '<=');
  const high = bounds.find(({ operator }) => operator === '>' || operator === '>=');
  return (
    low && high && { low: { left: low.value, right: low.subject }, high: { left: high.value, right: high.subject } }
  );
}

/** Whether a join that keeps its `built` side can find a row's matches without testing every kept row. */
export function hasLookupKeys(terms: readonly Expression[], built: ColumnSet): boolean {
  if (terms.some((term) => keyOf(term, built))) return true;
  const condition = conjunction(terms);
  return alternativeKeysOf(condition, built) !== undefined || rangeKeysOf(condition, built) !== undefined;
}
