import { join } from 'node:path';
import { accounts } from '../data/accounts.mjs';
import { openWith, scaled } from '../data/load.mjs';

export default ({ scale, scratch }) => {
  const data = accounts(scaled(100_000, scale));
  return {
    title: `one row per commit, synced to a file of ${data.count.toLocaleString('en')} rows`,
    engines: ['bowler', 'better-sqlite3', 'duckdb'],
    setUp: async (engine) => ({ data, db: await openWith(engine, data, join(scratch, `durable-${process.pid}.db`)) }),
    cases: [{ name: 'commit', start: commitRows }],
  };
};

async function commitRows({ db, data }) {
  const insert = await db.prepare('INSERT INTO accounts VALUES (?, ?, ?, ?)');
  let lastId = data.count;
  const operation = () => insert.run(data.rowAt(++lastId));
  return {
    operation,
    async answer() {
      await operation();
      return db.query(`SELECT * FROM accounts WHERE id > ${data.count}`);
    },
  };
}
