import { accounts } from '../data/accounts.mjs';
import { openWith, scaled } from '../data/load.mjs';

const TINY_ROWS = 10;

export default ({ scale }) => {
  const largeRows = scaled(600_000, scale);
  return {
    title: `a copy and its first query, on ${TINY_ROWS} and on ${largeRows.toLocaleString('en')} rows`,
    engines: ['bowler', 'better-sqlite3'],
    cases: [caseOf('tiny', TINY_ROWS), caseOf('large', largeRows)],
  };
};

const caseOf = (name, rows) => ({
  name,
  async start({ engine }) {
    const operation = forkAndQuery(await openWith(engine, accounts(rows)), 'SELECT * FROM accounts WHERE id = 1');
    return { operation, answer: operation };
  },
});

export const forkAndQuery = (db, sql) => () => {
  const copy = db.fork();
  const rows = copy.prepare(sql).all();
  copy.close();
  return rows;
};
