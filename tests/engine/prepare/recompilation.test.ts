// Tests that a prepared statement is recompiled when the schema or a table's size changes, and only then.

import { beforeEach, expect, test } from 'vitest';
import { Database, type Statement } from '../../../engine/node.js';
import { failureOf } from '../../compiler/support.js';

const FILL = 'INSERT INTO users SELECT n, n FROM GENERATE_SERIES(1, 5000) g (n)';
let db: Database;
let byAge: Statement<number>;

beforeEach(() => {
  db = new Database().exec(`CREATE TABLE users (id INT, age INT); ${FILL}`);
  byAge = db.prepare('SELECT id FROM users WHERE age = ?').pluck();
});

const indexesOf = (statement: Statement<unknown>): string[] =>
  statement.dependencies.filter(({ kind }) => kind === 'index').map(({ name }) => name);

test('a statement uses a new index, and stops when it is dropped', () => {
  expect(byAge.all(7)).toEqual([7]);
  expect(byAge.stats).toEqual({ executions: 1, compilations: 1, invalidatedBy: null });

  db.exec('CREATE INDEX users_age ON users (age)');
  expect(byAge.all(7)).toEqual([7]);
  expect(byAge.stats).toEqual({ executions: 2, compilations: 2, invalidatedBy: 'CREATE INDEX users_age' });
  expect(indexesOf(byAge)).toEqual(['users_age']);

  db.exec('DROP INDEX users_age');
  expect(byAge.all(7)).toEqual([7]);
  expect(byAge.stats).toEqual({ executions: 3, compilations: 3, invalidatedBy: 'DROP INDEX users_age' });
  expect(indexesOf(byAge)).toEqual([]);
});

test('it fails while its table is gone, and works once that is back', () => {
  db.exec('DROP TABLE users');
  expect(failureOf(() => byAge.all(7)).sqlState).toBe('42X05');
  expect(failureOf(() => byAge.iterate(7)).sqlState).toBe('42X05');
  db.exec('CREATE TABLE users (age INT, id INT); INSERT INTO users VALUES (7, 70)');
  expect(byAge.all(7)).toEqual([70]);
});

test('it sees the old schema after a rollback', () => {
  const first = db.prepare('SELECT * FROM users WHERE id = 1');
  db.exec('BEGIN; ALTER TABLE users ADD COLUMN name TEXT');
  expect(first.get()).toEqual({ id: 1, age: 1, name: null });
  db.exec('ROLLBACK');
  expect(first.get()).toEqual({ id: 1, age: 1 });
});

test('DDL on other tables, or in a fork, recompiles nothing', () => {
  db.exec('CREATE TABLE other (n INT); CREATE INDEX other_n ON other (n); CREATE VIEW v AS SELECT id FROM users');
  db.fork().exec('DROP TABLE users CASCADE');
  expect(byAge.all(7)).toEqual([7]);
  expect(byAge.stats.compilations).toBe(1);
});

test('it follows a view that is dropped and created again', () => {
  db.exec('CREATE VIEW few AS SELECT id FROM users WHERE id < 2');
  const count = db.prepare('SELECT COUNT(*) FROM few').pluck();
  expect(count.get()).toBe(1);
  db.exec('DROP VIEW few; CREATE VIEW few AS SELECT id FROM users WHERE id < 4');
  expect(count.get()).toBe(3);
});

test('a plan for an empty table is made again once that is large, and then stays', () => {
  db.exec('DELETE FROM users');
  const join = db.prepare('SELECT COUNT(*) FROM users a JOIN users b ON a.id = b.age').pluck();
  expect(join.get()).toBe(0);
  db.exec(FILL);
  expect(join.get()).toBe(5000);
  db.exec('INSERT INTO users VALUES (0, 0)');
  expect(join.get()).toBe(5001);
  expect(join.stats).toEqual({ executions: 3, compilations: 2, invalidatedBy: expect.stringContaining('users') });
});

test('it says so when its parameters no longer fit', () => {
  db.exec('DROP TABLE users; CREATE TABLE users (id INT, age DATE)');
  expect(failureOf(() => byAge.all(7)).sqlState).toBe('XCL10');
  expect(byAge.all('2024-02-29')).toEqual([]);
});
