// Writes rows as CSV that the reader in this folder reads back with the same values and NULLs.
import type { ColumnInfo } from '../../engine/node.js';
import { withTextForms } from './text-forms.js';
import { guardFormula, needsQuotes, NULL_MARK, valueToText } from './values.js';
import { warnOfUnknownOptions } from '../../engine/api/unknown-options.js';

export interface WriteOptions {
  /** Leaves text that a spreadsheet would run as a formula as it is. */
  readonly raw?: boolean;
}

/**
 * Yields the lines of a CSV file, header first, each with its line feed.
 *
 * @example
 * const query = db.prepare<unknown[]>('SELECT * FROM users').verbatim();
 * for (const line of writeCsv(query.columns(), query.iterate())) stream.write(line);
 */
export function* writeCsv(
  columns: readonly Omit<ColumnInfo, 'nullable'>[],
  rows: Iterable<readonly unknown[]>,
  options: WriteOptions = {},
): Generator<string> {
  warnOfUnknownOptions('writeCsv()', options, { names: ['raw'] });
  const { raw = false } = options;
  const text = (value: unknown) => {
    const field = raw ? valueToText(value) : guardFormula(valueToText(value));
    return needsQuotes(field) || field.startsWith('sep=') ? `"${field.replaceAll('"', '""')}"` : field;
  };
  const writers = columns.map(({ type, typeName }) => (!typeName && neverNeedsQuotes(type) ? valueToText : text));
  yield `${columns.map(({ name }) => text(name)).join(',')}\n`;
  for (const row of withTextForms(columns, rows)) {
    let line = '';
    for (let column = 0; column < writers.length; column++) {
      if (column > 0) line += ',';
      if (row[column] !== null) line += writers[column](row[column]);
    }
    // A line of nothing but commas is a row of NULLs. Mark it, or it would be skipped as blank.
    yield line.length < writers.length ? `${NULL_MARK}${line}\n` : `${line}\n`;
  }
}

const neverNeedsQuotes = (type: string) =>
  /^(BOOLEAN|SMALLINT|INTEGER|BIGINT|DECIMAL|NUMERIC|REAL|DOUBLE|DATE|TIME|TIMESTAMP|BLOB)\b|FOR BIT DATA$/.test(type);
