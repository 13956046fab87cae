import { spell } from '../../csv/values.js';
import { counted, printable } from '../output.js';
import { isNumeric, padding, truncate, widthOf } from './cells.js';
import type { Columns } from './index.js';

export interface TableOptions {
  /** Of the terminal, or `Infinity`. */
  readonly width: number;
  readonly maxRows: number;
  paint(style: 'bold' | 'dim', text: string): string;
}

/** A column as it is shown. */
interface Slot {
  /** Its place in a row, or -1 if it stands for the columns that are left out. */
  readonly at: number;
  width: number;
}

/** Text is cut no shorter than this before whole columns are left out. */
const NARROWEST_TEXT = 16;
/** A border and two spaces. */
const OVERHEAD = 3;

/** A table in a box. What doesn't fit is cut or left out, and the last line says how much. */
export function* tableLines(columns: Columns, rows: Iterable<unknown[]>, options: TableOptions): Generator<string> {
  const { width, maxRows, paint } = options;
  const { kept, count } = firstAndLast(rows, maxRows);
  // Measuring megabytes of text that will be cut anyway would take seconds.
  const body = kept.map((row) =>
    row.map((value) => (value === null ? null : printable(spell(value).slice(0, width * 16)))),
  );
  const names = columns.map(({ name }) => printable(name));
  const types = columns.map(({ type }) => type.toLowerCase());
  const dataWidths = columns.map((_, at) => body.reduce((most, row) => Math.max(most, widthOf(row[at] ?? 'NULL')), 1));
  const natural = dataWidths.map((data, at) => Math.max(data, widthOf(names[at]), types[at].length));
  // Half a number or a date is worse than none.
  const isWhole = columns.map(({ type }) => isNumeric(type) || /^(DATE|TIME|BOOLEAN)/.test(type));
  const least = natural.map((most, at) => Math.min(most, Math.max(NARROWEST_TEXT, isWhole[at] ? dataWidths[at] : 0)));
  const slots = fit(natural, least, width);

  const bar = paint('dim', '│');
  const rule = (left: string, middle: string, right: string) =>
    `${paint('dim', left + slots.map((slot) => '─'.repeat(slot.width + 2)).join(middle) + right)}\n`;
  const isRight = columns.map(({ type }) => isNumeric(type));
  const line = (cells: readonly (string | null)[], style?: 'bold' | 'dim') => {
    const shown = slots.map(({ at, width }) => {
      const text = at < 0 ? '…' : truncate(cells[at] ?? 'NULL', width);
      const painted = at < 0 || cells[at] === null ? paint('dim', text) : style ? paint(style, text) : text;
      return isRight[at] ? padding(text, width) + painted : painted + padding(text, width);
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

/** Leaves out columns from the middle until the rest fit at their least width, then shares out the room that is left. */
function fit(natural: readonly number[], least: readonly number[], width: number): Slot[] {
  const widthOfAll = (slots: Slot[]) => slots.reduce((sum, slot) => sum + slot.width + OVERHEAD, 1);
  let slots: Slot[] = natural.map((most, at) => ({ at, width: most }));
  if (widthOfAll(slots) <= width) return slots;

  const all = least.map((width, at) => ({ at, width }));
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
