// The `documents` workload: JSON documents with UUID keys. Bowler holds them in UUID and JSONB columns. SQLite has a text
// key, and its own binary JSON, on which its JSON functions are fastest.
import { generate, scaled } from '../data/load.js';
import { hash32, seededRandom } from '../data/random.js';
import type { Connection, Engine } from '../engines/engine.js';
import type { Trial, Workload, WorkloadOptions } from './workload.js';

const COUNTRIES = ['AR', 'BR', 'CA', 'DE', 'FR', 'GH', 'IN', 'JP', 'KE', 'MX', 'NO', 'US'];
const STATES = ['open', 'paid', 'packed', 'shipped'];
const TAGS = ['gift', 'express', 'fragile', 'bulk', 'repeat'];

const FILTER_AND_GROUP = `
  SELECT doc ->> 'country' AS country, COUNT(*) AS orders FROM orders
  WHERE doc ->> 'status' = 'shipped' GROUP BY doc ->> 'country'`;

interface Fixture {
  db: Connection;
  count: number;
}

export default ({ scale }: WorkloadOptions): Workload<Fixture> => {
  const count = scaled(200_000, scale);
  return {
    title: `${count.toLocaleString('en')} JSON documents with UUID keys`,
    engines: ['bowler', 'better-sqlite3'],
    setUp: async (engine) => ({ db: await load(engine, count), count }),
    cases: [
      { name: 'filter-and-group', start: filterAndGroup, unordered: true },
      { name: 'read-by-uuid', start: readByUuid },
    ],
  };
};

/** A scattered UUID that is different for each ordinal. */
function uuidOf(ordinal: number): string {
  const hex = [1, 2, 3, 4]
    .map((part) =>
      hash32(4 * ordinal + part)
        .toString(16)
        .padStart(8, '0'),
    )
    .join('');
  return [hex.slice(0, 8), hex.slice(8, 12), hex.slice(12, 16), hex.slice(16, 20), hex.slice(20)].join('-');
}

async function load(engine: Engine, count: number): Promise<Connection> {
  const { below, pick } = seededRandom(7);
  const documentOf = (number: number) => ({
    number,
    customer: { name: `Customer ${below(50_000)}`, email: `user${below(50_000)}@example.com` },
    status: pick(STATES),
    items: Array.from({ length: 1 + below(3) }, () => ({ sku: `SKU-${below(9000)}`, qty: 1 + below(5) })),
    country: pick(COUNTRIES),
    tags: [pick(TAGS), pick(TAGS)],
    total: below(100_000) / 100,
  });
  const [keyType, documentType, document] =
    engine.name === 'bowler' ? ['UUID', 'JSONB', '?'] : ['TEXT', 'BLOB', 'jsonb(?)'];
  const db = await engine.open();
  await db.exec(
    `CREATE TABLE orders (id ${keyType} PRIMARY KEY, number INTEGER NOT NULL, doc ${documentType} NOT NULL)`,
  );
  const insert = await db.prepare(`INSERT INTO orders VALUES (?, ?, ${document})`);
  for (const rows of generate(count, (number) => [uuidOf(number), number, JSON.stringify(documentOf(number))]))
    await db.runMany(insert, rows);
  await db.analyze?.();
  return db;
}

async function filterAndGroup({ db }: Fixture): Promise<Trial> {
  const select = await db.prepare(FILTER_AND_GROUP);
  const operation = () => select.all();
  return { operation, answer: operation };
}

async function readByUuid({ db, count }: Fixture): Promise<Trial> {
  const select = await db.prepare('SELECT id, number FROM orders WHERE id = ?');
  const { below } = seededRandom(8);
  // Making a key would take longer than the read. They are read in turn, so that fetching one costs little.
  const keys = Array.from({ length: count }, () => uuidOf(1 + below(count)));
  let next = 0;
  const operation = () => select.get(keys[next++ % count]);
  return { operation, answer: async () => [(await operation())!, (await operation())!] };
}
