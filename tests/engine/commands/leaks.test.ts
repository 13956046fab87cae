// Tests that neither EXPLAIN nor an error message shows a user a definition or a value that they may not read.

import { expect, test } from 'vitest';
import { errorOf, open } from '../support.js';

const SECRET = /SECRET|777123/;

function setUp() {
  const db = open(`
    CREATE TABLE item (id INT, qty INT, cost INT, code TEXT DEFAULT 'SECRET-DEFAULT' UNIQUE,
      total INT GENERATED ALWAYS AS (qty * cost));
    INSERT INTO item (id, qty, cost) VALUES (1, 1, 777123);
    CREATE TABLE checked (n INT CHECK (n * 777123 <> 5));
    CREATE TABLE fired (n INT);
    CREATE TRIGGER fire AFTER INSERT ON fired FOR EACH ROW UPDATE item SET id = CAST(code AS INT);
    CREATE TABLE plain (n SMALLINT DEFAULT 1 CHECK (n > 0));
    CREATE TABLE secrets (n INT);
    CREATE VIEW shown AS SELECT id FROM item WHERE code <> 'SECRET-LITERAL';
    CREATE VIEW broken AS SELECT CAST(code AS INT) AS n FROM item;
    GRANT SELECT ON shown TO bob; GRANT SELECT ON broken TO bob;
    GRANT INSERT, UPDATE (qty), SELECT (id) ON item TO bob;
    GRANT INSERT ON checked TO bob; GRANT INSERT ON fired TO bob; GRANT INSERT ON plain TO bob`);
  return { db, bob: db.connect({ user: 'bob' }).exec('SET SCHEMA app') };
}

test.each(['SELECT * FROM shown', 'INSERT INTO item (id) VALUES (2)', 'INSERT INTO checked VALUES (? + 1)'])(
  'only the owner sees the definitions in the plan of %s',
  (sql) => {
    const { db, bob } = setUp();
    const [full, redacted] = [db, bob].map((user) => JSON.stringify({ ...user.explain(sql), timings: null }));
    expect(full).toMatch(SECRET);
    expect(redacted).not.toMatch(SECRET);
    expect(bob.explain(sql).text).toContain('Details are hidden');
  },
);

test.each([
  'UPDATE item SET qty = 1000000',
  'EXPLAIN ANALYZE UPDATE item SET qty = 1000000',
  'INSERT INTO item (id) VALUES (2)',
  'INSERT INTO checked VALUES (1000000)',
  'INSERT INTO fired VALUES (1)',
  'SELECT * FROM broken',
])('only the owner sees the values in the error of %s', (sql) => {
  const { db, bob } = setUp();
  const [full, redacted] = [db, bob].map((user) => errorOf(() => user.exec(sql)));
  expect(full.message).toMatch(SECRET);
  expect(redacted.stack).not.toMatch(SECRET);
  expect([redacted.sqlState, redacted.cause]).toEqual([full.sqlState, undefined]);
});

test('an iterator and CREATE TABLE AS hide values too', () => {
  const { bob } = setUp();
  expect(errorOf(() => [...bob.prepare('SELECT * FROM broken').iterate()]).message).toContain('hidden');
  expect(errorOf(() => bob.exec('CREATE TABLE bob.copy AS SELECT * FROM broken')).message).toContain('hidden');
});

test('a statement with nothing to hide keeps its details', () => {
  const { bob } = setUp();
  expect(bob.explain('SELECT id FROM item WHERE id > 4').text).toContain('id > 4');
  expect(errorOf(() => bob.exec('INSERT INTO plain VALUES (99999)')).message).toContain('99999');
});

test.each(['SELECT * FROM secret', 'SELECT n FROM secretz', 'UPDATE checkd SET n = 1'])(
  '%s suggests only what is visible',
  (sql) => {
    const { db, bob } = setUp();
    expect(errorOf(() => db.exec(sql)).message).toContain('Did you mean');
    expect(errorOf(() => bob.exec(sql)).message.includes('Did you mean')).toBe(sql.includes('checkd'));
  },
);
