import { loadDataset } from '../data/load.mjs';

/** The set-up and cases of a workload that loads a dataset and runs queries on it. */
export function querySuite(dataset, queries) {
  return {
    async setUp(engine) {
      const db = await engine.open();
      const empty = db.bytesHeld?.();
      const loadTime = await loadDataset(engine, db, dataset);
      const bytes = db.bytesHeld?.() - empty;
      await db.analyze?.();
      const texts = Object.entries(queries).map(([name, sql]) => [name, engine.dialect(sql)]);
      return { db, loadTime, bytes, texts: new Map(texts) };
    },
    cases: [
      ...Object.entries(queries).map(([name, sql]) => queryCase(name, sql)),
      {
        name: 'load',
        start: ({ db, loadTime }) => ({ value: loadTime, answer: () => countRows(db, dataset) }),
      },
      {
        name: 'memory',
        unit: 'bytes',
        engines: ['bowler', 'better-sqlite3'],
        start: ({ bytes }) => ({ value: bytes }),
      },
    ],
  };
}

const queryCase = (name, sql) => ({
  name,
  query: true,
  unordered: !/\border\s+by\b/i.test(sql),
  async start({ db, texts }) {
    const statement = await db.prepare(texts.get(name));
    const operation = () => statement.all();
    return { operation, answer: operation };
  },
});

export async function countRows(db, { tables }) {
  const counts = [];
  for (const { name } of tables) counts.push(...(await db.query(`SELECT COUNT(*) AS n FROM ${name}`)));
  return counts;
}
