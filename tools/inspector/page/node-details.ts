// The details of one plan operator in the inspector: its estimates, its measurements and its full description.
import type { PlanNode } from '../../../engine/index.js';
import { h, type Child } from './dom.js';
import { count, duration, plural } from './format.js';

function figuresOf({ rows, cost, actualRows, loops = 1, time, misestimated }: PlanNode): Child {
  const figure = (label: string, value: string, style?: string): HTMLElement =>
    h('span', { class: style }, `${label} `, h('b', {}, value));
  return [
    rows !== undefined && figure('estimated', plural(rows, 'row') + (loops > 1 ? ' a loop' : '')),
    actualRows !== undefined &&
      figure(
        misestimated ? 'far off: actual' : 'actual',
        plural(actualRows, 'row') + (loops === 1 ? '' : ` in ${plural(loops, 'loop')}`),
        misestimated ? 'warn' : undefined,
      ),
    cost !== undefined && figure('cost', count(cost)),
    time !== undefined && figure('its pipeline', duration(time)),
  ];
}

/**
 * Renders all that is known of an operator. Its box in the graph has room only for the start of this. `aside` is
 * shown beside the heading.
 */
export function nodeDetails(node: PlanNode, aside?: Child): Child {
  return [
    h('div', { class: 'heading' }, h('b', {}, `#${node.id} ${node.operator}`), aside),
    h('div', { class: 'figures' }, figuresOf(node)),
    [node.detail, ...node.notes].map((text) => text && h('code', {}, text)),
  ];
}
