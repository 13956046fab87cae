// The error that the CSV reader throws, and helpers for wording its messages.
import { SqlError, SqlState } from '../../engine/node.js';

/** A position in a CSV file. */
export interface Place {
  /** The line of the file, from 1. */
  readonly line?: number;
  /** The field's position in its row, from 1. */
  readonly column?: number;
  readonly columnName?: string;
}

/** A file cannot be read as a table. The `sqlState` is XIE0R, or that of the constraint which refused a row. */
export class CsvError extends SqlError {
  readonly line?: number;
  readonly column?: number;
  /** Set if the text doesn't split into rows of one width, as opposed to holding a value that doesn't fit. */
  isMalformed = false;

  constructor(file: string, place: Place, problem: string, cause?: SqlError) {
    super(cause?.sqlState ?? SqlState.IMPORT_FAILED, `${describePlace(file, place)}: ${problem}`, cause && { cause });
    this.line = place.line;
    this.column = place.column;
  }
}

/** Writes a position as in `sales.csv, line 3, column 2 (price)`. */
export function describePlace(file: string, { line, column, columnName }: Place): string {
  const parts = [file];
  if (line) parts.push(`line ${line}`);
  if (column) parts.push(columnName ? `column ${column} (${columnName})` : `column ${column}`);
  return parts.filter(Boolean).join(', ');
}

/** Quotes a value for a message, on one line and cut to 60 characters. */
export function quoteValue(value: string): string {
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}
