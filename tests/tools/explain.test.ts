// Tests the text that `bowler explain` prints.
import { stripVTControlCharacters } from 'node:util';
import { beforeEach, expect, test } from 'vitest';
import { Database, SqlError, type Explanation } from '../../engine/node.js';
import { formatExplanation } from '../../tools/cli/explain.js';

const QUERY = 'SELECT name FROM users WHERE age = 30';
let db: Database;

beforeEach(() => {
  db = new Database();
  db.exec('CREATE TABLE users (id INT PRIMARY KEY, name TEXT, age INT); CREATE INDEX users_age ON users (age)');
  const insert = db.prepare('INSERT INTO users VALUES (?, ?, ?)');
  for (let id = 0; id < 1000; id++) insert.run(id, `user ${id}`, id % 100);
});

test('prints the plan and nothing else', () => {
  expect(formatExplanation(db, QUERY)).toBe(db.explain(QUERY).text);
  expect(formatExplanation(db, QUERY)).toContain('Index Scan users using users_age');
});

test('--analyze adds actual rows and the time, and undoes a write', () => {
  const text = formatExplanation(db, 'DELETE FROM users WHERE age = 30', { analyze: true });
  expect(text).toContain('actual rows=10');
  expect(text).toMatch(/Executed in [\d.]+ ms$/);
  expect(db.prepare('SELECT COUNT(*) FROM users').pluck().get()).toBe(1000);
});

test('--code adds the class, the phases and the providers', () => {
  const text = formatExplanation(db, QUERY, { code: true });
  expect(text).toContain(db.explain(QUERY).code.trimEnd());
  for (const phase of ['parse', 'bind', 'optimize', 'generate', 'load'])
    expect(text).toMatch(new RegExp(`${phase} +[\\d.]+ ms`));
  expect(text).toMatch(/Providers\n[^]*index +users_age on users/);
});

test('--json is the whole explanation, never coloured', () => {
  const parsed = JSON.parse(formatExplanation(db, QUERY, { json: true, color: true })) as Explanation;
  expect(parsed.plan).toEqual(db.explain(QUERY).plan);
});

test.each([QUERY, 'UPDATE users SET age = 1 WHERE id > 3'])('colour changes no text of %s', (sql) => {
  const untimed = (text: string): string => text.replace(/ +[\d.]+ ms/g, '');
  const coloured = formatExplanation(db, sql, { code: true, color: true });
  expect(coloured).toContain('\x1b[35mclass\x1b[0m');
  expect(untimed(stripVTControlCharacters(coloured))).toBe(untimed(formatExplanation(db, sql, { code: true })));
});

test('a name cannot send escape sequences to the terminal', () => {
  db.exec('CREATE TABLE "a\x1b[2J\x9bb" (x INT)');
  expect(formatExplanation(db, 'SELECT x FROM "a\x1b[2J\x9bb"', { code: true })).not.toMatch(/[^\P{Cc}\n]/u);
});

test('a statement without a plan is an error', () => {
  expect(() => formatExplanation(db, 'DROP TABLE users')).toThrow(SqlError);
});
