// Very long and deeply nested statements either compile, or are refused with SQLSTATE 54001.

import { describe, expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { column, failureOf, list, series } from './support.js';

const db = new Database().exec('CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t VALUES (1, 1), (2, 20000)');

const nested = (depth: number, open: string, inner: string, close: string): string =>
  open.repeat(depth) + inner + close.repeat(depth);

describe('a statement may have', () => {
  test.each<[string, () => string, unknown[]]>([
    ['10,000 ORs', () => `SELECT id FROM t WHERE ${list(10_000, (n) => `n < ${n}`, ' OR ')}`, [1]],
    ['10,000 ANDs', () => `SELECT id FROM t WHERE ${list(10_000, (n) => `n <> ${n}`, ' AND ')}`, [2]],
    ['10,000 additions', () => `SELECT ${list(10_000, () => 'id', ' + ')} FROM t`, [10_000, 20_000]],
    [
      '1,000 UNION ALLs',
      () => list(1000, (n) => `SELECT id + ${n} FROM t WHERE n = 1`, ' UNION ALL '),
      series(1000, (n) => n + 1),
    ],
    [
      '2,000 WHENs',
      () => `SELECT CASE ${list(2000, (n) => `WHEN n = ${n * 20} THEN ${n}`, ' ')} END FROM t`,
      [null, 1000],
    ],
    ['100 levels of IN', () => nested(100, 'SELECT id FROM t WHERE id IN (', 'SELECT id FROM t WHERE n = 1', ')'), [1]],
    ['an IN list of 100,000', () => `SELECT id FROM t WHERE n IN (${list(100_000, (n) => n * 2)})`, [2]],
    [
      '100,000 rows of VALUES',
      () => `SELECT SUM(n) FROM (VALUES ${list(100_000, (n) => `(${n}, 'a')`)}) v (n, s)`,
      [4_999_950_000],
    ],
    ['200 levels of parentheses', () => `SELECT ${nested(200, '(', 'id', ' + 1)')} FROM t`, [201, 202]],
    ['200 levels of subqueries', () => `SELECT ${nested(200, '(SELECT ', 'id', ')')} FROM t`, [1, 2]],
    [
      '200 levels of derived tables',
      () => nested(200, 'SELECT id + 1 AS id FROM (', 'SELECT id FROM t', ') v'),
      [201, 202],
    ],
  ])('%s', (_, sql, rows) => {
    expect(column(db, sql())).toEqual(rows);
  });

  test('65,535 parameters', () => {
    const values = series(65_535, (n) => n + 2);
    expect(column(db, `SELECT id FROM t WHERE n IN (${list(values.length, () => '?')})`, values)).toEqual([2]);
  });

  test('2,000 columns', () => {
    const wide = new Database().exec(`CREATE TABLE w (${list(2000, (n) => `c${n} INT`)})`);
    wide.exec(`INSERT INTO w VALUES (${list(2000, (n) => n)})`);
    expect(wide.prepare('SELECT * FROM w').raw().all()).toEqual([series(2000, (n) => n)]);
  });
});

test.each<[string, () => string]>([
  ['parentheses', () => `SELECT ${nested(50_000, '(', '1', ')')}`],
  ['NOTs', () => `SELECT ${'NOT '.repeat(5000)}TRUE`],
  ['casts', () => `SELECT 1${'::INT'.repeat(5000)}`],
  ['CASEs', () => `SELECT ${nested(5000, 'CASE WHEN TRUE THEN ', '1', ' END')}`],
  ['EXCEPTs', () => list(5000, (n) => `SELECT ${n}`, ' EXCEPT ')],
  ['joins', () => `SELECT 1 FROM ${list(5000, (n) => `t t${n}`, ' CROSS JOIN ')}`],
  ['tables', () => `SELECT 1 FROM ${list(5000, (n) => `t t${n}`)}`],
  [
    'WITH tables in a chain',
    () => `WITH w0 AS (VALUES 1), ${list(5000, (n) => `w${n + 1} AS (SELECT * FROM w${n})`)} SELECT * FROM w5000`,
  ],
  ['parameters', () => `SELECT 1 FROM t WHERE n IN (${list(65_536, () => '?')})`],
])('too many %s are 54001', (_, sql) => {
  expect(failureOf(() => column(db, sql())).sqlState).toBe('54001');
});
