// The `fork` workload: copying a database and running one query on the copy, for a tiny table and a large one.
import { accounts } from '../data/accounts.js';
import { openWith, scaled } from '../data/load.js';
import type { Connection } from '../engines/engine.js';
import type { Case, Workload, WorkloadOptions } from './workload.js';

const TINY_ROWS = 10;

export default ({ scale }: WorkloadOptions): Workload => {
  const largeRows = scaled(600_000, scale);
  return {
    title: `a copy and its first query, on ${TINY_ROWS} and on ${largeRows.toLocaleString('en')} rows`,
    engines: ['bowler', 'better-sqlite3'],
    cases: [caseOf('tiny', TINY_ROWS), caseOf('large', largeRows)],
  };
};

const caseOf = (name: string, rows: number): Case => ({
  name,
  async start({ engine }) {
    const operation = forkAndQuery(await openWith(engine, accounts(rows)), 'SELECT * FROM accounts WHERE id = 1');
    return { operation, answer: operation };
  },
});

/** Returns an operation that forks `db`, runs `sql` on the fork and closes it. */
export const forkAndQuery = (db: Connection, sql: string) => () => {
  const copy = db.fork!();
  const rows = copy.prepare(sql).all();
  copy.close();
  return rows;
};
