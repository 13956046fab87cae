// The cost-based planner: turns a logical plan into a physical one, from the root down. Each operator tells its input
// what it needs (an order, a limit, how often it will run) and gets back a plan with estimated rows and cost. Filters
// and joins go to join-order.ts, and aggregates to aggregation.ts. It is the last step of `optimize`.

import { conjunction, conjuncts, ONE_ROW, type ColumnSource } from '../plan/expressions.js';
import type { Expression, Join, Limit, Plan, Sort, Subquery } from '../plan/nodes.js';
import {
  isMovable,
  isSubset,
  columnsOf,
  planTraits,
  referencesOf,
  SUBQUERY,
  traitsOf,
  VOLATILE,
} from '../plan/properties.js';
import { mapArgs, mapExpressions, mapInputs } from '../plan/traverse.js';
import { keyOf } from '../plan/join-keys.js';
import { planAggregate } from './aggregation.js';
import { COST, sortCost } from './costs.js';
import type { Estimator } from './estimates.js';
import { planJoins } from './join-order.js';
import {
  evaluationsOver,
  planned,
  SINGLE_ROW_REPEATS,
  type RequiredProperties,
  type Planned,
  type Planner,
  type PlannerRewrite,
} from './planned.js';
import { planPointLookup } from './point-lookup.js';

// Guesses for numbers that are known only at run time.
const UNKNOWN_LIMIT = 100;
const UNKNOWN_ROWS = 10;
const RECURSION_ROUNDS = 20;

/** Chooses join orders, join strategies and access paths by cost, and drops each sort that an index makes needless. */
export function choosePlan(
  root: Plan,
  estimator: Estimator,
  columns: ColumnSource,
  disabledPasses: readonly string[],
): Plan {
  return new CostBasedPlanner(estimator, columns, disabledPasses).plan(root, { repeats: 1, trials: 0 }).plan;
}

/** Estimates the value of a LIMIT or OFFSET. `absent` is its value if it is missing or NULL. */
function countOf(node: Expression | undefined, absent: number): number {
  if (!node) return absent;
  if (node.kind !== 'Constant') return UNKNOWN_LIMIT;
  return node.value === null ? absent : Number(node.value);
}

/** Whether a scalar subquery's value reads the outer row, over a plan that gives the same rows each time. */
function readsOuterRow({ plan, args: [value] }: Subquery): boolean {
  // A subquery in the value might read a WITH table of the plan, which does not outlast the hash table's build.
  if (traitsOf(value) & SUBQUERY) return false;
  return !isSubset(referencesOf(value), columnsOf(plan)) && (planTraits(plan) & VOLATILE) === 0;
}

class CostBasedPlanner implements Planner {
  readonly estimator: Estimator;
  readonly columns: ColumnSource;
  private readonly disabledPasses: readonly string[];
  /** The estimated rows of each WITH table, by the id of its buffer. */
  private readonly bufferRows = new Map<number, number>();

  constructor(estimator: Estimator, columns: ColumnSource, disabledPasses: readonly string[]) {
    this.columns = columns;
    this.estimator = estimator;
    this.disabledPasses = disabledPasses;
  }

  isEnabled(rewrite: PlannerRewrite): boolean {
    return !this.disabledPasses.includes(rewrite);
  }

  expression(node: Expression, required: RequiredProperties, evaluations: number): Expression {
    if (node.args.length === 0 && node.kind !== 'Subquery') return node;
    const mapped = mapArgs(node, (arg) => this.expression(arg, required, evaluations));
    if (mapped.kind !== 'Subquery') return mapped;
    const isCorrelated = !this.estimator.isInvariant(mapped.plan);
    const repeats = isCorrelated ? Math.max(SINGLE_ROW_REPEATS, required.repeats * evaluations) : 1;
    const limit = mapped.form === 'exists' ? 1 : undefined;
    const { plan, rows } = this.plan(mapped.plan, { repeats, trials: required.trials, limit });
    // In `(SELECT MAX(b.n) - a.n FROM b)`, only the value reads the outer row. A hash join keeps the row of the plan.
    const keepsRow = !isCorrelated && !mapped.plan.estimate && mapped.form === 'scalar' && readsOuterRow(mapped);
    if (!keepsRow) return { ...mapped, plan };
    const kept: Join = { kind: 'Join', type: 'inner', left: planned(ONE_ROW, 1, 0).plan, right: plan, keys: [] };
    return { ...mapped, plan: planned(kept, rows, COST.match).plan };
  }

  plan(node: Plan, required: RequiredProperties): Planned {
    // A subquery may have been planned already, through another copy of the expression that holds it.
    if (node.estimate) return { plan: node, ...node.estimate };
    if (node.kind === 'Scan' || node.kind === 'Filter' || (node.kind === 'Join' && node.type !== 'full'))
      return planPointLookup(node, this.estimator, required) ?? planJoins(node, this, required);
    const { plan, rows, cost, ordered } = this.operator(node, required);
    // The operator was replaced by a finished plan, as a Sort is by an input that is in order already.
    if (plan.estimate && plan.kind !== node.kind) return { plan, rows, cost, ordered };
    const evaluations = 'input' in plan ? evaluationsOver(plan.input) : rows;
    return planned(
      mapExpressions(plan, (expression) => this.expression(expression, required, evaluations)),
      rows,
      cost,
      ordered,
    );
  }

  /** Plans an operator's inputs. The caller then plans the subqueries in the operator's own expressions. */
  private operator(node: Exclude<Plan, { kind: 'Scan' | 'Filter' }>, required: RequiredProperties): Planned {
    const unordered = { repeats: required.repeats, trials: required.trials };
    const leaf = (rows: number): Planned => ({ plan: node, rows, cost: rows * COST.match });
    switch (node.kind) {
      case 'Values':
        return leaf(node.rows.length);
      case 'RowCount':
        return leaf(1);
      case 'InputRows':
        return leaf(node.expectedRows ?? UNKNOWN_ROWS);
      case 'TableFunction':
        return leaf(node.expectedRows);
      case 'Reuse':
        return leaf(this.bufferRows.get(node.buffer) ?? UNKNOWN_ROWS);
      case 'Project':
      case 'Result':
      case 'Write': {
        const input = this.plan(node.input, required);
        return { ...input, plan: { ...node, input: input.plan } };
      }
      case 'Aggregate':
        return planAggregate(node, this, required);
      case 'Sort':
        return this.sort(node, unordered, undefined);
      case 'Limit':
        return this.limit(node, unordered);
      case 'Window': {
        const { plan, rows, cost } = this.plan(node.input, unordered);
        return { plan: { ...node, input: plan }, rows, cost: cost + sortCost(rows) };
      }
      case 'Join':
        return this.fullJoin(node, unordered);
      case 'SetOperation': {
        const parts: Planned[] = [];
        const plan = mapInputs(node, (input) => {
          const part = this.plan(input, unordered);
          parts.push(part);
          return part.plan;
        });
        const total = parts.reduce((sum, part) => sum + part.rows, 0);
        return {
          plan,
          rows: node.operator === 'UNION' ? total : parts[0].rows,
          cost: parts.reduce((sum, part) => sum + part.cost, total * COST.match),
        };
      }
      case 'With': {
        const source = this.plan(node.source.plan, unordered);
        this.bufferRows.set(node.buffer, source.rows);
        const input = this.plan(node.input, required);
        return {
          ...input,
          plan: { ...node, source: { ...node.source, plan: source.plan }, input: input.plan },
          cost: source.cost + input.cost,
        };
      }
      case 'Recursive': {
        const seed = this.plan(node.seed.plan, unordered);
        this.bufferRows.set(node.buffer, Math.max(seed.rows, UNKNOWN_ROWS));
        // There can be as many rounds as rows. Overstating them makes the step keep what it can from round to round.
        const step = this.plan(node.step.plan, { ...unordered, repeats: required.repeats * RECURSION_ROUNDS ** 2 });
        const plan = { ...node, seed: { ...node.seed, plan: seed.plan }, step: { ...node.step, plan: step.plan } };
        return { plan, rows: seed.rows + step.rows * RECURSION_ROUNDS, cost: seed.cost + step.cost * RECURSION_ROUNDS };
      }
    }
  }

  /** Drops the sort if its input can come in order. `top` holds the LIMIT and OFFSET that make it a top-N sort. */
  private sort(node: Sort, required: RequiredProperties, top: readonly Expression[] | undefined): Planned {
    const keys = node.keys.filter(({ value }) => value.kind !== 'Constant');
    const input = this.plan(node.input, { ...required, order: keys.length > 0 ? keys : undefined });
    if (input.ordered || keys.length === 0) return { ...input, ordered: false };
    return {
      plan: { ...node, input: input.plan, keys, top },
      rows: Math.min(input.rows, required.limit ?? Infinity),
      cost: input.cost + sortCost(input.rows, required.limit),
    };
  }

  private limit(node: Limit, required: RequiredProperties): Planned {
    const count = countOf(node.count, Infinity);
    const limit = count + countOf(node.offset, 0);
    const parts = [node.count, node.offset].flatMap((part) => part ?? []);
    const isKnownBeforeSort =
      node.count !== undefined && parts.every((part) => part.kind === 'Constant' || part.kind === 'Parameter');
    let input: Planned;
    if (node.input.kind === 'Sort' && isKnownBeforeSort) {
      const { plan, rows, cost } = this.sort(node.input, { ...required, limit }, parts);
      input = plan.estimate
        ? { plan, rows, cost }
        : planned(
            mapExpressions(plan, (key) => this.expression(key, required, rows)),
            rows,
            cost,
          );
    } else input = this.plan(node.input, node.input.kind === 'Sort' ? required : { ...required, limit });
    return { plan: { ...node, input: input.plan }, rows: Math.min(input.rows, count), cost: input.cost };
  }

  /** A full join is never reordered. It always keeps its right side, to find the rows that matched nothing. */
  private fullJoin(node: Join, required: RequiredProperties): Planned {
    const [left, right] = [this.plan(node.left, required), this.plan(node.right, required)];
    const built = columnsOf(node.right);
    const terms = conjuncts(node.condition);
    const safeKeys = terms.filter((term) => isMovable(term) && keyOf(term, built) !== undefined);
    // An equality that may fail is a key only if there is no other, and no term before it could be its guard.
    const keyed = safeKeys.length > 0 ? safeKeys : terms.slice(0, 1).filter((term) => keyOf(term, built));
    const rest = terms.filter((term) => !keyed.includes(term));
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
