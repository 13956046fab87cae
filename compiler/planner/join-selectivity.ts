// Estimates the selectivity of join terms, for join-steps.ts and join-methods.ts. It uses the textbook rule: `a = b`
// keeps one pair of rows in max(distinct values of a, distinct values of b). That rule takes a table's filter
// to be independent of its join key, so join sampling corrects it where the other side refers to only a part of the table.

import { keyOf } from '../plan/join-keys.js';
import type { Column, Expression, JoinKey } from '../plan/nodes.js';
import { isSubset, overlaps, referencesOf, unionOf } from '../plan/properties.js';
import { isUniqueOn } from '../plan/uniqueness.js';
import type { Estimator } from './estimates.js';
import type { EquivalenceClass } from './join-graph.js';
import type { RelationPlans } from './relation-plans.js';

/** A smaller table is not worth join sampling. */
const MIN_SAMPLED_ROWS = 200;

const isColumn = (node: Expression): boolean => node.kind === 'Column';

export class JoinSelectivity {
  private readonly plans: readonly RelationPlans[];
  private readonly estimator: Estimator;
  /** The relation that has each column. */
  private readonly owners = new Map<number, RelationPlans>();
  private readonly distincts = new Map<Expression, number>();
  private readonly corrections = new Map<string, number>();

  constructor(plans: readonly RelationPlans[], estimator: Estimator) {
    this.plans = plans;
    this.estimator = estimator;
    for (const owner of plans) for (const id of owner.columns) this.owners.set(id, owner);
  }

  /** Estimates the distinct values of one side of a join key. */
  distinctOf(node: Expression): number {
    if (!this.distincts.has(node)) {
      const owner = [...referencesOf(node)].map((id) => this.owners.get(id)).find(Boolean);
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
      // The columns of a composite key are not independent: it has no more values than the smaller table has rows,
      // unless it is a unique key of the larger one.
      const partners = this.plans.filter(
        (other) => other !== next && keys.every(({ left }) => this.hasEqual(other, left)),
      );
      if (partners.length > 0) {
        const fewestRows = Math.min(next.baseRows, ...partners.map((other) => other.baseRows));
        const ids = unionOf(...keys.flatMap(({ left, right }) => [left, right].filter(isColumn).map(referencesOf)));
        const keyedRows = [next, ...partners]
          .filter(({ relation: { plan } }) => plan.kind === 'Scan' && isUniqueOn(plan, ids))
          .map((other) => other.baseRows);
        values = Math.min(values, Math.max(...valuesOfKeys, fewestRows, ...keyedRows));
      }
    }
    if (keys.length === 1)
      values /= this.correction(keys[0].left, keys[0].right) * this.correction(keys[0].right, keys[0].left);
    const others = terms.filter((term) => !keyOf(term, next.columns));
    return this.estimator.selectivity(others, next.columns) / values;
  }

  /** Estimates how many of a hash table's rows have the keys of one probe. That is at least the probe's `matches`. */
  rowsPerProbe(keys: readonly JoinKey[], builtRows: number, matches: number): number {
    const values = keys.reduce((product, key) => product * this.valuesOf(key), 1);
    return Math.max(builtRows / values, Math.min(builtRows, matches) || 0);
  }

  /**
   * How many times likelier a row of `key`'s table is to pass that table's filter if `reference` refers to it. For
   * `sales JOIN days WHERE year = 2000`, with sales in 5 of the calendar's 200 years, it is 40.
   */
  private correction(key: Expression, reference: Expression): number {
    if (key.kind !== 'Column' || reference.kind !== 'Column') return 1;
    const pair = `${key.id} ${reference.id}`;
    if (!this.corrections.has(pair)) this.corrections.set(pair, this.sampleCorrection(key, reference));
    return this.corrections.get(pair)!;
  }

  private sampleCorrection(key: Column, reference: Column): number {
    const owner = this.owners.get(key.id);
    if (owner?.relation.plan.kind !== 'Scan' || owner.invariant.length === 0) return 1;
    if (owner.baseRows < MIN_SAMPLED_ROWS || this.distinctOf(key) <= this.distinctOf(reference)) return 1;
    const narrowed = this.estimator.forReferencedRows(key, reference);
    if (!narrowed) return 1;
    // A term on the key itself has been copied to the other side, and is counted there.
    const others = owner.invariant.filter((term) => !isSubset(referencesOf(term), referencesOf(key)));
    const whole = this.estimator.selectivity(owner.invariant, owner.columns);
    return whole > 0 ? narrowed.selectivity(others, owner.columns) / whole : 1;
  }

  private valuesOf({ left, right }: JoinKey): number {
    return Math.max(this.distinctOf(left), this.distinctOf(right));
  }

  /** Whether a relation has the column, or another of its equivalence class. */
  private hasEqual({ columns, relation }: RelationPlans, node: Expression): boolean {
    if (node.kind !== 'Column') return overlaps(referencesOf(node), columns);
    const isOwn = (members: EquivalenceClass): boolean => members.some(({ column }) => column.id === node.id);
    return columns.has(node.id) || relation.classes.some(isOwn);
  }
}
