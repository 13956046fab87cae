// Tests GRANT, REVOKE and roles: what each privilege allows, and that nothing leaks without it.

import { describe, expect, test } from 'vitest';
import type { Database } from '../../../engine/node.js';
import { attempt, column, open, outcome, rows, value } from '../support.js';

const isRefusal = /^4250\w$|^4251A$/;

function setUp(script = ''): [owner: Database, bob: Database] {
  const modules = {
    m: {
      one: () => 1,
      sum: { start: 0, step: (a: number, b: number) => a + b },
      text: { encode: String, decode: String },
    },
  };
  const db = open(
    `CREATE TABLE staff (id INT PRIMARY KEY, name TEXT, pay INT); INSERT INTO staff VALUES (1, 'Ada', 987654);
    CREATE SCHEMA bob AUTHORIZATION bob; CREATE TABLE bob.own (id INT, pay INT);
    CREATE VIEW payroll AS SELECT SUM(pay) AS total FROM staff; CREATE SYNONYM people FOR staff; CREATE SEQUENCE s;
    CREATE STATEMENT peek AS SELECT pay FROM staff; CREATE INDEX by_pay ON staff (pay);
    CREATE FUNCTION f () RETURNS INT DETERMINISTIC LANGUAGE JAVASCRIPT EXTERNAL NAME 'm.one';
    CREATE PROCEDURE p () LANGUAGE JAVASCRIPT EXTERNAL NAME 'm.one';
    CREATE AGGREGATE total FOR INT EXTERNAL NAME 'm.sum';
    CREATE TYPE label EXTERNAL NAME 'm.text' LANGUAGE JAVASCRIPT; ${script}`,
    { modules },
  );
  return [db, db.connect({ user: 'bob' })];
}

describe('a column without SELECT', () => {
  const [db, bob] = setUp('GRANT SELECT (id, name), INSERT, UPDATE, DELETE, TRIGGER ON staff TO bob');
  test.each([
    'SELECT * FROM staff',
    'SELECT id FROM staff WHERE pay > 1',
    'SELECT id FROM staff ORDER BY pay',
    'SELECT COUNT(*) FROM staff GROUP BY pay',
    'SELECT RANK() OVER (ORDER BY pay) FROM staff',
    'SELECT c FROM staff AS s (a, b, c)',
    'SELECT id FROM staff NATURAL JOIN bob.own',
    'SELECT 1 FROM bob.own JOIN staff USING (pay)',
    'SELECT pay FROM people',
    'SELECT * FROM payroll',
    'WITH q AS (SELECT * FROM staff) SELECT pay FROM q',
    'EXECUTE STATEMENT peek',
    'EXPLAIN ANALYZE SELECT id FROM staff WHERE pay > 1',
    'UPDATE staff SET id = pay',
    'UPDATE staff SET pay = pay + 1',
    "UPDATE staff SET name = 'x' RETURNING pay",
    'UPDATE bob.own SET pay = staff.pay FROM staff',
    'DELETE FROM staff WHERE pay > 1',
    'DELETE FROM staff RETURNING *',
    'INSERT INTO staff (id) VALUES 1 ON CONFLICT (id) DO UPDATE SET id = staff.pay',
    'INSERT INTO staff (id) VALUES 1 ON CONFLICT (id) DO UPDATE SET id = 1 RETURNING pay',
    'MERGE INTO staff s USING bob.own o ON s.pay = o.pay WHEN MATCHED THEN DELETE',
    'MERGE INTO staff s USING bob.own o ON s.id = o.id WHEN MATCHED AND s.pay > 1 THEN DELETE',
    'MERGE INTO bob.own o USING staff s ON s.id = o.id WHEN NOT MATCHED THEN INSERT VALUES (1, s.pay)',
    'CREATE TEMPORARY TABLE copy AS SELECT pay FROM staff',
    'CREATE VIEW bob.v AS SELECT pay FROM staff',
    'CREATE TRIGGER bob.g AFTER UPDATE ON staff REFERENCING OLD AS o FOR EACH ROW INSERT INTO bob.own VALUES (1, o.pay)',
    'CREATE TRIGGER bob.g AFTER UPDATE ON staff REFERENCING OLD TABLE AS o INSERT INTO bob.own SELECT id, pay FROM o',
  ])('is out of reach of %s', (sql) => {
    // The owner goes first, to put the statement in the shared cache.
    attempt(db, `BEGIN; ${sql}`);
    db.exec('ROLLBACK');
    expect(attempt(bob, sql)).toMatch(isRefusal);
  });

  test('is in no system view', () => {
    db.exec('SELECT id FROM staff WHERE pay = 987654; ANALYZE');
    for (const view of ['STATEMENT_CACHE', 'SYSSTATISTICS'])
      expect(String(rows(bob, `SELECT * FROM sys.${view}`))).not.toContain('987654');
  });

  test('is in no error message', () => {
    db.exec('ALTER TABLE staff ADD CHECK (id < pay)');
    expect(() => bob.exec('UPDATE staff SET id = 1000000')).toThrow(/^(?!.*987654).*check constraint/);
    expect(() => bob.exec('INSERT INTO staff (id, pay) VALUES (2, -77)')).toThrow('-77');
  });

  test('leaves the other columns usable', () => {
    expect(rows(bob, 'UPDATE staff SET pay = 5 WHERE id = 1 RETURNING name')).toEqual([['Ada']]);
  });
});

test.each([
  ['SELECT COUNT(*) FROM staff', 'SELECT (id) ON staff'],
  ['SELECT * FROM payroll', 'SELECT ON payroll'],
  ['INSERT INTO staff (id) VALUES 2', 'INSERT ON staff'],
  ['UPDATE staff SET pay = 1', 'UPDATE (pay) ON staff'],
  ['DELETE FROM people', 'DELETE ON staff'],
  ['CREATE TABLE bob.c (id INT REFERENCES staff)', 'REFERENCES (id) ON staff'],
  ['CREATE TRIGGER bob.g AFTER DELETE ON staff DELETE FROM bob.own', 'TRIGGER ON staff'],
  ['VALUES f()', 'EXECUTE ON FUNCTION f'],
  ['CALL p()', 'EXECUTE ON PROCEDURE p'],
  ['VALUES NEXT VALUE FOR s', 'USAGE ON SEQUENCE s'],
  ['SELECT total(id) FROM bob.own', 'USAGE ON AGGREGATE total'],
  ['CREATE TABLE bob.c (l label)', 'USAGE ON TYPE label'],
])('%s needs %s, and a revoke reaches it when prepared', (sql, privilege) => {
  const [db, bob] = setUp();
  expect(attempt(bob, sql)).toMatch(isRefusal);
  db.exec(`GRANT ${privilege} TO bob`);
  const statement = bob.exec('BEGIN').prepare(sql);
  statement.run();
  bob.exec('ROLLBACK');
  db.exec(`REVOKE ${privilege} FROM bob`);
  expect(outcome(() => statement.run())).toMatch(isRefusal);
});

test('each action of a statement needs its own privilege', () => {
  const [, bob] = setUp('GRANT SELECT, INSERT ON staff TO bob');
  for (const sql of [
    'INSERT INTO staff (id) VALUES 1 ON CONFLICT (id) DO UPDATE SET pay = 0',
    'MERGE INTO staff s USING bob.own o ON s.id = o.id WHEN MATCHED THEN UPDATE SET pay = 0',
    'MERGE INTO staff s USING bob.own o ON s.id = o.id WHEN MATCHED THEN DELETE',
    'EXPLAIN ANALYZE DELETE FROM staff',
  ])
    expect(attempt(bob, sql), sql).toMatch(isRefusal);
  bob.prepare('SELECT * FROM staff FOR UPDATE').cursor({ name: 'c' }).next();
  expect(attempt(bob, 'DELETE FROM staff WHERE CURRENT OF c')).toMatch(isRefusal);
});

test("no privilege lets a user change another's objects, or act as the owner", () => {
  const [, bob] = setUp(
    'GRANT ALL PRIVILEGES ON staff TO bob; CREATE ROLE r; CREATE TRIGGER g AFTER DELETE ON staff VALUES 1',
  );
  const statements = `DROP TABLE staff CASCADE; TRUNCATE staff; ALTER TABLE staff ADD x INT; RENAME TABLE staff TO x; RENAME INDEX by_pay TO x;
    DROP INDEX by_pay; CREATE INDEX x ON staff (name); ALTER TRIGGER g DISABLE; DROP TRIGGER g; ALTER SEQUENCE s RESTART;
    DROP FUNCTION f; DROP STATEMENT peek; VACUUM staff; GRANT SELECT ON staff TO eve; REVOKE SELECT ON staff FROM bob;
    CREATE TABLE x (n INT); CREATE TABLE eve.x (n INT); CREATE ROLE x; GRANT r TO bob; DROP ROLE r; DROP SCHEMA app CASCADE`;
  for (const sql of statements.split(';')) expect(attempt(bob, sql), sql).toMatch(isRefusal);
  for (const work of [
    () => bob.connect(),
    () => bob.fork(),
    () => bob.serialize(),
    () => bob.function('f', { returns: 'INT' }, () => 1),
  ])
    expect(outcome(work)).toBe('4251A');
});

test('a role counts while it is set and granted', () => {
  const [db, bob] = setUp('CREATE ROLE clerk; CREATE ROLE boss; GRANT SELECT ON staff TO clerk; GRANT clerk TO boss');
  expect([attempt(bob, 'SET ROLE boss'), attempt(db, 'GRANT boss TO clerk')]).toEqual(['0P000', '4251C']);
  db.exec('GRANT boss TO bob');
  const query = bob.exec('SET ROLE boss').prepare('SELECT * FROM staff');
  const after = (by: Database, sql: string): string => (by.exec(sql), outcome(() => query.all()));
  expect([
    after(bob, 'SET ROLE NONE'),
    after(bob, 'SET ROLE boss'),
    after(db, 'REVOKE boss FROM bob'),
    after(db, 'GRANT boss TO PUBLIC'),
    after(db, 'DROP ROLE clerk'),
    after(db, 'GRANT SELECT ON staff TO PUBLIC'),
  ]).toEqual(['42500', 'ok', '42500', 'ok', '42500', 'ok']);
});

test('users and roles never share a name', () => {
  const [db] = setUp('CREATE ROLE clerk; GRANT SELECT ON staff TO eve');
  expect([
    outcome(() => db.connect({ user: 'clerk' })),
    attempt(db, 'CREATE ROLE eve'),
    attempt(db, 'CREATE ROLE bob'),
  ]).toEqual(['08004', 'X0Y68', 'X0Y68']);
});

test("views, triggers, defaults and cascades act with their owner's rights", () => {
  const [db, bob] = setUp(`CREATE TABLE log (who TEXT); CREATE TABLE desks (id INT REFERENCES staff ON DELETE CASCADE);
    INSERT INTO desks VALUES 1; ALTER TABLE staff ALTER COLUMN pay SET DEFAULT f();
    CREATE TRIGGER g AFTER DELETE ON staff INSERT INTO log VALUES CURRENT_USER;
    GRANT DELETE, INSERT ON staff TO bob; GRANT SELECT ON payroll TO bob`);
  bob.exec('DELETE FROM staff; INSERT INTO staff (id) VALUES 2');
  expect([
    value(bob, 'SELECT * FROM payroll'),
    column(db, 'SELECT * FROM log'),
    column(db, 'SELECT * FROM desks'),
  ]).toEqual([1, ['BOB'], []]);
});

test("a user's trigger gains nothing when the owner fires it", () => {
  const [db, bob] = setUp('GRANT TRIGGER, SELECT (name) ON staff TO bob');
  const seen: unknown[] = [];
  db.procedure('run', {}, ({ db, trigger }, sql) => seen.push(attempt(db, sql), trigger!.oldRows));
  bob.exec(
    "CREATE TRIGGER bob.g AFTER DELETE ON staff CALL run('INSERT INTO bob.own SELECT 1, total FROM app.payroll')",
  );
  db.exec('DELETE FROM staff');
  expect(seen).toEqual(['42500', [{ name: 'Ada' }]]);
});

test("a user's view cannot pass on what the user may only read", () => {
  const [, bob] = setUp('GRANT SELECT ON staff TO bob');
  bob.exec('CREATE VIEW bob.v AS SELECT * FROM staff; CREATE VIEW bob.w AS SELECT * FROM bob.own');
  expect([attempt(bob, 'GRANT SELECT ON bob.v TO eve'), attempt(bob, 'GRANT SELECT ON bob.w TO eve')]).toEqual([
    '4250A',
    'ok',
  ]);
});

test('a privilege goes with its object', () => {
  const [db, bob] = setUp('GRANT SELECT (pay) ON staff TO bob; CREATE TABLE t (n INT); GRANT SELECT ON t TO bob');
  db.exec(
    'ALTER TABLE staff DROP COLUMN pay; ALTER TABLE staff ADD COLUMN pay INT; DROP TABLE t; CREATE TABLE t (n INT)',
  );
  for (const sql of ['SELECT pay FROM staff', 'SELECT * FROM t']) expect(attempt(bob, sql)).toMatch(isRefusal);
});
