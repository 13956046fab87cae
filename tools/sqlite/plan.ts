// The first pass of an import: reads the schema and every row, and decides each column's type. It needs no target, so a
// source that can't be read is found out before any file is created.
import { quoteName } from '../../engine/node.js';
import { SqliteImportError } from './error.js';
import type { ColumnProfile } from './profile.js';
import type { Report } from './report.js';
import { findByName, type Column, type ForeignKey, type Table } from './schema.js';
import { QueryError, type Source } from './source/source.js';
import { bowlerName } from './tokens.js';
import { chooseType, declaredType, holds, profileFor, remarkOnType, type ColumnType } from './types.js';
import { readTables } from './virtual-tables.js';

export interface PlannedColumn extends Column {
  readonly profile: ColumnProfile;
  type: ColumnType;
}

export interface PlannedTable extends Table {
  readonly columns: PlannedColumn[];
  readonly rowCount: number;
}

/** Is told of each row that is read, and of the number of rows in all tables. */
export type RowListener = (totalRows: number) => void;

export function planTables(source: Source, report: Report, onRow: RowListener): PlannedTable[] {
  const tables = readTables(source, report);
  const counts = tables.map((table) => countRows(source, table));
  const totalRows = counts.reduce((sum, count) => sum + count, 0);

  const planned = tables.map((table, at): PlannedTable => {
    nameUnnamed(table, source, report);
    const readable = table.columns.filter((column) => isReadable(source, table, column, report));
    const profiles = readable.map((column) => profileFor(declaredType(column.declaredType)));
    for (const row of source.rows(table.sourceName, sourceNames(readable))) {
      for (let field = 0; field < row.length; field++) profiles[field].observe(row[field]);
      onRow(totalRows);
    }
    const columns = readable.map((column, field) =>
      Object.assign(column, { profile: profiles[field], type: chooseType(column.declaredType, profiles[field]) }),
    );
    return { ...table, columns, rowCount: counts[at] };
  });

  matchForeignKeyTypes(planned);
  for (const table of planned) {
    for (const { name, declaredType, type, profile, collation } of table.columns) {
      const subject = `The column ${table.name}.${name}`;
      const remark = remarkOnType(declaredType, type, profile);
      if (remark) report.warn(`${subject} ${remark}.`);
      if (collation)
        report.warn(`${subject} loses COLLATE ${collation}: comparisons, sorting and keys take it exactly.`);
    }
  }
  return planned;
}

export const sourceNames = (columns: readonly Column[]) => columns.map(({ sourceName }) => sourceName);

/** Spells the columns' names as a list in Bowler's SQL. */
export const listOf = (columns: readonly Column[]) => columns.map(({ name }) => bowlerName(name)).join(', ');

/** Returns the columns of a table's primary key, with `undefined` for one that is not copied. */
export function primaryKeyOf({ columns, keys }: PlannedTable): (PlannedColumn | undefined)[] {
  const parts = keys.find(({ isPrimary }) => isPrimary)?.parts ?? [];
  return parts.map(({ column }) => findByName(columns, column ?? ''));
}

function countRows(source: Source, table: Table): number {
  try {
    return Number(source.all(`SELECT count(*) FROM main.${quoteName(table.sourceName)} NOT INDEXED`)[0][0]);
  } catch (error) {
    if (!(error instanceof QueryError) || !/collation|no query solution/.test(error.reason)) throw error;
    throw new SqliteImportError(
      `The table ${table.name} is ordered by a collation of its application's, and only sql.js can read it without. ` +
        'Run npm install sql.js, and import with --reader sql.js.',
    );
  }
}

/** SQLite allows the empty name, and Bowler doesn't. */
function nameUnnamed(table: Table, source: Source, report: Report): void {
  const column = findByName(table.columns, '');
  if (column) {
    column.name = 'unnamed';
    while (table.columns.some((other) => other !== column && findByName([other], column.name))) column.name += '_';
    report.warn(`The column of ${table.name} that has no name is named ${column.name}.`);
  }
  if (table.name === '') {
    table.name = 'unnamed';
    while (findByName(source.definitions, table.name)) table.name += '_';
    report.warn(`The table that has no name is named ${table.name}.`);
  }
}

/** A virtual generated column is computed as it is read, perhaps by a function that only its application has. */
function isReadable(source: Source, table: Table, column: Column, report: Report): boolean {
  if (!column.generated) return true;
  try {
    source.all(`SELECT t.${quoteName(column.sourceName)} FROM main.${quoteName(table.sourceName)} AS t LIMIT 1`);
    return true;
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    report.warn(`The generated column ${table.name}.${column.name} is left out, because of ${error.reason}.`);
    return false;
  }
}

/** Returns the names of the columns that a foreign key refers to. */
export function parentColumnsOf(key: ForeignKey, parent: Table): readonly string[] {
  return key.parentColumns ?? parent.keys.find(({ isPrimary }) => isPrimary)?.parts.map((part) => part.column!) ?? [];
}

/** Gives a foreign key's column the type of the column that it refers to, if that type holds its values as well. */
function matchForeignKeyTypes(tables: readonly PlannedTable[]): void {
  const parents = new Map<PlannedColumn, PlannedColumn>();
  for (const table of tables) {
    for (const key of table.foreignKeys) {
      const parentTable = findByName(tables, key.parent);
      if (!parentTable) continue;
      parentColumnsOf(key, parentTable).forEach((name, at) => {
        const parent = findByName(parentTable.columns, name);
        const column = at < key.columns.length ? findByName(table.columns, key.columns[at]) : undefined;
        if (parent && column && column !== table.rowidColumn) parents.set(column, parent);
      });
    }
  }

  // The parent may itself refer to another column, so it is matched first. Each is visited once, which ends a cycle.
  function match(column: PlannedColumn): void {
    const parent = parents.get(column);
    if (!parent) return;
    parents.delete(column);
    match(parent);
    // The digits of reals were counted only if the column was declared as a DECIMAL.
    if (parent.type.kind === 'decimal' && column.profile.reals > 0) return;
    if (holds(parent.type, column.profile)) column.type = parent.type;
  }
  for (const column of parents.keys()) match(column);
}
