// The integrity check behind `db.check()`: verifies each table's storage and indexes, and then every constraint.

import { describe, type IndexColumn, type TableDescriptor } from '../../runtime/catalog/descriptors.js';
import { SqlError, SqlState } from '../../runtime/types/errors.js';
import { compareValues } from '../../runtime/types/sorting.js';
import type { TableStore } from '../../runtime/storage/table-store.js';
import { verifyTable } from '../../runtime/storage/verify.js';
import { hasNull, pendingChecksFor } from './ddl/validation.js';
import type { Executor } from '../execution/executor.js';
import { findCheckViolation, runInternalQuery, tableQuery } from '../execution/internal-queries.js';
import { verify } from '../execution/constraint-checks.js';

/** Returns a sentence for each problem in the database and in the connection's temporary tables. */
export function checkIntegrity(executor: Executor): string[] {
  const problems: string[] = [];
  for (const store of [executor.session.transaction.read(), executor.temporary]) {
    const objects = store.catalog.objects();
    const tables = objects.filter((object): object is TableDescriptor => object.kind === 'table');
    const broken = tables.flatMap((table) =>
      problemsOf(store.tables[table.slot]!).map((problem) => `In ${describe(table)}: ${problem}`),
    );
    problems.push(...broken);
    // Constraints are checked through the indexes, so the results would mean nothing if those are broken.
    if (broken.length > 0) continue;
    for (const table of tables) {
      for (const { slot, label, notNull } of table.columns) {
        if (notNull && hasNull(store.tables[table.slot]!, slot))
          problems.push(`Column ${label} of ${describe(table)} has a NULL`);
      }
      for (const column of table.indexColumns ?? [])
        problems.push(...indexColumnProblems(executor, table, store.tables[table.slot]!, column));
    }
    for (const object of objects) {
      if (object.kind !== 'index' && object.kind !== 'constraint') continue;
      try {
        for (const pending of pendingChecksFor(object, store))
          verify(pending, store, 'statement', (table, rule) => findCheckViolation(executor, table, rule));
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
        problems.push(
          error.sqlState.startsWith('23')
            ? error.message
            : `The ${describe(object)} could not be checked: ${error.message}`,
        );
      }
    }
  }
  return problems;
}

/** Computes an index's expression or predicate again. It differs if a function that it calls has changed. */
function indexColumnProblems(
  executor: Executor,
  table: TableDescriptor,
  rows: TableStore,
  column: IndexColumn,
): string[] {
  const subject = `The index on ${column.label} of ${describe(table)}`;
  const query = tableQuery(table, (target) => ({
    values: [target.scan.rowId, target.indexValue(column, target.fields)],
  }));
  try {
    for (const [rowId, value] of runInternalQuery(executor, query)) {
      const stored = rows.read(rowId as number, column.slot);
      const isSame = stored === null || value === null ? stored === value : compareValues(stored, value) === 0;
      if (!isSame) return [`${subject} holds a value that the expression no longer gives. Drop it and create it again`];
    }
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    return [`${subject} could not be checked: ${error.message}`];
  }
  return [];
}

/** A damaged block is a problem to report. A read that the system refuses says nothing about the file, and throws. */
function problemsOf(table: TableStore): string[] {
  try {
    return verifyTable(table);
  } catch (error) {
    if (error instanceof SqlError && error.sqlState === SqlState.DATABASE_DAMAGED) return [error.message];
    throw error;
  }
}
