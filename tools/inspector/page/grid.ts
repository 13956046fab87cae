// The inspector's "Rows" tab: a result grid with virtual scrolling, so only the rows in sight have elements.
import type { Rows } from '../protocol.js';
import { classes, fill, h, placeholder } from './dom.js';
import { cellText, clipped, count, oneLine } from './format.js';

const ROW_HEIGHT = 26;
/** Rows drawn beyond each edge, so that a quick scroll shows no gap. */
const OVERSCAN = 10;
/** Columns are sized by this many rows from each end of the result. */
const WIDTH_SAMPLE = 200;

const isNumeric = (type: string): boolean => /^(SMALLINT|INT|BIGINT|DEC|NUMERIC|REAL|DOUBLE|FLOAT)/.test(type);

/** Returns the columns' widths as a CSS grid template. The first column has the row numbers. */
function widthsOf({ columns, rows }: Rows): string {
  const sample = [...rows.slice(0, WIDTH_SAMPLE), ...rows.slice(-WIDTH_SAMPLE)];
  const characters = columns.map(({ name, type }, at) =>
    Math.max(name.length, type.length * 0.85, ...sample.map((row) => cellText(row[at]).length)),
  );
  return [count(rows.length).length, ...characters].map((width) => `${Math.ceil(Math.min(width, 60)) + 4}ch`).join(' ');
}

export class Grid {
  readonly element = h('div', { class: 'pane' }, placeholder('Run a query to see its rows.'));
  private observer?: ResizeObserver;

  show(result: Rows): void {
    const { columns, rows } = result;
    const numeric = columns.map(({ type, typeName }) => !typeName && isNumeric(type));
    const head = h(
      'div',
      { role: 'row', class: 'head', 'aria-rowindex': 1 },
      h('div', { role: 'columnheader', 'aria-label': 'Row number' }),
      columns.map(({ name, type }, at) =>
        h(
          'div',
          { role: 'columnheader', class: classes(numeric[at] && 'numeric'), title: name },
          name,
          h('small', {}, type),
        ),
      ),
    );
    const body = h('div', { role: 'rowgroup', style: `height: ${rows.length * ROW_HEIGHT}px` });
    const table = h(
      'div',
      {
        role: 'table',
        class: 'grid',
        tabindex: 0,
        'aria-label': 'Result',
        'aria-rowcount': rows.length + 1,
        style: `--columns: ${widthsOf(result)}; --row: ${ROW_HEIGHT}px`,
        onscroll: () => draw(),
      },
      head,
      body,
      rows.length === 0 && placeholder('No rows.'),
    );

    function cell(value: unknown, at: number): HTMLElement {
      const text = cellText(value);
      const style = classes(numeric[at] && 'numeric', value === null && 'null');
      return h(
        'div',
        { role: 'cell', class: style, title: text.length > 12 && clipped(text, 2000) },
        clipped(text, 200),
      );
    }

    function draw(): void {
      const first = Math.max(0, Math.floor(table.scrollTop / ROW_HEIGHT) - OVERSCAN);
      const visible = rows.slice(first, first + Math.ceil(table.clientHeight / ROW_HEIGHT) + 2 * OVERSCAN);
      body.style.paddingTop = `${first * ROW_HEIGHT}px`;
      fill(
        body,
        visible.map((row, at) =>
          h(
            'div',
            { role: 'row', 'aria-rowindex': first + at + 2 },
            h('div', { role: 'rowheader', class: 'numeric' }, count(first + at + 1)),
            row.map(cell),
          ),
        ),
      );
    }

    // The header repeats the query, because the editor may show another statement by now.
    fill(this.element, h('header', {}, h('code', { class: 'caption' }, clipped(oneLine(result.sql), 300))), table);
    draw();
    this.observer?.disconnect();
    this.observer = new ResizeObserver(draw);
    this.observer.observe(table);
  }
}
