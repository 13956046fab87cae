// The moves of the join search (join-order.ts): starting a plan with one relation, and extending it with another. A
// step finds the terms that it can test, estimates its rows, and takes the cheapest of the methods in join-methods.ts.

import { assert } from '../../runtime/types/assert.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { compare, ONE_ROW } from '../plan/expressions.js';
import { hasLookupKeys, keyOf } from '../plan/join-keys.js';
import type { Column, Expression, SortKey } from '../plan/nodes.js';
import { isMovable, MAY_FAIL, planTraits, referencesOf, VOLATILE } from '../plan/properties.js';
import { cheapest, COST, MIN_ROWS } from './costs.js';
import { completesEdge, type JoinCandidate } from './join-candidate.js';
import { includes, type Edge, type EquivalenceClass, type JoinGraph } from './join-graph.js';
import { JoinMethods } from './join-methods.js';
import { JoinSelectivity } from './join-selectivity.js';
import {
  filtered,
  planned,
  SINGLE_ROW_REPEATS,
  type Planned,
  type Planner,
  type RequiredProperties,
} from './planned.js';
import { RelationPlans } from './relation-plans.js';

/** An anti join is taken to keep at least this fraction of its rows. */
const MIN_ANTI_SELECTIVITY = 0.1;
/** Keeps a division by a selectivity finite. */
const MIN_SELECTIVITY = 1e-9;
/** Setting up the removal of duplicates from a semi join's subquery. */
const DISTINCT_START_COST = COST.buildStart * 4;

const unmatchedShare = (matchesPerRow: number): number => Math.max(MIN_ANTI_SELECTIVITY, 1 - matchesPerRow);

export class JoinSteps {
  /** The ways to read each relation of the graph. */
  readonly plans: readonly RelationPlans[];
  private readonly graph: JoinGraph;
  private readonly planner: Planner;
  private readonly required: RequiredProperties;
  private readonly selectivity: JoinSelectivity;
  private readonly methods: JoinMethods;
  /** The terms made from equivalence classes, kept so that each pair of columns has one node. */
  private readonly equalities = new Map<string, Expression>();

  constructor(graph: JoinGraph, planner: Planner, required: RequiredProperties) {
    this.graph = graph;
    this.planner = planner;
    this.required = required;
    const each = graph.relations.length === 1 ? required : { repeats: required.repeats, trials: required.trials };
    this.plans = graph.relations.map((relation) => new RelationPlans(relation, planner, each));
    this.selectivity = new JoinSelectivity(this.plans, planner.estimator);
    this.methods = new JoinMethods(this.selectivity, planner, required);
  }

  /**
   * Returns a candidate that reads one relation, if it may come first and can give the `order`. Under a LIMIT, only
   * `fractionRead` of its rows are costed.
   */
  start(next: RelationPlans, order?: readonly SortKey[], fractionRead = 1): JoinCandidate | undefined {
    const { relation } = next;
    if (relation.type === 'semi' && !order && !this.graph.hasFixedOrder) return this.startWithSemiJoin(next);
    if (relation.type !== 'inner' || relation.requires !== 0n) return undefined;
    const reading = next.read(relation.local, order);
    if (!reading) return undefined;
    const direct: JoinCandidate = {
      relations: relation.bit,
      rows: reading.rows * fractionRead,
      cost: reading.cost * fractionRead,
      isSingleRow: reading.isSingleRow === true,
      reversed: [],
      build: () => reading.build(this.required),
    };
    const isRepeated =
      this.required.repeats > 1 &&
      next.isInvariant &&
      !order &&
      (next.correlated.length > 0 || relation.plan.kind !== 'Scan');
    if (!isRepeated) return direct;
    // A subquery that runs for many outer rows can hash the relation once, on the columns that those rows look up.
    const outer: JoinCandidate = {
      relations: 0n,
      rows: 1,
      cost: 0,
      isSingleRow: true,
      reversed: [],
      build: () => planned(ONE_ROW, 1, 0),
    };
    const kept = this.methods.hashJoinBuildRight({ partial: outer, next, terms: [], rows: reading.rows });
    const mayRepeatOften = this.required.repeats > SINGLE_ROW_REPEATS;
    const isRescan = reading.isFullScan && mayRepeatOften && hasLookupKeys(next.correlated, next.columns);
    return relation.plan.kind === 'Scan' && direct.cost <= kept.cost && !isRescan ? direct : kept;
  }

  /** Whether some term links a relation to those joined so far, so that adding it is not a cross product. */
  isConnected({ relations, reversed }: JoinCandidate, { relation }: RelationPlans): boolean {
    const joins = (edge: Edge): boolean => completesEdge(relations, relation, edge);
    const links = (members: EquivalenceClass): boolean =>
      members.some((member) => (member.relation.bit & relations) !== 0n);
    return (
      relation.type !== 'inner' ||
      relation.isLateral ||
      relation.classes.some(links) ||
      this.graph.edges.some(joins) ||
      reversed.some(joins)
    );
  }

  /** Adds a relation by the cheapest join method. With `keepsOrder`, the rows so far must stay the outer side. */
  extend(partial: JoinCandidate, next: RelationPlans, keepsOrder: boolean): JoinCandidate {
    const { relation } = next;
    DEBUG: assert((partial.relations & relation.bit) === 0n, 'a relation is joined once');
    DEBUG: assert(includes(partial.relations, relation.requires), 'a relation is joined after those that it requires');
    const relations = partial.relations | relation.bit;
    const edges = [...this.graph.edges, ...partial.reversed].filter((edge) =>
      completesEdge(partial.relations, relation, edge),
    );
    const due = edges.map((edge) => edge.term);
    const terms = relation.type === 'inner' ? [...this.equalitiesFor(partial, next), ...due] : relation.on;
    // A lateral relation is planned once, so this first request must say how often it will run.
    if (relation.isLateral) next.wholePlan(partial.rows);
    const rows = Math.max(MIN_ROWS, partial.rows * this.fanOut(next, terms, edges));
    const step = { partial, next, terms, rows };

    const { overrides } = relation.plan.kind === 'Scan' ? relation.plan : { overrides: undefined };
    const options: JoinCandidate[] = [];
    if (overrides?.strategy === 'hash' && !terms.some((term) => keyOf(term, next.columns)))
      return { ...partial, relations, cost: Infinity, build: () => refuseHash(next, overrides.at) };
    if (!relation.isLateral && overrides?.strategy !== 'loop') {
      options.push(this.methods.hashJoinBuildRight(step));
      if (relation.type === 'inner' && !keepsOrder && !this.graph.hasFixedOrder && !overrides?.strategy)
        options.push(this.methods.hashJoinBuildLeft(step));
    }
    if (overrides?.strategy !== 'hash' && (!relation.nullAware || options.length === 0)) {
      const nestedLoop = this.methods.nestedLoopJoin(step, options[0]?.cost);
      if (nestedLoop) options.push(nestedLoop);
    }
    const best = cheapest(options)!;
    if (relation.type === 'inner' || due.length === 0) return best;
    // These terms are not part of the join's own condition, so they filter its result.
    let fraction = this.planner.estimator.selectivity(due, next.columns);
    // `LEFT JOIN b … WHERE b.id IS NULL` keeps the rows without a match, of which the statistics of `b.id` know nothing.
    if (due.some((term) => term.kind === 'IsNull'))
      fraction = Math.max(fraction, unmatchedShare(this.matchesPerRow(next, terms, edges)));
    const kept = rows * fraction;
    return { ...best, rows: kept, build: () => filtered(best.build(), due, kept, this.planner, this.required) };
  }

  /** Estimates how many of a relation's rows match each row so far. */
  private matchesPerRow(next: RelationPlans, terms: readonly Expression[], edges: readonly Edge[]): number {
    const own = next.read(next.relation.local)!;
    // The local terms that were derived from these edges have reduced the rows already.
    const counted = edges
      .flatMap((edge) => edge.implied ?? [])
      .reduce((product, term) => product * this.planner.estimator.selectivityOf(term, referencesOf(term)), 1);
    return own.rows * Math.min(1, this.selectivity.ofTerms(terms, next) / Math.max(counted, MIN_SELECTIVITY));
  }

  /** Estimates how many rows the join gives for each row so far. */
  private fanOut(next: RelationPlans, terms: readonly Expression[], edges: readonly Edge[]): number {
    const matches = this.matchesPerRow(next, terms, edges);
    switch (next.relation.type) {
      case 'inner':
        return matches;
      case 'left':
        return Math.max(1, matches);
      case 'semi':
        return Math.min(1, matches);
      case 'anti':
        return unmatchedShare(matches);
    }
  }

  /**
   * Starts the plan with the distinct keys of a semi join's subquery, which then join like a table: `a WHERE x IN
   * (SELECT y FROM b)` becomes `(SELECT DISTINCT y FROM b) JOIN a ON x = y`. This needs a condition of equalities
   * alone, or one row of `a` could match twice.
   */
  private startWithSemiJoin(next: RelationPlans): JoinCandidate | undefined {
    const { relation } = next;
    const keys = relation.on.flatMap((term) => keyOf(term, next.columns)?.right ?? []);
    const isPlain =
      keys.length === relation.on.length && keys.every((key) => key.kind === 'Column') && relation.on.every(isMovable);
    if (
      !isPlain ||
      keys.length === 0 ||
      relation.isLateral ||
      planTraits(relation.plan) & (MAY_FAIL | VOLATILE) ||
      this.required.repeats > 1
    )
      return undefined;
    const reading = next.read(relation.local)!;
    const rows = Math.min(
      reading.rows,
      keys.reduce((product, key) => product * this.selectivity.distinctOf(key), 1),
    );
    const cost = reading.cost + reading.rows * COST.groupRow + DISTINCT_START_COST;
    const columns = [...new Map((keys as Column[]).map((column) => [column.id, column])).values()];
    const build = (): Planned => {
      const groupKeys = columns.map((column) => ({
        column,
        value: column,
        spread: this.planner.estimator.spreadOf(column, reading.rows),
      }));
      return planned(
        { kind: 'Aggregate', input: reading.build(this.required).plan, keys: groupKeys, aggregates: [] },
        rows,
        cost,
      );
    };
    return {
      relations: relation.bit,
      rows,
      cost,
      isSingleRow: false,
      build,
      reversed: relation.on.map((term) => ({ term, relations: this.graph.relationsOf(referencesOf(term)) })),
    };
  }

  /** Returns one equality for each equivalence class that has members both in `next` and in the rows so far. */
  private equalitiesFor({ relations }: JoinCandidate, next: RelationPlans): Expression[] {
    return next.relation.classes.flatMap((members) => {
      const own = members.find((member) => member.relation === next.relation);
      const others = own ? members.filter((member) => (member.relation.bit & relations) !== 0n) : [];
      const other = cheapest(others.map(({ column }) => ({ column, cost: this.selectivity.distinctOf(column) })));
      if (!own || !other) return [];
      const key = `${other.column.id}=${own.column.id}`;
      if (!this.equalities.has(key)) this.equalities.set(key, compare('=', other.column, own.column));
      return this.equalities.get(key)!;
    });
  }
}

/** Fails for a `joinStrategy=HASH` override that cannot be met. */
function refuseHash({ relation: { plan } }: RelationPlans, at: number): never {
  const name = plan.kind === 'Scan' ? plan.alias : 'The table';
  fail(
    SqlState.HASH_JOIN_NOT_POSSIBLE,
    `${name} cannot be hash joined: no equality links it to the tables before it`,
    at,
  );
}
