// A candidate of the join search: one way to join some of a graph's relations. See join-order.ts for the search.

import { includes, type Edge, type Relation, type Relations } from './join-graph.js';
import type { Planned } from './planned.js';

export interface JoinCandidate {
  readonly relations: Relations;
  readonly rows: number;
  readonly cost: number;
  /** It is certain, and not just estimated, that there is at most one row. */
  readonly isSingleRow: boolean;
  /** If a semi join's subquery comes first in the plan: the terms of that join, which are now edges like any other. */
  readonly reversed: readonly Edge[];
  /** Makes the plan's nodes. It is called only for the candidate that wins. */
  readonly build: () => Planned;
}

/** Whether adding `next` to the `joined` relations is the step at which an edge's term can first be tested. */
export function completesEdge(joined: Relations, next: Relation, edge: Edge): boolean {
  return (edge.relations & next.bit) !== 0n && includes(joined | next.bit, edge.relations);
}
