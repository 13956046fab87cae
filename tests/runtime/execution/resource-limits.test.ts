// Checks that `statementTimeout`, `interrupt` and `memoryLimit` stop each kind of slow or memory-hungry statement.
import { describe, expect, test } from 'vitest';
import { Database, type DatabaseOptions } from '../../../engine/node.js';
import { column, failureOf } from '../../compiler/support.js';

const ENDLESS = 'WITH RECURSIVE up (n) AS (VALUES (CAST(1 AS BIGINT)) UNION ALL SELECT n + 1 FROM up)';
const CROSS = 't a, t b, t c, t d';

const SLOW = [
  `SELECT COUNT(*) FROM ${CROSS} WHERE a.n + b.n + c.n + d.n < 0`,
  `SELECT n FROM t WHERE EXISTS (SELECT 1 FROM ${CROSS} WHERE a.n + b.n + c.n + d.n < -t.n)`,
  `${ENDLESS} SELECT MAX(n) FROM up`,
  'SELECT MAX(n) FROM GENERATE_SERIES(1, 9000000000000000) g (n)',
  `UPDATE t SET n = (SELECT COUNT(*) FROM ${CROSS} WHERE a.n + b.n + c.n + d.n > t.n)`,
];

const GREEDY = [
  `SELECT * FROM ${CROSS}`,
  `SELECT a.n FROM ${CROSS} ORDER BY b.n + c.n + d.n`,
  `SELECT COUNT(*) FROM (SELECT DISTINCT a.n, b.n, c.n, d.n FROM ${CROSS}) v`,
  `SELECT STRING_AGG('some words', ',') FROM ${CROSS}`,
  `SELECT MAX(r) FROM (SELECT RANK() OVER (ORDER BY a.n) AS r FROM ${CROSS}) v`,
  `${ENDLESS} SELECT COUNT(DISTINCT n) FROM up`,
  `${ENDLESS} SELECT COUNT(*) FROM (SELECT n FROM up INTERSECT SELECT n FROM up) v`,
  `SELECT REPEAT('x', 100000) || a.n FROM ${CROSS}`,
  `INSERT INTO t SELECT a.n FROM ${CROSS}`,
];

function open(options: DatabaseOptions): Database {
  return new Database(undefined, options).exec(
    'CREATE TABLE t (n INT); INSERT INTO t SELECT n FROM GENERATE_SERIES(1, 1000) g (n)',
  );
}

/** The data is whole afterwards, and the connection usable. */
function expectStopped(db: Database, sql: string, sqlState: string): void {
  const statement = db.prepare(sql);
  expect(failureOf(() => (statement.reader ? statement.all() : statement.run())).sqlState).toBe(sqlState);
  expect(column(db, 'SELECT SUM(n) FROM t')).toEqual([500_500]);
  expect(db.check()).toEqual([]);
}

describe('statementTimeout', () => {
  test.each(SLOW)('stops %s', (sql) => expectStopped(open({ statementTimeout: 50 }), sql, 'XCL52'));

  test('stops an iterator that finds no row', () => {
    const rows = open({ statementTimeout: 50 }).prepare(`${ENDLESS} SELECT n FROM up WHERE n < 0`).iterate();
    expect(failureOf(() => rows.next()).sqlState).toBe('XCL52');
  });
});

test.each(SLOW)('interrupt stops %s, and is cleared', (sql) => {
  const interrupt = new Int32Array(new SharedArrayBuffer(4));
  const db = open({ interrupt });
  interrupt[0] = 1;
  expectStopped(db, sql, '57014');
  expect(interrupt[0]).toBe(0);
});

test('a sort with a limit holds only the rows that it keeps, whatever was estimated', () => {
  const sql =
    'SELECT a.n FROM t a, t b WHERE a.n + 0 <> 0 AND b.n * 1 BETWEEN 1 AND 1000 ORDER BY b.n, 1 LIMIT 1 OFFSET 50000';
  expect(column(open({ memoryLimit: 2 ** 22 }), sql)).toEqual([1]);
});

test('a DISTINCT aggregate takes no bitmap that memoryLimit has no room for', () => {
  const sql = 'SELECT SUM(c) FROM (SELECT COUNT(DISTINCT b.n) AS c FROM t a, t b GROUP BY a.n) v';
  expect(column(open({ memoryLimit: 2 ** 20 }), sql)).toEqual([1_000_000]);
  expectStopped(open({ memoryLimit: 2 ** 18 }), sql, '53200');
});

test.each(GREEDY)('memoryLimit stops %s', (sql) => expectStopped(open({ memoryLimit: 2 ** 22 }), sql, '53200'));
