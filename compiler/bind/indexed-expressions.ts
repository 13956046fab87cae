// Binds what the hidden columns of a table's indexes hold (see `IndexColumn`). A write computes them, and the optimizer
// and ON CONFLICT match expressions against them. Called by tables.ts, target.ts and arbiters.ts.

import type { IndexColumn, StoredSql, TableDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import { typeToSql } from '../../runtime/types/index.js';
import type { IndexedExpression } from '../plan/nodes.js';
import { bindCondition, tryConvert } from './conversions.js';
import type { Field } from './fields.js';
import { ownerOf } from './privileges.js';
import type { Scope } from './scope.js';
import { inStoredText, storedExpression } from './stored-text.js';
import { inUtc } from './instants.js';

/** Binds a hidden column's expression and predicate over `row`, with the rights of the table's owner. */
export function bindIndexColumn(
  table: TableDescriptor,
  column: IndexColumn,
  row: readonly Field[],
  outer: Scope,
): IndexedExpression {
  const scopeOf = (stored: StoredSql): Scope =>
    outer.isolated(row, outer.context.within(stored, table.schema, ownerOf(table)));
  const { generated, where, type } = column;
  return inStoredText(undefined, () => {
    const scope = scopeOf(generated);
    const computed = inUtc(() => scope.bind(storedExpression(generated)));
    // A program may have registered one of the functions with another result type since the index was made.
    const value =
      tryConvert(computed, type, 'assign', scope.context) ??
      fail(
        SqlState.CANNOT_CAST,
        `An index of table ${table.label} holds ${column.label} as ${typeToSql(type)}, but it is now ${typeToSql(computed.type)}. Drop the index and create it again`,
      );
    return {
      column,
      value,
      where: where && inUtc(() => bindCondition(storedExpression(where), scopeOf(where), 'WHERE')),
    };
  });
}

/** Binds all the hidden columns that a scan could use, or returns `undefined` if the table has none. */
export function indexedExpressionsOf(
  table: TableDescriptor,
  row: readonly Field[],
  outer: Scope,
): IndexedExpression[] | undefined {
  return table.indexColumns?.flatMap((column) => {
    try {
      return bindIndexColumn(table, column, row, outer);
    } catch (error) {
      // A program that lacks a function of the index can still read the table.
      if (error instanceof SqlError) return [];
      throw error;
    }
  });
}
