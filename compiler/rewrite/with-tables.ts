// Two rewrites that narrow a materialized WITH table to the rows that its readers need: one filters it, and one removes
// its duplicates. They run after predicate pushdown has brought each reader's filter down to it, where the filter stays.
//
//   WITH w AS (SELECT year, … ) … FROM w a, w b WHERE a.year = 2001 AND b.year = 2002
//   becomes    WITH w AS (SELECT year, … WHERE year IN (2001, 2002)) …
//
//   WITH w AS (SELECT k, n FROM …) … WHERE x IN (SELECT k FROM w) AND y NOT IN (SELECT k FROM w)
//   becomes    WITH w AS (SELECT DISTINCT k FROM …) …
//
// It must leave a column alone if any reader doesn't restrict it, and keep duplicates if any reader could count them.

import { isOrdered, keyFunctionOf, isApproximate } from '../../runtime/types/index.js';
import { and, conjuncts, constant, fingerprint, or, type ColumnSource } from '../plan/expressions.js';
import type { Branch, Expression, Plan, Reuse } from '../plan/nodes.js';
import { CALLS_USER_CODE, planTraits, referencesOf, traitsOf, VOLATILE } from '../plan/properties.js';
import { forEachExpression, inputsOf, substitute, transformPlan, update } from '../plan/traverse.js';
import { factor } from './factor.js';
import { pushInto } from './push-down.js';

interface Reader {
  readonly plan: Reuse;
  /** The terms of the filter directly above it. */
  readonly terms: readonly Expression[];
  /** The query's result would be the same if the table had each of its rows only once. */
  readonly ignoresDuplicates: boolean;
}

/** Gives each WITH table the filters that all of its readers apply. */
export function filterWithTables(root: Plan): Plan {
  return mapWithTables(root, ({ plan, values }, readers) => {
    if (planTraits(plan) & VOLATILE) return { plan, values };
    const terms = values.flatMap((value, slot) => (traitsOf(value) === 0 ? restrictionsOn(slot, value, readers) : []));
    return { plan: terms.length > 0 ? pushInto(plan, terms) : plan, values };
  });
}

/** Removes the duplicates from each WITH table whose readers all ignore them. It runs after columns are pruned. */
export function deduplicateWithTables(root: Plan, columns: ColumnSource): Plan {
  return mapWithTables(root, (source, readers) => {
    const { plan, values } = source;
    const slots = new Set(readers.flatMap((reader) => reader.plan.columns.map(({ slot }) => slot)));
    const isGrouped = (plan.kind === 'Filter' ? plan.input : plan).kind === 'Aggregate';
    if (isGrouped || slots.size === 0 || readers.some((reader) => !reader.ignoresDuplicates)) return source;
    if (values.some((value) => traitsOf(value) & VOLATILE)) return source;
    if (
      [...slots].some(
        (slot) => isApproximate(values[slot].type) || !isOrdered(values[slot].type) || keyFunctionOf(values[slot].type),
      )
    )
      return source;
    const keys = new Map(
      [...slots].map((slot) => {
        const value = values[slot];
        return [slot, { column: columns.columnFor(value, value.kind === 'Column' ? value.name : 'key'), value }];
      }),
    );
    return {
      plan: { kind: 'Aggregate', input: plan, keys: [...keys.values()], aggregates: [] },
      values: values.map((value, slot) => keys.get(slot)?.column ?? constant(null, value.type)),
    };
  });
}

function mapWithTables(root: Plan, map: (source: Branch, readers: readonly Reader[]) => Branch): Plan {
  const readers = readersOf(root);
  return transformPlan(root, (plan) => {
    const own = plan.kind === 'With' ? readers.get(plan.buffer) : undefined;
    return plan.kind === 'With' && own ? update(plan, { source: map(plan.source, own) }) : plan;
  });
}

/** Returns what every row that some reader keeps must meet in one column, as terms over that column's `value`. */
function restrictionsOn(slot: number, value: Expression, readers: readonly Reader[]): readonly Expression[] {
  const alternatives = new Map<string, Expression>();
  for (const { plan, terms } of readers) {
    const id = plan.columns.find((item) => item.slot === slot)?.column.id ?? -1;
    const own = terms.filter(
      (term) => traitsOf(term) === 0 && referencesOf(term).size === 1 && referencesOf(term).has(id),
    );
    if (own.length === 0) return [];
    const alternative = substitute(and(own), new Map([[id, value]]));
    alternatives.set(fingerprint(alternative), alternative);
  }
  return conjuncts(factor(or([...alternatives.values()])));
}

/** Finds the readers of each WITH table, by its buffer. */
function readersOf(root: Plan): Map<number, Reader[]> {
  const readers = new Map<number, Reader[]>();
  function expression(node: Expression): void {
    node.args.forEach(expression);
    if (node.kind === 'Subquery') operator(node.plan, node.form !== 'scalar' && isRepeatable(traitsOf(node)), []);
  }
  function operator(plan: Plan, ignoresDuplicates: boolean, terms: readonly Expression[]): void {
    if (plan.kind === 'Reuse') {
      if (!readers.has(plan.buffer)) readers.set(plan.buffer, []);
      readers.get(plan.buffer)!.push({ plan, terms, ignoresDuplicates });
    }
    forEachExpression(plan, expression);
    const own = plan.kind === 'Filter' ? conjuncts(plan.predicate) : [];
    inputsOf(plan).forEach((input, at) => {
      const ignores = inputIgnoresDuplicates(plan, at, ignoresDuplicates) && isRepeatable(planTraits(plan));
      operator(input, ignores, own);
    });
  }
  operator(root, false, []);
  return readers;
}

const isRepeatable = (traits: number): boolean => (traits & (VOLATILE | CALLS_USER_CODE)) === 0;

/** Whether duplicates in an operator's input at `position` make no difference, given whether those in its output do. */
function inputIgnoresDuplicates(plan: Plan, position: number, outputIgnores: boolean): boolean {
  switch (plan.kind) {
    case 'Join':
      return outputIgnores || (position === 1 && (plan.type === 'semi' || plan.type === 'anti'));
    case 'Aggregate':
      return plan.aggregates.length === 0;
    case 'Filter':
    case 'Project':
      return outputIgnores;
    case 'With':
      return outputIgnores && position === 1;
    default:
      return false;
  }
}
