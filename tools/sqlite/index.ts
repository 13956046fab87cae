// Imports a SQLite database in two passes: plan.ts reads it to choose the types, and then one transaction creates and fills
// the tables, and adds their constraints and the views. No value changes and no object is left out without a warning.
import { quoteName, SqlError, type Database } from '../../engine/node.js';
import { addConstraints } from './constraints.js';
import { SqliteImportError } from './error.js';
import { planTables, type PlannedTable } from './plan.js';
import { reasonOf, Report } from './report.js';
import type { Source } from './source/source.js';
import { copyTable, type Copy } from './tables.js';
import { addViews } from './views.js';

/** The share of the time that the first pass takes, roughly. */
const PLANNING_SHARE = 0.35;
const ROWS_BETWEEN_REPORTS = 256;

export interface ImportSummary {
  readonly tables: number;
  readonly rows: number;
  readonly views: number;
  readonly warnings: readonly string[];
}

export class SqliteImport {
  private readonly report = new Report();
  private readonly tables: readonly PlannedTable[];

  /** Makes the first pass. `onProgress` is told what fraction of both passes is done. */
  constructor(
    private readonly source: Source,
    private readonly onProgress: (fraction: number) => void,
  ) {
    for (const warning of source.warnings) this.report.warn(warning);
    let read = 0;
    this.tables = planTables(source, this.report, (totalRows) => {
      if (++read % ROWS_BETWEEN_REPORTS === 0) onProgress((PLANNING_SHARE * read) / totalRows);
    });
  }

  copyInto(db: Database): ImportSummary {
    const { source, report, tables } = this;
    checkNamesAreFree(db, [...tables, ...source.definitions.filter(({ type }) => type === 'view')]);
    const rows = tables.reduce((sum, { rowCount }) => sum + rowCount, 0);
    let copied = 0;
    const onRow = () => {
      if (++copied % ROWS_BETWEEN_REPORTS !== 0) return;
      // The bar stops short of its end, since the indexes are still to be built.
      this.onProgress(Math.min(0.99, PLANNING_SHARE + ((1 - PLANNING_SHARE) * copied) / rows));
    };
    const copy: Copy = { source, db, report, tables, onRow };

    const views = db.transaction(() => {
      for (const table of tables) {
        try {
          copyTable(copy, table);
        } catch (error) {
          throw new SqliteImportError(
            `Nothing was imported. The table ${table.name} failed, because ${reasonOf(error)}.`,
          );
        }
      }
      addConstraints(copy);
      return addViews(copy);
    })();

    for (const { type, name } of source.definitions) {
      if (type === 'trigger') report.warn(`The trigger ${name} is left out. Write it again in Bowler's syntax.`);
    }
    for (const pragma of ['user_version', 'application_id']) {
      const [[value]] = source.all(`PRAGMA ${pragma}`);
      if (value !== 0n) report.warn(`PRAGMA ${pragma}, which is ${value}, is left out. Keep it in a table.`);
    }
    return { tables: tables.length, rows, views, warnings: report.warnings };
  }
}

/** A name that differs from an existing one only in case is taken too, as it would be in SQLite. */
function checkNamesAreFree(db: Database, objects: readonly { name: string }[]): void {
  for (const { name } of objects) {
    try {
      db.prepare(`SELECT * FROM ${quoteName(name)}`);
    } catch (error) {
      if (error instanceof SqlError) continue;
      throw error;
    }
    throw new SqliteImportError(`Nothing was imported, because a table or view ${name} already exists in ${db.name}.`);
  }
}
