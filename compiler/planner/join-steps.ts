import { fail, SqlState } from '../../runtime/types/errors.js';
import { representationOf } from '../../runtime/types/index.js';
import { compare, conjunction, FALSE, ONE_ROW } from '../plan/expressions.js';
import type { Column, Expression, Join, JoinKey, SortKey } from '../plan/nodes.js';
import {
  isMovable,
  columnsOf,
  overlaps,
  planTraits,
  referencesOf,
  MAY_FAIL,
  traitsOf,
  VOLATILE,
} from '../plan/properties.js';
import { mapExpressions } from '../plan/traverse.js';
import { partition } from '../plan/lists.js';
import { cheapest } from './access-paths.js';
import { COST } from './estimates.js';
import { includes, keyOf, type Edge, type JoinGraph, type Relations } from './join-graph.js';
import { filtered, inTestingOrder, planned, type RequiredProperties, type Planned, type Planner } from './planned.js';
import { RelationPlans, type Reading } from './relation-plans.js';

/** A join of some of a graph's relations. Its plan is only made if it is chosen. */
export interface JoinCandidate {
  readonly relations: Relations;
  readonly rows: number;
  readonly cost: number;
  /** The conditions of a semi join's relation that leads the plan, which now join like any others. */
  readonly reversed: readonly Edge[];
  readonly build: () => Planned;
}

/** The ways to start a join, and to add one relation to it. */
export class JoinSteps {
  readonly plans: readonly RelationPlans[];
  private readonly graph: JoinGraph;
  private readonly planner: Planner;
  private readonly demand: RequiredProperties;
  private readonly distincts = new Map<Expression, number>();
  private readonly equalities = new Map<string, Expression>();

  constructor(graph: JoinGraph, planner: Planner, demand: RequiredProperties) {
    this.graph = graph;
    this.planner = planner;
    this.demand = demand;
    const each = graph.relations.length === 1 ? demand : { repeats: demand.repeats, trials: demand.trials };
    this.plans = graph.relations.map((relation) => new RelationPlans(relation, planner, each));
  }

  /** `share` is the part of its rows that will be read. */
  start(next: RelationPlans, order?: readonly SortKey[], share = 1): JoinCandidate | undefined {
    const { relation } = next;
    if (relation.type === 'semi' && !order && !this.graph.isFixed) return this.reverse(next);
    if (relation.type !== 'inner' || relation.requires !== 0n) return undefined;
    const reading = next.read(relation.local, order);
    if (!reading) return undefined;
    const direct: JoinCandidate = {
      relations: relation.bit,
      rows: reading.rows * share,
      cost: reading.cost * share,
      reversed: [],
      build: () => reading.build(this.demand),
    };
    const isRepeated =
      this.demand.repeats > 1 &&
      next.isInvariant &&
      !order &&
      (next.correlated.length > 0 || relation.plan.kind !== 'Scan');
    if (!isRepeated) return direct;
    // A subquery that runs for many outer rows can keep what doesn't depend on them, hashed on what does.
    const outer: JoinCandidate = { relations: 0n, rows: 1, cost: 0, reversed: [], build: () => planned(ONE_ROW, 1, 0) };
    const kept = this.hashed(outer, next, [], reading.rows);
    return relation.plan.kind === 'Scan' && direct.cost <= kept.cost ? direct : kept;
  }

  isConnected({ relations, reversed }: JoinCandidate, { relation }: RelationPlans): boolean {
    const joins = (edge: Edge): boolean =>
      (edge.relations & relation.bit) !== 0n && includes(relations | relation.bit, edge.relations);
    const links = (members: JoinGraph['classes'][number]): boolean =>
      members.some((member) => member.relation === relation) &&
      members.some((member) => (member.relation.bit & relations) !== 0n);
    return (
      relation.type !== 'inner' ||
      relation.isLateral ||
      this.graph.classes.some(links) ||
      this.graph.edges.some(joins) ||
      reversed.some(joins)
    );
  }

  /** With `keepsOrder`, the rows so far stay the outer side. */
  extend(partial: JoinCandidate, next: RelationPlans, keepsOrder: boolean): JoinCandidate {
    const { relation } = next;
    const relations = partial.relations | relation.bit;
    const edges = [...this.graph.edges, ...partial.reversed].filter(
      (edge) => (edge.relations & relation.bit) !== 0n && includes(relations, edge.relations),
    );
    const due = edges.map((edge) => edge.term);
    const terms = relation.type === 'inner' ? [...this.equalitiesFor(partial, next), ...due] : relation.on;
    if (relation.isLateral) next.wholePlan(partial.rows);
    const own = next.read(relation.local)!;
    const counted = edges
      .flatMap((edge) => edge.implied ?? [])
      .reduce((share, term) => share * this.planner.estimator.shareOf(term, referencesOf(term)), 1);
    const matches = own.rows * Math.min(1, this.joinShare(terms, next) / Math.max(counted, 1e-9));
    const found = Math.min(1, matches);
    const rows = Math.max(
      0.1,
      partial.rows *
        { inner: matches, left: Math.max(1, matches), semi: found, anti: Math.max(0.1, 1 - found) }[relation.type],
    );

    const { overrides } = relation.plan.kind === 'Scan' ? relation.plan : { overrides: undefined };
    const options: JoinCandidate[] = [];
    if (overrides?.strategy === 'hash' && !terms.some((term) => keyOf(term, next.columns)))
      return { ...partial, relations, cost: Infinity, build: () => refuseHash(next, overrides.at) };
    if (!relation.isLateral && overrides?.strategy !== 'loop') {
      options.push(this.hashed(partial, next, terms, rows));
      if (relation.type === 'inner' && !keepsOrder && !this.graph.isFixed && !overrides?.strategy)
        options.push(this.swapped(partial, next, terms, rows));
    }
    if (overrides?.strategy !== 'hash' && (!relation.nullAware || options.length === 0)) {
      const looped = this.looped(partial, next, terms, rows, options[0]?.cost);
      if (looped) options.push(looped);
    }
    const best = cheapest(options)!;
    if (relation.type === 'inner' || due.length === 0) return best;
    const left = rows * this.planner.estimator.selectivity(due, next.columns);
    return { ...best, rows: left, build: () => filtered(best.build(), due, left, this.planner, this.demand) };
  }

  /** Lets the distinct keys of a semi join's subquery lead the plan. */
  private reverse(next: RelationPlans): JoinCandidate | undefined {
    const { relation } = next;
    const keys = relation.on.flatMap((term) => keyOf(term, next.columns)?.right ?? []);
    const isPlain =
      keys.length === relation.on.length && keys.every((key) => key.kind === 'Column') && relation.on.every(isMovable);
    if (
      !isPlain ||
      keys.length === 0 ||
      relation.isLateral ||
      planTraits(relation.plan) & (MAY_FAIL | VOLATILE) ||
      this.demand.repeats > 1
    )
      return undefined;
    const reading = next.read(relation.local)!;
    const rows = Math.min(
      reading.rows,
      keys.reduce((product, key) => product * this.distinctOf(key), 1),
    );
    const cost = reading.cost + reading.rows * COST.groupRow + COST.buildStart * 4;
    const columns = [...new Map((keys as Column[]).map((column) => [column.id, column])).values()];
    const build = (): Planned => {
      const groupKeys = columns.map((column) => ({
        column,
        value: column,
        spread: this.planner.estimator.spreadOf(column, reading.rows),
      }));
      return planned(
        { kind: 'Aggregate', input: reading.build(this.demand).plan, keys: groupKeys, aggregates: [] },
        rows,
        cost,
      );
    };
    return {
      relations: relation.bit,
      rows,
      cost,
      build,
      reversed: relation.on.map((term) => ({ term, relations: this.graph.relationsOf(referencesOf(term)) })),
    };
  }

  /** One equality for each class that has members on both sides. */
  private equalitiesFor({ relations }: JoinCandidate, next: RelationPlans): Expression[] {
    return this.graph.classes.flatMap((members) => {
      const own = members.find((member) => member.relation === next.relation);
      const others = own ? members.filter((member) => (member.relation.bit & relations) !== 0n) : [];
      const other = cheapest(others.map(({ column }) => ({ column, cost: this.distinctOf(column) })));
      if (!own || !other) return [];
      const key = `${other.column.id}=${own.column.id}`;
      if (!this.equalities.has(key)) this.equalities.set(key, compare('=', other.column, own.column));
      return this.equalities.get(key)!;
    });
  }

  private plansOf(node: Expression): RelationPlans | undefined {
    return this.plans.find(({ columns }) => overlaps(referencesOf(node), columns));
  }

  private distinctOf(node: Expression): number {
    if (!this.distincts.has(node))
      this.distincts.set(node, this.plansOf(node)?.distinctOf(node) ?? this.planner.estimator.distinctOf(node, 1));
    return this.distincts.get(node)!;
  }

  /** The share of all pairs of rows that meet the terms. */
  private joinShare(terms: readonly Expression[], next: RelationPlans): number {
    const keys = terms.flatMap((term) => keyOf(term, next.columns) ?? []);
    const each = keys.map(({ left, right }) => Math.max(this.distinctOf(left), this.distinctOf(right)));
    let values = each.reduce((product, count) => product * count, 1);
    if (keys.length > 1) {
      // The columns of a composite key go together: there are no more pairs of them than the smaller table has rows.
      const partners = this.plans.filter(
        (other) => other !== next && keys.every(({ left }) => this.hasEqual(other, left)),
      );
      if (partners.length > 0)
        values = Math.min(
          values,
          Math.max(...each, Math.min(next.baseRows, ...partners.map((other) => other.baseRows))),
        );
    }
    const others = terms.filter((term) => !keyOf(term, next.columns));
    return this.planner.estimator.selectivity(others, next.columns) / values;
  }

  private hasEqual({ columns, relation }: RelationPlans, node: Expression): boolean {
    if (node.kind !== 'Column') return false;
    const members = this.graph.classes.find((candidates) => candidates.some(({ column }) => column.id === node.id));
    return columns.has(node.id) || (members?.some((member) => member.relation === relation) ?? false);
  }

  /** For each row so far, finds the relation's rows by an index, or runs it again. */
  private looped(
    partial: JoinCandidate,
    next: RelationPlans,
    terms: readonly Expression[],
    rows: number,
    rival = Infinity,
  ): JoinCandidate | undefined {
    const { relation } = next;
    const tests = relation.nullAware ? terms.map((term) => compare('IS NOT', term, FALSE)) : terms;
    const [inner, outer] = partition(
      tests,
      (term) => relation.type === 'inner' || isMovable(term) || keyOf(term, next.columns) !== undefined,
    );
    const all = [...relation.local, ...inner];
    let reading: Reading | undefined;
    if (relation.plan.kind === 'Scan' || relation.isLateral) reading = next.read(all);
    else if (inner.length > 0 && partial.rows * COST.subquery * 20 < rival - partial.cost)
      reading = next.readNarrowed(all, this.demand.repeats * partial.rows);
    if (!reading) return undefined;
    const each = stopsEarly(next)
      ? Math.min(reading.cost, COST.indexSeek * 2 + reading.cost / Math.max(1, reading.rows))
      : reading.cost +
        Math.max(0, rows / Math.max(0.1, partial.rows) - Math.max(1, reading.rows)) * (reading.rowCost ?? 0);
    const { build } = reading;
    return this.step(partial, next, rows, partial.cost + partial.rows * each, () => ({
      left: partial.build().plan,
      right: build({ ...this.demand, repeats: this.demand.repeats * partial.rows }).plan,
      condition: conjunction(outer),
    }));
  }

  /** Keeps the relation's rows in a hash table, which the rows so far probe. */
  private hashed(
    partial: JoinCandidate,
    next: RelationPlans,
    terms: readonly Expression[],
    rows: number,
  ): JoinCandidate {
    const isKept = next.isInvariant && this.demand.repeats > 1;
    const reading = next.read(isKept ? next.invariant : next.relation.local)!;
    const all = isKept ? [...terms, ...next.correlated] : terms;
    const { keys, rest } = this.splitKeys(
      all,
      (term) => keyOf(term, next.columns),
      (key) => this.distinctOf(key.right),
      next.baseRows,
    );
    const candidates = this.candidates(keys, reading.rows, next.relation.type === 'inner' ? rows / partial.rows : 0);
    const setUp =
      (COST.buildStart + reading.cost + reading.rows * COST.buildRow * Math.max(1, keys.length)) /
      (isKept ? this.demand.repeats : 1);
    const cost =
      partial.cost +
      setUp +
      partial.rows *
        this.probeCost(
          keys,
          reading.rows,
          stopsEarly(next) ? Math.min(candidates, rest.length + 1) : candidates,
          next.baseRows,
        );
    return this.step(partial, next, rows, cost, () => ({
      left: partial.build().plan,
      right: reading.build(isKept ? { ...this.demand, repeats: 1 } : this.demand).plan,
      keys,
      condition: conjunction(rest),
    }));
  }

  /** Keeps the rows so far in a hash table, which the relation's rows probe. */
  private swapped(
    partial: JoinCandidate,
    next: RelationPlans,
    terms: readonly Expression[],
    rows: number,
  ): JoinCandidate {
    const reading = next.read(next.relation.local)!;
    const flipped = (term: Expression): JoinKey | undefined => {
      const key = keyOf(term, next.columns);
      return key && { ...key, left: key.right, right: key.left };
    };
    const { keys, rest } = this.splitKeys(terms, flipped, (key) => this.distinctOf(key.right), partial.rows);
    const candidates = this.candidates(keys, partial.rows, rows / reading.rows);
    const setUp = COST.buildStart * 1.1 + partial.rows * COST.buildRow * 1.2 * Math.max(1, keys.length);
    const cost =
      partial.cost + setUp + reading.cost + reading.rows * this.probeCost(keys, partial.rows, candidates, partial.rows);
    return this.step(partial, next, rows, cost, () => ({
      left: reading.build(this.demand).plan,
      right: partial.build().plan,
      keys,
      condition: conjunction(rest),
    }));
  }

  /** How many of the built rows have a probe's keys. They are no fewer than its `matches`. */
  private candidates(keys: readonly JoinKey[], built: number, matches: number): number {
    const values = keys.reduce(
      (product, key) => product * Math.max(this.distinctOf(key.left), this.distinctOf(key.right)),
      1,
    );
    return Math.max(built / values, Math.min(built, matches) || 0);
  }

  private probeCost(keys: readonly JoinKey[], built: number, candidates: number, tableRows: number): number {
    const { estimator } = this.planner;
    const lookUp = keys.reduce(
      (sum, key) => sum + (representationOf(key.left.type) === 'string' ? COST.call : COST.probe),
      0,
    );
    return (
      lookUp +
      Math.min(1, candidates) * estimator.missCost(built) * 0.3 +
      candidates * (COST.match + estimator.missCost(tableRows) * 0.2)
    );
  }

  /** One integer that all but tells the rows apart is cheaper to hash than several keys. */
  private splitKeys(
    terms: readonly Expression[],
    asKey: (term: Expression) => JoinKey | undefined,
    distinctOf: (key: JoinKey) => number,
    rows: number,
  ): { keys: JoinKey[]; rest: Expression[] } {
    let [keyed, rest] = partition(terms, (term) => asKey(term) !== undefined);
    const safe = keyed.filter((term) => (traitsOf(term) & MAY_FAIL) === 0);
    const sharp = safe.find(
      (term) =>
        safe.length > 1 && representationOf(asKey(term)!.right.type) === 'int' && distinctOf(asKey(term)!) * 5 > rows,
    );
    if (safe.length > 0) [keyed, rest] = partition(terms, (term) => (sharp ? term === sharp : safe.includes(term)));
    return { keys: keyed.map((term) => asKey(term)!), rest };
  }

  private step(
    partial: JoinCandidate,
    { relation }: RelationPlans,
    rows: number,
    cost: number,
    sides: () => Pick<Join, 'left' | 'right' | 'keys' | 'condition'>,
  ): JoinCandidate {
    const relations = partial.relations | relation.bit;
    const build = (): Planned => {
      const parts = sides();
      const reversedSemi = partial.reversed.some(
        (edge) => (edge.relations & relation.bit) !== 0n && includes(relations, edge.relations),
      );
      const terms =
        parts.condition?.kind === 'And'
          ? inTestingOrder(parts.condition.args, columnsOf(parts.right), this.planner.estimator)
          : undefined;
      const join: Join = {
        kind: 'Join',
        type: relation.type,
        ...parts,
        condition: terms ? conjunction(terms) : parts.condition,
        nullAware: relation.nullAware && parts.keys !== undefined,
        reversedSemi,
      };
      return planned(
        mapExpressions(join, (node) => this.planner.expression(node, this.demand, Math.max(rows, partial.rows))),
        rows,
        cost,
      );
    };
    return { relations, rows, cost, reversed: partial.reversed, build };
  }
}

const stopsEarly = ({ relation }: RelationPlans): boolean => relation.type === 'semi' || relation.type === 'anti';

function refuseHash({ relation: { plan } }: RelationPlans, at: number): never {
  fail(
    SqlState.HASH_JOIN_NOT_POSSIBLE,
    `${plan.kind === 'Scan' ? plan.alias : 'The table'} cannot be hash joined: no equality links it to the tables before it`,
    at,
  );
}
