// Estimates on data that defeats the textbook rules, and plans that must stay far from quadratic when one is wrong.

import { describe, expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { FrequencyProfile } from '../../../runtime/storage/distinct-values.js';
import { Random } from '../../runtime/storage/random.js';
import { column, failureOf, list, series } from '../support.js';

const db = new Database().exec(`
  CREATE TABLE days AS SELECT n AS id, 1900 + n / 360 AS yr FROM generate_series(0, 35999) g (n);
  CREATE TABLE visits AS
    SELECT n AS id, 18000 + n * 7 % 1440 AS day_id, n % 500 AS guest, n % 7 AS room FROM generate_series(1, 10000) g (n);
  CREATE TABLE seats (hall INT, place INT, PRIMARY KEY (hall, place));
  INSERT INTO seats SELECT n % 4, n / 4 FROM generate_series(0, 19999) g (n);`);

const planOf = (sql: string): string => db.explain(sql).text;
const estimateOf = (sql: string): number => Number(/rows=(\d+)/.exec(planOf(sql))![1]);
/** Eight terms that each keep every row, but are each guessed to keep few. */
const MISJUDGED = list(8, (n) => `v.id * ${n + 1} % 1 = 0`, ' AND ');

describe('estimates', () => {
  test("a calendar's filter is judged on the days that the other table refers to", () => {
    const join = 'SELECT v.id FROM visits v JOIN days d ON d.id = v.day_id';
    expect(estimateOf(`${join} WHERE yr = 1951`)).toBeGreaterThan(2000);
    expect(estimateOf(`${join} WHERE yr = 1951`)).toBeLessThan(3200);
    expect(estimateOf(`${join} WHERE yr < 1940`)).toBeLessThan(100);
  });

  test('a union has the distinct values of its branches', () => {
    expect(estimateOf('SELECT room FROM visits UNION SELECT room FROM visits')).toBe(7);
  });

  test('strings that differ only at their ends are told apart', () => {
    const logs = new Database().exec(
      `CREATE TABLE logs AS SELECT '${'x'.repeat(300)}' || n AS line FROM generate_series(1, 2000) g (n)`,
    );
    expect(logs.explain('SELECT DISTINCT line FROM logs').text).toMatch(/^Result line {2}\(rows=1\d{3} /);
  });

  test.each<[string, (random: Random) => number]>([
    ['an even spread', (random) => random.below(20_000)],
    ['one frequent value', (random) => (random.chance(0.6) ? -1 : random.below(20_000))],
    ['a long tail', (random) => Math.floor(1e9 ** (random.below(1e9) / 1e9))],
    ['a short tail', (random) => Math.floor(1000 ** (random.below(1e9) / 1e9))],
  ])('the distinct values of %s are estimated within a factor of 3', (_, draw) => {
    const random = new Random(1);
    const values = series(200_000, () => draw(random));
    const ratio = new FrequencyProfile(values.slice(0, 4000)).distinctAmong(values.length) / new Set(values).size;
    expect(ratio).toBeGreaterThan(1 / 3);
    expect(ratio).toBeLessThan(3);
  });
});

describe('with far more outer rows than estimated', () => {
  test.each([
    `SELECT 1 FROM visits v LEFT JOIN visits w ON w.guest = v.id WHERE ${MISJUDGED}`,
    `SELECT 1 FROM visits v WHERE ${MISJUDGED} AND EXISTS (SELECT 1 FROM visits w WHERE w.guest = v.id AND w.room <> v.room)`,
    `SELECT (SELECT MAX(room) FROM visits w WHERE w.guest = v.id) FROM visits v WHERE ${MISJUDGED}`,
    `WITH t AS (SELECT guest, COUNT(*) AS id FROM visits GROUP BY guest) SELECT 1 FROM t v JOIN t w ON w.guest = v.guest + 1 WHERE ${MISJUDGED}`,
  ])('the inner side is hashed: %s', (sql) => {
    expect(planOf(sql)).toMatch(/Hash .*Join/);
    expect(planOf(sql)).not.toContain('Nested Loop');
  });

  test('for one row by its key, the inner table is scanned and not hashed', () => {
    const plan = planOf(
      'SELECT (SELECT MAX(id) FROM visits WHERE guest = place) FROM seats WHERE hall = 1 AND place = 2',
    );
    expect(plan).not.toContain('Hash');
  });
});

describe('a list of rows', () => {
  const pairs = list(40, () => '(?, ?)');
  const values = [1.5, 1, 2 ** 32 + 1, 2, 1, null, 1, 3, 1, 3, ...series(70, (n) => (n % 2 === 0 ? 2 : n))];

  test('looks its rows up in an index, once each, and skips numbers that the columns cannot hold', () => {
    const sql = `SELECT COUNT(*) FROM seats WHERE (hall, place) IN (${pairs})`;
    expect(planOf(sql)).toMatch(/Index Scan seats using seats_pkey \(hall = \w+ AND place = /);
    expect(column(db, sql, values)).toEqual([36]);
  });

  test('is NULL only where a NULL could hide a match', () => {
    const sql = `SELECT (hall, place) IN (${pairs}) FROM seats WHERE place = 1 ORDER BY hall`;
    expect(column(db, sql, values)).toEqual([false, null, true, false]);
  });
});

describe('a value that overflows', () => {
  db.exec(`
    CREATE TABLE stays AS SELECT n AS id, DATE '2020-01-01' + n AS arrival FROM generate_series(1, 100) g (n);
    CREATE TABLE marked AS SELECT * FROM stays;
    INSERT INTO marked VALUES (2147483647, DATE '9999-12-31'), (-2147483648, NULL);`);

  test.each<[string, number]>([
    ['stays s LEFT JOIN marked m ON s.id >= m.id AND s.id < m.id + 2', 199],
    ['stays s JOIN marked m ON s.arrival >= m.arrival AND s.arrival < m.arrival + 2', 199],
    ['stays s LEFT JOIN marked m ON s.id <= m.id AND s.id > m.id - 2', 199],
    ['marked m LEFT JOIN stays s ON m.id BETWEEN 1 AND 100 AND s.id BETWEEN m.id - 1 AND m.id + 1', 300],
  ])('fails no range join that never reaches it: %s', (from, count) => {
    const sql = `SELECT COUNT(*) FROM ${from}`;
    expect(planOf(sql)).toMatch(/Range .*Join/);
    expect(column(db, sql)).toEqual([count]);
  });

  test.each([
    'marked s LEFT JOIN marked m ON s.id <= m.id + 1 AND s.id >= m.id',
    'marked m LEFT JOIN marked s ON s.id >= m.id - 1 AND s.id <= m.id + 1',
  ])('fails a range join that has a matching pair with it: %s', (from) => {
    const sql = `SELECT COUNT(*) FROM ${from}`;
    expect(failureOf(() => column(db, sql)).sqlState).toBe('22003');
  });

  test('is guarded by the terms before an OR of equalities', () => {
    const on = 's.id > m.id AND (s.id = m.id + 1 OR s.arrival = m.arrival)';
    expect(column(db, `SELECT COUNT(m.id) FROM stays s LEFT JOIN marked m ON ${on}`)).toEqual([99]);
  });

  test('is not reached by a <> ANY that an earlier row decides', () => {
    expect(column(db, 'SELECT COUNT(*) FROM stays WHERE id <> ANY (SELECT id + 1 FROM marked)')).toEqual([100]);
  });
});

describe('grouping', () => {
  const rollup = (aggregate: string, keys: string): string =>
    `SELECT ${aggregate} FROM visits GROUP BY ROLLUP (${keys})`;

  test('a large ROLLUP computes each set from the one before, and a small one from the finest', () => {
    expect(planOf(rollup('AVG(id)', 'room, guest'))).toMatch(/by room .*\n.*Reuse groups1/);
    expect(planOf(rollup('AVG(id)', 'room'))).toMatch(/Join.*\n.*Aggregate SUM\(id\), COUNT\(id\) by room/);
    expect(planOf(rollup('COUNT(DISTINCT id)', 'room'))).not.toMatch(/Aggregate[^]*Aggregate/);
  });

  test('a ROLLUP of no rows has its grand total', () => {
    const sql = 'SELECT COUNT(*), AVG(id) FROM visits WHERE id + room <> id + room GROUP BY ROLLUP (room, guest)';
    expect(db.prepare(sql).raw().all()).toEqual([[0, null]]);
  });

  test("an average's partial sums don't overflow", () => {
    const sql =
      'SELECT AVG(n) FROM (VALUES (1, 9000000000000000000), (1, 9000000000000000000)) v (k, n) GROUP BY ROLLUP (k)';
    expect(column(db, sql)).toEqual([9e18, 9e18]);
  });

  test('a key that is a function of other keys is not hashed', () => {
    expect(estimateOf('SELECT 1 FROM visits GROUP BY room, room / 2, room + 1')).toBe(7);
    expect(column(db, 'SELECT room / 2 FROM visits GROUP BY room, room / 2 ORDER BY 1')).toEqual([0, 0, 1, 1, 2, 2, 3]);
  });
});

describe('a WITH table', () => {
  const table = 'WITH w AS (SELECT v.guest, v.room, d.yr FROM visits v JOIN days d ON d.id = v.day_id)';

  test('keeps only the rows and columns that some reader wants', () => {
    const plan = planOf(`${table} SELECT COUNT(*) FROM w a JOIN w b USING (guest) WHERE a.yr = 1950 AND b.yr = 1951`);
    expect(plan).toContain('Filter yr IN (1950, 1951)');
    expect(plan).not.toContain('room');
  });

  test('is made distinct for IN, and hashed for NOT IN', () => {
    const plan = planOf(
      `${table} SELECT 1 FROM visits WHERE id IN (SELECT guest FROM w) AND NULLIF(room, 1) NOT IN (SELECT guest FROM w)`,
    );
    expect(plan).toContain('Distinct guest');
    expect(plan).not.toContain('Nested Loop');
  });
});

test("a join's runtime filter reaches the scan of each branch of a union", () => {
  const union =
    'SELECT day_id, room FROM visits UNION ALL SELECT guest + 0, room FROM visits UNION ALL SELECT id, 0 FROM days';
  const sql = (key: string): string =>
    `SELECT COUNT(*) FROM (${union}) u JOIN days d ON d.id = ${key} WHERE d.yr IN (1900, 1950)`;
  expect(db.explain(sql('u.day_id')).code?.match(/\.joining\(/g)).toHaveLength(2);
  expect(column(db, sql('u.day_id'))).toEqual(column(db, sql('u.day_id + 0')));
});

test('an uncorrelated ANY aggregates its rows once', () => {
  const plan = db.prepare('EXPLAIN ANALYZE SELECT COUNT(*) FROM visits WHERE id <= ANY (SELECT guest FROM visits)');
  expect(plan.pluck().all().join('\n')).toMatch(/Aggregate MAX\(.*actual rows=1 loops=1\b/);
});
