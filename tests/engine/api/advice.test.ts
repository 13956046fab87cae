// Tests the messages that tell a user what was meant: misspelt options and names, and habits from SQLite.

import { afterEach, describe, expect, test, vi } from 'vitest';
import { Database } from '../../../engine/node.js';
import { importCsv, registerReadCsv, writeCsv } from '../../../tools/csv/index.js';
import { BowlerDialect } from '../../../tools/kysely/index.js';
import { errorOf, open } from '../support.js';

const sample = () => open('CREATE TABLE t (id INT PRIMARY KEY, first_name TEXT, n INT)');
const messageOf = (sql: string) => errorOf(() => sample().exec(sql)).message;

describe('unknown options', () => {
  afterEach(() => vi.restoreAllMocks());

  async function warningsOf(work: (db: Database) => unknown): Promise<unknown[]> {
    const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    await work(sample());
    return emit.mock.calls.map(([message]) => message);
  }

  const step = () => 1;
  test.each<[string, (db: Database) => unknown]>([
    ['readonly', () => new Database(undefined, { readOnly: true } as never)],
    ['statementTimeout', () => new Database(undefined, { statement_timout: 5 } as never)],
    ['user', (db) => db.connect({ username: 'bob' } as never)],
    ['analyze', (db) => db.explain('VALUES 1', { analyse: true } as never)],
    ['maxRows', (db) => db.prepare('VALUES 1').cursor({ maxrows: 1 } as never)],
    ['deterministic', (db) => db.function('f', { returns: 'INT', determinstic: true } as never, step)],
    ['result', (db) => db.aggregate('f', { returns: 'INT', step, results: step } as never)],
    ['parameters', (db) => db.table('f', { columns: { a: 'INT' }, rows: () => [], params: [] } as never)],
    ['params', (db) => db.procedure('f', { parameters: [] } as never, step)],
    ['separator', (db) => importCsv(db, Buffer.from('a\n1\n'), { table: 'u', delimiter: ',' } as never)],
    ['header', (db) => registerReadCsv(db, { headers: true } as never)],
    ['raw', () => [...writeCsv([], [], { Raw: true } as never)]],
    ['lockTimeout', (database) => new BowlerDialect({ database, locktimeout: 1 } as never)],
  ])('a slip for %s is named', async (meant, work) => {
    expect(await warningsOf(work)).toEqual([expect.stringContaining(`Did you mean ${meant}?`)]);
  });

  test('an option like no other gets the list, once', async () => {
    const twice = (db: Database) => [1, 2].map(() => db.connect({ password: 'x' } as never));
    expect(await warningsOf(twice)).toEqual([
      'db.connect() ignores the unknown option "password". Its options are user.',
    ]);
  });

  test("better-sqlite3's options and a definition's own properties are accepted in silence", async () => {
    const warnings = await warningsOf((db) => {
      new Database(undefined, { timeout: 5, verbose: step, readonly: true } as never);
      db.function('f', { returns: 'INT', varargs: true } as never, step);
      db.table('g', { columns: { a: 'INT' }, rows: () => [], source: [] } as never);
    });
    expect(warnings).toEqual([]);
  });

  test('a bare name in place of options gets a warning', async () => {
    expect(await warningsOf((db) => db.connect('bob' as never))).toEqual([expect.stringContaining('{ user: ')]);
  });
});

describe('habits from SQLite', () => {
  test.each([
    ['CREATE TABLE u (id INTEGER PRIMARY KEY AUTOINCREMENT)', 'AS IDENTITY'],
    ['INSERT INTO t (n) VALUES (1)', 'AS IDENTITY'],
    ['CREATE TABLE u (a, b)', 'a type'],
    ['CREATE TABLE u (a PRIMARY KEY)', 'Give the column a type'],
    ['CREATE TABLE u (a INT) WITHOUT ROWID', 'Leave WITHOUT ROWID out'],
    ['CREATE TABLE u (a INT) STRICT', 'Leave STRICT out'],
    ['CREATE TABLE u (a TINYINT)', 'SMALLINT'],
    ['CREATE TABLE u (a BOOLEAN DEFAULT 0)', 'hold an INTEGER. Write TRUE or FALSE'],
    ['CREATE TABLE u (a INT, b INT AS (a + 1))', 'GENERATED ALWAYS AS'],
    ["CREATE TABLE u (a TIMESTAMP DEFAULT (datetime('now')))", 'CURRENT_TIMESTAMP'],
    ['CREATE TRIGGER g AFTER INSERT ON t BEGIN DELETE FROM t; END', 'BEGIN ATOMIC'],
    ['VALUES 1;\npragma journal_mode = WAL', 'line 2, column 1: unexpected "pragma". Foreign keys'],
    ['PRAGMA table_info(t)', 'INFORMATION_SCHEMA'],
    ['INSERT OR IGNORE INTO t (id) VALUES (1)', 'ON CONFLICT DO NOTHING'],
    ['INSERT OR REPLACE INTO t (id) VALUES (1)', 'DO UPDATE'],
    ['REPLACE INTO t (id) VALUES (1)', 'DO UPDATE'],
    ['SELECT `n` FROM t', 'double quotes'],
    ['SELECT [n] FROM t', 'double quotes'],
    ['SELECT n FROM t WHERE n == 1', 'Write ='],
    ['SELECT n FROM t WHERE first_name = "Ada"', 'single quotes'],
    ['SELECT n FROM t ORDER BY first_name COLLATE NOCASE', 'LOWER'],
    ['SELECT n FROM t LIMIT 1, 2', 'OFFSET skipped'],
    ['DELETE FROM t LIMIT 1', 'WHERE id IN'],
    ['SELECT rowid FROM t', 'AS IDENTITY'],
    ['SELECT * FROM sqlite_master', 'INFORMATION_SCHEMA'],
    ["SELECT * FROM json_tree('[]')", 'db.table()'],
    ["SELECT date('now')", 'CURRENT_DATE'],
    ["SELECT date('now', '-1 day')", 'INTERVAL'],
    ['SELECT max(1, 2)', 'GREATEST'],
    ['SELECT group_concat(first_name) FROM t', 'STRING_AGG'],
    ['SELECT percentile(n, 50) FROM t', 'WITHIN GROUP'],
  ])('%s', (sql, advice) => expect(messageOf(sql)).toContain(advice));

  test('a habit in a string, or away from the error, gets no advice', () => {
    expect(messageOf("SELECT 'PRAGMA `a` ==' AS strict FROM")).toMatch(/expected [^.]*$/);
  });

  test('what the advice recommends runs', () => {
    const db = open(`CREATE TABLE u (id INTEGER GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY);
      ALTER TABLE u ALTER COLUMN id RESTART WITH 1`);
    const query = `SELECT TIMESTAMPDIFF(SQL_TSI_DAY, CURRENT_DATE - INTERVAL '1' DAY, CURRENT_DATE),
      EXTRACT(EPOCH FROM CURRENT_TIMESTAMP) > 0, CURRENT_TIME - INTERVAL '1' HOUR IS NULL`;
    expect(db.prepare(query).raw().get()).toEqual([1, true, false]);
  });

  test("better-sqlite3's calls say what to write", () => {
    const db = sample() as unknown as Record<string, (...args: unknown[]) => unknown>;
    expect(() => db.pragma('journal_mode = WAL')).toThrow(/no pragma\(\).*durability/);
    expect(() => db.function('f', () => 1)).toThrow("db.function('f', { returns: 'INTEGER' }, fn)");
    expect(() => db.function('f', { deterministic: true }, () => 1)).toThrow('returns:');
    expect(() => db.aggregate('f', { start: 0, step: () => 1 })).toThrow('returns:');
  });
});

test.each([
  ['SELECT lenght(first_name) FROM t', 'LENGTH'],
  ['SELECT firstName FROM t', 'first_name'],
  ['SELECT frist_nme FROM t', 'first_name'],
  ['SELECT medium(n) FROM t', undefined],
  ['SELECT bin(n) FROM t', undefined],
  ['SELECT last_login FROM t', undefined],
])('%s suggests %s', (sql, meant) => {
  expect(/Did you mean (\w+)/.exec(messageOf(sql))?.[1]).toBe(meant);
});

test.each([
  'DELETE FROM information_schema.tables',
  'INSERT INTO sys.storage VALUES (1)',
  'DROP VIEW information_schema.columns',
])('%s says that a system view can only be queried', (sql) =>
  expect(messageOf(sql)).toContain('is a system view, which can only be queried'),
);

test('a BOOLEAN compared with 1 says what to write', () => {
  expect(messageOf('SELECT 1 FROM t WHERE (n > 0) = 1')).toContain('Write TRUE or FALSE');
});
