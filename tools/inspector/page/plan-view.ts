// The inspector's "Plan and code" tab: the optimized plan beside its generated class. Selecting an operator highlights
// its lines of code, and selecting a line highlights its operator.
import type { Explanation, PlanNode } from '../../../engine/index.js';
import { hotPipeline, nodesOf, type HotPipeline } from '../plans.js';
import { CodeView } from './code-view.js';
import { button, fill, h, type Child } from './dom.js';
import { percent, plural } from './format.js';
import { nodeDetails } from './node-details.js';
import { PlanGraph } from './plan-graph.js';
import { split } from './splitter.js';

function legendOf(hot: HotPipeline | undefined, isAnalyzed: boolean): Child {
  const why = hot?.share === undefined ? 'most rows' : `${percent(hot.share)} of the time`;
  return [
    h('span', { class: 'key' }, h('i'), isAnalyzed ? 'actual rows' : 'estimated rows'),
    hot && h('span', { class: 'key hot' }, h('i'), `hot pipeline: ${why}`),
  ];
}

export class PlanView {
  private readonly graph = new PlanGraph((node) => this.select(node.id, true));
  private readonly code = new CodeView((id) => this.select(id, false));
  private readonly text = h('pre', { class: 'plan-text', tabindex: 0, hidden: true });
  private readonly legend = h('span', { class: 'legend' });
  private readonly notice = h('div', { class: 'notice', hidden: true });
  private readonly details = h('div', { class: 'details', tabindex: 0, 'aria-live': 'polite' });
  private readonly className = h('span', { class: 'legend' });
  private readonly toggle = button('Text', () => this.switchForm(), { 'aria-pressed': false });
  private readonly wrap: HTMLElement = button(
    'Wrap',
    () => this.wrap.setAttribute('aria-pressed', String(this.code.element.classList.toggle('wrapped'))),
    { 'aria-pressed': false },
  );
  private nodes: PlanNode[] = [];

  readonly element = split(
    'row',
    53,
    h(
      'div',
      { class: 'pane' },
      h('header', {}, h('h2', {}, 'Plan'), this.legend, this.toggle),
      this.notice,
      this.graph.element,
      this.text,
    ),
    h(
      'div',
      { class: 'pane' },
      h('header', {}, h('h2', {}, 'Generated class'), this.className, this.wrap),
      this.code.element,
      this.details,
    ),
  );

  show({ plan, text, code, lines }: Explanation, notice?: string): void {
    const hot = hotPipeline(plan);
    this.nodes = nodesOf(plan);
    this.notice.hidden = !notice;
    fill(this.notice, notice);
    fill(
      this.legend,
      legendOf(
        hot,
        this.nodes.some((node) => node.actualRows !== undefined),
      ),
    );
    fill(this.className, /^class (\S+)/m.exec(code)?.[1]);
    fill(this.text, text);
    fill(
      this.details,
      h('span', { class: 'muted' }, 'Pick an operator to see its code, or a line to see its operator.'),
    );
    this.graph.show(plan, hot);
    this.code.show(code, lines);
    // A write's checks, cascades and triggers don't fit in its box, so its details are opened at once.
    if (plan.notes.length > 0) this.select(plan.id, true);
  }

  private select(id: number, revealsCode: boolean): void {
    const node = this.nodes.find((other) => other.id === id);
    if (!node) return;
    this.graph.select(id);
    const lines = this.code.mark(id);
    const aside =
      lines === 0
        ? h('span', { class: 'muted' }, 'no lines of its own')
        : button(`${plural(lines, 'line')} ↓`, () => this.code.reveal(id), { title: 'Go to its next block of lines' });
    fill(this.details, nodeDetails(node, aside));
    if (revealsCode) this.code.reveal(id);
  }

  private switchForm(): void {
    const showsText = this.text.hidden === true;
    this.text.hidden = !showsText;
    this.graph.element.hidden = showsText;
    this.toggle.setAttribute('aria-pressed', String(showsText));
  }
}
