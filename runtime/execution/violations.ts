// Raises the errors for constraint violations, with messages that show the offending key. Generated code calls some of
// these directly. The engine calls the rest, when it finds that a key which was reported to it is still in violation.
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

const MAX_VALUE_LENGTH = 200;

/** Formats a key as `(a, b) = (1, 'x')`. Long strings are cut, and values of a user's type are left out. */
function keyText(table: TableDescriptor, slots: readonly number[], key: readonly Value[]): string {
  const columns = slots.map((slot) => columnAt(table, slot));
  const values = columns.map(({ type }, at) => {
    const value = key[at];
    if (type.user) return '…';
    return typeof value === 'string' && value.length > MAX_VALUE_LENGTH
      ? `${valueToSql(value.slice(0, MAX_VALUE_LENGTH), type)}…`
      : valueToSql(value, type);
  });
  return `(${columns.map((column) => column.label).join(', ')}) = (${values.join(', ')})`;
}

/** Which columns' values a message shows, and the message without them, for a user who may not read those columns. */
interface Shown {
  readonly table: TableDescriptor;
  readonly slots: readonly number[];
  readonly redactedMessage: string;
}

/** Lets the engine redact a violation's message. */
export const shownKeys = new WeakMap<SqlError, Shown>();

/** Throws a violation. `sentence` builds the message around the key's text, once with the values and once without. */
function violation(
  sqlState: string,
  table: TableDescriptor,
  slots: readonly number[],
  key: readonly Value[],
  sentence: (key: string) => string,
): never {
  const error = new SqlError(sqlState, sentence(keyText(table, slots, key)));
  const redactedMessage = sentence(`(${slots.map((slot) => columnAt(table, slot).label).join(', ')})`);
  shownKeys.set(error, { table, slots, redactedMessage });
  throw error;
}

export function nullViolation(table: TableDescriptor, slot: number): never {
  fail(SqlState.NOT_NULL_VIOLATION, `Column ${columnAt(table, slot).label} of ${describe(table)} cannot be NULL`);
}

/** `values` are those of the columns that the constraint reads. */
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

/** A child row refers to a key that the parent table doesn't have. */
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

/** A parent's key was deleted or changed while child rows still refer to it. */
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

/** A MERGE or an upsert has matched the same target row twice. */
export function repeatedTarget(table: TableDescriptor, statement: string): never {
  fail(SqlState.CARDINALITY_VIOLATION, `${statement} would change a row of ${describe(table)} twice`);
}
