// Draws a plan in the inspector as a graph: a box for each operator, with rows flowing up the edges. It handles zoom,
// selection and the arrow keys. plan-layout.ts places the boxes.
import type { PlanNode } from '../../../engine/index.js';
import { nodesOf, type Pipeline } from '../plans.js';
import { button, classes, fill, h, placeholder } from './dom.js';
import { duration } from './format.js';
import { planEdges } from './plan-edges.js';
import { layOut, NODE_HEIGHT, type Layout, type Place } from './plan-layout.js';

/** Below this scale names can't be read, so a larger plan scrolls instead. */
const MIN_LEGIBLE_SCALE = 0.75;
/** A larger plan isn't drawn, because the layout's time grows faster than the number of operators. */
const MAX_NODES = 500;

export class PlanGraph {
  private readonly viewport = h('div', { class: 'viewport' });
  readonly element = h(
    'div',
    { class: 'graph' },
    this.viewport,
    h(
      'div',
      { class: 'zoom' },
      button('−', () => this.zoom(this.scale / 1.2), { 'aria-label': 'Zoom out' }),
      button('Fit', () => this.zoom(this.fittingScale())),
      button('+', () => this.zoom(this.scale * 1.2), { 'aria-label': 'Zoom in' }),
    ),
  );
  private readonly onSelect: (node: PlanNode) => void;
  private readonly boxes = new Map<number, HTMLElement>();
  private canvas?: HTMLElement;
  private layout?: Layout;
  private scale = 1;
  /** Set once the user has chosen a scale, after which resizing the pane no longer fits the plan to it. */
  private isZoomed = false;

  constructor(onSelect: (node: PlanNode) => void) {
    this.onSelect = onSelect;
    new ResizeObserver(() => this.isZoomed || this.fit()).observe(this.element);
  }

  /** Draws a plan. `hot` is the pipeline to highlight: the one that took longest, or is expected to. */
  show(root: PlanNode, hot?: Pipeline): void {
    const nodes = nodesOf(root);
    this.boxes.clear();
    if (nodes.length > MAX_NODES) {
      this.canvas = undefined;
      this.layout = undefined;
      fill(this.viewport, placeholder(`${nodes.length} operators are too many to draw. The text shows them all.`));
      return;
    }
    const layout = layOut(root);
    this.layout = layout;
    for (const node of nodes) this.boxes.set(node.id, this.box(node, layout.places.get(node)!, hot));
    this.boxes.get(root.id)!.tabIndex = 0;
    const size = [
      `width: ${layout.width}px`,
      `height: ${layout.height}px`,
      `--width: ${layout.nodeWidth}px`,
      `--height: ${NODE_HEIGHT}px`,
    ].join('; ');
    this.canvas = h(
      'div',
      { class: 'canvas', style: size, role: 'group', 'aria-label': 'Operators' },
      planEdges(layout, hot),
      [...this.boxes.values()],
    );
    fill(this.viewport, this.canvas);
    this.fit();
  }

  select(chosen: number): void {
    if (!this.boxes.has(chosen)) return;
    for (const [id, box] of this.boxes) {
      box.setAttribute('aria-pressed', String(id === chosen));
      box.tabIndex = id === chosen ? 0 : -1;
    }
    this.boxes.get(chosen)!.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }

  private box(node: PlanNode, { x, y }: Place, hot?: Pipeline): HTMLElement {
    return h(
      'button',
      {
        type: 'button',
        class: classes('node', hot?.members.has(node) && 'hot'),
        style: `left: ${x}px; top: ${y}px`,
        tabindex: -1,
        title: `${node.operator} ${node.detail}`,
        'data-node': node.id,
        'aria-pressed': false,
        onclick: () => this.onSelect(node),
        onkeydown: (event) => this.move(event, node),
      },
      h(
        'span',
        { class: 'title' },
        h('b', {}, node.operator),
        node.misestimated && h('span', { class: 'off', title: 'The estimate was far off' }, '≠ est.'),
        node.time !== undefined &&
          h(
            'span',
            { class: 'time', title: 'The time of the whole pipeline that starts here' },
            `↑ ${duration(node.time)}`,
          ),
      ),
      h('span', { class: 'detail' }, node.detail),
    );
  }

  /** Moves the selection from `node` to its parent, first child or neighbour, for an arrow key. */
  private move(event: KeyboardEvent, node: PlanNode): void {
    const { places } = this.layout!;
    const nodes = [...places.keys()];
    const level = nodes
      .filter((other) => places.get(other)!.y === places.get(node)!.y)
      .sort((a, b) => places.get(a)!.x - places.get(b)!.x);
    const targets: Record<string, PlanNode | undefined> = {
      ArrowUp: nodes.find((other) => other.children.includes(node)),
      ArrowDown: node.children[0],
      ArrowLeft: level[level.indexOf(node) - 1],
      ArrowRight: level[level.indexOf(node) + 1],
      Home: nodes[0],
    };
    if (!(event.key in targets)) return;
    event.preventDefault();
    const target = targets[event.key] ?? node;
    this.onSelect(target);
    this.boxes.get(target.id)!.focus();
  }

  private fittingScale(): number {
    const { clientWidth, clientHeight } = this.element;
    return this.layout
      ? Math.min(1.1, (clientWidth - 2) / this.layout.width, (clientHeight - 2) / this.layout.height)
      : 1;
  }

  private fit(): void {
    this.zoom(Math.max(MIN_LEGIBLE_SCALE, this.fittingScale()));
    this.isZoomed = false;
  }

  private zoom(scale: number): void {
    this.scale = Math.max(0.1, Math.min(2, scale));
    this.isZoomed = true;
    this.canvas?.style.setProperty('zoom', String(this.scale));
  }
}
