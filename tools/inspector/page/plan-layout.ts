// Computes where each operator of a plan goes in the inspector's graph, with the dagre library.
import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import type { PlanNode } from '../../../engine/index.js';
import { nodesOf } from '../plans.js';

/** The width of a box in a plan that is one, two, or three or more boxes wide. A narrow plan has room for more text. */
const WIDTHS = [380, 232, 196];
const GAP = 14;
export const NODE_HEIGHT = 38;

export interface Place {
  readonly x: number;
  readonly y: number;
}

export interface Layout {
  readonly nodeWidth: number;
  readonly width: number;
  readonly height: number;
  /** Each operator's top left corner. */
  readonly places: ReadonlyMap<PlanNode, Place>;
}

/** Puts the root at the top and each operator's streamed input straight below it, so that a pipeline forms a column. */
function arrange(root: PlanNode, nodeWidth: number): Layout {
  const nodes = nodesOf(root);
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'TB', align: 'UL', nodesep: GAP, edgesep: 0, ranksep: 26, marginx: 14, marginy: 14 });
  for (const node of nodes) graph.setNode(`n${node.id}`, { width: nodeWidth, height: NODE_HEIGHT });
  for (const node of nodes) for (const child of node.children) graph.setEdge(`n${node.id}`, `n${child.id}`, {});
  // Don't let dagre reorder siblings: a tree has no crossings to remove, and the order of a join's inputs matters.
  layout(graph, { disableOptimalOrderHeuristic: true });

  const { width = 0, height = 0 } = graph.graph();
  const places = nodes.map((node) => {
    const { x = 0, y = 0 } = graph.node(`n${node.id}`);
    return [node, { x: x - nodeWidth / 2, y: y - NODE_HEIGHT / 2 }] as const;
  });
  return { nodeWidth, width, height, places: new Map(places) };
}

/** Lays the plan out with the narrowest boxes, and again with wider ones if it turns out to be narrow. */
export function layOut(root: PlanNode): Layout {
  const tight = arrange(root, WIDTHS.at(-1)!);
  const columns = Math.round(tight.width / (tight.nodeWidth + GAP));
  return columns < WIDTHS.length ? arrange(root, WIDTHS[columns - 1]) : tight;
}
