import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, scaled } from '../data/load.mjs';
import { seededRandom } from '../data/random.mjs';
import { parseTable } from '../data/schema.mjs';
import { elapsed } from '../harness/measure.mjs';

/** better-sqlite3 is given this table. Bowler has to work the types out from the file. */
const table = parseTable(
  'CREATE TABLE parcels (id INTEGER, sent DATE, city TEXT, recipient TEXT, grams INTEGER, postage DECIMAL(8, 2))',
);
const CITIES = ['Lisbon', 'Oslo', 'Kraków', 'Turin', 'Ghent', 'Leeds', 'Graz', 'Lyon'];
const CHECK = `
  SELECT COUNT(*) AS parcels, SUM(grams) AS grams, SUM(postage) AS postage, MAX(sent) AS latest,
    COUNT(DISTINCT city) AS cities, MAX(recipient) AS recipient FROM parcels`;

export default ({ scale, scratch }) => {
  const count = scaled(1_000_000, scale);
  return {
    title: `importing ${count.toLocaleString('en')} rows of six columns`,
    engines: ['bowler', 'better-sqlite3'],
    setUp: () => ({ path: writeParcels(join(scratch, 'parcels.csv'), count) }),
    cases: [{ name: 'import', start: importParcels }],
  };
};

function writeParcels(path, count) {
  const { below, pick } = seededRandom(5);
  const days = Array.from({ length: 366 }, (_, day) => new Date(Date.UTC(2024, 0, day + 1)).toISOString().slice(0, 10));
  const line = (id) =>
    `${id},${pick(days)},${pick(CITIES)},"Flat ${below(90)}, block ${below(9000)}",${below(30_000)},${(below(5000) / 100).toFixed(2)}\n`;
  writeFileSync(path, `${table.columns.map(({ name }) => name).join(',')}\n`);
  for (const lines of generate(count, line)) appendFileSync(path, lines.join(''));
  return path;
}

function importParcels({ engine, path }) {
  const withDatabase = async (work) => {
    const db = engine.open();
    try {
      return await work(db);
    } finally {
      db.close();
    }
  };
  return {
    sample: () => withDatabase((db) => elapsed(() => db.importCsv(path, table))),
    answer: () =>
      withDatabase(async (db) => {
        await db.importCsv(path, table);
        return db.query(CHECK);
      }),
  };
}
