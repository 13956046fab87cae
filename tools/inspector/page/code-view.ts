// The inspector's view of a generated class: highlighted source, in which each line is linked to the plan operator that
// emitted it. PlanView shows it beside the plan.
import { highlightLine } from '../highlight.js';
import { fill, h } from './dom.js';

/**
 * Matches the comment above an operator's per-row code. The comment of a block that sets up or finishes ends with a
 * role instead, as in `#5 Hash Join: build`.
 */
const MAIN_BLOCK = /\/\/ #\d+ (?![\w -]+: \w+$)/;

/** The Activation's source, in which the lines of one operator can be marked. */
export class CodeView {
  readonly element = h('div', {
    class: 'code',
    tabindex: 0,
    role: 'group',
    'aria-label': 'Generated class. The up and down arrows go from line to line.',
    onkeydown: (event) => this.move(event),
  });
  private readonly onSelect: (node: number) => void;
  private rows: HTMLElement[] = [];
  private owners: readonly number[] = [];
  private cursor = -1;

  constructor(onSelect: (node: number) => void) {
    this.onSelect = onSelect;
  }

  /** `owners` has, for each line, the id of the operator that emitted it, or 0. */
  show(code: string, owners: readonly number[]): void {
    this.owners = owners;
    this.cursor = -1;
    this.rows = code
      .trimEnd()
      .split('\n')
      .map((line, at) => {
        const text = line.trimStart();
        const tokens = highlightLine(text).map((token) =>
          token.kind === 'plain' ? token.text : h('span', { class: token.kind }, token.text),
        );
        return h(
          'div',
          { class: 'line', 'data-node': owners[at] || undefined, onclick: () => this.choose(at) },
          h('span', { class: 'gutter', 'aria-hidden': true }, String(at + 1)),
          h('code', { style: `--indent: ${line.length - text.length}` }, tokens),
        );
      });
    fill(this.element, this.rows).scrollLeft = 0;
  }

  /** Highlights an operator's lines, and returns how many there are. */
  mark(node: number): number {
    return this.rows.filter((row, at) => row.classList.toggle('marked', this.owners[at] === node)).length;
  }

  /** Scrolls to an operator's per-row code or, if the cursor is already in one of its blocks, to its next block. */
  reveal(node: number): void {
    const starts = this.rows.flatMap((_, at) => (this.owners[at] === node && this.owners[at - 1] !== node ? at : []));
    const start =
      this.owners[this.cursor] === node
        ? (starts.find((at) => at > this.cursor) ?? starts[0])
        : (starts.findLast((at) => MAIN_BLOCK.test(this.rows[at].textContent ?? '')) ?? starts[0]);
    if (start === undefined) return;
    this.setCursor(start);
    const { clientWidth, clientHeight } = this.element;
    const indent = parseFloat(getComputedStyle(this.rows[start].lastElementChild!).paddingLeft);
    this.element.scrollTo(indent > clientWidth / 6 ? indent - 36 : 0, this.rows[start].offsetTop - clientHeight / 4);
  }

  private setCursor(line: number): void {
    this.rows[this.cursor]?.classList.remove('cursor');
    this.cursor = line;
    this.rows[line].classList.add('cursor');
  }

  private choose(line: number): void {
    this.setCursor(line);
    if (this.owners[line]) this.onSelect(this.owners[line]);
  }

  private move(event: KeyboardEvent): void {
    if ((event.key !== 'ArrowUp' && event.key !== 'ArrowDown') || this.rows.length === 0) return;
    event.preventDefault();
    this.choose(Math.max(0, Math.min(this.rows.length - 1, this.cursor + (event.key === 'ArrowUp' ? -1 : 1))));
    this.rows[this.cursor].scrollIntoView({ block: 'nearest' });
  }
}
