// Renders a plan as an indented outline, or two plans as a side-by-side diff. ../diff.ts finds the differences.
import type { PlanNode } from '../../../engine/index.js';
import { diffPlans, type PlanLine } from '../diff.js';
import { classes, h } from './dom.js';

function side(lines: readonly PlanLine[], change: 'removed' | 'added', title?: string): HTMLElement {
  return h(
    'div',
    { class: 'outline' },
    title && h('h3', {}, title),
    lines.map(({ depth, operator, words, isChanged }) =>
      h(
        'div',
        { class: classes('line', isChanged && change), style: `--depth: ${depth}` },
        h('span', { class: 'sign' }, isChanged && (change === 'added' ? '+' : '−')),
        h(
          'code',
          {},
          operator && [h('b', {}, operator), ' '],
          words.map((word) => (word.isChanged ? h('mark', {}, word.text) : word.text)),
        ),
      ),
    ),
  );
}

/** A plan as indented lines. */
export const planOutline = (plan: PlanNode): HTMLElement => side(diffPlans(plan, plan)[0], 'added');

/** Shows two plans side by side. A unified diff would interleave the two trees and be hard to read. */
export function planDiff(before: PlanNode, after: PlanNode, titles = ['Before', 'After']): HTMLElement {
  const [old, fresh] = diffPlans(before, after);
  return h('div', { class: 'diff' }, side(old, 'removed', titles[0]), side(fresh, 'added', titles[1]));
}
