// The `csv` workload: importing a generated CSV file into a new table.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, scaled } from '../data/load.js';
import { seededRandom } from '../data/random.js';
import { parseTable } from '../data/schema.js';
import type { Awaitable, Connection } from '../engines/engine.js';
import { elapsed } from '../harness/measure.js';
import type { Context, Trial, Workload, WorkloadOptions } from './workload.js';

/** better-sqlite3 is given this table. Bowler has to work the types out from the file. */
const table = parseTable(
  'CREATE TABLE parcels (id INTEGER, sent DATE, city TEXT, recipient TEXT, grams INTEGER, postage DECIMAL(8, 2))',
);
const CITIES = ['Lisbon', 'Oslo', 'Kraków', 'Turin', 'Ghent', 'Leeds', 'Graz', 'Lyon'];
const CHECK = `
  SELECT COUNT(*) AS parcels, SUM(grams) AS grams, SUM(postage) AS postage, MAX(sent) AS latest,
    COUNT(DISTINCT city) AS cities, MAX(recipient) AS recipient FROM parcels`;

interface Fixture {
  /** The CSV file. */
  path: string;
}

export default ({ scale, scratch }: WorkloadOptions): Workload<Fixture> => {
  const count = scaled(1_000_000, scale);
  return {
    title: `importing ${count.toLocaleString('en')} rows of six columns`,
    engines: ['bowler', 'better-sqlite3'],
    setUp: () => ({ path: writeParcels(join(scratch, 'parcels.csv'), count) }),
    cases: [{ name: 'import', start: importParcels }],
  };
};

function writeParcels(path: string, count: number): string {
  const { below, pick } = seededRandom(5);
  const days = Array.from({ length: 366 }, (_, day) => new Date(Date.UTC(2024, 0, day + 1)).toISOString().slice(0, 10));
  const recipient = () => `"Flat ${below(90)}, block ${below(9000)}"`;
  const postage = () => (below(5000) / 100).toFixed(2);
  const line = (id: number) => `${id},${pick(days)},${pick(CITIES)},${recipient()},${below(30_000)},${postage()}\n`;
  writeFileSync(path, `${table.columns.map(({ name }) => name).join(',')}\n`);
  for (const lines of generate(count, line)) appendFileSync(path, lines.join(''));
  return path;
}

function importParcels({ engine, path }: Context<Fixture>): Trial {
  const withDatabase = async <Result>(work: (db: Connection) => Awaitable<Result>) => {
    const db = await engine.open();
    try {
      return await work(db);
    } finally {
      db.close();
    }
  };
  return {
    sample: () => withDatabase((db) => elapsed(() => db.importCsv!(path, table))),
    answer: () =>
      withDatabase(async (db) => {
        await db.importCsv!(path, table);
        return db.query(CHECK);
      }),
  };
}
