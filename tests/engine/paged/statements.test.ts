// Runs each kind of statement on tables that are much larger than the cache, and compares with an in-memory twin.

import { describe, expect, test } from 'vitest';
import { GROUP_SEGMENTS, SEGMENT_ROWS } from '../../../runtime/storage/layout.js';
import { value } from '../support.js';
import { storage, Twins } from './support.js';

const MEGABYTE = 2 ** 20;
const series = (count: number): string => `GENERATE_SERIES(1, ${count}) g (n)`;

/** Returns twins with a table of about two megabytes. Its keys are scattered, so no index has the order of the rows. */
function withItems(): Twins {
  return new Twins({ cacheSize: MEGABYTE / 2 }).run(
    'CREATE TABLE items (id INT PRIMARY KEY, k INT, big BIGINT, wide DECIMAL(38, 0), f DOUBLE, b BOOLEAN, s TEXT)',
    `INSERT INTO items SELECT n, NULLIF(n * 7919 % 1000, 7),
       NULLIF(n * 7919 % 10007 - 5000, 0) * 1000000000000007,
       CAST(n * 31 % 9973 - 5000 AS DECIMAL(38, 0)) * 1000000000000000000000000000007,
       n / 8.0, NULLIF(n % 3, 2) = 1,
       CASE WHEN n % 50 > 0 THEN n * 7919 % 10007 || REPEAT(CASE WHEN n % 999 = 0 THEN 'Ω' ELSE 'é' END, n % 150) END
     FROM ${series(13_000)}`,
  );
}

test('queries', () => {
  const twins = withItems().reopen();
  twins.run(
    'SELECT * FROM items',
    'SELECT * FROM items WHERE id IN (1, 4097, 9000, 13000)',
    'SELECT s, big FROM items ORDER BY s DESC, id LIMIT 50',
    'SELECT id, s FROM items WHERE id % 9 = 0 ORDER BY wide, id',
    'SELECT k, COUNT(s), MIN(s), SUM(big / 100), MAX(wide), SUM(f) FROM items GROUP BY k',
    'SELECT COUNT(DISTINCT big), COUNT(DISTINCT s), COUNT(b) FROM items',
    "SELECT id FROM items WHERE s LIKE '%Ω%' OR big = 1000000000000007",
    'SELECT a.id, b.s, b.wide FROM items a LEFT JOIN items b ON b.id = a.k * 13 WHERE a.id % 10 = 0',
    'SELECT a.id, b.f, b.b FROM items a JOIN items b ON a.big = b.big WHERE a.id % 10 = 0',
    'SELECT id, RANK() OVER (PARTITION BY b ORDER BY s), LAG(big) OVER (ORDER BY id) FROM items WHERE k < 100',
  );
  expect(storage(twins.paged, 'cached_bytes')).toBeLessThan(storage(twins.paged, 'live_bytes') / 3);
});

test('CREATE INDEX sorts more keys than fit in memory', () => {
  const twins = withItems().run('DELETE FROM items WHERE id % 11 = 0 OR id BETWEEN 4000 AND 8300');
  const keys = ['s', 's DESC', 'k DESC, id', 'big', 'big DESC', 'wide DESC, k', 'b, f DESC', 'k, s DESC'];
  for (const key of keys) {
    const [column] = key.split(/\W/);
    const query = `SELECT ${column} FROM items WHERE ${column} >= (SELECT ${column} FROM items WHERE id = 3001)`;
    const unindexed = twins.attempt(query);
    twins.run(`CREATE INDEX by_key ON items (${key})`);
    expect(twins.attempt(query), key).toBe(unindexed);
    twins.run(`SELECT ${column} FROM items ORDER BY ${key} LIMIT 400`);
    expect(twins.paged.check(), key).toEqual([]);
    twins.run('DROP INDEX by_key');
  }
  expect(storage(twins.paged, 'temporary_bytes')).toBeGreaterThan(0);
  expect(twins.attempt('CREATE UNIQUE INDEX by_key ON items (big)')).toBe('error 23505');
  twins.run('CREATE UNIQUE INDEX by_key ON items (f)').reopen().verify();
});

test('constraints, cascades, triggers, upserts and MERGE', () => {
  const twins = withItems().run(
    `CREATE TABLE parts (id INT PRIMARY KEY, item INT REFERENCES items ON DELETE CASCADE ON UPDATE CASCADE,
       name TEXT UNIQUE, CHECK (id <> 99999))`,
    'CREATE TABLE notes (part INT REFERENCES parts ON DELETE SET NULL INITIALLY DEFERRED, note TEXT)',
    `CREATE TRIGGER keep AFTER DELETE ON parts REFERENCING OLD AS o FOR EACH ROW
       INSERT INTO notes VALUES (NULL, o.name || (SELECT COUNT(*) FROM items WHERE id = o.id))`,
    `INSERT INTO parts SELECT n, n * 2, 'part number ' || (10000 + n) FROM ${series(6000)}`,
    'INSERT INTO notes SELECT id, name FROM parts',
  );
  const refused = {
    "INSERT INTO parts SELECT id + 6000, id, 'part number ' || (22999 - id) FROM items WHERE id < 7000": '23505',
    'UPDATE parts SET item = item + 1001': '23503',
    'UPDATE parts SET id = id + 93999': '23513',
    'ALTER TABLE items ALTER COLUMN k NOT NULL': 'X0Y80',
  };
  for (const [sql, sqlState] of Object.entries(refused)) expect(twins.attempt(sql), sql).toBe(`error ${sqlState}`);
  twins.run(
    'UPDATE items SET id = id + 20000 WHERE id % 3 = 0',
    'DELETE FROM items WHERE id % 5 = 0',
    `INSERT INTO items (id, s) SELECT n * 3, 'new ' || n FROM ${series(5000)} WHERE TRUE
       ON CONFLICT (id) DO UPDATE SET s = items.s || excluded.s`,
    `MERGE INTO items USING ${series(14_000)} ON id = n WHEN MATCHED AND k < 100 THEN DELETE
       WHEN MATCHED THEN UPDATE SET s = UPPER(s), big = -big WHEN NOT MATCHED THEN INSERT (id) VALUES (n)`,
    'UPDATE items SET f = -f WHERE b RETURNING id, s',
    'BEGIN',
    'UPDATE notes SET part = -part',
  );
  expect(twins.attempt('COMMIT')).toMatch(/^error/);
  twins.verify().reopen().verify();
});

test('ALTER TABLE, which a rollback undoes', () => {
  const twins = withItems().run('CREATE INDEX by_k ON items (k)');
  const changes = [
    'DELETE FROM items WHERE id % 7 = 0',
    "ALTER TABLE items ADD COLUMN note TEXT DEFAULT 'none'",
    "ALTER TABLE items ADD COLUMN loud TEXT GENERATED ALWAYS AS (s || '!')",
    'ALTER TABLE items ADD COLUMN nothing BIGINT',
    'ALTER TABLE items ALTER COLUMN k SET DATA TYPE DECIMAL(30, 20)',
    'ALTER TABLE items DROP COLUMN wide',
    "UPDATE items SET nothing = big, note = 'n' || id WHERE id % 1000 = 1",
  ];
  twins.run('BEGIN', ...changes).verify();
  twins.run('ROLLBACK').verify();
  twins.run(...changes).reopen();
  twins.verify();
});

test.each([
  ['fits the cache', 64 * MEGABYTE],
  ['is larger than the cache', MEGABYTE / 2],
])('savepoints in a transaction that has archived its undo log and %s', (_, cacheSize) => {
  const twins = new Twins({ cacheSize }).run(
    'CREATE TABLE t (id INT PRIMARY KEY, v BIGINT, s TEXT)',
    `INSERT INTO t SELECT n, n, 'old ' || n FROM ${series(20_000)}`,
  );
  const other = twins.paged.connect();
  const totals = 'SELECT COUNT(*), SUM(id), SUM(v), SUM(LENGTH(s)), MAX(s) FROM t';
  const totalsAfter = (...statements: string[]): string => twins.run(...statements).attempt(totals);
  const committed = totalsAfter('BEGIN');
  const atA = totalsAfter("UPDATE t SET v = v * 9007199254741, s = 'new ' || id", 'SAVEPOINT a');
  const atB = totalsAfter(
    'DELETE FROM t WHERE id % 2 = 0',
    `INSERT INTO t SELECT -n, n, NULL FROM ${series(20_000)}`,
    'SAVEPOINT b',
  );
  twins.run('CREATE INDEX by_v ON t (v)', "UPDATE t SET s = s || '?'", 'TRUNCATE t', 'CHECKPOINT');
  expect(value(other, 'SELECT MAX(s) FROM t')).toBe('old 9999');
  expect(totalsAfter('ROLLBACK TO SAVEPOINT b')).toBe(atB);
  expect(totalsAfter('ROLLBACK TO SAVEPOINT a')).toBe(atA);
  expect(totalsAfter('ROLLBACK')).toBe(committed);
  other.close();
  twins.run('BEGIN', 'DELETE FROM t WHERE id % 3 = 0', "UPDATE t SET v = -v, s = s || '!'");
  twins
    .run(`INSERT INTO t SELECT -n, n, NULL FROM ${series(35_000)}`, 'COMMIT')
    .reopen()
    .verify();
});

test('temporary tables spill, but not to the database', () => {
  const twins = withItems();
  const before = storage(twins.paged, 'file_bytes');
  twins.run(
    'CREATE TEMPORARY TABLE copied AS SELECT id, big, s FROM items WITH DATA',
    'CREATE INDEX by_id ON copied (id)',
    'BEGIN',
    'DELETE FROM copied WHERE id % 2 = 0',
    'ROLLBACK',
    ...['a', 'b', 'c'].map((letter) => `UPDATE copied SET s = s || '${letter}'`),
  );
  twins.verify();
  expect(storage(twins.paged, 'temporary_bytes')).toBeGreaterThan(MEGABYTE / 2);
  expect(storage(twins.paged, 'file_bytes')).toBe(before);
});

test('a table whose last row needs more than the cache is not written again for each row', () => {
  const columns = Array.from({ length: 40 }, (_, at) => `n + ${at} AS c${at}`);
  const twins = new Twins().run(`CREATE TABLE wide AS SELECT ${columns.join(', ')} FROM ${series(9000)} WITH DATA`);
  expect(storage(twins.paged, 'blocks_written')).toBeLessThan(40 * 20);
  twins.verify();
});

test('a table with several groups of segments is changed without having been read', () => {
  const group = GROUP_SEGMENTS * SEGMENT_ROWS;
  const twins = new Twins({ cacheSize: MEGABYTE }).run(
    'CREATE TABLE t (id INT NOT NULL, word TEXT)',
    `INSERT INTO t SELECT n, CASE WHEN n % 1000 = 0 THEN 'word ' || n / 9000 END FROM ${series(2 * group + 100)}`,
  );
  const changes = [
    `UPDATE t SET word = 'new' WHERE id BETWEEN ${group - 2} AND ${group + 2}`,
    'ALTER TABLE t ADD COLUMN extra TEXT',
    `DELETE FROM t WHERE id > ${2 * group - 9000} OR id BETWEEN 4000 AND 9000`,
    `INSERT INTO t SELECT -n, 'again', 'x' FROM ${series(15_000)}`,
  ];
  for (const sql of changes) twins.reopen().run(sql);
  twins.reopen().run('SELECT word, extra, COUNT(*), SUM(id) FROM t GROUP BY word, extra');
  expect(twins.paged.check()).toEqual([]);
});

test('a column with one value and NULLs, which the file stores as a constant, keeps its NULLs', () => {
  const twins = new Twins().run(
    'CREATE TABLE t (s TEXT, b BOOLEAN, i INT, d DECIMAL(9, 2))',
    `INSERT INTO t SELECT 'word', TRUE, 7, 1.5 FROM ${series(9000)}`,
    `INSERT INTO t SELECT CASE WHEN n % 2 = 0 THEN 'word' END, NULLIF(n % 2 = 0, FALSE), NULLIF(n % 2, 0) * 7, NULL
       FROM ${series(9000)}`,
  );
  twins.reopen();
  for (const condition of ["s = 'word'", 's IS NULL', "s LIKE 'w%'", 'b', 'b = TRUE', 'i = 7', 'd > 1']) {
    twins.run(`SELECT * FROM t WHERE ${condition}`);
  }
  twins.run('SELECT s, b, i, COUNT(*), SUM(i), SUM(d) FROM t GROUP BY s, b, i').verify();
});

test('the vectors of an emptied segment are saved and read again', () => {
  const twins = new Twins({ cacheSize: 8 * MEGABYTE }).run(
    `CREATE TABLE t AS SELECT n, n / 2.0 AS d, n > 5 AS b FROM ${series(13_000)} WITH DATA`,
    'DELETE FROM t WHERE n < 9000',
    'CHECKPOINT',
    'INSERT INTO t SELECT * FROM t',
  );
  twins.verify().reopen().verify();
});

describe('file space', () => {
  test.each(['DELETE FROM items WHERE id % 20 > 0', 'TRUNCATE items', 'DROP TABLE items'])(
    'is given back by VACUUM after %s',
    (sql) => {
      const twins = withItems();
      const before = storage(twins.paged, 'file_bytes');
      twins.run(sql, 'VACUUM');
      expect(storage(twins.paged, 'file_bytes')).toBeLessThan(before / 4);
      twins.verify().reopen().verify();
    },
  );

  test('is used again under steady updates', () => {
    const twins = withItems();
    for (let round = 0; round < 12; round++) twins.run(`UPDATE items SET s = ${round % 2 ? 'LOWER' : 'UPPER'}(s)`);
    expect(storage(twins.paged, 'file_bytes')).toBeLessThan(2 * storage(twins.paged, 'live_bytes') + 3 * MEGABYTE);
    twins.verify();
  });
});
