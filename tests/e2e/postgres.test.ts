// Loads dumps in the PostgreSQL dialect into a real server, and checks that values, constraints and views behave as
// they do in Bowler.
import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Database, SchemaColumn } from '../../engine/index.js';
import { dump } from '../../tools/dump/index.js';
import { databaseOf, extendedTypes, extremes, SHOP, textsOf } from '../tools/dump-samples.js';
import { Cluster, programs } from './postgres-cluster.js';
import { EXTENDED_QUERIES, QUERIES } from './postgres-queries.js';

/** Converts a value from PostgreSQL's text to the form that Bowler returns. */
function read(text: string | null, { typeName }: SchemaColumn): unknown {
  if (text === null) return null;
  if (typeName === 'BOOLEAN') return text === 't';
  if (typeName === 'REAL') return Math.fround(Number(text));
  if (['SMALLINT', 'INTEGER', 'DOUBLE'].includes(typeName)) return Number(text);
  if (typeName === 'BIGINT') return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  return /BINARY|BLOB/.test(typeName) ? Uint8Array.from(Buffer.from(text.slice(2), 'hex')) : text;
}

const sorted = (rows: unknown[][]): unknown[][] =>
  rows.sort((a, b) => Number(`${a}` > `${b}`) - Number(`${a}` < `${b}`));

// In CI a missing server is a failure.
describe.skipIf(!programs && !process.env.CI)('a dump, loaded by psql', () => {
  let cluster: Cluster;
  beforeAll(() => {
    cluster = new Cluster();
    return cluster.start();
  }, 120_000);
  afterAll(() => cluster.stop());

  function moved(db: Database) {
    const warnings: string[] = [];
    const psql = cluster.createDatabase();
    psql([...dump(db, { dialect: 'postgres', warn: (message) => warnings.push(message) })].join(''));
    const expectSameRows = (name: string, there = name): void => {
      const relation = db.schema().objects.find(({ sqlName }) => sqlName.toLowerCase() === name.toLowerCase());
      const { columns } = relation as { columns: SchemaColumn[] };
      const aliases = columns.map((_, at) => `c${at}`);
      const texts = aliases.map((alias) => `CASE WHEN ${alias} IS NOT NULL THEN concat(${alias}) END`);
      const json = psql(`SELECT coalesce(json_agg(ARRAY[${texts}]), '[]') FROM ${there} AS r (${aliases})`);
      const theirs = (JSON.parse(json) as string[][]).map((row) => row.map((text, at) => read(text, columns[at])));
      const ours = db.prepare(`SELECT * FROM ${name}`).raw().all() as unknown[][];
      expect(sorted(theirs), name).toEqual(sorted(ours));
    };
    const expectSameTexts = (name: string): void => {
      const ours = textsOf(db, name);
      const aliases = ours[0].map((_, at) => `c${at}`);
      const json = psql(
        `SET TIME ZONE 'UTC'; SELECT json_agg(ARRAY[${aliases.map((it) => `${it}::text`)}]) FROM ${name} AS r (${aliases})`,
      );
      expect(sorted(JSON.parse(json)), name).toEqual(sorted(ours));
    };
    return { psql, warnings, expectSameRows, expectSameTexts };
  }

  test('every value arrives exactly', () => {
    const { warnings, expectSameRows } = moved(extremes());
    for (const table of ['numbers', 'moments', 'bytes', 'texts']) expectSameRows(table);
    expect(warnings).toEqual([]);
  });

  test('patterns, bit operators, hashes and casts of bytes work there', () => {
    const { warnings, expectSameRows } = moved(
      databaseOf(`
        CREATE TABLE codes (s TEXT CHECK (s ~ $re$^[a-z;']+$$re$ AND s SIMILAR TO 'a#_%|%' ESCAPE '#' AND s ~~ '%'), n INT);
        INSERT INTO codes VALUES ('abc', 4);
        CREATE VIEW derived (a, b, c, d, e, f, g) AS
          SELECT SUBSTRING(s FROM 'b.'), MD5(s), ~n << 2, 2 ^ n, SHA256(s::BYTEA)::TEXT, FORMAT('%s-%L', n, s), 'ab'::BYTEA
          FROM codes`),
    );
    expectSameRows('derived');
    expect(warnings).toEqual([]);
  });

  test('partial indexes, indexes on expressions and comments work there', () => {
    const { psql, warnings } = moved(
      databaseOf(`
        CREATE SEQUENCE tickets START 5;
        CREATE TABLE users (id INT, email TEXT, age INT, ticket BIGINT DEFAULT nextval('tickets'),
          CONSTRAINT one_id UNIQUE NULLS NOT DISTINCT (id) INCLUDE (age));
        CREATE UNIQUE INDEX adults ON users (lower(email) DESC NULLS LAST, (age / 10)) WHERE age >= 18;
        CREATE UNIQUE INDEX ON users (ticket);
        CREATE TABLE uses (ticket BIGINT REFERENCES users (ticket));
        COMMENT ON COLUMN users.age IS 'In years, it''s said';
        COMMENT ON CONSTRAINT one_id ON users IS 'One each';
        INSERT INTO users (email, age) VALUES ('Ada', 30)`),
    );
    expect(warnings).toEqual([]);
    expect(psql("INSERT INTO users VALUES (1, 'ADA', 3), (2, 'ada', 4) RETURNING ticket")).toBe('6\n7');
    expect(() => psql("INSERT INTO users VALUES (3, 'ADA', 31)")).toThrow('unique constraint "adults"');
    expect(() => psql('INSERT INTO users (age) VALUES (1)')).toThrow('unique constraint "one_id"');
    expect(() => psql('INSERT INTO uses VALUES (1)')).toThrow('foreign key');
    expect(psql("SELECT col_description('users'::regclass, 3)")).toBe("In years, it's said");
  });

  test('tables, keys, checks, indexes, counters and views work there', () => {
    const { psql, warnings, expectSameRows } = moved(databaseOf(SHOP));
    for (const name of ['teams', 'people', 'archive."order"', 'payroll', 'archive.rich']) expectSameRows(name);
    expect(warnings).toEqual([]);
    expect(psql("INSERT INTO teams (name) VALUES ('new') RETURNING id")).toBe('60');
    const defaults = 'id, name, "Mixed Case", born, weekly, seen IS NULL';
    expect(psql(`INSERT INTO staff (team) VALUES (60) RETURNING ${defaults}`)).toBe('6|nobody|75|2000-02-29|400.00|f');
    expect(psql("SELECT indexdef FROM pg_indexes WHERE indexname = 'people_pay'")).toContain('(pay DESC, name)');
    expect(() => psql('UPDATE people SET pay = -1')).toThrow('check constraint "fair"');
    expect(() => psql("UPDATE people SET code = 'A'")).toThrow('unique constraint "people_code"');
    expect(() => psql('UPDATE people SET team = 11')).toThrow('foreign key');
    expect(() => psql("INSERT INTO teams (id, name) VALUES (1, 'own')")).toThrow('GENERATED ALWAYS');
    psql('BEGIN; UPDATE teams SET captain = 99; UPDATE teams SET captain = NULL; COMMIT');
    expect(psql('DELETE FROM teams WHERE id = 10; SELECT count(*) FROM people')).toBe('3');
  });

  test.each(Object.entries(QUERIES))('a view gives the same rows: %s', (_, query) => {
    const db = databaseOf(SHOP);
    const names = db
      .prepare(query)
      .columns()
      .map((_, at) => `c${at}`);
    db.exec(`CREATE VIEW v (${names}) AS ${query}`);
    const { warnings, expectSameRows } = moved(db);
    expect(warnings).toEqual([]);
    expectSameRows('v');
  });

  test('UUID, JSON, enums, arrays and their kin arrive exactly, with their defaults, keys and checks', () => {
    const db = extendedTypes().exec(`
      CREATE TYPE shop.size AS ENUM ('s', 'l'); ALTER TYPE shop.size ADD VALUE 'm' AFTER 's';
      CREATE TABLE shop.size (id UUID PRIMARY KEY DEFAULT gen_random_uuid(), other UUID DEFAULT uuid_generate_v4(),
        email CITEXT UNIQUE, size shop.size DEFAULT 'm' CHECK (size < 'l'), sizes shop.size[] DEFAULT '{s}',
        made TIMESTAMPTZ DEFAULT CURRENT_TIMESTAMP, body JSONB DEFAULT '{"a":1.0}', is_small BOOLEAN GENERATED ALWAYS AS (size = 's'))`);
    const { psql, warnings, expectSameTexts } = moved(db);
    expect(warnings).toEqual(['Renamed type shop.size to size_2: in PostgreSQL its name is taken']);
    expectSameTexts('t');
    expect(psql("INSERT INTO shop.size (email) VALUES ('a') RETURNING size, sizes, body, is_small")).toBe(
      'm|{s}|{"a": 1.0}|f',
    );
    expect(psql("SET TIME ZONE 'Asia/Tokyo'; INSERT INTO shop.size DEFAULT VALUES RETURNING made = now()")).toBe('t');
    expect(() => psql("INSERT INTO shop.size (email) VALUES ('A')")).toThrow('unique constraint');
    expect(() => psql("UPDATE shop.size SET size = 'l'")).toThrow('check constraint');
  });

  test.each(Object.entries(EXTENDED_QUERIES))('a view of such types gives the same rows: %s', (_, query) => {
    const db = extendedTypes();
    const names = db
      .prepare(query)
      .columns()
      .map((_, at) => `c${at}`);
    const { warnings, expectSameTexts } = moved(db.exec(`CREATE VIEW v (${names}) AS ${query}`));
    expect(warnings).toEqual([]);
    expectSameTexts('v');
  });

  test('exhausted sequences and identities stay exhausted', () => {
    const { psql } = moved(
      databaseOf(`
        CREATE SEQUENCE s START WITH 1 MAXVALUE 1;
        VALUES NEXT VALUE FOR s;
        CREATE TABLE t ("Id" SMALLINT GENERATED ALWAYS AS IDENTITY (START WITH 32767));
        INSERT INTO t DEFAULT VALUES`),
    );
    expect(() => psql("SELECT nextval('s')")).toThrow('reached maximum');
    expect(() => psql('INSERT INTO t DEFAULT VALUES')).toThrow('reached maximum');
  });

  test('names that PostgreSQL would refuse or confuse are changed, with a warning', () => {
    const long = 'é'.repeat(40);
    const { psql, warnings, expectSameRows } = moved(
      databaseOf(`
        CREATE TABLE box (xmin INT, size INT, "size" INT, ${long}a INT, ${long}b INT);
        CREATE INDEX box ON box (xmin);
        CREATE TABLE pg_own.t (a INT);
        CREATE VIEW v AS SELECT b.xmin + "size" AS total, ${long}b FROM box b;
        INSERT INTO box VALUES (1, 2, 3, 4, 5)`),
    );
    expectSameRows('box');
    expectSameRows('v');
    expect(psql('SELECT xmin_2, size, size_2 FROM box')).toBe('1|2|3');
    expect(warnings).toContain('Renamed index box to box_2: in PostgreSQL its name is taken');
    expect(warnings.filter((warning) => warning.startsWith('Renamed'))).toHaveLength(6);
  });

  test('no name is run as a command', () => {
    const names = ['a\0', 'y\n\\echo RAN\n', 'b\ud800', 'b\udc00', 'c\r\n\\.\n', `:x ' \\ "" $$ /* --`, '\x1a\x1b'];
    const columns = names.map((name) => `"${name}"`);
    const { psql, warnings } = moved(
      databaseOf(`
        CREATE SCHEMA "s\0";
        CREATE SEQUENCE "q\0\n\\echo RAN" START WITH 1 MAXVALUE 1;
        VALUES NEXT VALUE FOR "q\0\n\\echo RAN";
        CREATE TABLE "s\0"."t\0" (${columns.map((name) => `${name} INT`)}, CONSTRAINT "k\0" UNIQUE (${columns}));
        INSERT INTO "s\0"."t\0" VALUES (1, 2, 3, 4, 5, 6, 7);
        CREATE VIEW v AS WITH "w\0" ("z\0") AS (VALUES 8) SELECT * FROM "s\0"."t\0" AS "r\0", "w\0"`),
    );
    expect(psql('SELECT * FROM v')).toBe('1|2|3|4|5|6|7|8');
    expect(psql('SELECT a_x0000_, b_xd800_, "y\n\\echo RAN\n" FROM s_x0000_.t_x0000_')).toBe('1|3|2');
    expect(warnings).toEqual(Array(8).fill(expect.stringMatching(/^Renamed .*neither NUL/s)));
  });

  test('large values arrive exactly', () => {
    const db = databaseOf('CREATE TABLE t (a TEXT, b BLOB, n INT)');
    db.prepare('INSERT INTO t VALUES (?, ?, 1)').run('😀\\\t\n.x'.repeat(100_000), randomBytes(150_001));
    moved(db).expectSameRows('t');
  });

  test("keys and tables past PostgreSQL's limits are left out with a warning", () => {
    const key = (length: number) => randomBytes(length).toString('base64').slice(0, length);
    const columns = (count: number) => Array.from({ length: count }, (_, at) => `c${at} INT`);
    const { psql, warnings } = moved(
      databaseOf(`
        CREATE TABLE fits (url TEXT UNIQUE);
        INSERT INTO fits VALUES ('${key(2692)}');
        CREATE TABLE pages (url TEXT CONSTRAINT once UNIQUE, n INT);
        INSERT INTO pages VALUES ('${key(2693)}', 1);
        CREATE INDEX pair ON pages (n, url);
        CREATE TABLE wide (${columns(1601)}, CONSTRAINT wide_key PRIMARY KEY (c0));
        CREATE TABLE widest (${columns(1600)});
        CREATE TABLE links (url TEXT CONSTRAINT to_page REFERENCES pages (url), n INT CONSTRAINT to_wide REFERENCES wide);
        CREATE VIEW narrow AS SELECT c0 FROM wide;
        CREATE VIEW broad AS SELECT widest.*, n FROM widest, pages;
        CREATE VIEW joined AS SELECT CONCAT(${Array(101).fill('url')}) AS urls FROM fits;
        CREATE VIEW last AS SELECT n FROM pages`),
    );
    expect(psql('SELECT * FROM last')).toBe('1');
    expect(warnings.map((warning) => warning.split(':')[0]).sort()).toEqual([
      'Left out constraint once of table pages',
      'Left out constraint to_page of table links',
      'Left out constraint to_wide of table links',
      'Left out constraint wide_key of table wide',
      'Left out index pair of table pages',
      'Left out table wide and its rows',
      'Left out view broad',
      'Left out view joined',
      'Left out view narrow',
    ]);
  });

  test.each([
    ['BIGINT', '1', 1017],
    ['TEXT', `'${'x'.repeat(30)}'`, 452],
  ])('a row of %s columns gets a warning just when it is too big for a page', (type, value, most) => {
    const tableOf = (count: number) =>
      databaseOf(`
        CREATE TABLE t (${Array.from({ length: count }, (_, at) => `c${at} ${type}`)});
        INSERT INTO t VALUES (${Array(count).fill(value)})`);
    expect(moved(tableOf(most)).warnings).toEqual([]);
    const warnings: string[] = [];
    const script = [...dump(tableOf(most + 1), { dialect: 'postgres', warn: (message) => warnings.push(message) })];
    expect(warnings).toEqual([expect.stringContaining('refuse the rows of table t')]);
    expect(() => cluster.createDatabase()(script.join(''))).toThrow('row is too big');
  });

  test('everything that is left out gets a warning, and the rest loads', () => {
    const db = databaseOf(
      `CREATE FUNCTION twice (n INT) RETURNS INT DETERMINISTIC LANGUAGE JAVASCRIPT EXTERNAL NAME 'lib.twice';
       CREATE TABLE t (
         a INT CONSTRAINT late UNIQUE DEFERRABLE CONSTRAINT small CHECK (twice(a) < 10),
         b INT GENERATED ALWAYS AS (twice(a)),
         c TEXT DEFAULT CAST(CURRENT_TIMESTAMP AS VARCHAR(30)));
       CREATE TABLE child (a INT CONSTRAINT parent REFERENCES t (a) CONSTRAINT soon CHECK (a > 0) DEFERRABLE);
       CREATE VIEW doubled AS SELECT twice(a) AS d FROM t;
       CREATE VIEW above AS SELECT * FROM doubled;
       CREATE VIEW catalog AS SELECT table_name FROM information_schema.tables;
       CREATE TRIGGER tidy AFTER DELETE ON t DELETE FROM child;
       CREATE STATEMENT everything AS SELECT * FROM t;
       CREATE ROLE readers;
       GRANT SELECT ON t TO readers`,
      { modules: { lib: { twice: (n: number) => n * 2 } } },
    );
    db.prepare('INSERT INTO t (a, c) VALUES (2, ?)').run('a\0b');
    const { psql, warnings } = moved(db);
    expect(psql('SELECT * FROM t')).toBe('2|4|a\uFFFDb');
    expect(warnings.map((warning) => warning.split(':')[0]).sort()).toEqual([
      'Left out GRANT SELECT ON TABLE t TO READERS',
      'Left out constraint parent of table child',
      'Left out constraint small of table t',
      'Left out function twice',
      'Left out role readers',
      'Left out statement everything',
      'Left out the default of column c of table t',
      'Left out trigger tidy',
      'Left out view above',
      'Left out view catalog',
      'Left out view doubled',
      'Made column b of table t an ordinary column',
      'Made constraint soon immediate',
      'Replaced 1 character in column c of table t with U+FFFD',
    ]);
  });
});
