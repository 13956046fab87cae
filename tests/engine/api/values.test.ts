// Tests values that cross the API: a `Date` as a parameter, parameters beside quotients and padded strings, and the
// identity value that a write reports.
import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';

test.each(['<', '<=', '=', '<>', '>=', '>'])('a Date keeps its time of day in %s with a DATE', (operator) => {
  const db = new Database();
  db.exec(`CREATE TABLE days (d DATE PRIMARY KEY);
    INSERT INTO days SELECT DATE '2021-05-01' + n FROM GENERATE_SERIES(0, 299) AS s (n)`);
  for (const date of [new Date('2021-05-03T00:00:00Z'), new Date('2021-05-03T12:00:00Z')]) {
    const count = (where: string) => db.prepare(`SELECT COUNT(*) FROM days WHERE ${where}`).pluck().get(date);
    expect(count(`d ${operator} ?`)).toBe(count(`d ${operator} ?::TIMESTAMP`));
  }
});

test('a stored Date is taken in UTC, a string as it is written, and both are rounded to a TIMESTAMP(p)', () => {
  const db = new Database();
  db.exec('CREATE TABLE t (d DATE, ts TIMESTAMP(0))');
  const insert = db.prepare('INSERT INTO t VALUES ($1, $1) RETURNING *').raw();
  const text = '2021-05-03T22:00:00.7-04:00';
  expect(insert.get(new Date(text))).toEqual(['2021-05-04', '2021-05-04 02:00:01']);
  expect(insert.get(text)).toEqual(['2021-05-03', '2021-05-04 02:00:01']);
  expect(db.prepare('SELECT COUNT(*) FROM t WHERE ts > ?').pluck().get(new Date(text))).toBe(2);
});

test('a parameter beside a quotient or a padded string', () => {
  const db = new Database();
  const value = (sql: string, parameter: unknown) => db.prepare(`SELECT ${sql}`).pluck().get(parameter);
  expect(value('1.0 / 7000000 > ?', 1e-7)).toBe(true);
  expect(value('1.0 / 4 = ?', '0.25')).toBe(true);
  expect(Number(value('1.0 / 3 * ?', 3000000))).toBe(1000000);
  expect(value("COALESCE('a'::CHAR(3), ?) = 'a'", 'b')).toBe(true);
  expect(value("COALESCE('a'::CHAR(3), 'b') = ?", 'a')).toBe(true);
});

test('lastInsertRowid and IDENTITY() name only rows that were inserted', () => {
  const db = new Database();
  db.exec("CREATE TABLE t (id SERIAL PRIMARY KEY, k TEXT UNIQUE, n INT); INSERT INTO t (k) VALUES ('old')");
  const run = (sql: string) => db.prepare(sql).run().lastInsertRowid;
  const idOf = (k: string) => db.prepare('SELECT id FROM t WHERE k = ?').pluck().get(k);
  const identity = () => db.prepare('VALUES IDENTITY()').pluck().get();

  for (const action of ['NOTHING', 'UPDATE SET n = 1', 'UPDATE SET n = 2 WHERE FALSE']) {
    expect(run(`INSERT INTO t (k) VALUES ('old') ON CONFLICT (k) DO ${action}`)).toBe(0);
    expect(identity()).toBe(1);
  }
  expect(run("INSERT INTO t (k) VALUES ('a'), ('old') ON CONFLICT (k) DO UPDATE SET n = 3")).toBe(idOf('a'));
  expect(run("INSERT INTO t (k) SELECT 'k' || n % 9 FROM GENERATE_SERIES(1, 50000) s (n) ON CONFLICT DO NOTHING")).toBe(
    idOf('k0'),
  );
  expect(run("INSERT INTO t (k) VALUES ('b') ON CONFLICT DO NOTHING")).toBe(idOf('b'));
  const merge = (rows: string) =>
    run(`MERGE INTO t USING (VALUES ${rows}) AS s (k) ON t.k = s.k
      WHEN MATCHED THEN UPDATE SET n = 4 WHEN NOT MATCHED THEN INSERT (k) VALUES (s.k)`);
  expect(merge("'c', 'old'")).toBe(idOf('c'));
  expect(merge("'old'")).toBe(0);
  expect(identity()).toBe(idOf('b'));
});
