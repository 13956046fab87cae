import { generate, openWith, scaled } from '../data/load.mjs';
import { seededRandom } from '../data/random.mjs';
import { parseSchema } from '../data/schema.mjs';

const schema = parseSchema('CREATE TABLE readings (id INTEGER PRIMARY KEY, reading INTEGER NOT NULL)');

export default ({ scale }) => {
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

function filter({ db }) {
  db.defineFilter('wanted', (reading) => reading % 7 === 3);
  const select = db.prepare('SELECT COUNT(*) AS kept FROM readings WHERE wanted(reading)');
  const operation = () => select.all();
  return { operation, answer: operation };
}
