// Tests the types that the binder infers for parameters, and values that are read anew at each execution.

import { afterEach, expect, test, vi } from 'vitest';
import { Database } from '../../../engine/node.js';
import { column, failureOf } from '../support.js';

const db = new Database().exec(`
  CREATE TABLE t (id INT PRIMARY KEY, word VARCHAR(3), born DATE, price DECIMAL(6,2));
  INSERT INTO t VALUES (1, 'a', '2024-02-29', 1.50), (2, 'b', NULL, 2.25), (3, 'abc', NULL, NULL)`);

afterEach(() => void vi.useRealTimers());

test.each([
  ['SELECT 1 FROM t WHERE id = ? AND ? < born', ['INTEGER', 'DATE']],
  ['SELECT 1 FROM t WHERE price BETWEEN ? AND ?', ['DECIMAL(6,2)', 'DECIMAL(6,2)']],
  ['SELECT 1 FROM t WHERE ? IN (SELECT born FROM t) AND ?', ['DATE', 'BOOLEAN']],
  ['SELECT id + ?, COALESCE(?, born), CAST(? AS DOUBLE) FROM t', ['INTEGER', 'DATE', 'DOUBLE']],
  ['SELECT id FROM t LIMIT ? OFFSET ?', ['BIGINT', 'BIGINT']],
])('%s takes %j', (sql, types) => {
  const parameters = db.prepare(sql).parameters();
  expect(parameters.map(({ type }) => type)).toEqual(types);
});

test('a value is compared as it is, even if the column could not hold it', () => {
  const ids = (condition: string, value: unknown) =>
    column(db, `SELECT id FROM t WHERE ${condition} ORDER BY id`, value);
  expect(ids('word = ?', 'abcd')).toEqual([]);
  expect(ids('price = ?', '1.499')).toEqual([]);
  expect(ids('price > ?', 1.499)).toEqual([1, 2]);
  expect(ids('id = ?', null)).toEqual([]);
  expect(ids('id NOT IN (1, ?)', null)).toEqual([]);
});

test('OFFSET, FETCH and LIMIT take parameters', () => {
  expect(column(db, 'SELECT id FROM t ORDER BY id DESC LIMIT ? OFFSET ?', 1, 1)).toEqual([2]);
  const page = 'SELECT id FROM t ORDER BY word OFFSET ? ROWS FETCH NEXT ? ROWS ONLY';
  expect(column(db, page, 1, 5)).toEqual([3, 2]);
  expect(failureOf(() => column(db, page, -1, 1)).sqlState).toBe('2201X');
  expect(failureOf(() => column(db, page, 0, -1)).sqlState).toBe('2201W');
});

test('a statement reads the clock at each execution', () => {
  const clock = db.prepare('SELECT CURRENT_DATE + 1, CURRENT_TIMESTAMP').raw();
  vi.setSystemTime('2024-02-28T10:00:00Z');
  expect(clock.get()).toEqual(['2024-02-29', '2024-02-28 10:00:00']);
  vi.setSystemTime('2030-01-01T23:30:00Z');
  expect(clock.get()).toEqual(['2030-01-02', '2030-01-01 23:30:00']);
});
