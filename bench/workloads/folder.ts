// The `folder` workload: a user's own schema, data and queries, such as TPC-H. For Bowler it also times a fork of the
// loaded database, and reopening it from a file. With `--cache`, the data is in a file and not in memory.
import { basename, join } from 'node:path';
import { readFolder } from '../data/folder.js';
import type { Dataset } from '../data/load.js';
import { collectGarbage } from '../harness/garbage.js';
import { UsageError } from '../harness/usage-error.js';
import { forkAndQuery } from './fork.js';
import { countRows, querySuite, type SuiteFixture } from './query-suite.js';
import type { Case, Context, Trial, Workload, WorkloadOptions } from './workload.js';

export default ({ folder, cacheSize, scratch }: WorkloadOptions): Workload<SuiteFixture> => {
  if (!folder) throw new UsageError('The folder workload needs --folder DIR.');
  const { dataset, queries } = readFolder(folder);
  const file = cacheSize ? { path: join(scratch, `folder-${process.pid}.db`), cacheSize } : undefined;
  const suite = querySuite(dataset, queries, file);
  const firstQuery = `SELECT * FROM ${dataset.tables.at(-1)!.name} LIMIT 1`;
  const cases: Case<SuiteFixture>[] = [
    ...suite.cases,
    { name: 'fork', engines: ['bowler'], start: ({ db }) => ({ operation: forkAndQuery(db, firstQuery) }) },
    { name: 'reopen', engines: ['bowler'], start: (context) => reopen(context, dataset, scratch, firstQuery) },
  ];
  const taken = ['geomean', 'total', ...cases.filter((each) => !each.query).map(({ name }) => name)];
  const clash = taken.find((name) => Object.hasOwn(queries, name));
  if (clash) throw new UsageError(`A query cannot be named "${clash}", which is a row of the report.`);
  const where = file ? `, from a file with a cache of ${file.cacheSize / 1e6} MB` : '';
  return { ...suite, title: basename(folder) + where, cases };
};

/** Times from opening the file to a first row. The file is in the operating system's cache. */
async function reopen(
  { engine, db }: Context<SuiteFixture>,
  dataset: Dataset,
  scratch: string,
  firstQuery: string,
): Promise<Trial> {
  const path = join(scratch, `reopen-${process.pid}.db`);
  db.native!.backup(path);
  return {
    async answer() {
      const reopened = await engine.open(path);
      const counts = await countRows(reopened, dataset);
      reopened.close();
      const same = JSON.stringify(counts) === JSON.stringify(await countRows(db, dataset));
      if (!same) throw new Error('The reopened file has other row counts than the database it was written from.');
      return counts;
    },
    async sample() {
      collectGarbage();
      const start = performance.now();
      const reopened = await engine.open(path);
      reopened.query(firstQuery);
      const time = performance.now() - start;
      reopened.close();
      return time;
    },
  };
}
