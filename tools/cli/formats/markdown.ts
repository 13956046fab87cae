// The `markdown` output format: a pipe table whose values are escaped, so that none is read as markup.
import { valueToText } from '../../csv/values.js';
import { printable } from '../output.js';
import { isNumeric, padding, widthOf } from './cells.js';
import type { Columns } from './columns.js';

/**
 * The characters to escape. An underscore inside a word is left alone: it is common in names and starts no emphasis.
 */
const MARKUP = /[\\|*`<[\]~]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

const cellOf = (value: unknown) =>
  value === null ? 'NULL' : printable(valueToText(value).replace(MARKUP, '\\$&').replace(/\r?\n/g, '<br>'));

export function* markdownLines(columns: Columns, rows: Iterable<unknown[]>): Generator<string> {
  const header = columns.map(({ name }) => cellOf(name));
  const body = Array.from(rows, (row) => row.map(cellOf));
  const widths = header.map((name, at) =>
    body.reduce((most, row) => Math.max(most, widthOf(row[at])), Math.max(3, widthOf(name))),
  );
  const isRight = columns.map(isNumeric);
  const aligned = (cell: string, at: number) =>
    isRight[at] ? padding(cell, widths[at]) + cell : cell + padding(cell, widths[at]);
  const line = (cells: string[]) => `| ${cells.map(aligned).join(' | ')} |\n`;

  yield line(header);
  yield line(widths.map((width, at) => '-'.repeat(width - 1) + (isRight[at] ? ':' : '-')));
  for (const row of body) yield line(row);
  // Without a blank line, the next table would continue this one.
  yield '\n';
}
