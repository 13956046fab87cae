// Tests where GROUPING, reserved words and aggregates may stand.

import { expect, test } from 'vitest';
import { keywords } from '../../../engine/node.js';
import { errorOf, open, rows, value } from '../../engine/support.js';

const db = open('CREATE TABLE t (k INT, v INT); INSERT INTO t VALUES (1, 5), (2, 3)');

test.each([
  ['RANK() OVER (PARTITION BY GROUPING(k) ORDER BY SUM(v))', [2, 1, 1]],
  ['RANK() OVER (ORDER BY GROUPING(k) DESC, k)', [2, 3, 1]],
  ['RANK() OVER w', [1, 2, 1]],
  ['SUM(GROUPING(k)) OVER ()', [1, 1, 1]],
  ['LEAD(GROUPING(k)) OVER (ORDER BY k)', [0, 1, null]],
  ['COUNT(*) FILTER (WHERE GROUPING(k) = 0) OVER ()', [2, 2, 2]],
])('GROUPING in %s', (call, expected) => {
  const sql = `SELECT ${call} FROM t GROUP BY ROLLUP (k) WINDOW w AS (PARTITION BY GROUPING(k) ORDER BY k) ORDER BY k`;
  expect(rows(db, sql).flat()).toEqual(expected);
});

test.each(['SUM(GROUPING(k))', 'RANK() OVER (ORDER BY SUM(GROUPING(k)))', 'SUM(RANK() OVER ()) OVER ()'])(
  '%s is refused',
  (call) => expect(errorOf(() => db.prepare(`SELECT ${call} FROM t GROUP BY ROLLUP (k)`)).sqlState).toBe('42903'),
);

test('every keyword can follow the AS of a select item', () => {
  for (const word of keywords.map((keyword) => keyword.toLowerCase())) {
    expect(db.prepare(`SELECT 1 AS ${word}, (2) AS other`).get()).toEqual({ [word]: 1, other: 2 });
    db.exec(`CREATE VIEW w AS SELECT k AS ${word} FROM t WHERE k = 2; SELECT 1 AS ${word}; VALUES 1`);
    expect(value(db, `SELECT w.${word} FROM w`)).toBe(2);
    expect(db.prepare(`UPDATE t SET k = k WHERE k = 1 RETURNING v AS ${word}`).get()).toEqual({ [word]: 5 });
    db.exec('DROP VIEW w');
  }
});

const recursive = (step: string) => `WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL ${step}) SELECT SUM(n) FROM r`;

test.each([
  'SELECT COUNT(*) FROM r',
  'SELECT MAX(n) + 1 FROM r, t GROUP BY k',
  'SELECT m FROM (SELECT MAX(n) AS m FROM r) AS d',
  'SELECT (SELECT MAX(n) FROM r)',
  'SELECT 1 FROM r HAVING TRUE',
  'SELECT n FROM r GROUP BY ROLLUP (n)',
  '(WITH c AS (SELECT DISTINCT n FROM r) SELECT COUNT(*) FROM c, c AS d)',
])('the recursive part %s is refused', (step) => {
  expect(errorOf(() => db.prepare(recursive(step))).message).toContain('cannot aggregate r');
});

test.each([
  'SELECT n + 1 FROM r WHERE n < (SELECT MIN(v) FROM t)',
  'SELECT n + (SELECT COUNT(*) FROM t WHERE k = n) FROM r WHERE n < 3',
  'SELECT n + 1 FROM r WHERE n < 3 GROUP BY n',
])('the recursive part %s runs', (step) => expect(value(db, recursive(step))).toBe(6));
