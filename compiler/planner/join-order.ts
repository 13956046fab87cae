// Join ordering. choose-plan.ts calls `planJoins` for each tree of filters and joins, even one of a single table.
//
// The search starts from one relation and adds one at a time (join-steps.ts). For up to 9 relations it is dynamic
// programming, as in System R: level n holds the cheapest way found to join each set of n relations. For more it is
// greedy. If the query wants an order or only its first rows, a third search looks for a plan that streams its rows
// from an ordered first relation, and so needs no sort.
//
// Invariants:
//   1. A relation is added only after all that it `requires`. That keeps outer, semi, anti and lateral joins correct.
//   2. The written order always meets (1), so an unfinished candidate can always be extended.
//   3. Adding a relation never lowers the cost, so a candidate that costs more than a finished plan can be dropped.
//   4. Each term is tested at the first step that has all its relations, unless the graph holds it back to the end.
//   5. A candidate is only a row count and a cost. Plan nodes are built for the winner alone.

import { assert } from '../../runtime/types/assert.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { Plan } from '../plan/nodes.js';
import { columnsOf } from '../plan/properties.js';
import { cheapest, COST, sortCost } from './costs.js';
import type { JoinCandidate } from './join-candidate.js';
import { includes, JoinGraph } from './join-graph.js';
import { JoinSteps } from './join-steps.js';
import { filtered, type RequiredProperties, type Planned, type Planner } from './planned.js';
import type { RelationPlans } from './relation-plans.js';

/** The most relations for which every order is considered. */
const EXHAUSTIVE_RELATIONS = 9;
/** With more relations than this, the exhaustive search first makes a greedy plan to prune by. */
const UNPRUNED_RELATIONS = 3;
/** How many first relations a greedy search tries. Above `HUGE_JOIN_RELATIONS` it tries only one. */
const GREEDY_STARTS = 3;
const HUGE_JOIN_RELATIONS = 100;
/** Each step of a huge join looks at only so many of the remaining relations, if a term links one of them. */
const HUGE_JOIN_WINDOW = 32;
/** What a greedy step expects later steps to pay for each row that it leaves. */
const LATER_ROW_COST = COST.indexSeek * 2;
/**
 * Under a LIMIT, a plan is costed for this many times the rows that are wanted, in case its estimates are too hopeful.
 */
const LIMIT_MARGIN = 2;

/** Chooses the order, strategies and access paths of a tree of filters and joins. */
export function planJoins(root: Plan, planner: Planner, required: RequiredProperties): Planned {
  const graph = new JoinGraph(root);
  const search = new JoinSearch(new JoinSteps(graph, planner, required), graph);
  const { order, limit = Infinity } = required;
  const lastSelectivity =
    graph.lastTerms.length === 0 ? 1 : planner.estimator.selectivity(graph.lastTerms, columnsOf(root));
  let best = graph.relations.length <= EXHAUSTIVE_RELATIONS ? search.exhaustive() : search.greedy();
  let ordered = false;
  const fractionRead = Math.min(1, (limit * LIMIT_MARGIN) / (best.rows * lastSelectivity));
  if (order || (fractionRead < 1 && graph.relations.length > 1)) {
    // A plan that streams its rows in the right order needs no sort, and can stop early.
    const streaming = search.streaming(order, fractionRead);
    if (streaming && streaming.cost < best.cost + (order ? sortCost(best.rows, limit) : 0))
      [best, ordered] = [streaming, order !== undefined];
  }
  DEBUG: assert(best.relations === graph.all, 'the chosen plan joins every relation');
  const joined = { ...best.build(), ordered };
  return filtered(
    joined,
    [...graph.constantTerms, ...graph.retested, ...graph.lastTerms],
    joined.rows * lastSelectivity,
    planner,
    required,
  );
}

class JoinSearch {
  private readonly steps: JoinSteps;
  private readonly graph: JoinGraph;

  constructor(steps: JoinSteps, graph: JoinGraph) {
    this.steps = steps;
    this.graph = graph;
  }

  /** Dynamic programming over sets of relations, pruned by the cost of a greedy plan (branch and bound). */
  exhaustive(): JoinCandidate {
    let level = this.starts();
    const { length } = this.graph.relations;
    const greedyPlan =
      length > UNPRUNED_RELATIONS
        ? this.complete(
            level.reduce((a, b) => (b.rows < a.rows ? b : a)),
            false,
          )
        : undefined;
    for (let size = 1; size < length; size++) {
      const best = new Map<bigint, JoinCandidate>();
      for (const partial of level) {
        if (greedyPlan && partial.cost > greedyPlan.cost) continue;
        for (const next of this.candidates(partial)) {
          const rival = best.get(partial.relations | next.relation.bit);
          if (rival && rival.cost <= partial.cost) continue;
          const extended = this.steps.extend(partial, next, false);
          DEBUG: assert(!(extended.cost < partial.cost), 'adding a relation never lowers the cost');
          if (!rival || extended.cost < rival.cost) best.set(extended.relations, extended);
        }
      }
      level = [...best.values()];
    }
    return cheapest(greedyPlan ? [...level, greedyPlan] : level)!;
  }

  /** Completes a plan greedily from each of the few smallest relations, and returns the cheapest. */
  greedy(): JoinCandidate {
    const starts = this.starts().sort((a, b) => a.rows - b.rows);
    return cheapest(
      starts
        .slice(0, this.graph.relations.length > HUGE_JOIN_RELATIONS ? 1 : GREEDY_STARTS)
        .map((start) => this.complete(start, false)),
    )!;
  }

  /**
   * Returns the cheapest plan whose first relation is read in `order` and stays the outer side of every join. Only
   * `fractionRead` of that relation is costed, since a LIMIT ends the plan early.
   */
  streaming(order: RequiredProperties['order'], fractionRead: number): JoinCandidate | undefined {
    const starts = this.starts(order, fractionRead).sort((a, b) => a.cost - b.cost);
    return cheapest(starts.slice(0, GREEDY_STARTS).map((start) => this.complete(start, true)));
  }

  /**
   * Returns a candidate for each relation that may come first. A table with a `joinStrategy` override is meant to be an
   * inner side, so it comes first only if no other can, and never if the strategy is HASH.
   */
  private starts(order?: RequiredProperties['order'], fractionRead?: number): JoinCandidate[] {
    const { plans } = this.steps;
    const overridesOf = ({ relation: { plan } }: RelationPlans) => (plan.kind === 'Scan' ? plan.overrides : undefined);
    const from = (some: readonly RelationPlans[]): JoinCandidate[] =>
      some.flatMap((next) => this.steps.start(next, order, fractionRead) ?? []);
    const free = from(plans.filter((next) => !overridesOf(next)?.strategy));
    if (free.length > 0 || plans.every((next) => !overridesOf(next)?.strategy) || (order && plans.length > 1))
      return free;
    const notHashed = from(plans.filter((next) => overridesOf(next)?.strategy !== 'hash'));
    if (notHashed.length > 0 || order) return notHashed;
    fail(
      SqlState.HASH_JOIN_NOT_POSSIBLE,
      'The first table of a join cannot be hash joined',
      plans.map(overridesOf).find((overrides) => overrides?.strategy)?.at,
    );
  }

  /** Finishes a candidate greedily, adding at each step the relation that costs least and leaves the fewest rows. */
  private complete(partial: JoinCandidate, keepsOrder: boolean): JoinCandidate {
    while (partial.relations !== this.graph.all) {
      const options = this.candidates(partial).map((next) => this.steps.extend(partial, next, keepsOrder));
      partial = cheapest(
        options.map((option) => ({ option, cost: option.cost + option.rows * LATER_ROW_COST })),
      )!.option;
    }
    return partial;
  }

  /** Returns the relations that may be added next. A cross product is tried only where no term links any of them. */
  private candidates(partial: JoinCandidate): RelationPlans[] {
    const { plans } = this.steps;
    const ready: RelationPlans[] = [];
    const connected: RelationPlans[] = [];
    for (const next of plans) {
      const { bit, requires } = next.relation;
      if ((partial.relations & bit) !== 0n || !includes(partial.relations, requires)) continue;
      ready.push(next);
      if (this.steps.isConnected(partial, next)) connected.push(next);
      if (plans.length > HUGE_JOIN_RELATIONS && connected.length > 0 && ready.length >= HUGE_JOIN_WINDOW) break;
    }
    DEBUG: assert(ready.length > 0, 'an unfinished join can always be extended');
    if (connected.length > 0) return connected;
    return ready.length > EXHAUSTIVE_RELATIONS ? [ready[0]] : ready;
  }
}
