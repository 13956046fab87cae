// Heuristics for the top of a CSV file: where the table starts below any title rows, whether its first row is a header,
// and what the columns are called. CsvFile applies them to its sample.
import type { Field } from './records.js';
import { mostCommon, type SampleRow } from './sample.js';
import { isCode } from './numbers.js';
import { looksMissing, looksTyped } from './values.js';

const MAX_TITLE_ROWS = 30;

/** Whether a field looks like data (a number, a date, a boolean or a numeric code) and not like a name. */
const isValue = (field: Field | undefined) =>
  !!field && (looksTyped(field) || (isCode(field) && /^[-+\d.]+$/.test(field)));

/** Returns the index of the table's first row, skipping titles, export details and the names of column groups. */
export function findTableStart(rows: readonly SampleRow[]): number {
  const startsAt = (at: number) =>
    at < rows.length - 1 && isBelowTitles(rows[at], rows.slice(0, at), rows.slice(at + 1));
  for (let at = 1; at < MAX_TITLE_ROWS; at++) {
    // If the next row qualifies too, this one names groups of columns and the next is the real header.
    if (startsAt(at)) return startsAt(at + 1) ? at + 1 : at;
  }
  return 0;
}

/**
 * Whether `row` looks like a header with only titles above it. A title fills at most half as many fields. It may fill
 * more if a blank line sets the header apart, or if the header has words above columns of values.
 */
function isBelowTitles(row: SampleRow, above: readonly SampleRow[], below: readonly SampleRow[]): boolean {
  if (row.filled < 2 || (row.fields.some(isValue) && !isHeaderOfYears(row))) return false;
  if (mostCommon(below.map(({ fields }) => fields.length))! > row.fields.length) return false;
  const last = above.at(-1)!;
  const isSetApart = row.line > last.line + last.fields.join().split('\n').length;
  return above.every(({ filled, fields }) => {
    if (filled <= row.filled / 2 || (fields.length < row.fields.length && hasWordAboveValues(row, below))) return true;
    return isSetApart && (filled < row.filled || (filled === 2 && !!fields[0]?.endsWith(':')));
  });
}

/** Names that columns often have and values seldom do. In a file of nothing but text, only they give a header away. */
const USUAL_NAME = new RegExp(
  '^(address|author|category|city|colou?r|comments?|company|country|description|e-?mail|key|label|notes?|phone|region|' +
    'state|status|text|title|url|value|(first|last|full|sur|user|file)name|(\\w+[ _])?(id|name|code|type|date))$',
  'i',
);

/**
 * Guesses whether a row names the columns of those below it. A `likely header` could also be a row of data, which
 * would then be lost. `nulls` are the values that the user says mean NULL.
 */
export function guessHeader(
  row: SampleRow,
  below: readonly SampleRow[],
  nulls: readonly string[] = [],
): 'header' | 'likely header' | 'data' {
  const someField = (test: (field: string, column: number) => boolean) =>
    row.fields.some((field, column) => field && test(field, column));
  const cellsOf = (column: number) => below.flatMap(({ fields }) => fields[column] || []);
  // `07B` and `n/a` are odd values rather than names, and so is a word that occurs again further down.
  const isName = (field: string, column: number) =>
    !isValue(field) &&
    !/^[^\p{L}\d]*\d\S*$/u.test(field) &&
    !looksMissing(field) &&
    !nulls.includes(field) &&
    !below.some(({ fields }) => fields[column] === field && fields.join() !== row.fields.join());
  const isData = (field: string, column: number) => {
    const isOnlyOneQuoted = row.quoted[column] && below.some(({ quoted, fields }) => fields[column] && !quoted[column]);
    return isValue(field) && !isOnlyOneQuoted && (below.length === 0 || holdsValues(below, column));
  };
  const isNameAboveValues = (field: string, column: number) => isName(field, column) && holdsValues(below, column);
  const hasUsualName = someField(
    (field, column) => USUAL_NAME.test(field) && !cellsOf(column).some((cell) => USUAL_NAME.test(cell)),
  );

  if (isHeaderOfYears(row)) return hasUsualName ? 'header' : 'likely header';
  if (someField(isData)) return someField(isNameAboveValues) ? 'likely header' : 'data';
  if (someField(isValue)) return 'likely header';
  // `A12` above 1210 and 4400 may well be one more code.
  const isCertain = someField((field, column) => isNameAboveValues(field, column) && !/^[A-Z]+-?\d\d/.test(field));
  return isCertain || hasUsualName ? 'header' : 'likely header';
}

/** Whether the row has a word above a column of numbers or dates. */
function hasWordAboveValues(row: SampleRow, below: readonly SampleRow[]): boolean {
  return row.fields.some((field, column) => field && !isValue(field) && holdsValues(below, column));
}

/** Whether most of a column's first fields look like data. */
function holdsValues(rows: readonly SampleRow[], column: number): boolean {
  const fields = rows.slice(0, 20).flatMap(({ fields }) => fields[column] || []);
  return fields.filter(isValue).length > fields.length / 2;
}

/** Whether the row is a name followed by consecutive years, as in `country,2022,2023,2024`. */
function isHeaderOfYears({ fields }: SampleRow): boolean {
  const values = fields.filter(isValue).map(Number);
  const areYears = values.every((year, at) => year >= 1800 && year <= 2200 && year === values[0] + at);
  return values.length > 1 && areYears && !isValue(fields[0]);
}

/**
 * Names every column. An empty name becomes `column3`, and a repeated one, ignoring case, gets a suffix such as `_2`.
 */
export function uniqueNames(fields: readonly Field[]): string[] {
  const given = fields.map((field, at) => normalizeName(field) || `column${at + 1}`);
  const reserved = new Set(given.map((name) => name.toUpperCase()));
  const taken = new Set<string>();
  return given.map((name) => {
    let unique = name;
    for (let suffix = 2; taken.has(unique.toUpperCase()) || (unique !== name && reserved.has(unique.toUpperCase()));) {
      unique = `${name}_${suffix++}`;
    }
    taken.add(unique.toUpperCase());
    return unique;
  });
}

export function normalizeName(field: Field): string {
  return (field ?? '').replace(/\s+/g, ' ').trim().normalize();
}
