// Checks the two limits on memory: `memoryLimit` counts the strings and the queued work that a statement holds, and a
// database without a file stops growing at `cacheSize`.

import { describe, expect, test } from 'vitest';
import type { Database } from '../../../engine/node.js';
import { attempt, open, outcome, value } from '../support.js';
import { openPaged, storage } from './support.js';

const MEGABYTE = 2 ** 20;
const ROWS = 2000;
/** Four megabytes of text, in few rows. */
const TEXTS = `CREATE TABLE t (id INT PRIMARY KEY, s TEXT);
  INSERT INTO t SELECT n, n || REPEAT('x', 2000) FROM GENERATE_SERIES(1, ${ROWS}) g (n)`;

const run = (db: Database, sql: string): string =>
  outcome(() => {
    const statement = db.prepare(sql);
    return statement.reader ? statement.all() : statement.run();
  });

describe('memoryLimit', () => {
  const limited = (): Database => openPaged({ memoryLimit: MEGABYTE, cacheSize: MEGABYTE });

  test('stops a statement that keeps too many strings', () => {
    const db = limited().exec(TEXTS);
    const greedy = [
      'SELECT s FROM t',
      'SELECT LENGTH(STRING_AGG(s, s)) FROM t',
      'SELECT LENGTH(STRING_AGG(LEFT(s, 200), s ORDER BY id)) FROM t, (VALUES 1, 2, 3) v',
      'SELECT MAX(n) FROM (SELECT COUNT(*) AS n FROM t GROUP BY s) v',
      'SELECT MAX(n) FROM (SELECT COUNT(*) AS n FROM t GROUP BY UPPER(s), id % 2) v',
      'SELECT COUNT(*) FROM (SELECT DISTINCT s FROM t) v',
      'SELECT COUNT(DISTINCT s) FROM t',
      'SELECT SUM(LENGTH(m)) FROM (SELECT MAX(s) AS m FROM t GROUP BY id / 2) v',
      'SELECT COUNT(*) FROM t a JOIN t b ON a.s = b.s',
      'SELECT COUNT(*) FROM t WHERE id = 0 OR s IN (SELECT s FROM t)',
      'SELECT COUNT(*) FROM (SELECT s FROM t EXCEPT SELECT s FROM t) v',
      'SELECT COUNT(*) FROM (SELECT s FROM t UNION SELECT s FROM t) v',
      'SELECT s FROM t UNION ALL SELECT s FROM t',
      'SELECT id FROM t ORDER BY s',
      'SELECT LENGTH(s) FROM (SELECT id, s FROM t UNION ALL SELECT id, s FROM t) v ORDER BY id',
    ];
    expect(greedy.filter((sql) => run(db, sql) !== '53200')).toEqual([]);
  });

  test('does not count strings that only pass through', () => {
    const db = limited().exec(TEXTS);
    const frugal = [
      'SELECT MAX(s), SUM(LENGTH(s)) FROM t',
      'SELECT SUM(LENGTH(s)) FROM (SELECT s FROM t UNION ALL SELECT UPPER(s) FROM t) v',
      'SELECT COUNT(*) FROM t GROUP BY RIGHT(s, 1000)',
      'SELECT COUNT(DISTINCT RIGHT(s, 1000)) FROM t',
      'SELECT s FROM t ORDER BY s LIMIT 3',
      // Each run of the subquery has a table of keys, but only one is held at a time.
      'SELECT SUM((SELECT COUNT(DISTINCT b.s) FROM t b WHERE b.id BETWEEN a.id AND a.id + 1)) FROM t a',
      "SELECT SUM(LENGTH((SELECT STRING_AGG(b.s, '' ORDER BY b.s) FROM t b WHERE b.id IN (a.id, 1)))) FROM t a",
      `CREATE TRIGGER g AFTER UPDATE OF id ON t REFERENCING NEW AS n FOR EACH ROW
         SELECT LENGTH(STRING_AGG(s, '')) FROM t WHERE id = n.id`,
      'UPDATE t SET id = id',
      'UPDATE t SET s = UPPER(s)',
      'INSERT INTO t SELECT -id, s FROM t',
    ];
    expect(frugal.filter((sql) => run(db, sql) !== 'ok')).toEqual([]);
  });

  test('counts the strings that are written to a table in memory', () => {
    const db = open('CREATE TABLE t (id INT, s TEXT)', { memoryLimit: MEGABYTE });
    db.exec(`INSERT INTO t SELECT n, '' FROM GENERATE_SERIES(1, ${ROWS}) g (n)`);
    expect(attempt(db, `INSERT INTO t SELECT n, n || REPEAT('x', 2000) FROM GENERATE_SERIES(1, ${ROWS}) g (n)`)).toBe(
      '53200',
    );
    expect(attempt(db, "UPDATE t SET s = id || REPEAT('x', 2000)")).toBe('53200');
    expect(db.prepare('SELECT COUNT(*), MAX(s) FROM t').raw().get()).toEqual([ROWS, '']);
  });

  test('counts the strings that are kept for a trigger', () => {
    const db = limited().exec(`${TEXTS}; CREATE TABLE sizes (n INT);
      CREATE TRIGGER g AFTER DELETE ON t REFERENCING OLD AS o FOR EACH ROW INSERT INTO sizes VALUES (LENGTH(o.s))`);
    expect(attempt(db, 'DELETE FROM t')).toBe('53200');
    expect(db.prepare('DELETE FROM t WHERE id <= 100').run().changes).toBe(100);
    expect(value(db, 'SELECT COUNT(*) FROM sizes')).toBe(100);
  });

  test('counts queued cascades and constraint checks, until they are done', () => {
    const db = limited().exec(`
      CREATE TABLE parent (id INT PRIMARY KEY);
      CREATE TABLE child (id INT REFERENCES parent ON DELETE CASCADE);
      INSERT INTO parent SELECT n FROM GENERATE_SERIES(1, 20000) g (n);
      INSERT INTO child SELECT id FROM parent`);
    expect(attempt(db, 'DELETE FROM parent')).toBe('53200');
    expect(attempt(db, 'UPDATE parent SET id = 20001 - id')).toBe('53200');
    expect(attempt(db, 'INSERT INTO child SELECT -id FROM parent')).toBe('53200');
    expect(value(db, 'SELECT COUNT(*) FROM child')).toBe(20_000);
    expect(db.check()).toEqual([]);

    db.exec(`CREATE TABLE batch (n INT);
      CREATE TRIGGER g AFTER INSERT ON batch REFERENCING NEW AS b FOR EACH ROW DELETE FROM parent WHERE id % 20 = b.n;
      INSERT INTO batch SELECT n FROM GENERATE_SERIES(0, 19) g (n)`);
    expect(value(db, 'SELECT COUNT(*) FROM child')).toBe(0);
  });
});

describe('a database without a file, at its cacheSize', () => {
  const BATCH = "INSERT INTO t (s) SELECT n || REPEAT('x', 1000) FROM GENERATE_SERIES(1, 100) g (n)";

  function filled(): { db: Database; rows: number } {
    const db = open('CREATE TABLE t (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, s TEXT)', {
      cacheSize: 2 * MEGABYTE,
    });
    let rows = 0;
    while (rows < 10_000 && attempt(db, BATCH) === 'ok') rows += 100;
    while (rows < 10_000 && attempt(db, "INSERT INTO t (s) VALUES (REPEAT('x', 1000))") === 'ok') rows++;
    return { db, rows };
  }

  test('refuses to grow, and can still be read', () => {
    const { db, rows } = filled();
    expect(rows).toBeGreaterThan(1500);
    expect(storage(db, 'unsaved_bytes')).toBeLessThan(2.1 * MEGABYTE);
    const growing = [
      BATCH,
      'UPDATE t SET s = s || s',
      'CREATE INDEX by_s ON t (s)',
      'CREATE TABLE u AS SELECT * FROM t WITH DATA',
      "ALTER TABLE t ADD COLUMN more TEXT GENERATED ALWAYS AS (s || '!')",
    ];
    // Trying again must not help.
    expect(growing.flatMap((sql) => [sql, sql]).filter((sql) => attempt(db, sql) !== '53100')).toEqual([]);
    expect(value(db, "SELECT COUNT(*) FROM t WHERE s LIKE '%x' AND LENGTH(s) < 1004")).toBe(rows);
    expect(db.check()).toEqual([]);
  });

  test.each([
    'DELETE FROM t WHERE id % 2 = 0',
    'DELETE FROM t WHERE id <= 800',
    'UPDATE t SET s = LEFT(s, 300)',
    'UPDATE t SET s = LEFT(s, 10)',
    'UPDATE t SET s = NULL WHERE id % 2 = 0',
    'ALTER TABLE t DROP COLUMN s, ADD COLUMN s TEXT',
    'TRUNCATE t',
    'DELETE FROM t WHERE id % 2 = 0; VACUUM',
  ])('has room again after %s', (sql) => {
    const full = filled().db;
    for (const db of [full.fork(), full]) {
      db.exec(sql);
      expect([attempt(db, BATCH), attempt(db, BATCH), attempt(db, BATCH)]).toEqual(['ok', 'ok', 'ok']);
      expect(db.check()).toEqual([]);
    }
  });

  test('keeps the rest of a transaction whose statement it refuses', () => {
    const { db, rows } = filled();
    db.exec("BEGIN; UPDATE t SET s = 'short' WHERE id = 1");
    expect(attempt(db, 'UPDATE t SET s = s || s')).toBe('53100');
    db.exec('COMMIT');
    expect(db.prepare('SELECT COUNT(*), MIN(LENGTH(s)) FROM t').raw().get()).toEqual([rows, 5]);
  });
});
