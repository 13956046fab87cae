// Parses a sample of a file's first rows, and detects the line ending and the separator from it. CsvFile calls it.
import { readRecords, type Field } from './records.js';
import type { Syntax } from './syntax.js';
import { SEPARATORS } from './values.js';

/** One of a file's first records. */
export interface SampleRow {
  readonly line: number;
  readonly fields: readonly Field[];
  readonly quoted: readonly boolean[];
  /** The number of fields that are not empty. */
  readonly filled: number;
}

const SAMPLE_ROWS = 200;

/** Returns the first records. A syntax error just ends the sample, since the full read will report it. */
export function sampleRows(text: string, syntax: Syntax, firstLine: number): SampleRow[] {
  const rows: SampleRow[] = [];
  const fault = new Error();
  const stop = () => {
    throw fault;
  };
  try {
    for (const batch of readRecords([text], syntax, firstLine, stop)) {
      for (const [at, fields] of batch.rows.slice(0, SAMPLE_ROWS - rows.length).entries()) {
        const quoted = fields.map((_, column) => batch.isQuoted(at, column));
        rows.push({ line: batch.lines[at], fields, quoted, filled: fields.filter(Boolean).length });
      }
    }
  } catch (error) {
    if (error !== fault) throw error;
  }
  return rows;
}

/** Returns the first line ending outside quotes. */
export function firstLineEnd(text: string): string | undefined {
  return /\r*\n|\r/.exec(text.replace(/"[^"]*"/g, ''))?.[0];
}

export function detectNewline(text: string): Syntax['newline'] {
  return firstLineEnd(text) === '\r' ? '\r' : '\n';
}

/** Returns the separator that splits the most rows into the same number of fields. */
export function detectSeparator(text: string, syntax: Omit<Syntax, 'separator'>): string {
  let best = { separator: ',', score: 0 };
  // On a tie the earlier separator wins. The comma comes after tab and semicolon, as it is more often part of a value.
  for (const separator of SEPARATORS) {
    const rows = sampleRows(text, { ...syntax, separator }, 1).filter(({ filled }) => filled > 0);
    const widths = rows.map(({ fields }) => fields.length);
    const width = mostCommon(widths.filter((count) => count > 1));
    if (width === undefined) continue;
    const fitting = widths.filter((count) => count === width).length;
    const inFirstRow = widths[0] > 1;
    if (!inFirstRow && (fitting < 2 || fitting < 0.7 * (widths.length - widths.indexOf(width)))) continue;
    // A quote inside a bare field is a sign that the field was cut in the wrong place.
    const hasStrayQuotes = rows.every(({ fields, quoted }) =>
      fields.some((it, at) => !quoted[at] && it?.includes('"')),
    );
    const score = (fitting + (inFirstRow ? 0.5 : 0)) / (hasStrayQuotes ? 2 : 1);
    if (score > best.score) best = { separator, score };
  }
  return best.separator;
}

export function mostCommon(values: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
