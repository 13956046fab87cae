// Prints a result in the chosen output format. The table, Markdown and line formats are loaded on first use, so that
// a command that needs none of them starts sooner.
import { withTextForms } from '../../csv/text-forms.js';
import { writeCsv } from '../../csv/write.js';
import { printableLines, stdout } from '../output.js';
import type { Columns } from './columns.js';
import { jsonText } from './json.js';

export const FORMATS = ['table', 'csv', 'json', 'markdown', 'line'] as const;

/** The settings for printing rows, which `--format`, `--raw`, `.mode` and `.maxrows` change. */
export interface Display {
  format: (typeof FORMATS)[number];
  /** If set, CSV output doesn't put an apostrophe before text that a spreadsheet would run as a formula. */
  raw: boolean;
  /** A longer table shows only its first and last rows. */
  maxRows: number;
}

/** Writes rows to standard output. `sql` is their statement: the rows of an EXPLAIN are printed as plain lines. */
export async function printRows(
  columns: Columns,
  rows: Iterable<unknown[]>,
  display: Display,
  sql = '',
): Promise<void> {
  for (const text of await textOf(columns, rows, display, sql)) stdout.write(text);
}

async function textOf(
  columns: Columns,
  rows: Iterable<unknown[]>,
  display: Display,
  sql: string,
): Promise<Iterable<string>> {
  if (display.format === 'csv') return writeCsv(columns, rows, { raw: display.raw });
  if (display.format === 'json') return jsonText(columns, rows);
  rows = withTextForms(columns, rows);
  if (/^explain\b/i.test(sql)) {
    const lines = Array.from(rows, ([line]) => `${printableLines(String(line))}\n`);
    return display.format === 'markdown' ? ['```\n', ...lines, '```\n\n'] : lines;
  }
  if (display.format === 'markdown') return (await import('./markdown.js')).markdownLines(columns, rows);
  if (display.format === 'line') return (await import('./line.js')).recordLines(columns, rows);
  const paint = stdout.paint.bind(stdout);
  return (await import('./table.js')).tableLines(columns, rows, {
    width: stdout.columns,
    maxRows: display.maxRows,
    paint,
  });
}
