// The inspector's "Bound plan" tab: the plan after binding and before any optimization, as a graph and as an outline.
import type { PlanNode } from '../../../engine/index.js';
import { fill, h } from './dom.js';
import { nodeDetails } from './node-details.js';
import { planOutline } from './plan-diff.js';
import { PlanGraph } from './plan-graph.js';
import { split } from './splitter.js';

export class BoundView {
  private readonly outline = h('div', { class: 'scroll', tabindex: 0 });
  private readonly details = h('div', { class: 'details', hidden: true, 'aria-live': 'polite' });
  private readonly graph: PlanGraph = new PlanGraph((node) => {
    this.graph.select(node.id);
    fill(this.details, nodeDetails(node)).hidden = false;
  });

  readonly element = split(
    'row',
    53,
    h(
      'div',
      { class: 'pane' },
      h(
        'header',
        {},
        h('h2', {}, 'Bound plan'),
        h('span', { class: 'legend' }, 'names resolved, nothing optimized yet'),
      ),
      this.graph.element,
    ),
    h('div', { class: 'pane' }, h('header', {}, h('h2', {}, 'In full')), this.outline, this.details),
  );

  show(plan: PlanNode): void {
    this.details.hidden = true;
    this.graph.show(plan);
    fill(this.outline, planOutline(plan));
  }
}
