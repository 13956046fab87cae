// Estimates the selectivity of join terms, for join-steps.ts and join-methods.ts. It uses the textbook rule: `a = b`
// keeps one pair of rows in max(distinct values of a, distinct values of b).

import type { Expression, JoinKey } from '../plan/nodes.js';
import { overlaps, referencesOf } from '../plan/properties.js';
import type { Estimator } from './estimates.js';
import { keyOf, type JoinGraph } from './join-graph.js';
import type { RelationPlans } from './relation-plans.js';

export class JoinSelectivity {
  private readonly graph: JoinGraph;
  private readonly plans: readonly RelationPlans[];
  private readonly estimator: Estimator;
  private readonly distincts = new Map<Expression, number>();

  constructor(graph: JoinGraph, plans: readonly RelationPlans[], estimator: Estimator) {
    this.graph = graph;
    this.plans = plans;
    this.estimator = estimator;
  }

  /** Estimates the distinct values of one side of a join key. */
  distinctOf(node: Expression): number {
    if (!this.distincts.has(node)) {
      const owner = this.plans.find(({ columns }) => overlaps(referencesOf(node), columns));
      this.distincts.set(node, owner?.distinctOf(node) ?? this.estimator.distinctOf(node, 1));
    }
    return this.distincts.get(node)!;
  }

  /** Estimates the fraction of pairs, of a row so far and a row of `next`, that meet the terms. */
  ofTerms(terms: readonly Expression[], next: RelationPlans): number {
    const keys = terms.flatMap((term) => keyOf(term, next.columns) ?? []);
    const valuesOfKeys = keys.map((key) => this.valuesOf(key));
    let values = valuesOfKeys.reduce((product, count) => product * count, 1);
    if (keys.length > 1) {
      // The columns of a composite key are not independent: it has no more values than the smaller table has rows.
      const partners = this.plans.filter(
        (other) => other !== next && keys.every(({ left }) => this.hasEqual(other, left)),
      );
      if (partners.length > 0) {
        const fewestRows = Math.min(next.baseRows, ...partners.map((other) => other.baseRows));
        values = Math.min(values, Math.max(...valuesOfKeys, fewestRows));
      }
    }
    const others = terms.filter((term) => !keyOf(term, next.columns));
    return this.estimator.selectivity(others, next.columns) / values;
  }

  /** Estimates how many of a hash table's rows have the keys of one probe. That is at least the probe's `matches`. */
  rowsPerProbe(keys: readonly JoinKey[], builtRows: number, matches: number): number {
    const values = keys.reduce((product, key) => product * this.valuesOf(key), 1);
    return Math.max(builtRows / values, Math.min(builtRows, matches) || 0);
  }

  private valuesOf({ left, right }: JoinKey): number {
    return Math.max(this.distinctOf(left), this.distinctOf(right));
  }

  /** Whether a relation has the column, or another of its equivalence class. */
  private hasEqual({ columns, relation }: RelationPlans, node: Expression): boolean {
    if (node.kind !== 'Column') return false;
    const members = this.graph.classes.find((candidates) => candidates.some(({ column }) => column.id === node.id));
    return columns.has(node.id) || (members?.some((member) => member.relation === relation) ?? false);
  }
}
