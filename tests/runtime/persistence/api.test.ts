// Tests database files through the public API: reopening, read-only access, backups and serialization.

import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { failureOf } from './harness.js';

const SCRIPT = `
  CREATE TABLE teams (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name TEXT NOT NULL UNIQUE);
  CREATE TABLE users (name TEXT, team INT REFERENCES teams ON DELETE CASCADE, pay DECIMAL(30,2) CHECK (pay > 0));
  CREATE VIEW members AS SELECT u.name, t.name AS team, pay FROM users u JOIN teams t ON t.id = u.team;
  CREATE SEQUENCE tickets;
  INSERT INTO teams (name) VALUES ('red'), ('blue');
  INSERT INTO users VALUES ('Ada', 1, 12345678901234567890.12), ('Bo', 2, NULL);
`;
const MEMBERS = [
  ['Ada', 'red', '12345678901234567890.12'],
  ['Bo', 'blue', null],
];

let directory: string;
let path: string;
let db: Database;

const rows = (from: Database, sql: string): unknown[] => from.prepare(sql).raw().all();
const members = (from: Database): unknown[] => rows(from, 'SELECT * FROM members ORDER BY name');

/** What a process would find if this one were killed now. */
const leftBehind = (): Database => new Database(fs.readFileSync(path));

beforeEach(() => {
  directory = fs.mkdtempSync(join(tmpdir(), 'bowler-'));
  path = join(directory, 'app.db');
  db = new Database(path);
  db.exec(SCRIPT);
});

afterEach(() => {
  db.close();
  fs.rmSync(directory, { recursive: true });
});

test('a reopened database has its rows and keeps its rules', () => {
  db.close();
  expect(fs.readdirSync(directory)).toEqual(['app.db']);
  db = new Database(path, { fileMustExist: true });
  expect(members(db)).toEqual(MEMBERS);
  expect(failureOf(() => db.exec("INSERT INTO users VALUES ('Cy', 9, 1)"))).toBe('23503');
  expect(failureOf(() => db.exec("INSERT INTO users VALUES ('Cy', 1, 0)"))).toBe('23513');
  expect(db.prepare("INSERT INTO teams (name) VALUES ('green')").run().lastInsertRowid).toBe(3);
  expect(failureOf(() => db.exec("INSERT INTO teams (name) VALUES ('red')"))).toBe('23505');
  db.exec('DELETE FROM teams WHERE id = 2');
  expect(rows(leftBehind(), 'SELECT name FROM users')).toEqual([['Ada']]);
});

test.each([
  "UPDATE users SET name = name || '!', pay = 1; UPDATE users SET team = 3 - team",
  "BEGIN; DELETE FROM users; SAVEPOINT s; INSERT INTO users VALUES ('Cy', 1, 1); ROLLBACK TO SAVEPOINT s; COMMIT",
  'BEGIN; DROP VIEW members; DROP TABLE users; ROLLBACK',
  'ALTER TABLE users ADD COLUMN age INT DEFAULT 7',
  'DROP VIEW members; ALTER TABLE users DROP COLUMN pay; UPDATE users SET team = 1',
  "BEGIN; INSERT INTO users VALUES ('Cy', 1, 1); CREATE INDEX by_name ON users (name DESC); UPDATE users SET name = 'Di'; COMMIT",
  "TRUNCATE TABLE users; INSERT INTO users VALUES ('Cy', 1, 1)",
  'BEGIN; DROP VIEW members; DROP TABLE users; CREATE TABLE users (a BOOLEAN); INSERT INTO users VALUES (TRUE); COMMIT',
])('the file follows %s', (script) => {
  db.exec(script);
  expect(rows(leftBehind(), 'SELECT * FROM users')).toEqual(rows(db, 'SELECT * FROM users'));
  expect(leftBehind().serialize().length).toBe(db.serialize().length);
});

test('a sequence does not repeat a value that it has given', () => {
  const draw = (from: Database): number => from.prepare('VALUES NEXT VALUE FOR tickets').pluck().get() as number;
  const first = draw(db);
  expect(draw(leftBehind())).toBeGreaterThan(first);
});

test('temporary tables and registered functions stay out of the file', () => {
  db.function('twice', { returns: 'INT' }, (value) => 2 * (value as number));
  db.exec('CREATE TEMPORARY TABLE scratch (a INT); INSERT INTO scratch VALUES (twice(1)); CREATE TABLE later (a INT)');
  for (const copy of [leftBehind(), new Database(db.serialize())]) {
    expect(failureOf(() => rows(copy, 'SELECT * FROM scratch'))).toBe('42X05');
    expect(failureOf(() => rows(copy, 'SELECT twice(1)'))).toMatch(/^42/);
  }
});

test('readonly reads beside a writer, and changes nothing', () => {
  db.exec('BEGIN; DELETE FROM users');
  const bytes = fs.readFileSync(path);
  const reader = new Database(path, { readonly: true });
  expect(members(reader)).toEqual(MEMBERS);
  expect(failureOf(() => reader.exec('DELETE FROM users'))).toMatch(/^25/);
  reader.close();
  expect(fs.readFileSync(path).equals(bytes)).toBe(true);
});

test('a missing file is made only if it may be', () => {
  const other = join(directory, 'other.db');
  expect(failureOf(() => new Database(other, { fileMustExist: true }))).toBe('XJ004');
  expect(failureOf(() => new Database(other, { readonly: true }))).toBe('XJ004');
  expect(fs.existsSync(other)).toBe(false);
});

test('a backup and serialized bytes have the committed state, and a life of their own', () => {
  const backup = join(directory, 'backup.db');
  db.exec('BEGIN; DELETE FROM users');
  db.backup(backup);
  for (const copy of [new Database(backup), new Database(db.serialize())]) {
    expect(members(copy)).toEqual(MEMBERS);
    copy.exec('DELETE FROM teams');
    copy.close();
  }
  expect(failureOf(() => db.backup(path))).toBe('XSDB6');
  db.close();
  db = new Database(path);
  expect(members(db)).toEqual(MEMBERS);
});
