// The `function` workload: a scan that calls a user-defined JavaScript function for each row.
import { generate, openWith, scaled } from '../data/load.js';
import { seededRandom } from '../data/random.js';
import { parseSchema } from '../data/schema.js';
import type { Connection } from '../engines/engine.js';
import type { Trial, Workload, WorkloadOptions } from './workload.js';

const schema = parseSchema('CREATE TABLE readings (id INTEGER PRIMARY KEY, reading INTEGER NOT NULL)');

export default ({ scale }: WorkloadOptions): Workload<{ db: Connection }> => {
  const count = scaled(1_000_000, scale);
  const { below } = seededRandom(4);
  const batchesOf = () => generate(count, (id) => [id, below(1_000_000)]);
  return {
    title: `filtering ${count.toLocaleString('en')} rows through a JavaScript function`,
    engines: ['bowler', 'better-sqlite3', 'sql.js', 'alasql'],
    setUp: async (engine) => ({ db: await openWith(engine, { ...schema, batchesOf }) }),
    cases: [{ name: 'filter', start: filter }],
  };
};

async function filter({ db }: { db: Connection }): Promise<Trial> {
  db.defineFilter!('wanted', (reading) => reading % 7 === 3);
  const select = await db.prepare('SELECT COUNT(*) AS kept FROM readings WHERE wanted(reading)');
  const operation = () => select.all();
  return { operation, answer: operation };
}
