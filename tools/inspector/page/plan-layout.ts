import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import type { PlanNode } from '../../../engine/index.js';
import { nodesOf } from '../plans.js';

/** By how many columns a plan has: a narrow one has room to say more. */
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

/** The result at the top, and under each operator the input that streams through it, so a pipeline reads as a column. */
function arrange(root: PlanNode, nodeWidth: number): Layout {
  const nodes = nodesOf(root);
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'TB', align: 'UL', nodesep: GAP, edgesep: 0, ranksep: 26, marginx: 14, marginy: 14 });
  for (const node of nodes) graph.setNode(`n${node.id}`, { width: nodeWidth, height: NODE_HEIGHT });
  for (const node of nodes) for (const child of node.children) graph.setEdge(`n${node.id}`, `n${child.id}`, {});
  // A tree has no crossings to remove, and the order of a join's inputs has a meaning.
  layout(graph, { disableOptimalOrderHeuristic: true });

  const { width = 0, height = 0 } = graph.graph();
  const places = nodes.map((node) => {
    const { x = 0, y = 0 } = graph.node(`n${node.id}`);
    return [node, { x: x - nodeWidth / 2, y: y - NODE_HEIGHT / 2 }] as const;
  });
  return { nodeWidth, width, height, places: new Map(places) };
}

export function layOut(root: PlanNode): Layout {
  const tight = arrange(root, WIDTHS.at(-1)!);
  const columns = Math.round(tight.width / (tight.nodeWidth + GAP));
  return columns < WIDTHS.length ? arrange(root, WIDTHS[columns - 1]) : tight;
}
