// Turns a long list of rows after IN into a table, so that it can be hashed, or can drive lookups in an index. The binder
// has written the list as an OR of ANDs, which would be tested branch by branch for each row.
//
//   WHERE (a, b) IN ((1, 2), (?, ?), …)        becomes    SEMI JOIN (VALUES (1, 2), (?, ?), …) v ON a = v.a AND b = v.b
//   WHERE (a, b) NOT IN ((1, 2), (?, ?), …)    becomes    WHERE NOT (a, b) IN (VALUES …), a lookup in a set of rows
//
// It must leave a list that reads columns alone, such as `(a, b) IN ((c, 1), …)`: that is another table for each row.

import { MAX_ROW_SET_WIDTH } from '../../runtime/execution/operators/row-set.js';
import { isApproximate, isNumeric, type Exact, type Operation, type SqlType } from '../../runtime/types/index.js';
import { fitsExact } from '../../runtime/types/ranges.js';
import { and, call, compare, conjuncts, filter, fingerprint, inRows, type ColumnSource } from '../plan/expressions.js';
import type { Expression, Filter, Plan, Values } from '../plan/nodes.js';
import { isFixed, referencesOf, traitsOf } from '../plan/properties.js';
import { mapArgs, mapExpressions, transformPlan } from '../plan/traverse.js';

/** A shorter list stays an OR, which is as quick to test, and which a union of index ranges can serve. */
const MIN_ROWS = 17;

/** `(subjects) IN (rows)`. */
interface RowList {
  readonly subjects: readonly Expression[];
  readonly rows: readonly (readonly Expression[])[];
}

export function tabulateRowLists(root: Plan, columns: ColumnSource): Plan {
  function toLookups(node: Expression): Expression {
    const list = rowListOf(node);
    if (!list) return mapArgs(node, toLookups);
    const table = tableOf(list, columns);
    return inRows(list.subjects, table.columns, table);
  }
  return transformPlan(root, (plan) => {
    if (plan.kind === 'Write') return plan;
    const joined = plan.kind === 'Filter' ? toSemiJoins(plan, columns, toLookups) : undefined;
    return joined ?? mapExpressions(plan, toLookups);
  });
}

/** Rewrites a filter that has a list as a whole term. `rewrite` is for its other terms. */
function toSemiJoins(plan: Filter, columns: ColumnSource, rewrite: (term: Expression) => Expression): Plan | undefined {
  let { input } = plan;
  const others: Expression[] = [];
  for (const term of conjuncts(plan.predicate)) {
    const list = rowListOf(term);
    if (!list) {
      others.push(term);
      continue;
    }
    const { subjects } = list;
    const narrowings = subjects.map(({ type }) => narrowingTo(type));
    const rows = list.rows.map((row) => row.map((item, at) => (narrowings[at] ? call(narrowings[at], [item]) : item)));
    const right = tableOf({ subjects, rows }, columns);
    const condition = and(subjects.map((subject, at) => compare('=', subject, right.columns[at])));
    input = { kind: 'Join', type: 'semi', left: input, right, condition };
  }
  return input === plan.input ? undefined : filter(input, others.map(rewrite));
}

/**
 * An integer may be compared with 1.5 or 10^12, but a join stores its keys in their own type. So this operation makes
 * NULL of each number that the type doesn't have, which could match no row anyway.
 */
function narrowingTo(type: SqlType): Operation | undefined {
  if (!isNumeric(type) || isApproximate(type)) return undefined;
  const isWhole = (value: Exact): boolean => typeof value === 'bigint' || Number.isInteger(value);
  return {
    name: 'narrow',
    params: [type],
    result: type,
    implementation: (value: Exact) => (isWhole(value) && fitsExact(value, type) ? value : null),
    toSql: ([value]) => value,
    returnsNull: true,
  };
}

function tableOf({ subjects, rows }: RowList, source: ColumnSource): Values {
  const columns = subjects.map(({ type }, at) =>
    source.column(
      `column${at + 1}`,
      type,
      rows.some((row) => row[at].nullable),
    ),
  );
  return { kind: 'Values', columns, rows };
}

/** Recognizes a long OR whose branches all equate the same expressions with values that no row affects. */
function rowListOf(node: Expression): RowList | undefined {
  if (node.kind !== 'Or' || node.args.length < MIN_ROWS) return undefined;
  const [first] = node.args;
  if (first.kind !== 'And' || first.args.length > MAX_ROW_SET_WIDTH || traitsOf(node) !== 0) return undefined;
  if (first.args.some((term) => term.kind !== 'Compare')) return undefined;
  const subjects = first.args.map((term) => term.args[0]);
  if (subjects.some((subject) => referencesOf(subject).size === 0)) return undefined;
  const prints = subjects.map(fingerprint);
  const isItem = (term: Expression, at: number): boolean => {
    if (term.kind !== 'Compare' || term.operator !== '=' || fingerprint(term.args[0]) !== prints[at]) return false;
    const [subject, item] = term.args;
    const isAlike = item.type.name === 'NULL' || item.type.scale === subject.type.scale;
    return isAlike && (isFixed(item) || (item.kind === 'Call' && referencesOf(item).size === 0));
  };
  const isRow = ({ kind, args }: Expression): boolean =>
    kind === 'And' && args.length === subjects.length && args.every(isItem);
  if (!node.args.every(isRow)) return undefined;
  return { subjects, rows: node.args.map((branch) => branch.args.map((term) => term.args[1])) };
}
