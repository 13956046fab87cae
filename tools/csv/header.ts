import type { Field } from './records.js';
import { commonest, type SampleRow } from './sample.js';
import { isCode } from './numbers.js';
import { looksTyped } from './values.js';

const MOST_TITLE_ROWS = 30;

const isValue = (field: Field | undefined) =>
  !!field && (looksTyped(field) || (isCode(field) && /^[-+\d.]+$/.test(field)));

/** Where the table starts among rows that are not blank: below any title, export details or names of column groups. */
export function findTableStart(rows: readonly SampleRow[]): number {
  const startsAt = (at: number) =>
    at < rows.length - 1 && isBelowTitles(rows[at], rows.slice(0, at), rows.slice(at + 1));
  for (let at = 1; at < MOST_TITLE_ROWS; at++) {
    // Names of column groups have those of the columns right below them.
    if (startsAt(at)) return startsAt(at + 1) ? at + 1 : at;
  }
  return 0;
}

/** A title has far fewer fields than the header. A few fewer will do if a blank row or its values mark the header. */
function isBelowTitles(row: SampleRow, above: readonly SampleRow[], below: readonly SampleRow[]): boolean {
  if (row.filled < 2 || (row.fields.some(isValue) && !hasYears(row))) return false;
  if (commonest(below.map(({ fields }) => fields.length))! > row.fields.length) return false;
  const last = above.at(-1)!;
  const isSetApart = row.line > last.line + last.fields.join().split('\n').length;
  return above.every(({ filled, fields }) => {
    if (filled <= row.filled / 2 || (fields.length < row.fields.length && namesValues(row, below))) return true;
    return isSetApart && (filled < row.filled || (filled === 2 && !!fields[0]?.endsWith(':')));
  });
}

/** Whether a row names the columns of those below it. */
export function isHeader(row: SampleRow, below: readonly SampleRow[]): boolean {
  if (namesValues(row, below) || hasYears(row)) return true;
  const isData = (field: Field, column: number) => {
    const isOnlyOneQuoted = row.quoted[column] && below.some(({ quoted, fields }) => fields[column] && !quoted[column]);
    return isValue(field) && !isOnlyOneQuoted && (below.length === 0 || holdsValues(below, column));
  };
  return !row.fields.some(isData);
}

/** Whether the row has a word above a column of numbers or dates. */
function namesValues(row: SampleRow, below: readonly SampleRow[]): boolean {
  return row.fields.some((field, column) => field && !isValue(field) && holdsValues(below, column));
}

function holdsValues(rows: readonly SampleRow[], column: number): boolean {
  const fields = rows.slice(0, 20).flatMap(({ fields }) => fields[column] || []);
  return fields.filter(isValue).length > fields.length / 2;
}

/** As in `country,2022,2023,2024`. */
function hasYears({ fields }: SampleRow): boolean {
  const values = fields.filter(isValue).map(Number);
  const areYears = values.every((year, at) => year >= 1800 && year <= 2200 && year === values[0] + at);
  return values.length > 1 && areYears && !isValue(fields[0]);
}

/** A name for every column, no two of which differ in case alone. */
export function uniqueNames(fields: readonly Field[]): string[] {
  const given = fields.map((field, at) => tidyName(field) || `column${at + 1}`);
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

export function tidyName(field: Field): string {
  return (field ?? '').replace(/\s+/g, ' ').trim().normalize();
}
