// What the SQL scripts can't show of sequence functions, replaced views, comments and hidden index columns: parameters,
// privileges, reopening a file, text tables and dumps.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { registerTextTables } from '../../../tools/csv/index.js';
import { dump } from '../../../tools/dump/index.js';
import { attempt, column, open, rows, value } from '../support.js';

const folder = mkdtempSync(join(tmpdir(), 'bowler-migrations-'));
afterAll(() => rmSync(folder, { recursive: true }));

const SCHEMA = `
  CREATE SEQUENCE tickets START 1;
  CREATE TABLE users (id SERIAL PRIMARY KEY, email TEXT, ticket INT DEFAULT nextval('tickets'), gone BOOLEAN);
  CREATE UNIQUE INDEX by_email ON users (lower(email) DESC NULLS LAST) INCLUDE (id) WHERE gone IS NULL;
  CREATE UNIQUE INDEX by_ticket ON users (ticket) NULLS NOT DISTINCT;
  CREATE TABLE uses (ticket INT REFERENCES users (ticket));
  CREATE VIEW emails AS SELECT email FROM users;
  COMMENT ON TABLE users IS 'It''s them';
  COMMENT ON COLUMN emails.email IS 'Where to write';
  COMMENT ON CONSTRAINT users_pkey ON users IS 'The key';
  INSERT INTO users (email) VALUES ('Ada')`;

test('a parameter can name a sequence', () => {
  const db = open(`${SCHEMA}; CREATE SEQUENCE other START 50`);
  const next = db.prepare('SELECT nextval(?::regclass)').pluck();
  expect(['tickets', 'other', 'tickets', null].map((name) => next.get(name))).toEqual([2, 50, 3, null]);
  expect(db.prepare('SELECT setval(pg_get_serial_sequence(?, ?), ?)').pluck().get('users', 'id', 7)).toBe(7);
  expect(value(db, "INSERT INTO users (email) VALUES ('Bo') RETURNING id")).toBe(8);
});

test("a user's function of the same name wins, but doesn't change a stored default", () => {
  const db = open(SCHEMA, { modules: { m: { own: () => -1 } } });
  db.exec("CREATE FUNCTION nextval (name TEXT) RETURNS INT EXTERNAL NAME 'm.own'");
  expect(value(db, "SELECT nextval('tickets')")).toBe(-1);
  expect(value(db, "INSERT INTO users (email) VALUES ('Bo') RETURNING ticket")).toBe(2);
});

test('current values belong to a connection, and only an owner sets a sequence', () => {
  const db = open(SCHEMA);
  const bo = db.connect({ user: 'bo' });
  expect(attempt(bo, "SELECT nextval('app.tickets')")).toBe('42504');
  expect(attempt(bo, "SELECT nextval('app.users_id_seq')")).toBe('42500');
  db.exec('GRANT USAGE ON SEQUENCE tickets TO bo');
  expect(attempt(bo, "SELECT currval('app.tickets')")).toBe('55000');
  expect(value(bo, "SELECT nextval('app.tickets')")).toBe(2);
  expect(value(db, "SELECT currval('tickets')")).toBe(1);
  expect(attempt(bo, "SELECT setval('app.tickets', 1)")).toBe('42506');
  expect(attempt(bo, "COMMENT ON TABLE app.users IS 'Mine'")).toBe('42506');
  expect(column(bo, 'SELECT comment FROM sys.syscomments')).toEqual([]);
});

test("replacing a view cannot pass on another user's rows", () => {
  const db = open(`${SCHEMA}; GRANT SELECT ON users TO bo`);
  const bo = db.connect({ user: 'bo' });
  bo.exec("CREATE VIEW bo.base AS SELECT 'x' AS email; CREATE VIEW bo.shown AS SELECT * FROM bo.base");
  bo.exec('GRANT SELECT ON bo.shown TO cy');
  expect(attempt(bo, 'CREATE OR REPLACE VIEW bo.base AS SELECT email FROM app.users')).toBe('4250A');
});

test('a file keeps indexes, comments and set values', () => {
  const path = join(folder, 'kept.db');
  const first = new Database(path).exec(`${SCHEMA}; SELECT setval('tickets', 90)`);
  const { objects } = first.schema();
  first.close();
  const db = new Database(path);
  expect(db.schema().objects).toEqual(objects);
  expect(attempt(db, "INSERT INTO users (email) VALUES ('ADA')")).toBe('23505');
  expect(value(db, "SELECT currval('tickets')")).toBe(91);
  db.close();
});

test('a dump restores them', () => {
  const db = open(SCHEMA);
  const script = [...dump(db)].join('');
  const copy = open(script);
  expect([...dump(copy)].join('')).toBe(script);
  expect(rows(copy, 'SELECT * FROM sys.syscomments')).toHaveLength(3);
  expect(attempt(copy, "INSERT INTO users (email) VALUES ('ADA')")).toBe('23505');
});

test("a text table's file shows nothing of an index, and isn't written for one", () => {
  const path = join(folder, 't.csv');
  const text = 'sku,qty\n"Ab",007\ncd,2\n';
  writeFileSync(path, text);
  const db = new Database(join(folder, 'text.db'));
  registerTextTables(db, { directory: folder });
  db.exec("CREATE TEXT TABLE t (sku TEXT, qty INT); SET TABLE t SOURCE 't.csv'");
  db.exec(
    'CREATE UNIQUE INDEX lowered ON t (lower(sku)) WHERE qty > 0; CREATE INDEX other ON t ((-qty)); DROP INDEX other',
  );
  expect(readFileSync(path, 'utf8')).toBe(text);
  expect(attempt(db, "INSERT INTO t VALUES ('AB', 1)")).toBe('23505');
  db.exec("DELETE FROM t WHERE lower(sku) = 'cd' AND qty > 0; INSERT INTO t VALUES ('AB', 0)");
  expect(readFileSync(path, 'utf8')).toMatch(/^sku,qty\n"Ab",007\n"?AB"?,0+\n$/);
  db.exec('SET TABLE t SOURCE OFF; SET TABLE t SOURCE ON');
  expect(column(db, "SELECT qty FROM t WHERE lower(sku) = 'ab' AND qty > 0")).toEqual([7]);
  expect(db.check()).toEqual([]);
  db.close();
});
