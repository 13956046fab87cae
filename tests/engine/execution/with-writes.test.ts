// Tests how the API treats a query with writes inside WITH, and compares random ones with a model. The SQL itself is covered
// by tests/sql/writes/with-writes.sql.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { SEEDED } from '../../runtime/types/evaluate.js';
import { attempt, column, errorOf, open, rows, value } from '../support.js';

const SCHEMA = 'CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t VALUES (1, 0), (2, 0), (3, 0)';
const RAISE = 'WITH raised AS (UPDATE t SET n = n + 1 RETURNING id) SELECT id FROM raised ORDER BY id';
const total = (db: Database) => value(db, 'SELECT SUM(n) FROM t');

test('every way of running it makes all of its changes, once', () => {
  const db = open(SCHEMA);
  const statement = db.prepare(RAISE).pluck();
  expect([statement.get(), total(db)]).toEqual([1, 3]);
  expect([statement.all(), total(db)]).toEqual([[1, 2, 3], 6]);
  expect([statement.run().changes, total(db)]).toEqual([0, 9]);
  const iterator = statement.iterate();
  expect([total(db), [...iterator], total(db)]).toEqual([12, [1, 2, 3], 12]);
  statement.cursor().close();
  expect(total(db)).toBe(15);
});

test('it needs the write lock, and is rolled back with its transaction', () => {
  const db = open(SCHEMA);
  const other = db.connect();
  db.exec(`BEGIN; ${RAISE}`);
  expect(attempt(other, RAISE)).toBe('40XL1');
  expect([total(db), total(other)]).toEqual([3, 0]);
  db.exec('ROLLBACK');
  expect(total(db)).toBe(0);
  expect(attempt(new Database(db.serialize(), { readonly: true }), RAISE)).toBe('25502');
});

test('each write needs its privilege, and an error quotes no key that the user may not read', () => {
  const db = open(`${SCHEMA}; GRANT INSERT ON t TO ada`);
  const ada = db.connect({ user: 'ada' });
  expect(attempt(ada, 'WITH gone AS (DELETE FROM t) SELECT 1')).toBe('42500');
  db.exec('GRANT UPDATE ON t TO ada');
  const error = errorOf(() => ada.exec('WITH same AS (UPDATE t SET id = 777) INSERT INTO t VALUES (9, 9)'));
  expect([error.sqlState, error.message.includes('777')]).toEqual(['23505', false]);
});

test('EXPLAIN shows the writes, and EXPLAIN ANALYZE counts and undoes them', () => {
  const db = open(SCHEMA);
  expect(db.explain(RAISE).text).toMatch(/With raised[^]*Update t[^]*Reuse raised/);
  const { plan } = db.explain(RAISE, { analyze: true });
  expect(plan.children[0].children[0]).toMatchObject({ operator: 'Update', actualRows: 3 });
  expect(total(db)).toBe(0);
});

test('parameters and literals are checked before anything is written, and may differ between runs', () => {
  const db = open(SCHEMA);
  const put =
    'WITH one AS (UPDATE t SET n = ? WHERE id = 1 RETURNING n) UPDATE t SET n = ? + one.n FROM one WHERE id = 2';
  expect(db.prepare(put).run(5, 1).changes).toBe(1);
  expect(() => db.prepare(put).run(7, {})).toThrow('parameter 2');
  for (const id of [4, 5])
    expect(value(db, `WITH one AS (INSERT INTO t VALUES (${id}, 0) RETURNING id) TABLE one`)).toBe(id);
  expect(column(db, 'SELECT n FROM t ORDER BY id')).toEqual([5, 6, 0, 0, 0]);
});

test("a later part passes over a row that an earlier part's function has deleted", () => {
  const db = open(`${SCHEMA}; CREATE TABLE log (n INT)`);
  db.function(
    'remove',
    { returns: 'INTEGER' },
    (id: number) => db.prepare('DELETE FROM t WHERE id = ?').run(id).changes,
  );
  const sql = 'WITH one AS (INSERT INTO log VALUES (remove(2))) UPDATE t SET id = 9 WHERE id = 2';
  expect(db.prepare(sql).run().changes).toBe(0);
  expect(column(db, 'SELECT id FROM t ORDER BY id')).toEqual([1, 3]);
});

test('a lookup by key in a written table runs before the write, so that the table needs no snapshot', () => {
  const db = open(`${SCHEMA}; INSERT INTO t SELECT id, 0 FROM GENERATE_SERIES(4, 500) id`);
  const sql =
    'WITH raised AS (UPDATE t SET n = n + 1 WHERE id = $1 RETURNING n) SELECT t.n, raised.n FROM t, raised WHERE id = $1';
  expect(db.explain(sql).code).not.toContain('.pin()');
  const statement = db.prepare(sql).raw();
  expect([statement.all(2), statement.all(2), statement.all(0)]).toEqual([[[0, 1]], [[1, 2]], []]);
});

const part = fc.record({ kind: fc.constantFrom('INSERT', 'UPDATE', 'DELETE'), low: fc.nat(9), width: fc.nat(4) });

test('random writes to one table all read its rows as they were, and the first to reach a row changes it', () => {
  const before = Array.from({ length: 10 }, (_, id) => [id, id * 10]);
  const base = open('CREATE TABLE t (id INT PRIMARY KEY, n INT); CREATE INDEX t_n ON t (n)');
  base.exec('INSERT INTO t SELECT id, id * 10 FROM GENERATE_SERIES(0, 9) id');
  const property = fc.property(fc.array(part, { minLength: 1, maxLength: 4 }), (parts) => {
    const after = new Map(before as [number, number][]);
    const reached = new Set<number>();
    const counts = parts.map(({ kind, low, width }, at) => {
      const found = before.filter(([id]) => id >= low && id <= low + width && (kind === 'INSERT' || !reached.has(id)));
      for (const [id, n] of found) {
        if (kind === 'INSERT') after.set(id + 100 * (at + 1), n);
        else if (kind === 'UPDATE') after.set(id, n + at + 1);
        else after.delete(id);
        if (kind !== 'INSERT') reached.add(id);
      }
      return found.length;
    });
    const tables = parts.map(({ kind, low, width }, at) => {
      const write = {
        INSERT: `INSERT INTO t SELECT id + ${100 * (at + 1)}, n FROM t`,
        UPDATE: `UPDATE t SET n = n + ${at + 1}`,
        DELETE: 'DELETE FROM t',
      }[kind];
      return `w${at} AS (${write} WHERE ${width ? `n BETWEEN ${low * 10} AND ${(low + width) * 10}` : `id = ${low}`} RETURNING id)`;
    });
    const db = base.fork();
    const items = parts.map((_, at) => `(SELECT COUNT(*) FROM w${at})`);
    expect(rows(db, `WITH ${tables.join()} SELECT ${items.join()}, SUM(n) FROM t`)).toEqual([[...counts, 450]]);
    expect(rows(db, 'SELECT id, n FROM t WHERE n >= 0 ORDER BY id')).toEqual([...after].sort(([a], [b]) => a - b));
  });
  fc.assert(property, { ...SEEDED, numRuns: 60 });
});
