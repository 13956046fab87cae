import {
  columnAt,
  describe,
  type CheckDescriptor,
  type IndexDescriptor,
  type TableDescriptor,
} from '../catalog/descriptors.js';
import { fail, SqlError, SqlState } from '../types/errors.js';
import { valueToSql, type Value } from '../types/index.js';
import type { Reference } from './write-effects.js';

const LONGEST_VALUE = 200;

function keyText(table: TableDescriptor, slots: readonly number[], key: readonly Value[]): string {
  const columns = slots.map((slot) => columnAt(table, slot));
  const values = columns.map(({ type }, at) => {
    const value = key[at];
    if (type.user) return '…';
    return typeof value === 'string' && value.length > LONGEST_VALUE
      ? `${valueToSql(value.slice(0, LONGEST_VALUE), type)}…`
      : valueToSql(value, type);
  });
  return `(${columns.map((column) => column.label).join(', ')}) = (${values.join(', ')})`;
}

/** What a violation's message shows of a row, and the message without it for a user who may not read that. */
interface Shown {
  readonly table: TableDescriptor;
  readonly slots: readonly number[];
  readonly redactedMessage: string;
}

export const shownKeys = new WeakMap<SqlError, Shown>();

function violation(
  sqlState: string,
  table: TableDescriptor,
  slots: readonly number[],
  key: readonly Value[],
  sentence: (key: string) => string,
): never {
  const error = new SqlError(sqlState, sentence(keyText(table, slots, key)));
  const discreetMessage = sentence(`(${slots.map((slot) => columnAt(table, slot).label).join(', ')})`);
  shownKeys.set(error, { table, slots, redactedMessage: discreetMessage });
  throw error;
}

export function nullViolation(table: TableDescriptor, slot: number): never {
  fail(SqlState.NOT_NULL_VIOLATION, `Column ${columnAt(table, slot).label} of ${describe(table)} cannot be NULL`);
}

/** `values` are those of the columns that it reads. */
export function checkViolation(
  table: TableDescriptor,
  { columns, label }: CheckDescriptor,
  values: readonly Value[],
  sqlState: SqlState = SqlState.CHECK_VIOLATION,
): never {
  violation(
    sqlState,
    table,
    columns,
    values,
    (row) => `${columns.length > 0 ? row : 'A row'} violates check constraint ${label} of ${describe(table)}`,
  );
}

export function duplicateViolation(
  table: TableDescriptor,
  index: IndexDescriptor,
  key: readonly Value[],
  sqlState: string,
): never {
  const rule = index.constraint === undefined ? 'unique index' : 'constraint';
  violation(
    sqlState,
    table,
    index.columns,
    key,
    (row) => `Duplicate key ${row} violates ${rule} ${index.label} of ${describe(table)}`,
  );
}

export function orphanViolation(
  { constraint, child, parent }: Reference,
  key: readonly Value[],
  sqlState: string,
): never {
  violation(
    sqlState,
    child,
    constraint.columns,
    key,
    (row) =>
      `Key ${row} of ${describe(child)} is not in ${describe(parent)}, which violates foreign key ${constraint.label}`,
  );
}

export function referencedViolation(
  { constraint, child, parent, parentColumns }: Reference,
  key: readonly Value[],
  sqlState: string,
): never {
  violation(
    sqlState,
    parent,
    parentColumns,
    key,
    (row) =>
      `Key ${row} of ${describe(parent)} is still used by ${describe(child)}, which violates foreign key ${constraint.label}`,
  );
}

export function repeatedTarget(table: TableDescriptor, statement: string): never {
  fail(SqlState.CARDINALITY_VIOLATION, `${statement} would change a row of ${describe(table)} twice`);
}
