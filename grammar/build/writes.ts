// Grammar actions that build INSERT, UPDATE, DELETE, MERGE and CALL, for ../rules/writes.ne, and EXECUTE STATEMENT.

import { fail, SqlState } from '../../runtime/types/errors.js';
import type * as T from '../tree/index.js';
import { named } from './tables.js';

type With = T.Query['with'];
type Filter = Pick<T.Update, 'where' | 'currentOf'> | undefined;

/** Builds the reference to the table that a statement writes. */
export function target(span: T.Span, name: T.QualifiedName, alias?: T.Name, overrides?: T.Overrides): T.TableName {
  return named(span, name, alias && [alias], overrides);
}

/** Builds INSERT. Its overrides are accepted and ignored: in Derby they only choose how the rows are loaded. */
export function insert(
  { at, end }: T.Span,
  common: With,
  target: T.TableName,
  columns: T.TargetColumn[] | undefined,
  _overrides: T.Overrides | undefined,
  overriding?: T.Overriding,
  source?: T.Query,
  onConflict?: T.OnConflict,
  returning?: T.SelectItem[],
): T.Insert {
  return { kind: 'Insert', with: common, target, columns, overriding, source, onConflict, returning, at, end };
}

export function update(
  { at, end }: T.Span,
  common: With,
  target: T.TableName,
  set: T.Assignment[],
  from: T.TableReference[] = [],
  { where, currentOf }: Filter = {},
  returning?: T.SelectItem[],
): T.Update {
  return { kind: 'Update', with: common, target, set, from, where, currentOf, returning, at, end };
}

export function deleteFrom(
  { at, end }: T.Span,
  common: With,
  target: T.TableName,
  from: T.TableReference[] = [],
  { where, currentOf }: Filter = {},
  returning?: T.SelectItem[],
): T.Delete {
  return { kind: 'Delete', with: common, target, from, where, currentOf, returning, at, end };
}

export function merge(
  span: T.Span,
  common: With,
  target: T.TableName,
  source: T.TableReference,
  on: T.Expression,
  clauses: T.MergeClause[],
  returning?: T.SelectItem[],
): T.Merge {
  return { kind: 'Merge', with: common, target, source, on, clauses, returning, ...span };
}

/** Builds `a = 1`. It returns an array, as `rowAssignment` does, so that the grammar can treat both alike. */
export function assignment(_: T.Span, { table, name }: T.TargetColumn, value: T.Expression): T.Assignment[] {
  return [{ table, name, value }];
}

/** Builds `(a, b) = (1, 2)` as one assignment for each column. */
export function rowAssignment(span: T.Span, columns: T.TargetColumn[], value: T.Expression): T.Assignment[] {
  const values = valuesOf(value, columns.length);
  if (values.length !== columns.length) {
    fail(
      SqlState.COLUMN_VALUE_COUNT_MISMATCH,
      `The numbers of columns (${columns.length}) and of values (${values.length}) differ`,
      value.at,
    );
  }
  return columns.flatMap((column, i) => assignment(span, column, values[i]));
}

/** Splits the right side of an assignment to `count` columns into one value for each. */
function valuesOf(value: T.Expression, count: number): readonly T.Expression[] {
  if (value.kind === 'Row') return value.items;
  if (value.kind === 'Subquery' && count > 1)
    return Array.from({ length: count }, (_, position) => ({ ...value, part: { position, count } }));
  const isRowOfOne = value.kind === 'Call' && !value.name.schema && value.name.name.key === 'ROW';
  return isRowOfOne ? value.args : [value];
}

export function addAssignments(_: T.Span, list: T.Assignment[], more: T.Assignment[]): T.Assignment[] {
  for (const item of more) list.push(item);
  return list;
}

export function call(span: T.Span, name: T.QualifiedName, args: T.Expression[] = []): T.CallProcedure {
  return { kind: 'CallProcedure', name, args, ...span };
}

export function execute(span: T.Span, name: T.QualifiedName, values?: T.Values): T.ExecuteStatement {
  const using = values?.rows.flat();
  return { kind: 'ExecuteStatement', name, using, ...span };
}
