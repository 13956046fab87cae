import {
  columnAt,
  describe,
  type CheckDescriptor,
  type IndexDescriptor,
  type TableDescriptor,
} from './catalog/descriptors.js';
import { fail } from './errors.js';
import { valueToSql, type Value } from './values/index.js';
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

export function nullViolation(table: TableDescriptor, slot: number): never {
  fail('23502', `Column ${columnAt(table, slot).label} of ${describe(table)} cannot be NULL`);
}

/** `values` are those of the columns that it reads. */
export function checkViolation(
  table: TableDescriptor,
  check: CheckDescriptor,
  values: readonly Value[],
  sqlState = '23513',
): never {
  const row = check.columns.length > 0 ? keyText(table, check.columns, values) : 'A row';
  fail(sqlState, `${row} violates check constraint ${check.label} of ${describe(table)}`);
}

export function duplicateViolation(
  table: TableDescriptor,
  index: IndexDescriptor,
  key: readonly Value[],
  sqlState: string,
): never {
  const rule = index.constraint === undefined ? 'unique index' : 'constraint';
  fail(
    sqlState,
    `Duplicate key ${keyText(table, index.columns, key)} violates ${rule} ${index.label} of ${describe(table)}`,
  );
}

export function orphanViolation(
  { constraint, child, parent }: Reference,
  key: readonly Value[],
  sqlState: string,
): never {
  const row = keyText(child, constraint.columns, key);
  fail(
    sqlState,
    `Key ${row} of ${describe(child)} is not in ${describe(parent)}, which violates foreign key ${constraint.label}`,
  );
}

export function referencedViolation(
  { constraint, child, parent, parentColumns }: Reference,
  key: readonly Value[],
  sqlState: string,
): never {
  const row = keyText(parent, parentColumns, key);
  fail(
    sqlState,
    `Key ${row} of ${describe(parent)} is still used by ${describe(child)}, which violates foreign key ${constraint.label}`,
  );
}

export function repeatedTarget(table: TableDescriptor, statement: string): never {
  fail('21000', `${statement} would change a row of ${describe(table)} twice`);
}
