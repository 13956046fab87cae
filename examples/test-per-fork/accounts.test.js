// Gives each test a database of its own: the data is seeded once, and each test works on a `fork()` of it.
import { Database } from 'bowlerdb';
import { test as base, expect } from 'vitest';

const seeded = new Database();
seeded.exec(`
  CREATE TABLE accounts (id INT PRIMARY KEY, balance DECIMAL(12,2) NOT NULL CHECK (balance >= 0));
  INSERT INTO accounts SELECT n, 100 FROM generate_series(1, 50000) AS ids (n);
`);

// A fork copies no rows, so every test can afford a database of its own.
const test = base.extend({
  // eslint-disable-next-line no-empty-pattern
  db: async ({}, use) => {
    const db = seeded.fork();
    await use(db);
    db.close();
  },
});

function transfer(db, from, to, amount) {
  db.transaction(() => {
    db.sql`UPDATE accounts SET balance = balance + ${amount} WHERE id = ${to}`.run();
    db.sql`UPDATE accounts SET balance = balance - ${amount} WHERE id = ${from}`.run();
  })();
}

const balances = (db) => db.sql`SELECT balance FROM accounts WHERE id <= 2 ORDER BY id`.pluck().all();

test('a transfer moves money', ({ db }) => {
  transfer(db, 1, 2, '30.50');
  expect(balances(db)).toEqual(['69.50', '130.50']);
});

test('an overdraft moves none', ({ db }) => {
  expect(() => transfer(db, 1, 2, '100.01')).toThrow(expect.objectContaining({ sqlState: '23513' }));
  expect(balances(db)).toEqual(['100.00', '100.00']);
});

test('a test may wreck its database', ({ db }) => {
  db.exec('DROP TABLE accounts');
  expect(balances(seeded)).toEqual(['100.00', '100.00']);
});
