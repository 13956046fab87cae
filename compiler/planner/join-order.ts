import { fail, SqlState } from '../../runtime/types/errors.js';
import type { Plan } from '../plan/nodes.js';
import { columnsOf } from '../plan/properties.js';
import { cheapest } from './access-paths.js';
import { COST } from './estimates.js';
import { includes, JoinGraph } from './join-graph.js';
import { JoinSteps, type JoinCandidate } from './join-steps.js';
import { filtered, type RequiredProperties, type Planned, type Planner } from './planned.js';
import type { RelationPlans } from './relation-plans.js';

const EXHAUSTIVE_RELATIONS = 9;
const GREEDY_STARTS = 3;

export function sortCost(rows: number, limit = Infinity): number {
  return (
    COST.buildStart + rows * (limit < rows / 4 ? COST.probe : COST.buildRow + COST.sortRow * Math.log2(rows + 2) * 0.5)
  );
}

/** Chooses the order, strategies and access paths of a tree of filters and joins. */
export function planJoins(root: Plan, planner: Planner, demand: RequiredProperties): Planned {
  const graph = new JoinGraph(root);
  const search = new Search(new JoinSteps(graph, planner, demand), graph);
  const { order, limit = Infinity } = demand;
  const lastShare = planner.estimator.selectivity(graph.last, columnsOf(root));
  let best = graph.relations.length <= EXHAUSTIVE_RELATIONS ? search.exhaustive() : search.greedy();
  let ordered = false;
  const share = Math.min(1, (limit * 2) / (best.rows * lastShare));
  if (order || (share < 1 && graph.relations.length > 1)) {
    // A plan that streams its rows in the right order needs no sort, and can stop early.
    const streaming = search.streaming(order, share);
    if (streaming && streaming.cost < best.cost + (order ? sortCost(best.rows, limit) : 0))
      [best, ordered] = [streaming, order !== undefined];
  }
  const joined = { ...best.build(), ordered };
  return filtered(joined, [...graph.gates, ...graph.retested, ...graph.last], joined.rows * lastShare, planner, demand);
}

class Search {
  private readonly steps: JoinSteps;
  private readonly graph: JoinGraph;

  constructor(steps: JoinSteps, graph: JoinGraph) {
    this.steps = steps;
    this.graph = graph;
  }

  /** Keeps the cheapest plan for each set of relations, from single ones up, unless it costs more than a whole greedy one. */
  exhaustive(): JoinCandidate {
    let level = this.starts();
    const { length } = this.graph.relations;
    const known =
      length > 3
        ? this.complete(
            level.reduce((a, b) => (b.rows < a.rows ? b : a)),
            false,
          )
        : undefined;
    for (let size = 1; size < length; size++) {
      const best = new Map<bigint, JoinCandidate>();
      for (const partial of level) {
        if (known && partial.cost > known.cost) continue;
        for (const next of this.candidates(partial)) {
          const rival = best.get(partial.relations | next.relation.bit);
          if (rival && rival.cost <= partial.cost) continue;
          const extended = this.steps.extend(partial, next, false);
          if (!rival || extended.cost < rival.cost) best.set(extended.relations, extended);
        }
      }
      level = [...best.values()];
    }
    return cheapest(known ? [...level, known] : level)!;
  }

  greedy(): JoinCandidate {
    const starts = this.starts().sort((a, b) => a.rows - b.rows);
    return cheapest(
      starts
        .slice(0, this.graph.relations.length > 100 ? 1 : GREEDY_STARTS)
        .map((start) => this.complete(start, false)),
    )!;
  }

  streaming(order: RequiredProperties['order'], share: number): JoinCandidate | undefined {
    const starts = this.starts(order, share).sort((a, b) => a.cost - b.cost);
    return cheapest(starts.slice(0, GREEDY_STARTS).map((start) => this.complete(start, true)));
  }

  /** A table that is to be hash joined has to be an inner side. */
  private starts(order?: RequiredProperties['order'], share?: number): JoinCandidate[] {
    const { plans } = this.steps;
    const strategyOf = ({ relation: { plan } }: RelationPlans) => (plan.kind === 'Scan' ? plan.overrides : undefined);
    const from = (some: readonly RelationPlans[]): JoinCandidate[] =>
      some.flatMap((next) => this.steps.start(next, order, share) ?? []);
    const free = from(plans.filter((next) => !strategyOf(next)?.strategy));
    if (free.length > 0 || plans.every((next) => !strategyOf(next)?.strategy) || (order && plans.length > 1))
      return free;
    const looped = from(plans.filter((next) => strategyOf(next)?.strategy !== 'hash'));
    if (looped.length > 0 || order) return looped;
    fail(
      SqlState.HASH_JOIN_NOT_POSSIBLE,
      'The first table of a join cannot be hash joined',
      plans.map(strategyOf).find((overrides) => overrides?.strategy)?.at,
    );
  }

  /** Adds the relation that looks best at each step. The rows that it leaves are what the later steps pay for. */
  private complete(partial: JoinCandidate, keepsOrder: boolean): JoinCandidate {
    while (partial.relations !== this.graph.all) {
      const options = this.candidates(partial).map((next) => this.steps.extend(partial, next, keepsOrder));
      partial = cheapest(
        options.map((option) => ({ option, cost: option.cost + option.rows * COST.indexSeek * 2 })),
      )!.option;
    }
    return partial;
  }

  /** A cross product is tried only where nothing else is left. */
  private candidates(partial: JoinCandidate): RelationPlans[] {
    const ready = this.steps.plans.filter(
      ({ relation }) => (partial.relations & relation.bit) === 0n && includes(partial.relations, relation.requires),
    );
    const connected = ready.filter((next) => this.steps.isConnected(partial, next));
    return connected.length > 0 ? connected : ready.length > EXHAUSTIVE_RELATIONS ? [ready[0]] : ready;
  }
}
