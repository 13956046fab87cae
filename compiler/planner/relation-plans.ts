import { fingerprint } from '../plan/expressions.js';
import type { Expression, Plan, SortKey } from '../plan/nodes.js';
import { columnsOf, isSubset, planTraits, referencesOf, VOLATILE, type ColumnSet } from '../plan/properties.js';
import { inputsOf, mapExpressions } from '../plan/traverse.js';
import { partition } from '../plan/lists.js';
import { restrictionOf } from '../plan/restrictions.js';
import { accessPaths, cheapest, type AccessPath } from './access-paths.js';
import type { Relation } from './join-graph.js';
import { filtered, inTestingOrder, planned, type RequiredProperties, type Planned, type Planner } from './planned.js';
import { pushInto } from '../rewrite/push-down.js';

const MAX_TRIALS = 2;
/** Trying a larger subquery at every level of a deep nest would take cubic time. */
const MAX_TRIED_SCANS = 12;

const scansIn = (plan: Plan): number =>
  plan.kind === 'Scan' ? 1 : inputsOf(plan).reduce((count, input) => count + scansIn(input), 0);

/** A way to get a relation's rows, whose plan is only made if it is chosen. */
export interface Reading {
  readonly rows: number;
  readonly cost: number;
  readonly ordered?: boolean;
  /** For a lookup by several columns, whose `rows` take them as independent: what each further row would cost. */
  readonly rowCost?: number;
  readonly build: (demand: RequiredProperties) => Planned;
}

/** The ways to read one relation of a join graph. */
export class RelationPlans {
  readonly relation: Relation;
  readonly columns: ColumnSet;
  /** Its local terms that need nothing from outside, and the others. */
  readonly invariant: readonly Expression[];
  readonly correlated: readonly Expression[];
  /** Its rows are the same whenever the join runs. */
  readonly isInvariant: boolean;
  private readonly planner: Planner;
  private readonly demand: RequiredProperties;
  private readonly readings = new Map<string, Reading | undefined>();
  private whole: Planned | undefined;

  /** `demand` has an order only if the relation is the graph's only one. */
  constructor(relation: Relation, planner: Planner, demand: RequiredProperties) {
    this.relation = relation;
    this.planner = planner;
    this.demand = demand;
    this.columns = columnsOf(relation.plan);
    [this.invariant, this.correlated] = partition(relation.local, (term) => isSubset(referencesOf(term), this.columns));
    this.isInvariant = planner.estimator.isInvariant(relation.plan);
  }

  get baseRows(): number {
    const { plan } = this.relation;
    return plan.kind === 'Scan'
      ? plan.access.method === 'row'
        ? 1
        : this.planner.estimator.rowsOf(plan.table)
      : this.wholePlan().rows;
  }

  /** How many values a column has, before any filter but one that leaves it a single value. */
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

  /** The cheapest reading of the rows that meet the terms, or the cheapest in an order, if there is one. */
  read(terms: readonly Expression[], order?: readonly SortKey[]): Reading | undefined {
    const key = (order ? 'ordered' : '') + terms.map(fingerprint).join();
    if (!this.readings.has(key))
      this.readings.set(
        key,
        this.relation.plan.kind === 'Scan' ? this.readTable(terms, order) : this.readPlan(terms, order),
      );
    return this.readings.get(key);
  }

  /** A reading of a subquery with the terms pushed into it, for so many outer rows. */
  readNarrowed(terms: readonly Expression[], repeats: number): Reading | undefined {
    const { plan } = this.relation;
    if (this.demand.trials >= MAX_TRIALS || scansIn(plan) > MAX_TRIED_SCANS || planTraits(plan) & VOLATILE)
      return undefined;
    const key = `narrowed ${terms.map(fingerprint).join()}`;
    if (!this.readings.has(key)) {
      const result = this.planner.plan(pushInto(plan, terms), { repeats, trials: this.demand.trials + 1 });
      this.readings.set(key, { ...result, build: () => result });
    }
    return this.readings.get(key);
  }

  /** Plans a subquery that runs for each of so many rows, unless it has been planned already. */
  wholePlan(repeats = 1): Planned {
    const { order, limit, trials } = this.demand;
    const times = this.isInvariant ? 1 : this.demand.repeats * repeats;
    return (this.whole ??= this.planner.plan(this.relation.plan, { repeats: times, trials, order, limit }));
  }

  private readPlan(given: readonly Expression[], order: readonly SortKey[] | undefined): Reading | undefined {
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
      build: (demand) => filtered(whole, terms, rows, this.planner, demand),
    };
  }

  private readTable(given: readonly Expression[], order: readonly SortKey[] | undefined): Reading | undefined {
    const { planner, columns } = this;
    const { estimator } = planner;
    const scan = this.relation.plan;
    if (scan.kind !== 'Scan') return undefined;
    const paths = accessPaths(scan, inTestingOrder(given, columns, estimator), order, estimator);
    const path = cheapest(order ? paths.filter((option) => option.ordered) : paths);
    if (!path) return undefined;
    const rows = Math.max(
      0.1,
      path.access.method === 'union'
        ? Math.min(path.rowsRead, this.baseRows * estimator.selectivity(given, columns))
        : path.rowsRead * estimator.selectivity(path.residual, columns),
    );
    const build = (demand: RequiredProperties): Planned => {
      if (path.access.method === 'table') this.noteDecisive(paths);
      const plan = mapExpressions({ ...scan, access: path.access }, (node) => planner.expression(node, demand, 1));
      const read = planned(
        plan,
        path.rowsRead,
        path.cost - path.rowsRead * estimator.testCost(path.residual, columns),
        path.ordered,
      );
      return filtered(read, path.residual, rows, planner, demand);
    };
    const range = path.access.method === 'index' ? path.access.range : undefined;
    const rowCost = range && range.equal.length > 1 ? estimator.fetchCost(scan.table, range.index) : undefined;
    return { rows, cost: path.cost, ordered: path.ordered, rowCost, build };
  }

  /** An index lost to a scan for these literals, and might win for others. */
  private noteDecisive(paths: readonly AccessPath[]): void {
    for (const { access } of paths) {
      if (access.method !== 'index') continue;
      const { equal, low, high } = access.range;
      for (const key of [...equal, low, high])
        if (key?.value.kind === 'Input') this.planner.estimator.planSensitive.add(key.value.position);
    }
  }
}
