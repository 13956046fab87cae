import { generate } from './load.mjs';
import { parseSchema } from './schema.mjs';

const ROWS_PER_BRANCH = 100;

const schema = parseSchema(`
  CREATE TABLE accounts (id INTEGER PRIMARY KEY, branch INTEGER NOT NULL, holder VARCHAR(40) NOT NULL, balance INTEGER NOT NULL);
  CREATE INDEX accounts_branch ON accounts (branch);
`);

/** Four columns, a primary key and one more index. A branch's 100 rows lie scattered over the table. */
export function accounts(count) {
  const branches = Math.ceil(count / ROWS_PER_BRANCH);
  const rowAt = (id) => [id, id % branches, `Holder ${id}`, (id * 7919) % 100_000];
  return { ...schema, count, branches, rowAt, batchesOf: () => generate(count, rowAt) };
}
