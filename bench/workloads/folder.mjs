import { basename, join } from 'node:path';
import { readFolder } from '../data/folder.mjs';
import { UsageError } from '../harness/options.mjs';
import { forkAndQuery } from './fork.mjs';
import { countRows, querySuite } from './query-suite.mjs';

export default ({ folder, scratch }) => {
  const { dataset, queries } = readFolder(folder);
  const suite = querySuite(dataset, queries);
  const firstQuery = `SELECT * FROM ${dataset.tables.at(-1).name} LIMIT 1`;
  const cases = [
    ...suite.cases,
    { name: 'fork', engines: ['bowler'], start: ({ db }) => ({ operation: forkAndQuery(db, firstQuery) }) },
    { name: 'reopen', engines: ['bowler'], start: (context) => reopen(context, dataset, scratch, firstQuery) },
  ];
  const taken = ['geomean', ...cases.filter((each) => !each.query).map(({ name }) => name)];
  const clash = taken.find((name) => Object.hasOwn(queries, name));
  if (clash) throw new UsageError(`A query cannot be named "${clash}", which is a row of the report.`);
  return { ...suite, title: basename(folder), cases };
};

/** From opening the file to a first row. The file is in the operating system's cache. */
async function reopen({ engine, db }, dataset, scratch, firstQuery) {
  const path = join(scratch, `reopen-${process.pid}.db`);
  await db.native.backup(path);
  return {
    async answer() {
      const reopened = engine.open(path);
      const counts = await countRows(reopened, dataset);
      reopened.close();
      const same = JSON.stringify(counts) === JSON.stringify(await countRows(db, dataset));
      if (!same) throw new Error('The reopened file has other row counts than the database it was written from.');
      return counts;
    },
    sample() {
      globalThis.gc();
      const start = performance.now();
      const reopened = engine.open(path);
      reopened.query(firstQuery);
      const time = performance.now() - start;
      reopened.close();
      return time;
    },
  };
}
