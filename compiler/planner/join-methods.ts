// The physical join methods: a nested loop (usually over an index), and a hash join that builds on either side. Each
// method costs one step of the join search, and can build its Join node. join-steps.ts picks the cheapest.

import { representationOf } from '../../runtime/types/index.js';
import { compare, conjunction, FALSE } from '../plan/expressions.js';
import { alternativeKeysOf, hasLookupKeys, keyOf, rangeKeysOf } from '../plan/join-keys.js';
import { partition } from '../plan/lists.js';
import type { Expression, Join, JoinKey } from '../plan/nodes.js';
import { columnsOf, isMovable, MAY_FAIL, traitsOf, type ColumnSet } from '../plan/properties.js';
import { mapExpressions } from '../plan/traverse.js';
import { COST, MIN_ROWS, pessimisticRows } from './costs.js';
import { completesEdge, type JoinCandidate } from './join-candidate.js';
import type { JoinSelectivity } from './join-selectivity.js';
import { inTestingOrder, planned, type Planned, type Planner, type RequiredProperties } from './planned.js';
import type { ReadCandidate, RelationPlans } from './relation-plans.js';

/** The least that running a derived table again is taken to cost. It is not even planned if a hash join beats that. */
const MIN_RERUN_COST = COST.subquery * 20;
/** What a semi or anti join pays to get to the first row of its right side. */
const FIRST_ROW_COST = COST.indexSeek * 2;
/** Building on the rows so far costs a little more than building on one relation, which therefore wins a tie. */
const BUILD_LEFT_FACTOR = { start: 1.1, row: 1.2 };
/** The part of a full cache miss that is paid for finding a key in a hash table, and for reading each row found. */
const MISS_FACTOR = { probe: 0.3, match: 0.2 };
/** A key with fewer rows than this for each value is nearly unique. */
const NEARLY_UNIQUE_ROWS = 5;

/** Looking up one key of an OR costs as much as visiting this many rows. */
const ALTERNATIVE_KEY_ROWS = 4;

/** The part of its rows that a range join is taken to visit for each probe. */
const RANGE_SELECTIVITY = 0.05;

/** One step of the search: `next` joins the relations of `partial` on `terms`, which gives about `rows` rows. */
export interface JoinStep {
  readonly partial: JoinCandidate;
  readonly next: RelationPlans;
  readonly terms: readonly Expression[];
  readonly rows: number;
}

const stopsAtFirstMatch = ({ relation }: RelationPlans): boolean =>
  relation.type === 'semi' || relation.type === 'anti';

export class JoinMethods {
  private readonly selectivity: JoinSelectivity;
  private readonly planner: Planner;
  private readonly required: RequiredProperties;

  constructor(selectivity: JoinSelectivity, planner: Planner, required: RequiredProperties) {
    this.selectivity = selectivity;
    this.planner = planner;
    this.required = required;
  }

  /**
   * For each row so far, finds the relation's rows by an index or runs it again. Returns nothing if that is not
   * worth planning or not worth the risk, given `rivalCost`, the cost of a hash join.
   */
  nestedLoopJoin(step: JoinStep, rivalCost = Infinity): JoinCandidate | undefined {
    const { partial, next, terms, rows } = step;
    const { relation } = next;
    // Under the rules of NOT IN, a comparison that is NULL counts as a match.
    const tests = relation.nullAware ? terms.map((term) => compare('IS NOT', term, FALSE)) : terms;
    const [pushed, rest] = partition(
      tests,
      (term) => relation.type === 'inner' || isMovable(term) || keyOf(term, next.columns) !== undefined,
    );
    const all = [...relation.local, ...pushed];
    const repeats = this.required.repeats * partial.rows;
    const mostLoops = partial.isSingleRow ? partial.rows : pessimisticRows(partial.rows);
    const isRerun = relation.plan.kind !== 'Scan' && !relation.isLateral;
    let reading: ReadCandidate | undefined;
    if (!isRerun) reading = next.read(all);
    else if (pushed.length > 0 && mostLoops * MIN_RERUN_COST < rivalCost - partial.cost)
      reading = next.readWithPushdown(all, repeats);
    if (!reading) return undefined;
    // Scanning a table for each row takes quadratic time if the estimate of those rows is wrong. Hashing it never does.
    const canHash = rivalCost < Infinity && hasLookupKeys(terms, next.columns);
    if (reading.isFullScan && canHash && !partial.isSingleRow) return undefined;

    const rowsRead = Math.max(1, reading.rows);
    // The join's estimate of the matches can be higher than that of the lookup. The extra rows must be fetched too.
    const extraRows = Math.max(0, rows / Math.max(MIN_ROWS, partial.rows) - rowsRead);
    const costPerLoop = stopsAtFirstMatch(next)
      ? Math.min(reading.cost, FIRST_ROW_COST + reading.cost / rowsRead)
      : reading.cost + extraRows * (reading.rowCost ?? 0);
    const loops = isRerun ? mostLoops : partial.rows;
    const { build } = reading;
    return this.candidate(step, reading, partial.cost + loops * costPerLoop, () => ({
      left: partial.build().plan,
      right: build({ ...this.required, repeats }).plan,
      condition: conjunction(rest),
    }));
  }

  /** Puts the relation's rows in a hash table, which the rows so far probe. */
  hashJoinBuildRight(step: JoinStep): JoinCandidate {
    const { partial, next, terms, rows } = step;
    // In a subquery that runs many times, the table is built once, and the correlated terms move to the probe.
    const isBuiltOnce = next.isInvariant && this.required.repeats > 1;
    const reading = next.read(isBuiltOnce ? next.invariant : next.relation.local)!;
    const all = isBuiltOnce ? [...terms, ...next.correlated] : terms;
    const { keys, rest } = this.chooseKeys(all, (term) => keyOf(term, next.columns), next.baseRows);

    const matches = next.relation.type === 'inner' ? rows / partial.rows : 0;
    let visited = this.visitedRows(keys, rest, next.columns, reading.rows, matches);
    if (stopsAtFirstMatch(next)) visited = Math.min(visited, rest.length + 1);
    const buildCost = COST.buildStart + reading.cost + reading.rows * COST.buildRow * Math.max(1, keys.length);
    const probesCost = partial.rows * this.probeCost(keys, reading.rows, visited, next.baseRows);
    const cost = partial.cost + buildCost / (isBuiltOnce ? this.required.repeats : 1) + probesCost;
    return this.candidate(step, reading, cost, () => ({
      left: partial.build().plan,
      right: reading.build(isBuiltOnce ? { ...this.required, repeats: 1 } : this.required).plan,
      keys,
      condition: conjunction(rest),
    }));
  }

  /**
   * Puts the rows so far in a hash table, which the relation's rows probe. A Join node always builds on its right, so
   * the sides change places, which only an inner join allows.
   */
  hashJoinBuildLeft(step: JoinStep): JoinCandidate {
    const { partial, next, terms, rows } = step;
    const reading = next.read(next.relation.local)!;
    const swappedKeyOf = (term: Expression): JoinKey | undefined => {
      const key = keyOf(term, next.columns);
      return key && { ...key, left: key.right, right: key.left };
    };
    const { keys, rest } = this.chooseKeys(terms, swappedKeyOf, partial.rows);

    const visited = this.selectivity.rowsPerProbe(keys, partial.rows, rows / reading.rows);
    const insertsCost = partial.rows * COST.buildRow * BUILD_LEFT_FACTOR.row * Math.max(1, keys.length);
    const buildCost = COST.buildStart * BUILD_LEFT_FACTOR.start + insertsCost;
    const probesCost = reading.rows * this.probeCost(keys, partial.rows, visited, partial.rows);
    return this.candidate(step, reading, partial.cost + buildCost + reading.cost + probesCost, () => ({
      left: reading.build(this.required).plan,
      right: partial.build().plan,
      keys,
      condition: conjunction(rest),
    }));
  }

  /** Estimates how many of a hash table's rows one probe visits. Without keys, an OR or a range may narrow them. */
  private visitedRows(
    keys: readonly JoinKey[],
    rest: readonly Expression[],
    built: ColumnSet,
    rows: number,
    matches: number,
  ): number {
    const condition = keys.length === 0 ? conjunction(rest) : undefined;
    const alternatives = alternativeKeysOf(condition, built);
    if (!alternatives && rangeKeysOf(condition, built)) return Math.log2(rows + 1) + rows * RANGE_SELECTIVITY;
    if (!alternatives) return this.selectivity.rowsPerProbe(keys, rows, matches);
    return alternatives.reduce(
      (sum, key) => sum + ALTERNATIVE_KEY_ROWS + this.selectivity.rowsPerProbe([key], rows, 0),
      0,
    );
  }

  /** The cost of one probe that visits `visited` of a hash table's `builtRows`, which come from `tableRows` in all. */
  private probeCost(keys: readonly JoinKey[], builtRows: number, visited: number, tableRows: number): number {
    const { estimator } = this.planner;
    const hashing = keys.reduce(
      (sum, key) => sum + (representationOf(key.left.type) === 'string' ? COST.stringTest : COST.probe),
      0,
    );
    const finding = Math.min(1, visited) * estimator.missCost(builtRows) * MISS_FACTOR.probe;
    const reading = visited * (COST.match + estimator.missCost(tableRows) * MISS_FACTOR.match);
    return hashing + finding + reading;
  }

  /**
   * Splits the terms into hash keys and the rest. One nearly unique integer is cheaper to hash than several keys, so it
   * is taken alone. An equality that may fail becomes a key only if there is no other.
   */
  private chooseKeys(
    terms: readonly Expression[],
    asKey: (term: Expression) => JoinKey | undefined,
    builtRows: number,
  ): { keys: JoinKey[]; rest: Expression[] } {
    let [keyed, rest] = partition(terms, (term) => asKey(term) !== undefined);
    const safe = keyed.filter((term) => (traitsOf(term) & MAY_FAIL) === 0);
    const isNearlyUniqueInteger = (term: Expression): boolean => {
      const { right } = asKey(term)!;
      return (
        representationOf(right.type) === 'int' && this.selectivity.distinctOf(right) * NEARLY_UNIQUE_ROWS > builtRows
      );
    };
    const sole = safe.length > 1 ? safe.find(isNearlyUniqueInteger) : undefined;
    if (safe.length > 0) [keyed, rest] = partition(terms, (term) => (sole ? term === sole : safe.includes(term)));
    return { keys: keyed.map((term) => asKey(term)!), rest };
  }

  /** Makes the candidate for a step. `sides` builds the join's inputs, and is called only if the candidate wins. */
  private candidate(
    { partial, next, rows }: JoinStep,
    reading: ReadCandidate,
    cost: number,
    sides: () => Pick<Join, 'left' | 'right' | 'keys' | 'condition'>,
  ): JoinCandidate {
    const { relation } = next;
    const relations = partial.relations | relation.bit;
    const isSingleRow = partial.isSingleRow && (reading.isSingleRow === true || stopsAtFirstMatch(next));
    const build = (): Planned => {
      const parts = sides();
      const reversedSemi = partial.reversed.some((edge) => completesEdge(partial.relations, relation, edge));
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
        mapExpressions(join, (node) => this.planner.expression(node, this.required, Math.max(rows, partial.rows))),
        rows,
        cost,
      );
    };
    return { relations, rows, cost, isSingleRow, reversed: partial.reversed, build };
  }
}
