// The `durable` workload: the time to insert one row and sync its commit to a file.
import { join } from 'node:path';
import { accounts, type Accounts } from '../data/accounts.js';
import { openWith, scaled } from '../data/load.js';
import type { Connection } from '../engines/engine.js';
import type { Trial, Workload, WorkloadOptions } from './workload.js';

interface Fixture {
  db: Connection;
  data: Accounts;
}

export default ({ scale, scratch }: WorkloadOptions): Workload<Fixture> => {
  const data = accounts(scaled(100_000, scale));
  return {
    title: `one row per commit, synced to a file of ${data.count.toLocaleString('en')} rows`,
    engines: ['bowler', 'better-sqlite3', 'duckdb'],
    setUp: async (engine) => ({ data, db: await openWith(engine, data, join(scratch, `durable-${process.pid}.db`)) }),
    cases: [{ name: 'commit', start: commitRows }],
  };
};

async function commitRows({ db, data }: Fixture): Promise<Trial> {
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
