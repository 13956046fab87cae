import { conjunction, conjuncts, type ColumnSource } from '../plan/expressions.js';
import type { Expression, Join, Limit, Plan, Sort } from '../plan/nodes.js';
import { isMovable, columnsOf } from '../plan/properties.js';
import { mapArgs, mapExpressions, mapInputs } from '../plan/traverse.js';
import { partition } from '../plan/lists.js';
import { planAggregate } from './aggregation.js';
import { COST, type Estimator } from './estimates.js';
import { keyOf } from './join-graph.js';
import { planJoins, sortCost } from './join-order.js';
import { planned, type RequiredProperties, type Planned, type Planner, type PlannerRewrite } from './planned.js';
import { planPointLookup } from './point-lookup.js';

/** Guesses for what only the execution knows. */
const UNKNOWN_LIMIT = 100;
const UNKNOWN_ROWS = 10;
const RECURSION_ROUNDS = 20;

/** Chooses join orders, join strategies and access paths by their cost, and drops the sorts that an index spares. */
export function choosePlan(
  root: Plan,
  estimator: Estimator,
  columns: ColumnSource,
  disabledPasses: readonly string[],
): Plan {
  return new CostBasedPlanner(estimator, columns, disabledPasses).plan(root, { repeats: 1, trials: 0 }).plan;
}

const countOf = (node: Expression | undefined, absent: number): number =>
  !node ? absent : node.kind !== 'Constant' ? UNKNOWN_LIMIT : node.value === null ? absent : Number(node.value);

class CostBasedPlanner implements Planner {
  readonly estimator: Estimator;
  readonly columns: ColumnSource;
  private readonly disabledPasses: readonly string[];
  private readonly bufferRows = new Map<number, number>();

  constructor(estimator: Estimator, columns: ColumnSource, disabledPasses: readonly string[]) {
    this.columns = columns;
    this.estimator = estimator;
    this.disabledPasses = disabledPasses;
  }

  isEnabled(rewrite: PlannerRewrite): boolean {
    return !this.disabledPasses.includes(rewrite);
  }

  expression(node: Expression, demand: RequiredProperties, evaluations: number): Expression {
    if (node.args.length === 0 && node.kind !== 'Subquery') return node;
    const mapped = mapArgs(node, (arg) => this.expression(arg, demand, evaluations));
    if (mapped.kind !== 'Subquery') return mapped;
    const isCorrelated = !this.estimator.isInvariant(mapped.plan);
    const repeats = isCorrelated ? Math.max(2, demand.repeats * evaluations) : 1;
    return {
      ...mapped,
      plan: this.plan(mapped.plan, { repeats, trials: demand.trials, limit: mapped.form === 'exists' ? 1 : undefined })
        .plan,
    };
  }

  plan(node: Plan, demand: RequiredProperties): Planned {
    // A subquery's plan can be reached again, when the expression that holds it is copied.
    if (node.estimate) return { plan: node, ...node.estimate };
    if (node.kind === 'Scan' || node.kind === 'Filter' || (node.kind === 'Join' && node.type !== 'full'))
      return planPointLookup(node, this.estimator, demand) ?? planJoins(node, this, demand);
    const { plan, rows, cost, ordered } = this.operator(node, demand);
    if (plan.estimate && plan.kind !== node.kind) return { plan, rows, cost, ordered };
    const evaluations = 'input' in plan ? (plan.input.estimate?.rows ?? rows) : rows;
    return planned(
      mapExpressions(plan, (expression) => this.expression(expression, demand, evaluations)),
      rows,
      cost,
      ordered,
    );
  }

  private operator(node: Exclude<Plan, { kind: 'Scan' | 'Filter' }>, demand: RequiredProperties): Planned {
    const plain = { repeats: demand.repeats, trials: demand.trials };
    const leaf = (rows: number): Planned => ({ plan: node, rows, cost: rows * COST.match });
    switch (node.kind) {
      case 'Values':
        return leaf(node.rows.length);
      case 'RowCount':
        return leaf(1);
      case 'InputRows':
        return leaf(UNKNOWN_ROWS);
      case 'TableFunction':
        return leaf(node.expectedRows);
      case 'Reuse':
        return leaf(this.bufferRows.get(node.buffer) ?? UNKNOWN_ROWS);
      case 'Project':
      case 'Result':
      case 'Write': {
        const input = this.plan(node.input, demand);
        return { ...input, plan: { ...node, input: input.plan } };
      }
      case 'Aggregate':
        return planAggregate(node, this, demand);
      case 'Sort':
        return this.sort(node, plain, undefined);
      case 'Limit':
        return this.limit(node, plain);
      case 'Window': {
        const { plan, rows, cost } = this.plan(node.input, plain);
        return { plan: { ...node, input: plan }, rows, cost: cost + sortCost(rows) };
      }
      case 'Join':
        return this.fullJoin(node, plain);
      case 'SetOperation': {
        const parts: Planned[] = [];
        const plan = mapInputs(node, (input) => parts[parts.push(this.plan(input, plain)) - 1].plan);
        const total = parts.reduce((sum, part) => sum + part.rows, 0);
        return {
          plan,
          rows: node.operator === 'UNION' ? total : parts[0].rows,
          cost: parts.reduce((sum, part) => sum + part.cost, total * COST.match),
        };
      }
      case 'With': {
        const source = this.plan(node.source.plan, plain);
        this.bufferRows.set(node.buffer, source.rows);
        const input = this.plan(node.input, demand);
        return {
          ...input,
          plan: { ...node, source: { ...node.source, plan: source.plan }, input: input.plan },
          cost: source.cost + input.cost,
        };
      }
      case 'Recursive': {
        const seed = this.plan(node.seed.plan, plain);
        this.bufferRows.set(node.buffer, Math.max(seed.rows, UNKNOWN_ROWS));
        // The rounds can be as many as the rows, so nothing that can be kept between them should be done in each.
        const step = this.plan(node.step.plan, { ...plain, repeats: demand.repeats * RECURSION_ROUNDS ** 2 });
        const plan = { ...node, seed: { ...node.seed, plan: seed.plan }, step: { ...node.step, plan: step.plan } };
        return { plan, rows: seed.rows + step.rows * RECURSION_ROUNDS, cost: seed.cost + step.cost * RECURSION_ROUNDS };
      }
    }
  }

  private sort(node: Sort, demand: RequiredProperties, top: readonly Expression[] | undefined): Planned {
    const keys = node.keys.filter(({ value }) => value.kind !== 'Constant');
    const input = this.plan(node.input, { ...demand, order: keys.length > 0 ? keys : undefined });
    if (input.ordered || keys.length === 0) return { ...input, ordered: false };
    return {
      plan: { ...node, input: input.plan, keys, top },
      rows: Math.min(input.rows, demand.limit ?? Infinity),
      cost: input.cost + sortCost(input.rows, demand.limit),
    };
  }

  private limit(node: Limit, demand: RequiredProperties): Planned {
    const count = countOf(node.count, Infinity);
    const limit = count + countOf(node.offset, 0);
    const parts = [node.count, node.offset].flatMap((part) => part ?? []);
    const isRepeatable =
      node.count !== undefined && parts.every((part) => part.kind === 'Constant' || part.kind === 'Parameter');
    let input: Planned;
    if (node.input.kind === 'Sort' && isRepeatable) {
      const { plan, rows, cost } = this.sort(node.input, { ...demand, limit }, parts);
      input = plan.estimate
        ? { plan, rows, cost }
        : planned(
            mapExpressions(plan, (key) => this.expression(key, demand, rows)),
            rows,
            cost,
          );
    } else input = this.plan(node.input, node.input.kind === 'Sort' ? demand : { ...demand, limit });
    return { plan: { ...node, input: input.plan }, rows: Math.min(input.rows, count), cost: input.cost };
  }

  private fullJoin(node: Join, demand: RequiredProperties): Planned {
    const [left, right] = [this.plan(node.left, demand), this.plan(node.right, demand)];
    const built = columnsOf(node.right);
    const [keyed, rest] = partition(
      conjuncts(node.condition),
      (term) => isMovable(term) && keyOf(term, built) !== undefined,
    );
    const plan = {
      ...node,
      left: left.plan,
      right: right.plan,
      keys: keyed.map((term) => keyOf(term, built)!),
      condition: conjunction(rest),
    };
    const rows = keyed.length > 0 ? left.rows + right.rows : left.rows * right.rows;
    return { plan, rows, cost: left.cost + right.cost + rows * COST.buildRow };
  }
}
