// Tests arrays that cross the API: as the values of array columns and routines, and as the lists of IN and ANY.
import { describe, expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { Random } from '../../runtime/storage/random.js';

const NUMBERS = [1, 2, 7, 399, 1.5, 0.25, 0.251, 0.1 + 0.2, 1e-9, 2 ** 40, 1e18, 1e300, 3n, 10n ** 18n, 2n ** 70n];

/** A column's type, its value in row `n`, and values to look for, of which many don't fit the type. */
const COLUMNS: [type: string, value: string, sought: unknown[]][] = [
  ['SMALLINT', 'n', NUMBERS],
  ['BIGINT', 'CASE n WHEN 9 THEN 1000000000000000000 ELSE n END', NUMBERS],
  ['DECIMAL(6,2)', 'n * 0.05', [...NUMBERS, '0.5', '0.501']],
  ['REAL', 'n * 0.25', [...NUMBERS, 16777217]],
  ['CHAR(4)', "'k' || n", ['k1', 'k2 ', 'k3      ', 'k100', 'k1000', '']],
  ['CITEXT', "'Key' || n", ['key1', 'KEY1', 'Key2', 'none']],
  ['DATE', "DATE '2024-01-01' + n", ['2024-01-02', new Date('2024-01-03'), new Date('2024-01-04T12:00Z')]],
  ['JSONB', '(n::TEXT)::JSONB', ['1', '1.0', '2', '"2"']],
];

describe.each([true, false])('with an index: %s', (isIndexed) => {
  test.each(COLUMNS)('a list of %s finds what single parameters find', (type, value, sought) => {
    const db = new Database();
    db.exec(`CREATE TABLE t (id INT, x ${type});
      INSERT INTO t SELECT n, CASE WHEN n > 0 THEN ${value} END FROM GENERATE_SERIES(0, 400) AS s (n)`);
    if (isIndexed) db.exec('CREATE INDEX t_x ON t (x DESC)');
    const query = (where: string) => db.prepare(`SELECT id FROM t WHERE ${where} ORDER BY x, id`).pluck();
    const random = new Random(3);
    for (let round = 0; round < 25; round++) {
      const list = Array.from({ length: random.below(4) }, () => (random.chance(0.1) ? null : random.pick(sought)));
      const singly = ['FALSE', ...list.map(() => 'x = ?')].join(' OR ');
      const [found, others] = [query(singly).all(list), query(`NOT (${singly})`).all(list)];
      expect(query('x = ANY (?)').all([list])).toEqual(found);
      expect(query('x <> ALL (?)').all([list])).toEqual(others);
      // An array is itself a JSONB value, so there IN takes it for one.
      if (type === 'JSONB') continue;
      expect(query('x IN (?)').all([list])).toEqual(found);
      expect(query('x NOT IN (?)').all([list])).toEqual(others);
    }
  });
});

function numbered(): Database {
  const db = new Database();
  db.exec(`CREATE TABLE t (id INT PRIMARY KEY, links INT[]);
    INSERT INTO t SELECT n, ARRAY[n + 1, n + 1, n + 2] FROM GENERATE_SERIES(1, 1000) AS s (n)`);
  return db;
}

test('one variant serves lists of every length, and single values keep their plan', () => {
  const statement = numbered().prepare('SELECT id FROM t WHERE id IN (?)').pluck();
  expect(statement.all([[2, 1, 2]])).toEqual([1, 2]);
  const { compilations } = statement.stats;
  expect(statement.all([[]])).toEqual([]);
  expect(statement.all([[2.5, 1e30, 7]])).toEqual([7]);
  expect(statement.all([Array.from({ length: 100_000 }, (_, at) => at)])).toHaveLength(1000);
  expect(statement.all(5)).toEqual([5]);
  expect(statement.stats.compilations).toBe(compilations);
});

test.each([
  ['id IN (?)', [[3, 2]]],
  ['id = ANY (?)', ['{3,2}']],
  ['id = ANY (?::DECIMAL(5,1)[])', [[3, 2, 4.5]]],
  ["id = ANY ('{3,2}')", []],
  ["id = ANY (STRING_TO_ARRAY('3,2', ',')::INT[])", []],
  ["id = ANY (STRING_TO_ARRAY(?, ',')::INT[])", ['3,2']],
  ['id = ANY (ARRAY[?, ?])', [3, 2]],
  ['id = ANY (ARRAY(SELECT n + 1 FROM GENERATE_SERIES(1, 2) AS s (n)))', []],
])('%s uses the index', (where, params) => {
  const db = numbered();
  const sql = `SELECT id FROM t WHERE ${where} ORDER BY id DESC`;
  expect(db.explain(sql, { params }).text).toMatch(/Index Scan t using t_pkey \(id IN/);
  expect(db.prepare(sql).pluck().all(params)).toEqual([3, 2]);
});

test("a join seeks the elements of the other table's array", () => {
  const db = numbered();
  const sql = 'SELECT b.id FROM t a JOIN t b ON b.id = ANY (a.links) WHERE a.id < 3 ORDER BY 1';
  expect(db.explain(sql).text).toContain('id IN (UNNEST(links))');
  expect(db.prepare(sql).pluck().all()).toEqual([2, 3, 3, 4]);
});

test('a list may be named, come from the tag, or be used elsewhere too', () => {
  const db = numbered();
  expect(db.sql`SELECT id FROM t WHERE id IN (${[4]})`.pluck().all()).toEqual([4]);
  const optional = db.prepare('SELECT COUNT(*) FROM t WHERE CARDINALITY(:ids) = 0 OR id IN (:ids)').pluck();
  expect([optional.get({ ids: [] }), optional.get({ ids: [1, 2] })]).toEqual([1000, 2]);
  expect(
    db
      .prepare('SELECT * FROM UNNEST(?)')
      .pluck()
      .all([[1, null]]),
  ).toEqual([1, null]);
  expect(
    db
      .prepare('SELECT id FROM t WHERE links && ?')
      .pluck()
      .all([[2, 4.5]]),
  ).toEqual([1]);
});

test('a bad element is named', () => {
  const db = numbered();
  const select = db.prepare('SELECT id FROM t WHERE id IN (?)');
  expect(() => select.all([[1, 'x']])).toThrow(
    "element 2 of parameter 1 must be of type INTEGER, but is the string 'x'",
  );
  expect(() => select.all([[[1]]])).toThrow('more than one dimension');
  expect(() => db.prepare('UPDATE t SET links = ?').run('{1,')).toThrow("parameter 1, '{1,', is not a valid INTEGER[]");
  expect(() => db.prepare('SELECT id FROM t WHERE id::TEXT = ?').all([['1']])).toThrow('but is an array');
});

test('arrays survive in a file, and pass through a function', () => {
  const db = new Database();
  const row = [['a\0b', null, ''], [2n ** 60n, -1], [new Uint8Array([0, 255])], ['2024-02-29'], [{ a: [1] }]];
  db.exec('CREATE TABLE t (a TEXT[] PRIMARY KEY, b BIGINT[], c BYTEA[], d DATE[], e JSONB[])');
  db.prepare('INSERT INTO t VALUES (?, ?, ?, ?, ?)').run(row);
  const reopened = new Database(db.serialize());
  expect(reopened.prepare('SELECT * FROM t WHERE a = ?').raw().all([row[0]])).toEqual([row]);
  reopened.function('backwards', { params: ['TEXT[]'], returns: 'TEXT[]' }, (list: string[]) => list.reverse());
  expect(reopened.prepare('SELECT backwards(a) FROM t').pluck().get()).toEqual(['', null, 'a\0b']);
});
