// The default output format: a table in a box, fitted to the terminal. Long text is cut first, then the middle columns
// are left out. A result of more than `maxRows` rows shows only its first and last rows.
import { valueToText } from '../../csv/values.js';
import { counted, printable } from '../output.js';
import { isNumeric, padding, truncate, widthOf } from './cells.js';
import type { Columns } from './columns.js';

export interface TableOptions {
  /** The width of the terminal, or `Infinity` if the output is a file or a pipe. */
  readonly width: number;
  readonly maxRows: number;
  paint(style: 'bold' | 'dim', text: string): string;
}

/** A column as it is shown. */
interface ShownColumn {
  /** The column's position in a row, or -1 for the `…` column that stands for those left out. */
  readonly at: number;
  width: number;
}

/** Text is cut no shorter than this before whole columns are left out. */
const MIN_TEXT_WIDTH = 16;
/** The width that a cell takes beyond its text: a border and two spaces. */
const CELL_OVERHEAD = 3;

/** Yields the lines of the table. The last one counts the rows, and says how many rows and columns were left out. */
export function* tableLines(columns: Columns, rows: Iterable<unknown[]>, options: TableOptions): Generator<string> {
  const { width, maxRows, paint } = options;
  const { kept, count } = firstAndLast(rows, maxRows);
  // Measuring megabytes of text that will be cut anyway would take seconds.
  const body = kept.map((row) =>
    row.map((value) => (value === null ? null : printable(valueToText(value).slice(0, width * 16)))),
  );
  const names = columns.map(({ name }) => printable(name));
  const types = columns.map(({ type }) => type.toLowerCase());
  const dataWidths = columns.map((_, at) => body.reduce((most, row) => Math.max(most, widthOf(row[at] ?? 'NULL')), 1));
  const natural = dataWidths.map((data, at) => Math.max(data, widthOf(names[at]), types[at].length));
  // A number or a date is never cut, because part of one would mislead.
  const isNeverCut = columns.map(
    (column) => isNumeric(column) || (column.typeName !== 'ARRAY' && /^(DATE|TIME|BOOLEAN|INTERVAL)/.test(column.type)),
  );
  const minimum = natural.map((most, at) =>
    Math.min(most, Math.max(MIN_TEXT_WIDTH, isNeverCut[at] ? dataWidths[at] : 0)),
  );
  const slots = fitColumns(natural, minimum, width);

  const bar = paint('dim', '│');
  const rule = (left: string, middle: string, right: string) =>
    `${paint('dim', left + slots.map((slot) => '─'.repeat(slot.width + 2)).join(middle) + right)}\n`;
  const isRightAligned = columns.map(isNumeric);
  const line = (cells: readonly (string | null)[], style?: 'bold' | 'dim') => {
    const shown = slots.map(({ at, width }) => {
      const text = at < 0 ? '…' : truncate(cells[at] ?? 'NULL', width);
      const cellStyle = at < 0 || cells[at] === null ? 'dim' : style;
      const painted = cellStyle ? paint(cellStyle, text) : text;
      return isRightAligned[at] ? padding(text, width) + painted : painted + padding(text, width);
    });
    return `${bar} ${shown.join(` ${bar} `)} ${bar}\n`;
  };

  yield rule('┌', '┬', '┐') + line(names, 'bold') + line(types, 'dim');
  if (count > 0) yield rule('├', '┼', '┤');
  for (const [at, row] of body.entries()) {
    yield line(row);
    if (count > kept.length && at + 1 === Math.ceil(maxRows / 2))
      yield line(
        names.map(() => '⋮'),
        'dim',
      );
  }
  yield rule('└', '┴', '┘');

  const shownColumns = slots.filter(({ at }) => at >= 0).length;
  const rowNote = counted(count, 'row') + (count > kept.length ? ` (${kept.length} shown)` : '');
  const columnNote = shownColumns < columns.length ? `, ${columns.length} columns (${shownColumns} shown)` : '';
  yield `${paint('dim', rowNote + columnNote)}\n`;
}

/** Counts the rows, and keeps at most `most` of them: half from the start, and half from the end in a ring buffer. */
function firstAndLast(rows: Iterable<unknown[]>, most: number): { kept: unknown[][]; count: number } {
  const first: unknown[][] = [];
  const ring: unknown[][] = [];
  const ringSize = Math.floor(most / 2);
  let later = 0;
  for (const row of rows) {
    if (first.length < most / 2) first.push(row);
    else ring[later++ % (ringSize || 1)] = row;
  }
  const oldest = later > ringSize ? later % ringSize : 0;
  const last = ringSize === 0 ? [] : [...ring.slice(oldest), ...ring.slice(0, oldest)];
  return { kept: first.concat(last), count: first.length + later };
}

/**
 * Chooses the columns to show and their widths. It leaves out middle columns until the rest fit at their minimum
 * widths, then widens those evenly, each up to its natural width.
 */
function fitColumns(natural: readonly number[], minimum: readonly number[], width: number): ShownColumn[] {
  const widthOfAll = (slots: ShownColumn[]) => slots.reduce((sum, slot) => sum + slot.width + CELL_OVERHEAD, 1);
  let slots: ShownColumn[] = natural.map((most, at) => ({ at, width: most }));
  if (widthOfAll(slots) <= width) return slots;

  const all = minimum.map((width, at) => ({ at, width }));
  slots = all;
  for (let kept = Math.min(all.length - 1, width); kept >= 1 && widthOfAll(slots) > width; kept--) {
    slots = [
      ...all.slice(0, Math.ceil(kept / 2)),
      { at: -1, width: 1 },
      ...all.slice(all.length - Math.floor(kept / 2)),
    ];
  }
  let room = width - widthOfAll(slots);
  if (room < 0) slots[0].width = Math.max(1, slots[0].width + room);
  for (let growing = slots; room > 0 && growing.length > 0;) {
    growing = growing.filter((slot) => slot.width < natural[slot.at]).slice(0, room);
    for (const slot of growing) slot.width++;
    room -= growing.length;
  }
  return slots;
}
