// Predicate pushdown: moves each term of a condition as close to the tables as it can go, and copies it across
// equalities on the way. The planner also calls it, to try a join's condition inside a derived table.
//
//   SELECT * FROM (SELECT k, SUM(n) FROM t GROUP BY k) v WHERE k = 7
//   becomes    SELECT k, SUM(n) FROM t WHERE k = 7 GROUP BY k
//
// It must leave `SELECT * FROM (SELECT * FROM t LIMIT 5) v WHERE k = 7` alone, which would get five other rows. Nor
// does it move a term that may fail, such as `12 / n > 1`, to where it would see rows that a join or a filter drops.

import { keyFunctionOf } from '../../runtime/types/index.js';
import { conjunction, conjuncts, filter, fingerprint } from '../plan/expressions.js';
import type { Expression, Join, Plan } from '../plan/nodes.js';
import {
  isMovable,
  columnsOf,
  definedBy,
  givesAnyOf,
  OVERFLOWS,
  planTraits,
  referencesOf,
  SUBQUERY,
  traitsOf,
  VOLATILE,
} from '../plan/properties.js';
import { bindings, mapExpressions, mapInputs, mapSubqueries, substitute, update } from '../plan/traverse.js';
import { partition } from '../plan/lists.js';
import { factsOf, impliedTerms } from './equalities.js';
import { fold } from './fold.js';
import { limitRanks } from './window-top-n.js';

/**
 * A term that may overflow, such as `a * b > 5`, is pushed into joins, which would be slow without it. That is safe
 * because the planner tests it twice: an early test on its own table lets a row pass if it overflows, and the real test
 * runs on the joined rows. Such a term is not pushed below an aggregate, a window, INTERSECT or EXCEPT.
 */
const mayOverflow = (term: Expression): boolean => (traitsOf(term) & OVERFLOWS) !== 0;

const reads = (term: Expression, plan: Plan): boolean => givesAnyOf(plan, referencesOf(term));

function withoutRepeats(terms: readonly Expression[]): readonly Expression[] {
  return terms.length < 2 ? terms : [...new Map(terms.map((term) => [fingerprint(term), term])).values()];
}

/** Pushes down the predicates of a whole plan, those in subqueries too. */
export function pushDownPredicates(root: Plan): Plan {
  return pushInto(root, []);
}

/** Returns a plan for the rows of `plan` that meet all the terms, with each term tested as low as it may be. */
export function pushInto(plan: Plan, terms: readonly Expression[]): Plan {
  const [movable, staying] = partition(terms, isMovable);
  return withFilter(push(plan, movable, false), staying);
}

/** Puts a filter on top of a plan. If the plan is a filter already, the terms go after its own. */
function withFilter(plan: Plan, terms: readonly Expression[]): Plan {
  if (terms.length === 0) return plan;
  return plan.kind === 'Filter' ? filter(plan.input, [...conjuncts(plan.predicate), ...terms]) : filter(plan, terms);
}

/**
 * Pushes movable terms into a plan. `inJoin` says that an inner join above has already added the terms that follow from
 * equalities.
 */
function push(original: Plan, terms: readonly Expression[], inJoin: boolean): Plan {
  const limited = original.kind === 'Window' ? limitRanks(original, terms) : original;
  const plan = mapExpressions(limited, (node) => mapSubqueries(node, pushDownPredicates));
  /** Pushes the terms that pass `test` into the inputs, and leaves the others in a filter above the operator. */
  const through = (test: (term: Expression) => boolean, rewrite?: (term: Expression) => Expression): Plan => {
    const [passing, staying] = partition(terms, test);
    return withFilter(
      mapInputs(plan, (input) => pushInto(input, rewrite ? passing.map(rewrite) : passing)),
      withoutRepeats(staying),
    );
  };
  /** Makes a test that a term reads none of these columns. */
  const avoids =
    (columns: readonly { id: number }[]) =>
    (term: Expression): boolean =>
      !columns.some(({ id }) => referencesOf(term).has(id));
  switch (plan.kind) {
    case 'Filter': {
      const [movable, staying] = partition(conjuncts(plan.predicate), isMovable);
      return withFilter(push(plan.input, [...movable, ...terms], inJoin), staying);
    }
    case 'Join':
      return pushIntoJoin(plan, terms, inJoin);
    case 'Project':
      return plan.computed.some(({ value }) => traitsOf(value) & VOLATILE)
        ? through(() => false)
        : through(avoids(definedBy(plan)));
    case 'Sort':
      return through(() => true);
    case 'With':
      return update(plan, {
        source: update(plan.source, { plan: pushDownPredicates(plan.source.plan) }),
        input: pushInto(plan.input, terms),
      });
    case 'Window': {
      // A term may go below a window only if it keeps or drops whole partitions.
      const keys = new Set(plan.partitionBy.flatMap((key) => (key.kind === 'Column' ? key.id : [])));
      const isKept = (id: number): boolean => keys.has(id) || !columnsOf(plan).has(id);
      return through((term) => [...referencesOf(term)].every(isKept) && !mayOverflow(term));
    }
    case 'Aggregate': {
      // A grand total has a row even for no input, which a filter below the aggregate would fail to remove.
      if (plan.keys.length === 0 || plan.emptyGroup) return through(() => false);
      // The values of a group may differ if they are compared by keys, and a filter could tell them apart.
      const [plain, complex] = partition(
        plan.keys,
        ({ value }) => (traitsOf(value) & (VOLATILE | SUBQUERY)) === 0 && !keyFunctionOf(value.type),
      );
      const keys = new Map(plain.map(({ column, value }) => [column.id, value]));
      const isOnKeys = avoids([...complex, ...plan.aggregates].map((item) => item.column));
      return through(
        (term) => isOnKeys(term) && !mayOverflow(term),
        (term) => substitute(term, keys),
      );
    }
    case 'SetOperation': {
      const isPlain = plan.branches.every(({ values }) =>
        values.every((value) => (traitsOf(value) & (VOLATILE | SUBQUERY)) === 0),
      );
      // INTERSECT and EXCEPT match values such as the CITEXTs 'a' and 'A', of which a filter could drop just one.
      const avoidsKeyed = avoids(plan.columns.filter(({ type }) => keyFunctionOf(type)));
      const keepsMatches = (term: Expression): boolean =>
        plan.operator === 'UNION' || (avoidsKeyed(term) && !mayOverflow(term));
      const [passing, staying] = partition(
        terms,
        (term) => isPlain && (traitsOf(term) & SUBQUERY) === 0 && keepsMatches(term),
      );
      const branches = plan.branches.map((branch) => {
        const values = bindings(plan.columns, branch.values);
        return update(branch, {
          plan: pushInto(
            branch.plan,
            passing.flatMap((term) => conjuncts(fold(substitute(term, values)))),
          ),
        });
      });
      return withFilter({ ...plan, branches }, staying);
    }
    default:
      return through(() => false);
  }
}

/** Gives each side of a join the terms that read only that side, as far as the join's type allows. */
function pushIntoJoin(join: Join, terms: readonly Expression[], inJoin: boolean): Plan {
  const { type, left, right } = join;
  if (type === 'full') return withFilter(mapInputs(join, pushDownPredicates), terms);
  // The condition of a null-aware join, which is how NOT IN runs, must stay whole, since it is the join's hash key.
  const [own, unmovable] = join.nullAware
    ? [[], conjuncts(join.condition)]
    : partition(conjuncts(join.condition), isMovable);
  if (type === 'inner') {
    const all = [...own, ...terms];
    const [toLeft, others] = partition(
      [...all, ...(inJoin ? [] : impliedTerms([...terms, ...factsOf(join)]))],
      (term) => !reads(term, right),
    );
    const [toRight, both] = partition(others, (term) => !reads(term, left));
    return {
      ...join,
      left: push(left, toLeft, true),
      right: push(right, toRight, true),
      condition: conjunction([...withoutRepeats(both), ...unmovable]),
    };
  }
  // A left, semi or anti join: terms from above may go only to the left side, and its own terms only to the right.
  const [toLeft, staying] = partition(terms, (term) => !reads(term, right));
  const [toRight, both] = partition(own, (term) => !reads(term, left));
  const canNarrow = (planTraits(right) & VOLATILE) === 0;
  const implied = canNarrow
    ? impliedTerms([...toLeft, ...factsOf(left), ...own]).filter((term) => reads(term, right))
    : [];
  const pushed = {
    ...join,
    left: push(left, toLeft, inJoin),
    right: push(right, [...toRight, ...implied], false),
    condition: conjunction([...both, ...unmovable]),
  };
  return withFilter(pushed, withoutRepeats(staying));
}
