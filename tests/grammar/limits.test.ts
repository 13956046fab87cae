// Tests that very long statements parse, and that statements beyond the limits get an error rather than a crash.

import { expect, test } from 'vitest';
import { normalizeSql, splitScript } from '../../grammar/index.js';
import { errorOf, parseOnce } from './support.js';

const join = (count: number, item: string, separator: string): string => Array(count).fill(item).join(separator);
const nest = (count: number, open: string, core: string, close = ''): string =>
  open.repeat(count) + core + close.repeat(count);

test.each<[string, () => string]>([
  ['10,000 ORs', () => `SELECT ${join(10_000, 'a = 1', ' OR ')}`],
  ['10,000 sums', () => `SELECT ${join(5_000, 'a - 1', ' + ')}`],
  ['1,000 UNION ALLs', () => join(1_000, 'SELECT 1', ' UNION ALL ')],
  ['2,000 branches', () => `SELECT CASE ${join(2_000, 'WHEN a THEN 1', ' ')} END`],
  ['an IN list of 100,000', () => `SELECT a IN (${join(100_000, '7', ',')})`],
  ['100,000 rows', () => `INSERT INTO t VALUES ${join(100_000, "(1, 'a')", ',')}`],
  ['65,535 parameters', () => `VALUES (${join(65_535, '?', ',')})`],
  ['2,000 columns', () => `CREATE TABLE t (${join(2_000, 'a INT NOT NULL', ',')})`],
  ['1,000 joined tables', () => `SELECT 1 FROM t${' JOIN t ON a = b'.repeat(999)}`],
])('%s', (_, sql) => void parseOnce(sql()));

test('a string of 100 MB can be read', () => {
  const sql = `VALUES '${'x'.repeat(100_000_000)}'`;
  expect(errorOf(sql)).toBeUndefined();
  expect(normalizeSql(sql).literals[0].text).toHaveLength(100_000_000);
  expect([...splitScript(sql)]).toHaveLength(1);
});

test.each<[string, (levels: number) => string]>([
  ['parentheses', (n) => `SELECT ${nest(n, '(a OR b AND ', '1', ')')}`],
  ['subqueries', (n) => `SELECT ${nest(n, '(SELECT ', '1', ')')}`],
  ['queries', (n) => nest(n, '(', 'SELECT 1', ')')],
  ['derived tables', (n) => nest(n, 'SELECT * FROM (', 'VALUES 1', ') t')],
  ['CASEs', (n) => `SELECT ${nest(n, 'CASE WHEN a THEN ', '1', ' END')}`],
  ['CASE operands', (n) => `SELECT ${nest(n, 'CASE ', '1', ' WHEN < 1, > 2 THEN 1 END')}`],
  ['NOTs', (n) => `SELECT ${nest(n, 'NOT ', 'a')}`],
  ['signs', (n) => `SELECT ${nest(n, '- ', 'a')}`],
  ['comparisons', (n) => `SELECT ${join(n, 'a', ' = ')}`],
  ['casts', (n) => `SELECT a${'::int'.repeat(n)}`],
  ['set operations', (n) => `VALUES 1${' UNION VALUES 1 EXCEPT VALUES 1'.repeat(n / 2)}`],
  ['joins to the left', (n) => `SELECT 1 FROM t${' CROSS JOIN t'.repeat(n)}`],
  ['joins to the right', (n) => `SELECT 1 FROM ${nest(n, 't JOIN ', 't', ' ON a')}`],
])('%s nest 200 deep, but not without bound', (_, sql) => {
  parseOnce(sql(200));
  for (const levels of [1_000, 5_000]) expect(errorOf(sql(levels))?.sqlState).toBe('54001');
});

test('a statement with too many parameters is refused', () => {
  expect(errorOf(`VALUES (${join(65_536, '?', ',')})`)?.sqlState).toBe('54001');
  expect(errorOf('VALUES $65536')?.sqlState).toBe('54001');
});
