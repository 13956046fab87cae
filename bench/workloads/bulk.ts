// The `bulk` workload: writes of many rows at once. Each sample has a new database in memory, whose set-up isn't timed.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadDataset, scaled } from '../data/load.js';
import {
  indexedMeters,
  meterRows,
  meters,
  metersCsv,
  metersDump,
  plainMeters,
  reportRows,
  reports,
} from '../data/meters.js';
import type { Connection, Engine, Row, RowValues } from '../engines/engine.js';
import { collectGarbage } from '../harness/garbage.js';
import { elapsed } from '../harness/measure.js';
import type { Context, Trial, Workload, WorkloadOptions } from './workload.js';

interface Fixture {
  rows: RowValues[];
  scratch: string;
}

interface Write {
  /** Runs before the clock starts. */
  setUp?(db: Connection): unknown;
  timed(db: Connection): unknown;
  /** The queries whose rows show that the write took effect. */
  checks: string[];
}

/** The last two queries read through the indexes, if the table has them. */
const checksOf = (table: string) => [
  `SELECT COUNT(*) AS n, SUM(id) AS ids, SUM(zone) AS zones, SUM(litres) AS litres, MAX(fitted) AS latest FROM ${table}`,
  `SELECT * FROM ${table} WHERE zone BETWEEN 100 AND 104 ORDER BY id`,
  `SELECT * FROM ${table} WHERE serial >= 'WM-a' AND serial < 'WM-b' ORDER BY id`,
];

export default ({ scale, scratch }: WorkloadOptions): Workload<Fixture> => {
  const count = scaled(100_000, scale);
  const reportCount = scaled(10_000, scale);
  return {
    title: `writing ${count.toLocaleString('en')} short rows, or ${reportCount.toLocaleString('en')} of 4 KB`,
    engines: ['bowler', 'better-sqlite3'],
    setUp: () => ({ rows: meterRows(count), scratch }),
    cases: [
      { name: 'insert-select', start: insertSelect },
      { name: 'update-half', start: change('UPDATE meters SET zone = zone + 3, litres = 0 WHERE litres % 2 = 1') },
      { name: 'delete-half', start: change('DELETE FROM meters WHERE litres % 2 = 1') },
      { name: 'large-values', start: ({ engine }) => insertReports(engine, reportCount) },
      { name: 'restore-dump', start: restoreDump },
      { name: 'import-csv', start: importCsv },
    ],
  };
};

function trialOf(engine: Engine, { setUp, timed, checks }: Write): Trial {
  async function run(queries: string[]) {
    const db = await engine.open();
    try {
      await setUp?.(db);
      collectGarbage();
      const time = await elapsed(() => timed(db));
      const rows: Row[][] = [];
      for (const sql of queries) rows.push(await db.query(sql));
      return { time, rows: rows.flat() };
    } finally {
      db.close();
    }
  }
  return { sample: async () => (await run([])).time, answer: async () => (await run(checks)).rows };
}

function insertSelect({ engine, rows }: Context<Fixture>): Trial {
  return trialOf(engine, {
    async setUp(db) {
      await db.exec(plainMeters.ddl);
      await db.load(plainMeters, [rows]);
      await db.exec(indexedMeters('audited'));
    },
    timed: (db) => db.exec('INSERT INTO audited SELECT id, serial, street, zone, fitted, litres + 1 FROM meters'),
    checks: checksOf('audited'),
  });
}

function change(sql: string): (context: Context<Fixture>) => Trial {
  return ({ engine, rows }) =>
    trialOf(engine, {
      setUp: (db) => loadDataset(engine, db, meters(rows)),
      timed: (db) => db.exec(sql),
      checks: checksOf('meters'),
    });
}

function insertReports(engine: Engine, count: number): Trial {
  const rows = reportRows(count);
  return trialOf(engine, {
    setUp: (db) => db.exec(reports.ddl),
    timed: (db) => db.load(reports, [rows]),
    checks: [
      'SELECT COUNT(*) AS n, SUM(LENGTH(findings)) AS letters, SUM(LENGTH(photo)) AS octets FROM reports',
      'SELECT * FROM reports WHERE id % 100 = 1 ORDER BY id',
    ],
  });
}

function restoreDump({ engine, rows, scratch }: Context<Fixture>): Trial {
  const path = join(scratch, `meters-${process.pid}.sql`);
  writeFileSync(path, engine.dialect(metersDump(rows)));
  return trialOf(engine, { timed: (db) => db.exec(readFileSync(path, 'utf8')), checks: checksOf('meters') });
}

function importCsv({ engine, rows, scratch }: Context<Fixture>): Trial {
  const path = join(scratch, `meters-${process.pid}.csv`);
  writeFileSync(path, metersCsv(rows));
  return trialOf(engine, { timed: (db) => db.importCsv!(path, plainMeters), checks: checksOf('meters') });
}
