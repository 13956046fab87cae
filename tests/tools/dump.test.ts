// Round-trip tests of dumps in Bowler's own dialect: loading a dump must give the same data and objects.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Database, type DatabaseOptions } from '../../engine/index.js';
import { dump } from '../../tools/dump/index.js';
import { typeOf } from '../../tools/dump/postgres/types.js';
import { databaseOf, extremes, SHOP } from './dump-samples.js';

const textOf = (db: Database): string => [...dump(db, { warn: expect.fail })].join('');

/** Passes the dump through UTF-8, as writing it to a file would. */
const rebuilt = (db: Database, options?: DatabaseOptions): Database =>
  databaseOf(Buffer.from(textOf(db)).toString(), options);

/** Describes everything in a database, except its ids and the history of its counters. */
function contentsOf(db: Database): unknown {
  const { objects } = db.schema();
  const rows = objects.flatMap((it) =>
    it.kind === 'table' || it.kind === 'view' ? [db.prepare(`SELECT * FROM ${it.sqlName}`).all()] : [],
  );
  const text = JSON.stringify(objects, (key, value) => (['id', 'dependsOn', 'last'].includes(key) ? undefined : value));
  return { objects: JSON.parse(text), rows };
}

function expectSame(db: Database, options?: DatabaseOptions): Database {
  const copy = rebuilt(db, options);
  expect(contentsOf(copy)).toEqual(contentsOf(db));
  return copy;
}

const valueOf = (db: Database, sql: string): unknown => db.prepare(sql).pluck().get();
const failing = (sqlState: string) => expect.objectContaining({ sqlState });

test('an unknown type is user-defined for PostgreSQL only if the database declares it', () => {
  expect(typeOf('point', new Set(['point']))).toMatchObject({ family: 'user', postgres: 'bytea' });
  expect(() => typeOf('CIRCLE', new Set(['point']))).toThrow('no PostgreSQL type for CIRCLE');
});

describe('values', () => {
  test('every type comes back exactly', () => void expectSame(extremes()));

  test('decimals stay exact where the database gives them as numbers', () => {
    expect(textOf(extremes({ decimals: 'number' }))).toBe(textOf(extremes()));
  });

  test('any string, float or bytes come back exactly', () => {
    const unit = fc.oneof(fc.nat(0x7f), fc.nat(0xffff), fc.integer({ min: 0xd800, max: 0xdfff }));
    const text = fc.array(unit).map((codes) => String.fromCharCode(...codes));
    const finite = { noNaN: true, noDefaultInfinity: true };
    const row = fc.tuple(text, fc.double(finite), fc.float(finite), fc.uint8Array());
    const db = databaseOf('CREATE TABLE t (a TEXT, b DOUBLE, c REAL, d BLOB)');
    for (const values of fc.sample(row, { numRuns: 1500, seed: 1 }))
      db.prepare('INSERT INTO t VALUES (?, ?, ?, ?)').run(values);
    db.prepare('INSERT INTO t (a) VALUES (?)').run('line\r\n'.repeat(5000));
    expectSame(db);
  });

  test('large values are written in small chunks, and come back exactly', () => {
    const db = databaseOf('CREATE TABLE t (n INT, a TEXT, b BLOB)');
    const insert = db.prepare('INSERT INTO t VALUES (?, ?, ?)');
    insert.run(1, 'before', null);
    insert.run(2, `\ud800${"😀'\r\0x".repeat(200_000)}\udc00`, Buffer.alloc(70_001, 'abc'));
    insert.run(3, `x${'😀'.repeat(100_000)}`, null);
    insert.run(4, `x${"'".repeat(100_000)}`, null);
    insert.run(5, 'after', null);
    const chunks = [...dump(db)].map((chunk) => Buffer.from(chunk));
    expect(Math.max(...chunks.map(({ length }) => length))).toBeLessThan(400_000);
    expect(contentsOf(databaseOf(Buffer.concat(chunks).toString()))).toEqual(contentsOf(db));
  });

  test('unpaired surrogates that may not load get a warning', () => {
    const db = databaseOf('CREATE TABLE t ("a\ud800" TEXT)');
    db.prepare('INSERT INTO t VALUES (?)').run('\ud800a'.repeat(50_001));
    const warnings: string[] = [];
    Array.from(dump(db, { warn: (message) => warnings.push(message) }));
    expect(warnings).toEqual([expect.stringContaining('U+FFFD'), expect.stringContaining('50001 halves')]);
  });
});

describe('objects', () => {
  test('names, keys in a cycle, generated columns and views', () => {
    const db = databaseOf(SHOP);
    const [again, first] = [expectSame(db), db].map((it) => textOf(it).replace(/ALTER SEQUENCE.*\n/, ''));
    expect(again).toBe(first);
  });

  test('identities and sequences continue from their last values', () => {
    const copy = rebuilt(databaseOf(SHOP));
    expect(valueOf(copy, "INSERT INTO teams (name) VALUES ('new') RETURNING id")).toBe(60);
    expect(valueOf(copy, 'VALUES NEXT VALUE FOR tickets')).toBe(75);
    expect(() => copy.exec("INSERT INTO teams (id, name) VALUES (1, 'own')")).toThrow(failing('42Z23'));
  });

  test('exhausted sequences and identities stay exhausted', () => {
    const copy = expectSame(
      databaseOf(`
        CREATE SEQUENCE s START WITH 1 MAXVALUE 1;
        VALUES NEXT VALUE FOR s;
        CREATE TABLE t (id SMALLINT GENERATED ALWAYS AS IDENTITY (START WITH 32767), a INT NOT NULL UNIQUE);
        INSERT INTO t (a) VALUES (1)`),
    );
    expect(() => copy.exec('VALUES NEXT VALUE FOR s')).toThrow(failing('2200H'));
    expect(() => copy.exec('INSERT INTO t (a) VALUES (2)')).toThrow(failing('2200H'));
  });

  test('what was altered, renamed or added later', () => {
    expectSame(
      databaseOf(`
        CREATE TABLE a (gone INT, x INT, "x" INT, "LEFT" INT, größe INT, year INT);
        INSERT INTO a VALUES (1, 2, 3, 4, 5, 6);
        CREATE SEQUENCE later;
        ALTER TABLE a DROP COLUMN gone;
        ALTER TABLE a ADD COLUMN n INT DEFAULT NEXT VALUE FOR later;
        ALTER TABLE a RENAME TO "b c";
        CREATE TABLE constant (c INT GENERATED ALWAYS AS (1));
        INSERT INTO constant DEFAULT VALUES;
        CREATE SYNONYM dangling FOR nowhere`),
    );
  });

  test('columns that are named after their expressions', () => {
    const db = databaseOf(`
      CREATE TABLE t AS SELECT n + 1, n FROM (VALUES 1) AS v (n);
      CREATE VIEW counted AS SELECT "n + 1", count(*) FROM t GROUP BY 1;
      CREATE VIEW v AS SELECT * FROM counted`);
    expect(rebuilt(db).prepare('SELECT * FROM v').all()).toEqual([{ 'n + 1': 2, 'count(*)': 1 }]);
  });

  test('triggers keep their order and state, and do not fire for the loaded rows', () => {
    const copy = expectSame(
      databaseOf(`
        CREATE TABLE t (a INT, b INT);
        CREATE TABLE log (entry TEXT);
        CREATE TRIGGER z AFTER INSERT ON t REFERENCING NEW AS n FOR EACH ROW WHEN (n.a > 0)
          BEGIN ATOMIC INSERT INTO log VALUES ('first'); INSERT INTO log VALUES ('second'); END;
        CREATE TRIGGER y AFTER INSERT ON t REFERENCING NEW AS n FOR EACH ROW INSERT INTO log VALUES ('third');
        CREATE TRIGGER off AFTER UPDATE OF b ON t REFERENCING OLD TABLE AS o INSERT INTO log SELECT 'off' FROM o;
        ALTER TRIGGER off DISABLE;
        CREATE STATEMENT add_row AS INSERT INTO t VALUES (?, 0);
        INSERT INTO t VALUES (1, 1)`),
    );
    copy.exec('DELETE FROM log; EXECUTE STATEMENT add_row USING 2; UPDATE t SET b = 5');
    expect(copy.prepare('SELECT * FROM log').pluck().all()).toEqual(['first', 'second', 'third']);
  });

  test('a stored statement that no longer compiles is left out, with a warning', () => {
    const db = databaseOf('CREATE TABLE t (a INT, b INT); CREATE STATEMENT s AS SELECT b FROM t; ALTER TABLE t DROP b');
    const warnings: string[] = [];
    databaseOf([...dump(db, { warn: (message) => warnings.push(message) })].join(''));
    expect(warnings).toEqual([expect.stringMatching(/^Left out statement s, which no longer compiles: .*column/)]);
  });

  test('routines, and the values of a type', () => {
    const lib = {
      twice: (n: number) => n * 2,
      sum: (...all: number[]) => all.flat().reduce((a, b) => a + b),
      pairs: () => [[1, 'a']],
      noop: () => {},
      product: { start: 1, step: (state: number, n: number) => state * n },
      point: { encode: (point: number[]) => point.join(), decode: (text: string) => text.split(',').map(Number) },
    };
    const options = { modules: { lib } };
    const external = (member: string): string => `LANGUAGE JAVASCRIPT EXTERNAL NAME 'lib.${member}'`;
    const db = databaseOf(
      `CREATE TYPE geo.point ${external('point')};
       CREATE FUNCTION twice (n INT) RETURNS INT DETERMINISTIC RETURNS NULL ON NULL INPUT NO SQL ${external('twice')};
       CREATE FUNCTION total (INT ...) RETURNS INT ${external('sum')};
       CREATE FUNCTION pairs () RETURNS TABLE (n INT, "a b" TEXT) ${external('pairs')};
       CREATE PROCEDURE noop (IN a geo.point, OUT b INT, INOUT c TEXT) DYNAMIC RESULT SETS 2 ${external('noop')};
       CREATE AGGREGATE product FOR INT RETURNS BIGINT ${external('product')};
       CREATE TABLE places (n INT, doubled GENERATED ALWAYS AS (twice(n)), spot geo.point);
       CREATE VIEW v AS SELECT product(n) AS p FROM pairs()`,
      options,
    );
    db.prepare('INSERT INTO places (n, spot) VALUES (2, ?)').run([[3, 4]]);
    expect(valueOf(expectSame(db, options), 'SELECT spot FROM places')).toEqual([3, 4]);
  });

  test('grants, roles and owners', () => {
    const db = databaseOf(`
      CREATE TABLE t (open INT, secret INT);
      INSERT INTO t VALUES (1, 2);
      CREATE SEQUENCE s;
      CREATE ROLE readers;
      GRANT readers TO "carol";
      GRANT SELECT (open), INSERT ON t TO bob, readers;
      GRANT USAGE ON SEQUENCE s TO PUBLIC;
      CREATE SCHEMA AUTHORIZATION bob`);
    db.connect({ user: 'bob' }).exec('CREATE VIEW bob.v AS SELECT open FROM app.t');
    db.exec('GRANT SELECT ON bob.v TO dave');
    const copy = expectSame(db);
    expect(valueOf(copy.connect({ user: 'dave' }), 'SELECT * FROM bob.v')).toBe(1);
    expect(() => copy.connect({ user: 'bob' }).exec('SELECT secret FROM t')).toThrow(failing('42502'));
  });
});

describe('the snapshot', () => {
  test('writes during a dump are not in it, nor are temporary tables', () => {
    const db = databaseOf(`
      CREATE TABLE a AS SELECT n FROM generate_series(1, 30000) AS g (n);
      CREATE TABLE b AS SELECT 1 AS n;
      CREATE TEMPORARY TABLE scratch (n INT PRIMARY KEY)`);
    const before = textOf(db);
    const chunks: string[] = [];
    for (const chunk of dump(db)) if (chunks.push(chunk) === 1) db.exec('DELETE FROM a; DROP TABLE b');
    expect(chunks.length).toBeGreaterThan(1);
    expect(chunks.join('')).toBe(before);
    expect(before).not.toContain('scratch');
  });

  test('a dump inside a transaction has its changes, whatever the current schema', () => {
    const db = databaseOf('BEGIN; CREATE TABLE t AS SELECT 7 AS n; CREATE SCHEMA other; SET SCHEMA other');
    expect(valueOf(rebuilt(db), 'SELECT n FROM t')).toBe(7);
    expect(db.inTransaction).toBe(true);
  });

  test('only the owner may dump, and only in a known dialect', () => {
    expect(() => textOf(new Database().connect({ user: 'bob' }))).toThrow(/owner/);
    expect(() => dump(new Database(), { dialect: 'mysql' as never })).toThrow('bowler or postgres, not mysql');
  });
});
