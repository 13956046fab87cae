// Draws the edges of the inspector's plan graph as SVG.
import type { PlanNode } from '../../../engine/index.js';
import { rowsOf, type Pipeline } from '../plans.js';
import { classes, svg } from './dom.js';
import { compact } from './format.js';
import { NODE_HEIGHT, type Layout } from './plan-layout.js';

const THINNEST = 1.25;
const THICKEST = 13;
/** An edge from another column enters its parent this far from the side, clear of the label on a straight edge. */
const INSET = 22;
const BEND = 10;

/** Returns the path from a child's top to its parent's bottom: straight up, or across in the gap between their rows. */
function routeOf({ places, nodeWidth }: Layout, child: PlanNode, parent: PlanNode): string {
  const [from, to] = [places.get(child)!, places.get(parent)!];
  const [x, bottom] = [from.x + nodeWidth / 2, to.y + NODE_HEIGHT];
  const end = Math.max(to.x + INSET, Math.min(to.x + nodeWidth - INSET, x));
  if (Math.abs(end - x) < 2 * BEND) return `M${x},${from.y} L${end},${bottom}`;
  const bend = Math.sign(end - x) * BEND;
  const level = (from.y + bottom) / 2;
  const turnAcross = `q0,${-BEND} ${bend},${-BEND}`;
  const turnUp = `q${bend},0 ${bend},${-BEND}`;
  return `M${x},${from.y} V${level + BEND} ${turnAcross} H${end - bend} ${turnUp} V${bottom}`;
}

/** Draws each edge with a thickness and a label that show how many rows flow through it. */
export function planEdges(layout: Layout, hot?: Pipeline): SVGElement {
  const { places, nodeWidth, width, height } = layout;
  const nodes = [...places.keys()];
  // The scale goes up to at least 100 rows, so that a plan of a few rows has no thick edges.
  const most = Math.max(100, ...nodes.map((node) => rowsOf(node) ?? 0));
  const paths: SVGElement[] = [];
  const labels: SVGElement[] = [];
  for (const parent of nodes) {
    for (const child of parent.children) {
      const rows = rowsOf(child);
      // Thickness follows the square root, so that a thousand rows still show beside a million.
      const thickness = THINNEST + (THICKEST - THINNEST) * Math.sqrt((rows ?? 0) / most);
      const style = classes('edge', hot?.senders.has(child) && 'hot');
      paths.push(
        svg('path', { class: style, d: routeOf(layout, child, parent), 'stroke-width': thickness.toFixed(2) }),
      );
      if (rows === undefined) continue;
      const { x, y } = places.get(child)!;
      const isEstimate = child.actualRows === undefined && child.rows !== undefined;
      labels.push(
        svg('text', { x: x + (nodeWidth + thickness) / 2 + 5, y: y - 7 }, (isEstimate ? '~' : '') + compact(rows)),
      );
    }
  }
  return svg('svg', { width, height, 'aria-hidden': true }, paths, labels);
}
