// A subquery in a select list may read a WITH table, although the plan evaluates the list above the With operator.
import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { column, series } from '../support.js';

const db = new Database().exec(`
  CREATE TABLE t (n INT NOT NULL);
  INSERT INTO t SELECT n FROM GENERATE_SERIES(1, 5000) g (n)`);

/** Gives 0, 1 and 2. The table `w` is read twice and is costly, so it is buffered. */
const counts = `WITH w AS (SELECT n FROM t ORDER BY n LIMIT 3)
  SELECT (SELECT COUNT(*) FROM w b WHERE b.n < a.n) AS c FROM w a`;

test.each<[string, string, unknown[]]>([
  ['a query', `${counts} ORDER BY 1`, [0, 1, 2]],
  ['a derived table', `SELECT c FROM (${counts}) v ORDER BY c`, [0, 1, 2]],
  ['a joined table', `SELECT n FROM t JOIN (${counts}) v ON c = n ORDER BY n`, [1, 2]],
  ['a UNION', `SELECT n FROM t WHERE n = 9 UNION (${counts}) ORDER BY 1`, [0, 1, 2, 9]],
  ['a scalar subquery', `SELECT (${counts} WHERE a.n = 3)`, [2]],
  ['IN', `SELECT n FROM t WHERE n IN (${counts}) ORDER BY n`, [1, 2]],
  ['NOT IN', `SELECT n FROM t WHERE n NOT IN (${counts}) ORDER BY n`, series(4998, (n) => n + 3)],
  ['IN under OR', `SELECT n FROM t WHERE n = 9 OR n IN (${counts}) ORDER BY n`, [1, 2, 9]],
  ['ANY', `SELECT n FROM t WHERE n <= ANY (${counts}) ORDER BY n`, [1, 2]],
  ['a join condition that is no key', `SELECT COUNT(*) FROM t WHERE n <> ANY (${counts} WHERE a.n = 3)`, [4999]],
  ['a negated join condition', `SELECT n FROM t WHERE n = ALL (${counts} WHERE a.n = 3)`, [2]],
  ['ANY as a value', `SELECT NULLIF(n, 1) <> ANY (${counts} WHERE a.n = 3) FROM t WHERE n < 4`, [null, false, true]],
  ['ALL', `SELECT COUNT(*) FROM t WHERE n <> ALL (${counts})`, [4998]],
])('in %s', (_, sql, expected) => {
  expect(db.explain(sql).text).toContain('Reuse w');
  expect(column(db, sql)).toEqual(expected);
});
