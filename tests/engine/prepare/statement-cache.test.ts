// Tests which texts share a compiled statement, that each still gets its own answer, and that the cache is bounded.

import { beforeEach, expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { column, failureOf } from '../../compiler/support.js';

let db: Database;

beforeEach(() => {
  db = new Database().exec(`
    CREATE TABLE t (id INT PRIMARY KEY, word TEXT, born DATE);
    INSERT INTO t VALUES (1, 'b', '2024-01-01'), (2, 'a', '2024-01-02'), (3, 'ab', NULL)`);
});

/** How often each cached class of a query on t has run. */
const executions = (): number[] =>
  column(db, "SELECT executions FROM SYS.STATEMENT_CACHE WHERE sql_text LIKE 'SELECT id FROM t%'");

test('one text has one class', () => {
  for (const id of [1, 2]) expect(column(db, 'SELECT id FROM t WHERE id = ?', id)).toEqual([id]);
  expect(executions()).toEqual([2]);
});

test('texts that differ only in compared literals share a class, and keep their own values', () => {
  const statements = ["1 AND word <> 'a'", "2 AND word <> 'a'", "3 AND word <> 'it''s'"].map((rest) =>
    db.prepare(`SELECT id FROM t WHERE id = ${rest}`).pluck(),
  );
  expect(statements.map((statement) => statement.all())).toEqual([[1], [], [3]]);
  expect(executions()).toEqual([3]);
});

test.each<[string, Record<string, unknown[]>]>([
  ['SELECT id, word FROM t ORDER BY #', { 1: [1, 2, 3], 2: [2, 3, 1] }],
  ['SELECT id FROM t ORDER BY id LIMIT #', { 1: [1], 2: [1, 2] }],
  ['SELECT id FROM t WHERE word LIKE # ORDER BY id', { "'a%'": [2, 3], "'%b'": [1, 3] }],
  ['SELECT COUNT(*) FROM t GROUP BY id / # ORDER BY 1', { 2: [1, 2], 9: [3] }],
  ['SELECT id FROM t WHERE id = 1 + #', { 1: [2], 2: [3] }],
  ['SELECT id FROM t WHERE id = 1 AND 1 = #', { 1: [1], 2: [] }],
  ['SELECT id FROM t WHERE id = #', { 1: [1], '2.0': [2], '2.5': [], '3.0': [3], '3e0': [3], 4294967297: [] }],
  ['SELECT id FROM t WHERE id > # ORDER BY id', { '2.5': [3], '1.0': [2, 3], '0.5': [1, 2, 3] }],
  ['SELECT id FROM t WHERE id BETWEEN # AND 2 ORDER BY id', { 3: [], 2: [2], 1: [1, 2] }],
  ['SELECT id FROM t WHERE born = #', { "'2024-01-01'": [1], "'01/02/2024'": [2] }],
  ['SELECT CAST(word AS CHAR(#)) FROM t WHERE id = 3', { 1: ['a'], 3: ['ab '] }],
])('%s answers for its own literal', (sql, answers) => {
  for (const [literal, rows] of Object.entries(answers)) expect(column(db, sql.replace('#', literal))).toEqual(rows);
});

test('an unaliased item is named by its own text', () => {
  expect(db.prepare('SELECT id = 1 FROM t WHERE id = 1').get()).toEqual({ 'id = 1': true });
  expect(db.prepare('SELECT id = 2 FROM t WHERE id = 1').get()).toEqual({ 'id = 2': false });
  expect(db.prepare('SELECT id  =  2 FROM t WHERE id = 2').get()).toEqual({ 'id  =  2': true });
});

test('a bad literal fails even where a good one was cached', () => {
  expect(column(db, "SELECT id FROM t WHERE born = '2024-01-01'")).toEqual([1]);
  expect(failureOf(() => column(db, "SELECT id FROM t WHERE born = '2024-13-01'")).sqlState).toBe('22007');
});

test('overrides and the current schema are part of the key', () => {
  const sql = (index: string): string => `SELECT id FROM t --DERBY-PROPERTIES index=${index}\n WHERE id = 1`;
  expect(column(db, sql('NULL'))).toEqual([1]);
  expect(failureOf(() => db.prepare(sql('missing'))).sqlState).toBe('42Y46');
  db.exec('CREATE TABLE other.t (id INT); SET SCHEMA other');
  expect(column(db, sql('NULL'))).toEqual([]);
});

test('the cache is bounded, drops the least recently used, and takes nothing from a prepared statement', () => {
  const old = db.prepare('SELECT id FROM t WHERE id = 2').pluck();
  for (let n = 0; n < 1200; n++) {
    db.prepare(`SELECT id AS c${n} FROM t WHERE id = 1`);
    db.prepare('SELECT word FROM t');
  }
  const texts = column(db, 'SELECT sql_text FROM SYS.STATEMENT_CACHE');
  expect(texts.length).toBeLessThan(1100);
  expect(texts).toContain('SELECT word FROM t');
  expect(texts).not.toContain(old.source);
  expect(old.all()).toEqual([2]);
  expect(old.stats.compilations).toBe(1);
});
