// Tests isolation between connections, iterators and forks, and `db.transaction()`.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { attempt, column, open, outcome, value } from '../support.js';

const NUMBERS = 'CREATE TABLE t (n INT PRIMARY KEY); INSERT INTO t VALUES 1, 2, 3';
const numbers = (db: Database) => column(db, 'SELECT n FROM t ORDER BY n');

test('a reader sees neither uncommitted rows nor uncommitted schema', () => {
  const a = open(NUMBERS);
  const b = a.connect();
  const all = b.prepare('SELECT * FROM t WHERE n = 1');
  a.exec('BEGIN; DELETE FROM t WHERE n = 2; ALTER TABLE t ADD COLUMN m INT; CREATE TABLE u (n INT)');
  expect([numbers(b), all.get(), attempt(b, 'SELECT * FROM u')]).toEqual([[1, 2, 3], { n: 1 }, '42X05']);
  expect(column(b, "SELECT table_name FROM information_schema.tables WHERE table_schema = 'APP'")).toHaveLength(1);
  expect([numbers(a.fork()), numbers(new Database(a.serialize()))]).toEqual([
    [1, 2, 3],
    [1, 2, 3],
  ]);
  a.exec('COMMIT');
  expect([numbers(b), all.get()]).toEqual([[1, 3], { n: 1, m: null }]);
});

test('a second writer fails at once, and its transaction goes on', () => {
  const a = open(`${NUMBERS}; BEGIN; DELETE FROM t WHERE n = 1`);
  const b = a.connect().exec('BEGIN');
  for (const sql of ['INSERT INTO t VALUES 4', 'DROP TABLE t', 'TRUNCATE t', 'LOCK TABLE t IN EXCLUSIVE MODE'])
    expect(attempt(b, sql)).toBe('40XL1');
  b.exec('CREATE TEMPORARY TABLE own AS SELECT * FROM t');
  a.close();
  b.exec('INSERT INTO t SELECT n + 3 FROM own; COMMIT');
  expect(numbers(b)).toEqual([1, 2, 3, 4, 5, 6]);
});

test('BEGIN IMMEDIATE takes the lock at once', () => {
  const a = open(`${NUMBERS}; BEGIN IMMEDIATE`);
  const b = a.connect();
  expect([attempt(b, 'BEGIN IMMEDIATE'), outcome(b.transaction(() => {}).immediate), b.inTransaction]).toEqual([
    '40XL1',
    '40XL1',
    false,
  ]);
});

test('a transaction keeps its snapshot, and cannot write after another has committed', () => {
  const a = open(`${NUMBERS}; BEGIN; SELECT * FROM t`);
  a.connect().exec('DROP TABLE t; CREATE TABLE t (n INT)');
  expect([numbers(a), attempt(a, 'DELETE FROM t'), attempt(a, 'CREATE TABLE u (n INT)')]).toEqual([
    [1, 2, 3],
    '40001',
    '40001',
  ]);
  a.exec('ROLLBACK; INSERT INTO t VALUES 9');
  expect(numbers(a)).toEqual([9]);
});

test('a connection has its own schema, temporary tables and last identity', () => {
  const a = open(
    'CREATE TABLE s.t (id INT GENERATED ALWAYS AS IDENTITY); CREATE TABLE t (n INT); INSERT INTO t VALUES 5',
  );
  const [b, c] = [a.connect().exec('SET SCHEMA s'), a.connect().exec('CREATE TEMPORARY TABLE t AS VALUES 6')];
  b.exec('INSERT INTO t VALUES DEFAULT');
  expect([a, b, c].map((db) => value(db, 'SELECT * FROM t'))).toEqual([5, 1, 6]);
  expect([a, b].map((db) => value(db, 'VALUES CAST(IDENTITY() AS INT)'))).toEqual([null, 1]);
});

test.each([
  'SELECT n FROM t',
  'SELECT (SELECT MAX(u.n) FROM t u WHERE u.n <= t.n) FROM t',
  'SELECT n FROM t WHERE n = 1 UNION ALL SELECT n FROM t WHERE n > 1',
  'SELECT same(n) FROM t',
  'SELECT n FROM own WHERE n = 1 UNION ALL SELECT n FROM own WHERE n > 1',
])('an iterator keeps its snapshot across commits and DDL: %s', (sql) => {
  const db = open(`${NUMBERS}; CREATE TEMPORARY TABLE own AS SELECT * FROM t`);
  db.function('same', { returns: 'INT' }, (n) => n);
  const [started, unstarted] = [1, 2].map(() => db.prepare(sql).pluck().iterate());
  const first = started.next().value;
  db.exec('DELETE FROM t WHERE n = 2; UPDATE own SET n = 0; INSERT INTO t VALUES 7; DROP TABLE t, own');
  db.exec("CREATE TABLE t (s TEXT); INSERT INTO t VALUES 'x'");
  expect([[first, ...started], [...unstarted]]).toEqual([
    [1, 2, 3],
    [1, 2, 3],
  ]);
});

test('an iterator reads the clock once', () => {
  const db = open(NUMBERS);
  const times = new Set();
  for (const time of db.prepare('SELECT CURRENT_TIMESTAMP FROM t').pluck().iterate()) {
    times.add(time);
    for (const start = Date.now(); Date.now() === start;);
  }
  expect(times.size).toBe(1);
});

test('a fork is independent, with its own counters and routines', () => {
  const db = open(`${NUMBERS}; CREATE SEQUENCE s START WITH 1; VALUES NEXT VALUE FOR s`);
  db.function('who', { returns: 'TEXT' }, () => 'parent');
  const fork = db.fork().exec('DELETE FROM t WHERE n = 1');
  db.exec('DELETE FROM t WHERE n = 3');
  expect(value(fork, 'VALUES who()')).toBe('parent');
  fork.function('who', { returns: 'TEXT' }, () => 'fork');
  expect(
    [db, fork].map((each) => [numbers(each), value(each, 'VALUES NEXT VALUE FOR s'), value(each, 'VALUES who()')]),
  ).toEqual([
    [[1, 2], 2, 'parent'],
    [[2, 3], 2, 'fork'],
  ]);
});

test('transaction() commits, nests as a savepoint, and rolls back what throws', () => {
  const db = open(NUMBERS);
  const add = db.transaction((...values: number[]) =>
    values.map((n) => db.sql`INSERT INTO t VALUES (${n})`.run().changes),
  );
  expect(db.transaction(() => [add(4), outcome(() => add(5, 1)), db.inTransaction])()).toEqual([[1], '23505', true]);
  expect([outcome(() => add(6, 1)), db.inTransaction, numbers(db)]).toEqual(['23505', false, [1, 2, 3, 4]]);
});

test('transaction() refuses a promise, and never passes a rollback off as a commit', () => {
  const db = open(NUMBERS);
  const other = db.connect();
  expect(db.transaction(async () => db.exec('DELETE FROM t'))).toThrow(TypeError);
  expect(db.transaction(() => Promise.resolve(db.exec('DELETE FROM t')))).toThrow(TypeError);
  expect(outcome(db.transaction(() => db.exec('DELETE FROM t').close()))).toBe('08003');
  expect(numbers(other)).toEqual([1, 2, 3]);
});

test('a closed connection refuses everything', () => {
  const db = open(NUMBERS);
  const query = db.prepare('SELECT * FROM t');
  const iterator = query.iterate();
  db.close();
  for (const work of [
    () => query.all(),
    () => iterator.next(),
    () => db.exec(''),
    () => db.fork(),
    () => db.connect(),
    () => query.cursor(),
  ])
    expect(outcome(work)).toBe('08003');
});
