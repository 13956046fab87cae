// A window under a limit on its rank sorts only the rows that can meet it. Adding 0 to the rank hides the limit.
import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { column } from '../support.js';

const db = new Database().exec(`
  CREATE TABLE scores (id INT NOT NULL, team INT NOT NULL, league TEXT, points INT, wide BIGINT, name TEXT);
  INSERT INTO scores
  SELECT n, n % 40 - 7, NULLIF('league ' || n % 3, 'league 0'), NULLIF(n * 7919 % 23, 5), 9007199254740990 + n % 9,
    'player ' || CASE WHEN n % 2 = 0 THEN 'with a long name ' ELSE '' END || n * 31 % 97
  FROM GENERATE_SERIES(1, 3000) g (n)`);

const ranked = (call: string, over: string, test: string, more = '') =>
  `SELECT * FROM (SELECT id, ${call}() OVER (${over}) AS place ${more} FROM scores) s WHERE ${test}`;
const rowsOf = (sql: string, ...params: unknown[]) => db.prepare(sql).raw().all(params).join(' ');

test.each([
  'PARTITION BY team ORDER BY points',
  'PARTITION BY team ORDER BY points DESC, name',
  'PARTITION BY team ORDER BY id DESC',
  'PARTITION BY league, team ORDER BY name DESC NULLS LAST',
  'PARTITION BY league ORDER BY wide DESC, points',
  'PARTITION BY wide ORDER BY league NULLS FIRST',
  'PARTITION BY id ORDER BY points',
  'ORDER BY points NULLS FIRST, id',
])('keeps the first rows of %s', (over) => {
  for (const call of ['ROW_NUMBER', 'RANK', 'DENSE_RANK']) {
    for (const test of ['place = ?', 'place < ?', '? >= place']) {
      const [sql, hidden] = [test, test.replace('place', 'place + 0')].map((each) => ranked(call, over, each));
      expect(db.explain(sql).text).toContain('up to rank');
      expect(db.explain(hidden).text).not.toContain('up to rank');
      for (const limit of [1, 3, 0, -2, null, 500]) expect(rowsOf(sql, limit), sql).toBe(rowsOf(hidden, limit));
    }
  }
});

test('another function of the same window still sees every row', () => {
  const over = 'PARTITION BY team ORDER BY id';
  const sql = ranked('RANK', over, 'place = 1', `, LEAD(id) OVER (${over}) - id AS gap`);
  expect(column(db, `SELECT DISTINCT gap FROM (${sql}) t`)).toEqual([40]);
});

test('a limit that a row need not meet leaves every row', () => {
  const over = 'PARTITION BY team ORDER BY id';
  expect(column(db, ranked('RANK', over, 'place = 1 OR id = 3000'))).toHaveLength(41);
  expect(column(db, ranked('RANK', over, 'place > 74'))).toHaveLength(40);
  const joined = `(${ranked('RANK', over, 'TRUE')}) a LEFT JOIN scores b ON b.id = a.id AND place = 1`;
  expect(db.prepare(`SELECT COUNT(*), COUNT(b.id) FROM ${joined}`).raw().get()).toEqual([3000, 40]);
});
