// Index matching for partial indexes and indexes on expressions. Their keys are stored in hidden columns (see
// `IndexColumn`), and this pass makes a query read those columns. The planner then treats them like any other, with
// statistics, ranges, orders and join keys.
//
//   WHERE lower(email) = ?             becomes    WHERE <lower(email)> = ?
//   WHERE state = 'open' AND due < ?   becomes    WHERE <state = 'open'> = TRUE AND state = 'open' AND due < ?
//
// It must leave an expression alone above an outer join that pads its table: `COALESCE(b.n, 0)` is 0 for a padded row,
// whereas a column would be NULL. The expressions of a partial index serve only where its predicate is proved.

import { and, compare, conjuncts, filter, fingerprint, retyped, TRUE, type ColumnSource } from '../plan/expressions.js';
import { prove, withLiterals } from '../plan/implication.js';
import type { Column, Expression, Join, Plan, Scan, Slotted } from '../plan/nodes.js';
import { SUBQUERY, traitsOf } from '../plan/properties.js';
import { mapArgs, mapExpressions, mapInputs, mapSubqueries, update } from '../plan/traverse.js';
import { fold } from './fold.js';

/** The hidden columns that a plan's rows have, by the fingerprints of the expressions that they hold. */
type Available = ReadonlyMap<string, Column>;

interface Matched {
  readonly plan: Plan;
  readonly available: Available;
}

const NONE: Available = new Map();

/** `planSensitive` gets the positions of the auto-parameters whose values decide whether an index matches. */
export function matchIndexedExpressions(root: Plan, columns: ColumnSource, planSensitive: Set<number>): Plan {
  return new Matcher(columns, planSensitive).match(root, []).plan;
}

class Matcher {
  private readonly columns: ColumnSource;
  private readonly planSensitive: Set<number>;

  constructor(columns: ColumnSource, planSensitive: Set<number>) {
    this.columns = columns;
    this.planSensitive = planSensitive;
  }

  /** `facts` are terms that the operators above test: a row of `plan` that fails one has no effect on the result. */
  match(plan: Plan, facts: readonly Expression[]): Matched {
    switch (plan.kind) {
      case 'Scan':
        return this.scan(plan, facts);
      case 'Join':
        return this.join(plan, facts);
      case 'Filter': {
        const { plan: input, available } = this.match(plan.input, [...facts, ...conjuncts(plan.predicate)]);
        const predicate = this.replace(plan.predicate, available);
        const hasMarkers = plan.input.kind === 'Scan' && input.kind === 'Filter';
        if (hasMarkers) return { plan: filter(input.input, [input.predicate, predicate]), available };
        return { plan: update(plan, { input, predicate }), available };
      }
      case 'Project':
      case 'Sort':
      case 'Limit':
      case 'Window':
      case 'Aggregate':
      case 'Result': {
        const { plan: input, available } = this.match(plan.input, []);
        const matched = mapExpressions(update<Plan>(plan, { input }), (node) => this.replace(node, available));
        return { plan: matched, available: plan.kind === 'Aggregate' ? NONE : withCopies(matched, available) };
      }
      default: {
        const matched = mapInputs(plan, (input) => this.match(input, []).plan);
        return { plan: mapExpressions(matched, (node) => this.replace(node, NONE)), available: NONE };
      }
    }
  }

  private join(node: Join, facts: readonly Expression[]): Matched {
    const { type } = node;
    // To NOT IN, a row matters even if the condition is NULL for it.
    const on = type === 'full' || node.nullAware ? [] : conjuncts(node.condition);
    const kept = type === 'full' ? [] : facts;
    const left = this.match(node.left, type === 'inner' || type === 'semi' ? [...kept, ...on] : kept);
    const right = this.match(node.right, type === 'inner' ? [...kept, ...on] : on);
    const both = new Map([...left.available, ...right.available]);
    const joined = update(node, { left: left.plan, right: right.plan });
    const plan = mapExpressions(joined, (condition) => this.replace(condition, both));
    if (type === 'full') return { plan, available: NONE };
    return { plan, available: type === 'inner' ? both : left.available };
  }

  /** Adds the hidden columns that are valid under the facts, and a filter on the marker of each proved predicate. */
  private scan(node: Scan, facts: readonly Expression[]): Matched {
    if (!node.indexed || node.access.method !== 'table') return { plan: node, available: NONE };
    const known = and(facts.filter((fact) => (traitsOf(fact) & SUBQUERY) === 0));
    const available = new Map<string, Column>();
    const added: Slotted[] = [];
    const markers: Expression[] = [];
    for (const { column: hidden, value, where } of node.indexed) {
      if (where && !this.implies(known, fold(where))) continue;
      const expression = fold(value);
      if (!hidden.isMarker && expression.args.length === 0) continue;
      const column = this.columns.column(hidden.label, hidden.type, true);
      added.push({ column, slot: hidden.slot });
      if (hidden.isMarker) markers.push(compare('=', column, TRUE));
      // Indexes with the same expression and predicate share a column. Otherwise a partial one is the more selective.
      else if (where || !available.has(fingerprint(expression))) available.set(fingerprint(expression), column);
    }
    return { plan: filter({ ...node, columns: [...node.columns, ...added] }, markers), available };
  }

  private implies(fact: Expression, goal: Expression): boolean {
    const { holds, inputs } = prove(fact, goal);
    for (const position of inputs) this.planSensitive.add(position);
    return holds;
  }

  private replace(node: Expression, available: Available): Expression {
    const visit = (inner: Expression): Expression => {
      if (traitsOf(inner) & SUBQUERY) return mapArgs(inner, visit);
      const inputs = new Set<number>();
      const column = available.get(fingerprint(withLiterals(inner, inputs)));
      if (!column) return mapArgs(inner, visit);
      for (const position of inputs) this.planSensitive.add(position);
      return retyped({ ...column, nullable: inner.nullable }, inner.type);
    };
    return mapSubqueries(available.size > 0 ? visit(node) : node, (plan) => this.match(plan, []).plan);
  }
}

/** Adds the columns of a projection that only copy a hidden one, so that ORDER BY an alias finds the index. */
function withCopies(plan: Plan, available: Available): Available {
  if (plan.kind !== 'Project' || available.size === 0) return available;
  const all = new Map(available);
  for (const { column, value } of plan.computed) {
    const hidden = [...available.values()].find(({ id }) => value.kind === 'Column' && value.id === id);
    if (hidden) all.set(fingerprint(column), hidden);
  }
  return all;
}
