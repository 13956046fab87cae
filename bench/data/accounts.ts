// The `accounts` dataset of the small, fork and durable workloads: four columns, a primary key and one more index.
import type { RowValues } from '../engines/engine.js';
import { generate, type Dataset } from './load.js';
import { parseSchema } from './schema.js';

const ROWS_PER_BRANCH = 100;

const schema = parseSchema(`
  CREATE TABLE accounts (id INTEGER PRIMARY KEY, branch INTEGER NOT NULL, holder VARCHAR(40) NOT NULL, balance INTEGER NOT NULL);
  CREATE INDEX accounts_branch ON accounts (branch);
`);

export interface Accounts extends Dataset {
  count: number;
  branches: number;
  /** Makes the row with this key, which may be past `count`. */
  rowAt(id: number): RowValues;
}

/** Makes `count` accounts. The 100 rows of each branch are scattered over the table. */
export function accounts(count: number): Accounts {
  const branches = Math.ceil(count / ROWS_PER_BRANCH);
  const rowAt = (id: number) => [id, id % branches, `Holder ${id}`, (id * 7919) % 100_000];
  return { ...schema, count, branches, rowAt, batchesOf: () => generate(count, rowAt) };
}
