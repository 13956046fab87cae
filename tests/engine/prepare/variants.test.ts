// Tests that a value which works as a literal works as a parameter, whatever type was inferred for it.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { column, failureOf } from '../../compiler/support.js';

const open = (): Database =>
  new Database().exec(`
    CREATE TABLE t (id INT PRIMARY KEY, qty INT, small SMALLINT, big BIGINT, price DECIMAL(10,2), word VARCHAR(3), born DATE);
    INSERT INTO t VALUES (1, 3, 30000, 5, 10.00, 'a', '2024-03-10'), (2, 10, 1, 6, 20.00, 'abc', '2024-03-11')`);

const AFTERNOON = new Date('2024-03-10T15:00:00Z');

test.each<[string, unknown[], unknown[]]>([
  ['SELECT price * ? FROM t', [0.075], ['0.75000', '1.50000']],
  ['SELECT price * ? FROM t', ['0.075'], ['0.75000', '1.50000']],
  ['SELECT 0.5 + ?', [10.25], ['10.75']],
  ['SELECT small + ? FROM t', [30000], [60000, 30001]],
  ['SELECT qty + ? FROM t', [3e9], [3000000003, 3000000010]],
  ['SELECT qty / ? FROM t', [2], [1, 5]],
  ['SELECT ? + ?', [1, 2.5], ['3.5']],
  ['SELECT -?', [2], [-2]],
  ['SELECT price * (SELECT ?) FROM t', [0.075], ['0.75000', '1.50000']],
  ['SELECT id FROM t WHERE qty > ?', [3.5], [2]],
  ['SELECT id FROM t WHERE big < ?', [1e18], [1, 2]],
  ['SELECT id FROM t WHERE id IN (?, ?, ?)', [1.5, 2, 2n ** 70n], [2]],
  ['SELECT id FROM t WHERE born < ?', [AFTERNOON], [1]],
  ['SELECT id FROM t WHERE born = ?', [AFTERNOON], []],
  ['SELECT id FROM t WHERE born = ?', [new Date('2024-03-10')], [1]],
  ['SELECT CAST(? AS DATE)', [AFTERNOON], ['2024-03-10']],
  ['SELECT CAST(? AS INT)', ['12'], [12]],
  ['SELECT word || ? FROM t', [5], ['a5', 'abc5']],
  ['SELECT COALESCE(?, word) FROM t', ['longer'], ['longer', 'longer']],
  ['SELECT CASE WHEN id = 1 THEN ? ELSE ? END FROM t', [1, 2], [1, 2]],
  ['SELECT CAST(DATE_TRUNC(?, born) AS DATE) FROM t', ['month'], ['2024-03-01', '2024-03-01']],
  ['SELECT DATE_PART(?, born) + ? FROM t', ['day', 0.5], ['10.5', '11.5']],
  ['SELECT DATE_PART(?, born) FROM t', [null], [null, null]],
  ['SELECT ABS(?)', [-(2n ** 60n) - 1n], [2n ** 60n + 1n]],
  ['SELECT a + 1 FROM (VALUES (?), (?), (?)) v (a)', [1, null, 2.5], ['2.0', null, '3.5']],
])('%s with %o', (sql, values, expected) => {
  const statement = open().prepare(sql).pluck();
  // The first execution finds the variant by failing, and the second by checking.
  expect(statement.all(values)).toEqual(expected);
  expect(statement.all(values)).toEqual(expected);
  expect([...statement.iterate(values)]).toEqual(expected);
  expect(statement.get(values)).toEqual(expected[0]);
  expect(statement.stats).toMatchObject({ executions: 4, compilations: 1 });
});

test('an answer does not depend on earlier values', () => {
  const half = open().prepare('SELECT ? / 2').pluck();
  for (let round = 0; round < 2; round++) {
    expect(half.get(5.5)).toBe('2.750000');
    for (let count = 0; count < 150; count++) expect(half.get(5)).toBe(2);
  }
});

test('texts that share a plan keep their own literals in a variant', () => {
  const db = open();
  expect([1, 2].map((id) => column(db, `SELECT qty * ? FROM t WHERE id = ${id}`, 0.5))).toEqual([['1.5'], ['5.0']]);
});

test('a VALUES table of parameters drives UPDATE and MERGE', () => {
  const db = open();
  const update = db.prepare(
    'UPDATE t SET price = v.price FROM (VALUES (?, ?), (?, ?)) v (id, price) WHERE t.id = v.id',
  );
  expect(update.run(1, 1.25, 2, null).changes).toBe(2);
  expect(update.run(null, null, null, null).changes).toBe(0);
  expect(failureOf(() => update.run(1, undefined, 2, 3)).code).toBe('07000');
  expect(failureOf(() => update.run(1, NaN, 2, 3)).code).toBe('22003');
  expect(failureOf(() => update.run(1, 'x', 2, 'y')).code).toBe('22018');
  db.prepare(
    `MERGE INTO t USING (VALUES (?, ?)) v (id, price) ON t.id = v.id
     WHEN MATCHED THEN UPDATE SET price = v.price WHEN NOT MATCHED THEN INSERT (id, price) VALUES (v.id, v.price)`,
  ).run(3, 7);
  expect(column(db, 'SELECT price FROM t ORDER BY id')).toEqual(['1.25', null, '7.00']);
  expect(failureOf(() => db.prepare('SELECT 1 FROM (VALUES (?)) v (a) WHERE a = 1 AND nope')).code).toBe('42X04');
});

test('a write runs once, and leaves its transaction open', () => {
  const db = open().exec('CREATE SEQUENCE s START WITH 1; BEGIN; DELETE FROM t WHERE id = 2');
  db.prepare('UPDATE t SET big = NEXT VALUE FOR s, price = price * ?').run(1.075);
  expect(db.prepare('SELECT big, price FROM t').raw().all()).toEqual([[1, '10.75']]);
  db.exec('ROLLBACK');
  expect(column(db, 'SELECT price FROM t')).toEqual(['10.00', '20.00']);
});

test.each<[string, unknown, unknown]>([
  ['INT', 2.5, 2],
  ['SMALLINT', -2.5, -2],
  ['BIGINT', 1e-9, 0],
  ['DECIMAL(10,2)', '1.255', '1.26'],
  ['DATE', AFTERNOON, '2024-03-10'],
  ['TIME', AFTERNOON, '15:00:00'],
  ['TEXT', true, 'true'],
  ['BOOLEAN', 'true', true],
])('a column of type %s stores %o in the same way by every route', (type, value, stored) => {
  const db = new Database().exec(`CREATE TABLE u (id INT, x ${type}); INSERT INTO u VALUES (1, NULL)`);
  for (const write of [
    'UPDATE u SET x = ?',
    'UPDATE u SET x = v.x FROM (VALUES (1, ?), (2, NULL)) v (id, x) WHERE u.id = v.id',
    'MERGE INTO u USING (VALUES (1, ?)) v (id, x) ON u.id = v.id WHEN MATCHED THEN UPDATE SET x = v.x',
    'INSERT INTO u VALUES (3, ?)',
    'INSERT INTO u SELECT 4, ?',
    'INSERT INTO u SELECT * FROM (VALUES (5, ?)) v',
  ])
    expect(column(db, `${write} RETURNING u.x`, value), write).toEqual([stored]);
});

test('only a parameter is cut to its day', () => {
  const write = "UPDATE t SET born = v.noon FROM (VALUES (?, TIMESTAMP '2024-03-10 12:00:00')) v (day, noon)";
  expect(() => open().prepare(write).run(AFTERNOON)).toThrow(/cannot hold a TIMESTAMP/);
});

test('a stored value must still suit its column', () => {
  const db = open();
  expect(() => db.prepare('UPDATE t SET qty = ?').run(1e30)).toThrow(/parameter 1.*out of range/);
  expect(() => db.prepare('UPDATE t SET qty = ?, word = ?').run(2.5, 5)).toThrow(/parameter 2 must be of type VARCHAR/);
  db.prepare('UPDATE t SET born = :day WHERE born > :day').run({ day: AFTERNOON });
  db.prepare('UPDATE t SET born = COALESCE(?, born) WHERE id = 1').run(new Date('2020-01-02T03:00:00Z'));
  expect(column(db, 'SELECT born FROM t')).toEqual(['2020-01-02', '2024-03-10']);
});

test('a value that no literal could replace is refused by name', () => {
  const query = open().prepare('SELECT id FROM t WHERE qty > ? AND word = ? AND big = ?');
  expect(() => query.all(2.5, 5, 1)).toThrow(/parameter 2 must be of type VARCHAR/);
  expect(() => query.all('7', 'a', 1)).toThrow(/parameter 1 must be of type INTEGER/);
  expect(() => query.all(2.5, 'a', 2 ** 60)).toThrow(/parameter 3.*use a bigint/);
});

test('a variant follows the schema, and serves cursors and EXPLAIN', () => {
  const db = open();
  const query = db.prepare('SELECT * FROM t WHERE qty > ? FOR UPDATE');
  expect(query.get(3.5)).not.toHaveProperty('extra');
  db.exec('ALTER TABLE t ADD extra INT DEFAULT 4');
  expect(query.get(3.5)).toHaveProperty('extra', 4);
  expect([...query.cursor({}, 3.5)].map((row) => row.id)).toEqual([2]);
  expect(db.explain(query.source, { analyze: true, params: [3.5] }).plan.actualRows).toBe(1);
});

test('an index serves a value that is finer than its column', () => {
  const db = new Database().exec(`
    CREATE TABLE days (id INT PRIMARY KEY, born DATE UNIQUE);
    INSERT INTO days SELECT n, DATE '2024-03-09' + n FROM GENERATE_SERIES(1, 5000) AS s (n)`);
  for (const [condition, value, ids] of [
    ['id < ?', 2.5, [1, 2]],
    ['? <= id', 4999.5, [5000]],
    ['id = ?', 2.5, []],
    ['born <= ?', AFTERNOON, [1]],
  ] as const) {
    const sql = `SELECT id FROM days WHERE ${condition}`;
    expect(column(db, sql, value)).toEqual(ids);
    expect(db.explain(sql, { analyze: true, params: [value] }).text).toContain('Index Scan');
  }
});

test('@name and $name are the same as :name', () => {
  const db = open();
  const query = db.prepare('SELECT @a1 + qty + $a1 + :b FROM t WHERE id = $id').pluck();
  expect(query.parameters().map(({ name }) => name)).toEqual(['a1', 'b', 'id']);
  expect(query.get({ a1: 10, b: 100, id: 1 })).toBe(123);
  expect(failureOf(() => db.prepare('SELECT $1, $a')).message).toMatch(/can't mix \$n and :name/);
});

test('an error has its SQLSTATE as its code', () => {
  expect(failureOf(() => open().exec('INSERT INTO t (id) VALUES (1)'))).toMatchObject({
    code: '23505',
    sqlState: '23505',
  });
});
