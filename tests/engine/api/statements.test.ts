// Tests the `Statement` API: parameters, results, metadata, warnings and errors.

import { expect, onTestFinished, test, vi } from 'vitest';
import { functionNames } from '../../../engine/node.js';
import { attempt, column, errorOf, open, outcome, rows, value, warningsOf } from '../support.js';

const USERS = 'CREATE TABLE users (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name VARCHAR(5) NOT NULL, age INT)';

test('run reports the changes and the last identity value that it generated', () => {
  const db = open(USERS);
  const run = (sql: string) => db.prepare(sql).run();
  expect(run("INSERT INTO users (name) VALUES 'Ada', 'Bo'")).toEqual({ changes: 2, lastInsertRowid: 2 });
  expect(run("INSERT INTO users (name) VALUES 'Cy' RETURNING id")).toEqual({ changes: 1, lastInsertRowid: 3 });
  expect(run('UPDATE users SET age = 1')).toEqual({ changes: 3, lastInsertRowid: 0 });
  expect(db.prepare('DELETE FROM users RETURNING name').get()).toEqual({ name: 'Ada' });
  expect(value(db, 'SELECT COUNT(*) FROM users')).toBe(0);
});

test('values come as arguments, one array or one object', () => {
  const db = open('');
  const numbered = db.prepare('SELECT CAST($2 AS INT) - CAST($1 AS INT)').pluck();
  const named = db.prepare('SELECT CAST(:a AS INT) * :a + :b').pluck();
  expect([numbered.get(1, 5), numbered.get([1, 5]), named.get({ a: 3, b: 1 }), named.bind(2, 1).get()]).toEqual([
    4, 4, 10, 5,
  ]);
  expect(db.sql`SELECT CAST(${"'; --"} AS TEXT) AS text`.get()).toEqual({ text: "'; --" });
});

test('a bad value is an error that names its parameter, and leaves no lock behind', () => {
  const db = open(USERS);
  const insert = db.prepare('INSERT INTO users (name, age) VALUES (:name, :age)');
  for (const values of [
    { name: 'Ada' },
    { name: 'Ada', age: undefined },
    { name: 'Ada', age: 2 ** 31 },
    { name: 'Ada', age: {} },
    { name: 'Ada', age: Symbol() },
  ])
    expect(errorOf(() => insert.run(values)).message).toContain(':age');
  expect(outcome(() => insert.run('Ada', 1, 2))).toBe('07000');
  expect(attempt(db.connect(), "INSERT INTO users (name) VALUES 'Bo'")).toBe('ok');
});

test('a statement describes itself and its rows', () => {
  const db = open(`${USERS}; INSERT INTO users (name) VALUES 'Ada'`);
  const query = db.prepare('SELECT NAME, age AS "Years", id + 1 FROM users WHERE id = :id');
  expect(query.get({ id: 1 })).toEqual({ name: 'Ada', Years: null, 'id + 1': 2 });
  expect(query.columns().slice(0, 2)).toEqual([
    { name: 'name', type: 'VARCHAR(5)', nullable: false },
    { name: 'Years', type: 'INTEGER', nullable: true },
  ]);
  expect(query.parameters()).toEqual([{ name: 'id', type: 'INTEGER', nullable: true }]);
  expect([query.reader, db.prepare('DELETE FROM users').reader]).toEqual([true, false]);
});

test('a script stops at its first error, and gives the line', () => {
  const db = open(USERS);
  const error = errorOf(() =>
    db.exec("INSERT INTO users (name) VALUES 'Ada';\n\nINSERT INTO users (name) VALUES NULL;\nDROP TABLE users"),
  );
  expect([error.sqlState, error.position?.line]).toEqual(['23502', 3]);
  expect(column(db, 'SELECT name FROM users')).toEqual(['Ada']);
});

test('a violation names the constraint, the table and the key', () => {
  const db =
    open(`CREATE TABLE teams (id INT CONSTRAINT team_key PRIMARY KEY, size INT CONSTRAINT small CHECK (size < 9));
    CREATE TABLE members (team INT CONSTRAINT has_team REFERENCES teams);
    INSERT INTO teams VALUES (41, 1); INSERT INTO members VALUES 41`);
  for (const [sql, ...words] of [
    ['INSERT INTO teams VALUES (41, 1)', 'team_key', 'teams', '41'],
    ['UPDATE teams SET size = 77', 'small', 'teams', '77'],
    ['INSERT INTO members VALUES 42', 'has_team', 'members', '42'],
    ['DELETE FROM teams', 'has_team', 'teams', '41'],
  ])
    for (const word of words) expect(errorOf(() => db.exec(sql)).message).toContain(word);
});

test('a prepared statement follows the schema, through a rollback too', () => {
  const db = open('CREATE TABLE t (a INT); INSERT INTO t VALUES 1');
  const all = db.prepare('SELECT * FROM t');
  const insert = db.prepare('INSERT INTO t (a) VALUES (?)');
  db.exec('CREATE TABLE other (a INT); CREATE INDEX other_a ON other (a)');
  expect([all.all(), all.stats.compilations]).toEqual([[{ a: 1 }], 1]);
  db.exec('BEGIN; ALTER TABLE t ADD COLUMN b INT DEFAULT 2; ALTER TABLE t ADD UNIQUE (a)');
  expect([all.all(), all.stats.compilations, outcome(() => insert.run(1))]).toEqual([[{ a: 1, b: 2 }], 2, '23505']);
  db.exec('ROLLBACK');
  expect([all.all(), outcome(() => insert.run(1))]).toEqual([[{ a: 1 }], 'ok']);
  db.exec('DROP TABLE t');
  expect(outcome(() => all.all())).toBe('42X05');
  db.exec("CREATE VIEW t (z) AS VALUES 'view'");
  expect(all.all()).toEqual([{ z: 'view' }]);
});

test('warnings belong to the statement that caused them', () => {
  const db = open(
    'CREATE TABLE t (a INT, b INT); INSERT INTO t VALUES (1, 1), (NULL, 1); CREATE VIEW v AS SELECT b FROM t',
  );
  expect(warningsOf(db, 'SELECT SUM(a) FROM t')).toEqual(['01003']);
  expect(warningsOf(db, 'SELECT SUM(b) FROM t')).toEqual([]);
  const sum = db.prepare('SELECT SUM(a) FROM t').pluck();
  expect([...sum.iterate()]).toEqual([1]);
  db.explain('SELECT SUM(a) FROM t', { analyze: true });
  expect(sum.warnings.map((warning) => warning.sqlState)).toEqual(['01003']);
  expect(warningsOf(db, 'ALTER TABLE t DROP COLUMN b')).toEqual(['01501']);
});

test('a stored statement takes its values from the program', () => {
  const db = open('CREATE TABLE t (a INT, b INT); CREATE STATEMENT put AS INSERT INTO t VALUES (?, ?)');
  const put = db.prepare('EXECUTE STATEMENT put');
  put.run(1, 2);
  db.exec('ALTER STATEMENT put RECOMPILE');
  put.run(3, 4);
  db.prepare('EXECUTE STATEMENT put USING ?, 6').run(5);
  expect([rows(db, 'SELECT * FROM t').flat(), put.stats.compilations]).toEqual([[1, 2, 3, 4, 5, 6], 2]);
});

test('EXPLAIN ANALYZE of a write changes nothing', () => {
  const db = open(USERS);
  db.exec("EXPLAIN ANALYZE INSERT INTO users (name) VALUES 'Ada'");
  expect(rows(db, "INSERT INTO users (name) VALUES 'Bo' RETURNING id, (SELECT COUNT(*) FROM users)")).toEqual([[1, 0]]);
});

test('a table pays only for the rules that it has, and an update only for those on its columns', () => {
  const db = open(`CREATE TABLE p (id INT PRIMARY KEY); CREATE TABLE plain (a INT);
    CREATE TABLE c (id INT PRIMARY KEY, p INT REFERENCES p, note TEXT)`);
  const rules = /duplicate|orphan|referenced|fireBefore|queueAfter/;
  expect(db.explain('INSERT INTO plain VALUES (?)').code).not.toMatch(rules);
  expect(db.explain('UPDATE c SET note = ?').code).not.toMatch(rules);
  expect(db.explain('UPDATE c SET p = ?').code).toMatch(rules);
});

test('a chain 100,000 rows deep cascades, and rolls back', () => {
  const db = open(`CREATE TABLE chain (id INT PRIMARY KEY, parent INT REFERENCES chain ON DELETE CASCADE);
    CREATE TABLE log (n INT);
    CREATE TRIGGER gone AFTER DELETE ON chain REFERENCING OLD TABLE AS o INSERT INTO log SELECT COUNT(*) FROM o;
    INSERT INTO chain WITH RECURSIVE n (i) AS (VALUES 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000) SELECT i, NULLIF(i - 1, 0) FROM n;
    BEGIN; DELETE FROM chain WHERE id = 1`);
  expect(rows(db, 'SELECT n, (SELECT COUNT(*) FROM chain) FROM log')).toEqual([[100_000, 0]]);
  db.exec('ROLLBACK');
  expect([value(db, 'SELECT COUNT(*) FROM chain'), db.check()]).toEqual([100_000, []]);
});

test('a parameter is compared with all of its digits', () => {
  const db = open('');
  const ask = (sql: string, given: number) => db.prepare(sql).pluck().get(given);
  expect([1.05, 1.07, 1].map((given) => ask('SELECT ? IN (1.0, 1.05)', given))).toEqual([true, false, true]);
  expect(ask('SELECT ? IN (1, 2.5)', 2.5)).toBe(true);
  for (const query of ['VALUES ?', 'SELECT ?', 'SELECT ? UNION SELECT 2.00']) {
    expect(ask(`SELECT 1.01 IN (${query})`, 1.01)).toBe(true);
    expect(ask(`SELECT 1.01 IN (${query})`, 1.005)).toBe(false);
  }
});

test('a TIME cast to a TIMESTAMP is of the day on which the statement runs', () => {
  vi.setSystemTime('2024-02-28T12:00:00Z');
  onTestFinished(() => void vi.useRealTimers());
  const today = open('').prepare("VALUES CAST(TIME '09:00:00' AS TIMESTAMP)").pluck();
  expect(today.get()).toBe('2024-02-28 09:00:00');
  vi.setSystemTime('2024-02-29T12:00:00Z');
  expect(today.get()).toBe('2024-02-29 09:00:00');
});

test('a function named like an operator is planned as any other', () => {
  const db = open("CREATE TABLE words (word TEXT PRIMARY KEY); INSERT INTO words VALUES 'bowler', 'hat'");
  db.function('like', { returns: 'BOOLEAN', deterministic: true }, (word: string, end: string) => word.endsWith(end));
  expect(db.prepare('SELECT word FROM words WHERE "like"(word, CAST(? AS TEXT))').pluck().all('at')).toEqual(['hat']);
});

test('functionNames has the conditional functions too', () => {
  expect(functionNames).toEqual(expect.arrayContaining(['ABS', 'COALESCE', 'NULLIF']));
});
