// A correlated aggregate without an index is worked out for all keys in one pass.
import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { column, series } from '../support.js';

const payments = series(4000, (n) => ({
  payer: n % 19 === 0 ? null : n % 50,
  kind: n % 2,
  amount: n % 7 === 0 || n % 50 === 3 ? null : (n * 13) % 101,
}));
const payers = [null, ...series(60, (n) => n)];
const db = new Database().exec(`
  CREATE TABLE payers (id INT);
  CREATE TABLE payments (payer INT, kind INT NOT NULL, amount INT)`);
for (const id of payers) db.prepare('INSERT INTO payers VALUES (?)').run(id);
for (const row of payments) db.prepare('INSERT INTO payments VALUES (?, ?, ?)').run(Object.values(row));

type Payment = (typeof payments)[number];
const amounts = (rows: Payment[]) => rows.flatMap(({ amount }) => amount ?? []);
const sum = (rows: Payment[]) => (amounts(rows).length > 0 ? amounts(rows).reduce((a, b) => a + b) : null);
const forEachPayer = (value: string, rest: string) =>
  `SELECT (SELECT ${value} FROM payments WHERE ${rest}) FROM payers`;
const isDecorrelated = (sql: string) => /Aggregate .* by /.test(db.explain(sql).text);

test.each<[string, (rows: Payment[]) => unknown]>([
  ['COUNT(*)', (rows) => rows.length],
  ['COUNT(amount) + 1', (rows) => amounts(rows).length + 1],
  ['SUM(amount)', sum],
  ['SUM(amount) FILTER (WHERE kind = 1)', (rows) => sum(rows.filter(({ kind }) => kind === 1))],
  ['COALESCE(MAX(amount), -1) - COUNT(amount)', (rows) => Math.max(-1, ...amounts(rows)) - amounts(rows).length],
])('%s is right for keys with rows, without, and NULL', (value, fold) => {
  const cases: [string, (row: Payment, id: number | null) => boolean][] = [
    ['payer = id', (row, id) => id !== null && row.payer === id],
    ['payer IS NOT DISTINCT FROM id', (row, id) => row.payer === id],
    ['payer = id AND kind = id % 3', (row, id) => id !== null && row.payer === id && row.kind === id % 3],
  ];
  for (const [condition, matches] of cases) {
    const sql = forEachPayer(value, condition);
    expect(isDecorrelated(sql), sql).toBe(true);
    expect(column(db, sql), sql).toEqual(payers.map((id) => fold(payments.filter((row) => matches(row, id)))));
  }
});

test('HAVING sees the count of a key without rows', () => {
  const sql = forEachPayer('COUNT(*)', 'payer = id HAVING COUNT(*) < 5');
  expect(isDecorrelated(sql)).toBe(true);
  expect(column(db, sql)).toEqual(payers.map((id) => (id === null || id >= 50 ? 0 : null)));
});

test('an aggregate that reads the outer row is worked out for each', () => {
  const own = (id: number | null) => payments.filter(({ payer }) => id !== null && payer === id);
  expect(column(db, forEachPayer('COUNT(*) FILTER (WHERE amount < id)', 'payer = id'))).toEqual(
    payers.map((id) => amounts(own(id)).filter((amount) => amount < id!).length),
  );
});

test.each(['MIN(100 / (payer - 99))', 'SUM(wide)', 'SUM(huge)', 'MAX(wide + wide)'])(
  '%s does not fail on a key that is never asked for',
  (value) => {
    const fork = db.fork().exec(`
      ALTER TABLE payments ADD COLUMN wide BIGINT;
      ALTER TABLE payments ADD COLUMN huge DOUBLE;
      INSERT INTO payments SELECT 99, 0, 0, 9223372036854775807, 1.7e308 FROM GENERATE_SERIES(1, 3) g (n)`);
    expect(column(fork, forEachPayer(value, 'payer = id'))).toHaveLength(payers.length);
  },
);

test('distinct values are kept only for the keys that are asked for', () => {
  expect(isDecorrelated(forEachPayer('COUNT(DISTINCT amount)', 'payer = id'))).toBe(false);
});

test('a subquery of two lookups by key is not remembered for each outer row', () => {
  const small = new Database(undefined, { memoryLimit: 2e6 }).exec(`
    CREATE TABLE links (id INT PRIMARY KEY, next INT);
    INSERT INTO links SELECT n, n + 1 FROM GENERATE_SERIES(1, 100) g (n)`);
  const lookups =
    'SELECT MAX(next) FROM links a WHERE a.id = n AND a.next < (SELECT next FROM links b WHERE b.id = a.next)';
  expect(column(small, `SELECT COUNT(*) FROM GENERATE_SERIES(1, 200000) g (n) WHERE n < (${lookups})`)).toEqual([99]);
});
