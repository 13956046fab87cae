// The `line` output format, for wide rows: each value on a line of its own, after its column's name.
import { valueToText } from '../../csv/values.js';
import { printable } from '../output.js';
import { padding, widthOf } from './cells.js';
import type { Columns } from './columns.js';

/** Yields the rows as they arrive, each followed by a blank line. */
export function* recordLines(columns: Columns, rows: Iterable<unknown[]>): Generator<string> {
  const names = columns.map(({ name }) => printable(name));
  const width = Math.max(...names.map(widthOf));
  const labels = names.map((name) => `${padding(name, width)}${name} = `);
  for (const row of rows) {
    for (const [at, value] of row.entries()) {
      yield `${labels[at]}${value === null ? 'NULL' : printable(valueToText(value))}\n`;
    }
    yield '\n';
  }
}
