// Finds the cheapest way to read one relation of a join graph under a given set of terms: an access path for a table,
// or a plan for a derived table. The join search asks the same questions many times, so the answers are memoized.

import { fingerprint } from '../plan/expressions.js';
import type { Expression, Plan, SortKey } from '../plan/nodes.js';
import {
  columnsOf,
  hasAtMostOneRow,
  isSubset,
  planTraits,
  referencesOf,
  VOLATILE,
  type ColumnSet,
} from '../plan/properties.js';
import { inputsOf, mapExpressions } from '../plan/traverse.js';
import { partition } from '../plan/lists.js';
import { restrictionOf } from '../plan/restrictions.js';
import { accessPaths, type AccessPath } from './access-paths.js';
import { cheapest, MIN_ROWS } from './costs.js';
import type { Relation } from './join-graph.js';
import { filtered, inTestingOrder, planned, type RequiredProperties, type Planned, type Planner } from './planned.js';
import { pushInto } from '../rewrite/push-down.js';

/** How many levels of nested derived tables may be planned again with join terms pushed into them. */
const MAX_TRIALS = 2;
/** A derived table with more scans than this is not planned again. In a deep nest that would take cubic time. */
const MAX_TRIED_SCANS = 12;

/** A table of up to this many rows may be scanned again for each outer row. */
const RESCANNED_ROWS = 8;

const scansIn = (plan: Plan): number =>
  plan.kind === 'Scan' ? 1 : inputsOf(plan).reduce((count, input) => count + scansIn(input), 0);

/** One way to read a relation, with its estimates. `build` makes the plan, and is called only if it is chosen. */
export interface ReadCandidate {
  readonly rows: number;
  readonly cost: number;
  readonly ordered?: boolean;
  /** It is certain, and not just estimated, that there is at most one row. */
  readonly isSingleRow?: boolean;
  /** It scans a whole table that is neither tiny nor too large for the cache, so that a hash table is a safe choice. */
  readonly isFullScan?: boolean;
  /**
   * The cost of fetching one more row, for a lookup by several columns. `rows` takes those columns to be independent
   * and is often too low, so the join adds this cost for the further rows that it expects.
   */
  readonly rowCost?: number;
  readonly build: (required: RequiredProperties) => Planned;
}

/** The ways to read one relation of a join graph. */
export class RelationPlans {
  readonly relation: Relation;
  readonly columns: ColumnSet;
  /** The relation's local terms that read only its own columns. `correlated` holds those that read an outer row. */
  readonly invariant: readonly Expression[];
  readonly correlated: readonly Expression[];
  /** The relation has the same rows each time that the join runs. */
  readonly isInvariant: boolean;
  private readonly planner: Planner;
  private readonly required: RequiredProperties;
  private readonly readings = new Map<string, ReadCandidate | undefined>();
  private whole: Planned | undefined;

  /** `required` has an order only if the relation is the graph's only one. */
  constructor(relation: Relation, planner: Planner, required: RequiredProperties) {
    this.relation = relation;
    this.planner = planner;
    this.required = required;
    this.columns = columnsOf(relation.plan);
    [this.invariant, this.correlated] = partition(relation.local, (term) => isSubset(referencesOf(term), this.columns));
    this.isInvariant = planner.estimator.isInvariant(relation.plan);
  }

  /** The relation's rows before its local terms are tested. */
  get baseRows(): number {
    const { plan } = this.relation;
    if (plan.kind !== 'Scan') return this.wholePlan().rows;
    return plan.access.method === 'row' ? 1 : this.planner.estimator.rowsOf(plan.table);
  }

  /**
   * Estimates a column's distinct values. Local terms are ignored, except one such as `k = ?` that leaves one value.
   */
  distinctOf(node: Expression): number {
    const isPinned = this.relation.local.some((term) => {
      const restriction = restrictionOf(
        term,
        (side, other) => fingerprint(side) === fingerprint(node) && other.args.length === 0 && other.kind !== 'Column',
      );
      return restriction?.operator === '=';
    });
    return isPinned ? 1 : this.planner.estimator.distinctOf(node, this.baseRows);
  }

  /** Returns the cheapest way to read the rows that meet the terms. With `order`, there may be none. */
  read(terms: readonly Expression[], order?: readonly SortKey[]): ReadCandidate | undefined {
    const key = (order ? 'ordered' : '') + terms.map(fingerprint).join();
    if (!this.readings.has(key))
      this.readings.set(
        key,
        this.relation.plan.kind === 'Scan' ? this.readTable(terms, order) : this.readPlan(terms, order),
      );
    return this.readings.get(key);
  }

  /**
   * Plans a derived table again with the terms pushed into it, as the inner side of a loop that runs `repeats` times.
   */
  readWithPushdown(terms: readonly Expression[], repeats: number): ReadCandidate | undefined {
    const { plan } = this.relation;
    // Without a scan, as for a WITH table, there is no index that the terms could reach.
    const scans = scansIn(plan);
    if (this.required.trials >= MAX_TRIALS || scans === 0 || scans > MAX_TRIED_SCANS || planTraits(plan) & VOLATILE)
      return undefined;
    const key = `narrowed ${terms.map(fingerprint).join()}`;
    if (!this.readings.has(key)) {
      const result = this.planner.plan(pushInto(plan, terms), { repeats, trials: this.required.trials + 1 });
      this.readings.set(key, { ...result, build: () => result });
    }
    return this.readings.get(key);
  }

  /** Plans a derived table without the join's terms. Only the first call plans it, so only its `repeats` counts. */
  wholePlan(repeats = 1): Planned {
    const { order, limit, trials } = this.required;
    const times = this.isInvariant ? 1 : this.required.repeats * repeats;
    this.whole ??= this.planner.plan(this.relation.plan, { repeats: times, trials, order, limit });
    return this.whole;
  }

  private readPlan(given: readonly Expression[], order: readonly SortKey[] | undefined): ReadCandidate | undefined {
    const { estimator } = this.planner;
    const whole = this.wholePlan();
    if (order && !whole.ordered) return undefined;
    const terms = inTestingOrder(given, this.columns, estimator);
    const rows = whole.rows * estimator.selectivity(terms, this.columns);
    const cost = whole.cost + whole.rows * estimator.testCost(terms, this.columns);
    return {
      rows,
      cost,
      ordered: whole.ordered,
      isSingleRow: hasAtMostOneRow(whole.plan),
      build: (required) => filtered(whole, terms, rows, this.planner, required),
    };
  }

  private readTable(given: readonly Expression[], order: readonly SortKey[] | undefined): ReadCandidate | undefined {
    const { planner, columns } = this;
    const { estimator } = planner;
    const scan = this.relation.plan;
    if (scan.kind !== 'Scan') return undefined;
    const paths = accessPaths(scan, inTestingOrder(given, columns, estimator), order, estimator);
    const path = cheapest(order ? paths.filter((option) => option.ordered) : paths);
    if (!path) return undefined;
    // The rows of a union or a partial index already meet some of the residual terms.
    const isPrefiltered =
      path.access.method === 'union' || (path.access.method === 'index' && path.access.range.index.partial);
    const rows = Math.max(
      MIN_ROWS,
      isPrefiltered
        ? Math.min(path.rowsRead, this.baseRows * estimator.selectivity(given, columns))
        : path.rowsRead * estimator.selectivity(path.residual, columns),
    );
    const build = (required: RequiredProperties): Planned => {
      if (path.access.method === 'table') this.notePlanSensitive(paths);
      const plan = mapExpressions({ ...scan, access: path.access }, (node) => planner.expression(node, required, 1));
      const read = planned(
        plan,
        path.rowsRead,
        path.cost - path.rowsRead * estimator.testCost(path.residual, columns),
        path.ordered,
      );
      return filtered(read, path.residual, rows, planner, required);
    };
    const range = path.access.method === 'index' ? path.access.range : undefined;
    const rowCost = range && range.equal.length > 1 ? estimator.fetchCost(scan.table, range.index) : undefined;
    const isSingleRow = hasAtMostOneRow({ ...scan, access: path.access });
    const isFullScan =
      path.access.method === 'table' && path.rowsRead > RESCANNED_ROWS && estimator.fitsCache(scan.table);
    return { rows, cost: path.cost, ordered: path.ordered, isSingleRow, isFullScan, rowCost, build };
  }

  /**
   * Called when a table scan has won. The indexes lost for these literals but might win for others, so the statement
   * cache must not reuse the plan for other values.
   */
  private notePlanSensitive(paths: readonly AccessPath[]): void {
    for (const { access } of paths) {
      if (access.method !== 'index') continue;
      const { equal, low, high } = access.range;
      for (const key of [...equal, low, high])
        if (key?.value.kind === 'Input') this.planner.estimator.planSensitive.add(key.value.position);
    }
  }
}
