// Rewrites the values of one column with a generated query, and rebuilds the indexes on it. ALTER TABLE uses it to fill
// or convert a column, and CREATE INDEX to fill a hidden one.

import type { Scope } from '../../../compiler/bind/scope.js';
import type { Target } from '../../../compiler/bind/target.js';
import type { Expression } from '../../../compiler/plan/nodes.js';
import {
  columnAt,
  describe,
  type ColumnDescriptor,
  type TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import type { IndexShape } from '../../../runtime/storage/btree.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { keyFunctionOf, representationOf } from '../../../runtime/types/index.js';
import { runInternalQuery, tableQuery } from '../../execution/internal-queries.js';
import type { SchemaEditor } from './editor.js';
import { hasNull } from './validation.js';

/** Returns a shape with the key functions that the table's columns have. */
export function withKeyedTypes(table: TableDescriptor, shape: IndexShape): IndexShape {
  const types = shape.columns.map((slot) => columnAt(table, slot).type);
  const keyedTypes = types.map((type) => (keyFunctionOf(type) ? type : null));
  return { ...shape, keyedTypes: keyedTypes.some(Boolean) ? keyedTypes : undefined };
}

/**
 * Replaces every value of a column with the expression that `valueOf` binds over the table's current rows, and rebuilds
 * the indexes on the column. No trigger fires.
 */
export function rewriteColumn(
  editor: SchemaEditor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  valueOf: (target: Target, scope: Scope) => Expression,
): void {
  const { slot } = column;
  editor.rewriteColumns(table, (rows) => {
    rows.setColumn(slot, representationOf(column.type));
    const query = tableQuery(table, (target, scope) => ({ values: [target.scan.rowId, valueOf(target, scope)] }));
    for (const [rowId, value] of rows.rowCount > 0 ? runInternalQuery(editor.executor, query) : []) {
      rows.write(rowId as number, slot, value);
      rows.spillIfFull();
    }
    const altered = { ...table, columns: table.columns.map((other) => (other.slot === slot ? column : other)) };
    rows.indexes.forEach(
      (tree, indexSlot) =>
        tree?.shape.columns.includes(slot) && rows.setIndex(indexSlot, withKeyedTypes(altered, tree.shape)),
    );
  });
  requireNoNull(editor, table, column, SqlState.REFILLED_COLUMN_HAS_NULL);
}

/** Throws `sqlState` if the column is declared NOT NULL but a row has a NULL in it. */
export function requireNoNull(
  editor: SchemaEditor,
  table: TableDescriptor,
  { slot, label, notNull }: ColumnDescriptor,
  sqlState: SqlState,
): void {
  if (notNull && hasNull(editor.rowsOf(table), slot))
    fail(sqlState, `Column ${label} of ${describe(table)} cannot be NOT NULL, as it has a NULL`);
}
