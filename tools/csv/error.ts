import { SqlError, SqlState } from '../../engine/node.js';

export interface Place {
  /** Of the file, from 1. */
  readonly line?: number;
  /** The field's position in its row, from 1. */
  readonly column?: number;
  readonly columnName?: string;
}

/** A file that cannot be read as a table. Its `sqlState` is XIE0R, or that of the constraint which refused a row. */
export class CsvError extends SqlError {
  readonly line?: number;
  readonly column?: number;

  constructor(file: string, place: Place, problem: string, cause?: SqlError) {
    super(cause?.sqlState ?? SqlState.IMPORT_FAILED, `${describePlace(file, place)}: ${problem}`, cause && { cause });
    this.line = place.line;
    this.column = place.column;
  }
}

export function describePlace(file: string, { line, column, columnName }: Place): string {
  const parts = [file, line && `line ${line}`, column && `column ${column}${columnName ? ` (${columnName})` : ''}`];
  return parts.filter(Boolean).join(', ');
}

/** A value for a message: short, and on one line. */
export function shown(value: string): string {
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}
