// Tests what the SQL script of CREATE TABLE … (LIKE …) can't: other users and connections, and the indexes' definitions.

import { expect, test } from 'vitest';
import { attempt, open, rows } from '../support.js';

test('LIKE needs SELECT on the whole source, and the use of its types and sequences', () => {
  const db =
    open(`CREATE TYPE mood AS ENUM ('sad'); CREATE SEQUENCE s START WITH 7; CREATE SCHEMA bob AUTHORIZATION bob;
    CREATE TABLE t (n INT DEFAULT NEXT VALUE FOR s, m mood); GRANT SELECT (n) ON t TO bob`);
  const bob = db.connect({ user: 'bob' });
  const copy = 'CREATE TABLE bob.c (LIKE app.t INCLUDING ALL)';
  expect(attempt(bob, copy)).toBe('42500');
  db.exec('GRANT SELECT ON t TO bob');
  expect(() => bob.exec(copy)).toThrow(/USAGE privilege on type mood/);
  db.exec('GRANT USAGE ON TYPE mood TO bob');
  expect(() => bob.exec(copy)).toThrow(/USAGE privilege on sequence s/);
  db.exec('GRANT USAGE ON SEQUENCE s TO bob');
  bob.exec(copy);
  db.exec('REVOKE SELECT ON t FROM bob; DROP TABLE t');
  bob.exec("INSERT INTO bob.c (m) VALUES 'sad'");
  expect(rows(bob, 'SELECT * FROM bob.c')).toEqual([[7, 'sad']]);
});

test('LIKE copies every clause of an index', () => {
  const db = open(`CREATE TABLE t (gone INT, a INT, b TEXT, c INT); ALTER TABLE t DROP COLUMN gone;
    CREATE UNIQUE INDEX ON t (a DESC NULLS LAST, lower(b) NULLS FIRST) INCLUDE (c) NULLS NOT DISTINCT WHERE c > 0;
    ALTER TABLE t ADD UNIQUE NULLS NOT DISTINCT (c, a) INCLUDE (b) DEFERRABLE`);
  const definitions = (table: string) =>
    db
      .schema()
      .objects.flatMap((it) =>
        (it.kind === 'index' || it.kind === 'constraint') && it.table.name.toLowerCase() === table ? it.sql : [],
      );
  db.exec('CREATE TABLE copied (LIKE t INCLUDING INDEXES)');
  expect(definitions('t')).toHaveLength(2);
  expect(
    definitions('copied')
      .map((sql) => sql.replaceAll('copied', 't'))
      .sort(),
  ).toEqual(definitions('t').sort());
});
