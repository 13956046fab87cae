// Partial indexes and indexes on expressions. Random writes and queries must have the same outcomes on a table with
// such indexes as on a model, and the optimizer must use the indexes where they apply. SEEDS=100 tries more cases.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { attempt, column, errorOf, open, rows, value } from '../engine/support.js';

const folder = mkdtempSync(join(tmpdir(), 'bowler-indexes-'));
afterAll(() => rmSync(folder, { recursive: true }));

const TABLE = 'CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT, s TEXT, f BOOLEAN)';
const KEYS = ['a', 'b', 's', '(a + b)', 'lower(s)', 'coalesce(a, 0)', '(a > 2)', 'length(s)', '(a * 0.5)'];
const ORDERS = ['', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST'];

function generator(seed: number) {
  let state = seed * 7919 + 1;
  const below = (limit: number): number => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  const pick = <Item>(items: readonly Item[]): Item => items[below(items.length)]!;
  const number = (): string => (below(6) === 0 ? 'NULL' : String(below(6)));
  const text = (): string => pick(['NULL', "'a'", "'A'", "'b'", "'Bc'", "'bC'"]);
  const term = (): string =>
    pick([
      () =>
        `${pick(['a', 'b', 'a + b', 'coalesce(a, 0)', 'length(s)'])} ${pick(['=', '<', '<=', '>', '>=', '<>'])} ${below(5)}`,
      () => `a ${pick(['IN', 'NOT IN'])} (${below(5)}, ${number()})`,
      () => `${pick(['a', 's', 'lower(s)', 'a + b'])} IS ${pick(['', 'NOT '])}NULL`,
      () => `lower(s) = ${text()}`,
      () => pick(['f', 'NOT f', 'f = TRUE', 'f IS NOT TRUE']),
    ])();
  const condition = (): string => (below(3) > 0 ? term() : `(${term()} ${pick(['AND', 'OR'])} ${term()})`);
  return { below, pick, number, text, condition };
}

describe('random tables', () => {
  const seeds = Array.from({ length: Number(process.env.SEEDS ?? 3) }, (_, seed) => seed);

  test.each(seeds)('the indexes change no answer, seed %i', (seed) => {
    const { below, pick, number, text, condition } = generator(seed);
    const path = join(folder, `random-${seed}.db`);
    let db = new Database(path).exec(TABLE);
    const model = open(TABLE);
    const indexes = Array.from({ length: 5 }, () => ({
      keys: [...new Set([pick(KEYS), pick(KEYS)].slice(below(2)))].map((key) => ({ key, order: pick(ORDERS) })),
      where: below(4) > 0 ? condition() : 'TRUE',
    }));
    const create = (at: number): string => {
      const { keys, where } = indexes[at]!;
      const list = keys.map(({ key, order }) => key + order).join(', ');
      return `CREATE INDEX i${at} ON t (${list})${where === 'TRUE' ? '' : ` WHERE ${where}`}`;
    };
    const both = (sql: string): void => [db, model].forEach((each) => each.exec(sql));
    const row = (id: number) => `(${id}, ${number()}, ${number()}, ${text()}, ${pick(['NULL', 'TRUE', 'FALSE'])})`;
    indexes.forEach((_, at) => db.exec(create(at)));
    both(`INSERT INTO t VALUES ${Array.from({ length: 150 }, (_, id) => row(id)).join(', ')}`);

    for (let step = 0; step < 40; step++) {
      const at = below(indexes.length);
      const { keys, where } = indexes[at]!;
      const filter = pick([where, `${where} AND ${condition()}`, condition(), where.replace(/\d/, String(below(5)))]);
      const write = pick([
        `UPDATE t SET ${pick(['a', 'b'])} = ${number()} WHERE ${filter} AND id % 5 = ${below(5)}`,
        `UPDATE t SET s = ${text()}, f = NOT f WHERE id % 7 = ${below(7)}`,
        `DELETE FROM t WHERE ${filter} AND id % 11 = ${below(11)}`,
        `INSERT INTO t VALUES ${row(below(200))} ON CONFLICT (id) DO UPDATE SET a = excluded.b`,
      ]);
      both(below(4) > 0 ? write : `BEGIN; ${write}; ROLLBACK`);
      if (below(10) === 0) db.exec(`DROP INDEX i${at}; ${create(at)}`);
      if (below(15) === 0) {
        db.close();
        db = new Database(path);
      }
      const list = keys.map(({ key }) => key).join(', ');
      const order = keys.map(({ key, order }) => key + (below(3) > 0 ? order : pick(ORDERS))).join(', ');
      const forced = pick(['', `--DERBY-PROPERTIES index=i${at}\n`]);
      const joined = pick(['JOIN', 'LEFT JOIN', 'FULL JOIN']);
      const other = '(VALUES 0, 2, NULL, 9) v (n)';
      for (const query of [
        `SELECT id, ${list} FROM t ${forced} WHERE ${filter} ORDER BY id`,
        `SELECT ${list} FROM t ${forced} WHERE ${filter} ORDER BY ${order} LIMIT 60`,
        `SELECT n, id, ${list} FROM ${other} ${joined} t ON a + b = n AND ${filter} ORDER BY n, id`,
        `SELECT n, id FROM ${other} ${joined} t ON a = n WHERE ${filter} ORDER BY n, id`,
        `SELECT n FROM ${other} WHERE n NOT IN (SELECT a FROM t WHERE ${filter}) ORDER BY n`,
        `SELECT ${list}, count(*) FROM t WHERE ${filter} GROUP BY ${list} ORDER BY ${order}`,
      ])
        expect(rows(db, query), `${create(at)}; ${query}`).toEqual(rows(model, query.replace(forced, '')));
    }
    expect(db.check()).toEqual([]);
    db.close();
  });

  test.each(seeds)('a unique index refuses exactly the duplicates, seed %i', (seed) => {
    const { below, pick, number, text, condition } = generator(seed);
    const keys = [...new Set([pick(KEYS), pick(KEYS)])];
    const where = condition();
    const areNullsEqual = seed % 2 === 0;
    const nulls = areNullsEqual ? 'NULLS NOT DISTINCT' : '';
    const db = open(`${TABLE}; CREATE UNIQUE INDEX ON t (${keys.join(', ')}) ${nulls} WHERE ${where}`);
    const model = open(TABLE);
    const counted = [where, ...(areNullsEqual ? [] : keys.map((key) => `${key} IS NOT NULL`))].join(' AND ');
    const duplicates = `SELECT 1 FROM t WHERE ${counted} GROUP BY ${keys.join(', ')} HAVING count(*) > 1`;
    for (let id = 0; id < 120; id++) {
      const insert = `INSERT INTO t VALUES (${id}, ${number()}, ${number()}, ${text()}, ${pick(['TRUE', 'FALSE'])})`;
      const write = pick([insert, insert, `UPDATE t SET a = ${number()}, f = NOT f WHERE id % 30 = ${below(30)}`]);
      model.exec(`BEGIN; ${write}`);
      const isRefused = rows(model, duplicates).length > 0;
      model.exec(isRefused ? 'ROLLBACK' : 'COMMIT');
      if (write === insert && id % 2 === 0)
        db.exec(`${write} ON CONFLICT (${keys.join(', ')}) WHERE ${where} DO NOTHING`);
      else expect(attempt(db, write), write).toBe(isRefused ? '23505' : 'ok');
    }
    expect(rows(db, 'SELECT * FROM t ORDER BY id')).toEqual(rows(model, 'SELECT * FROM t ORDER BY id'));
    expect(db.check()).toEqual([]);
  });
});

describe('plans', () => {
  const db = open(`${TABLE};
    INSERT INTO t SELECT n, n % 100, NULLIF(n % 1000, 5), CAST(n AS TEXT), n % 50 = 0 FROM generate_series(1, 5000) g (n);
    CREATE UNIQUE INDEX by_lower ON t (lower(s));
    CREATE INDEX by_number ON t (CAST(s AS INT));
    CREATE INDEX flagged ON t (id DESC) WHERE f;
    CREATE INDEX sevens ON t (s) WHERE a = 7;
    CREATE INDEX high ON t (s) WHERE a > 97;
    CREATE INDEX known ON t (b) WHERE b IS NOT NULL;
    CREATE INDEX sums ON t ((a + b) DESC NULLS LAST)`);

  test.each([
    ['SELECT id FROM t WHERE lower(s) = ?', 'by_lower'],
    ["SELECT id FROM t WHERE lower(s) LIKE '123%'", 'by_lower'],
    ['SELECT id FROM t WHERE CAST(s AS INT) BETWEEN 5 AND 9', 'by_number'],
    ['SELECT CAST(s AS INT) n FROM t ORDER BY n LIMIT 3', 'by_number'],
    ['SELECT max(lower(s)) FROM t', 'by_lower'],
    ["SELECT t.id FROM (VALUES 'a', '7') v (s) LEFT JOIN t ON lower(t.s) = v.s", 'by_lower'],
    ['SELECT t.id FROM (VALUES 1, 7) v (n) JOIN t ON t.b = v.n', 'known'],
    ['SELECT id FROM t WHERE f ORDER BY id DESC', 'flagged'],
    ["SELECT id FROM t WHERE a = 7 AND s = '107'", 'sevens'],
    ['SELECT id FROM t WHERE a IN (98, 99) ORDER BY s LIMIT 2', 'high'],
    ['SELECT id FROM t ORDER BY a + b DESC NULLS LAST LIMIT 2', 'sums'],
  ])('%s uses %s', (query, index) => {
    const { text } = db.explain(query);
    expect(text).toContain(`using ${index}`);
    expect(text).not.toContain('Sort');
  });

  test('statements that differ in a literal share no plan that relies on its value', () => {
    for (const a of [8, 7, 9, 7, 98, 3])
      expect(column(db, `SELECT id FROM t WHERE a = ${a} AND s = '${100 + a}'`)).toEqual([100 + a]);
    expect(db.prepare("SELECT id FROM t WHERE a = 7 AND s = '207'").get()).toEqual({ id: 207 });
    expect(db.explain('SELECT id FROM t WHERE a = ? AND s = ?').text).not.toContain('sevens');
  });

  test('a duplicate shows the key as it was declared', () => {
    expect(errorOf(() => db.exec("INSERT INTO t (id, s) VALUES (0, '7')")).message).toBe(
      "Duplicate key (lower(s)) = ('7') violates unique index by_lower of table t",
    );
  });

  test('a write that rebuilds its indexes checks them too', () => {
    const fork = db.fork();
    fork.exec('CREATE UNIQUE INDEX ON t (nullif((id * 7919) % 10007, 0)) NULLS NOT DISTINCT WHERE id >= 0');
    expect(attempt(fork, 'UPDATE t SET id = id + 10007 * (id % 2) - id % 2')).toBe('23505');
    fork.exec('UPDATE t SET id = id + 5000');
    expect(fork.check()).toEqual([]);
    expect(value(db, 'SELECT count(*) FROM sys.sysindexes')).toBe(8);
  });
});

test('db.schema() gives the SQL that makes the same indexes', () => {
  const db = open(`${TABLE};
    ALTER TABLE t ADD UNIQUE NULLS NOT DISTINCT (b) INCLUDE (f);
    CREATE UNIQUE INDEX ON t (lower(s) DESC NULLS LAST, a NULLS FIRST) INCLUDE (b) NULLS NOT DISTINCT WHERE a > 0 -- why
  `);
  const copy = open(
    db
      .schema()
      .objects.map(({ sql }) => `${sql};`)
      .join('\n'),
  );
  const listed = 'SELECT index_name, predicate, included_columns, nulls_distinct FROM sys.sysindexes';
  expect(rows(copy, listed)).toEqual(rows(db, listed));
  expect(copy.schema().objects.map(({ sql }) => sql)).toEqual(db.schema().objects.map(({ sql }) => sql));
});

test('an index depends on its function, and the table can be read without it', () => {
  const path = join(folder, 'functions.db');
  const modules = { m: { twice: (n: number) => 2 * n } };
  new Database(path, { modules })
    .exec(
      `${TABLE}; CREATE FUNCTION twice (n INT) RETURNS INT DETERMINISTIC EXTERNAL NAME 'm.twice';
      CREATE UNIQUE INDEX doubled ON t (twice(a)); INSERT INTO t (id, a) VALUES (1, 4)`,
    )
    .close();
  const db = new Database(path);
  expect(column(db, 'SELECT a FROM t')).toEqual([4]);
  expect(attempt(db, 'INSERT INTO t (id, a) VALUES (2, 4)')).toBe('42X51');
  expect(attempt(db, 'DROP FUNCTION twice')).toBe('X0Y25');
  db.exec('DROP FUNCTION twice CASCADE; INSERT INTO t (id, a) VALUES (2, 4)');
  expect(db.check()).toEqual([]);
  db.close();
});

describe('an index whose function has been registered anew', () => {
  function indexed(): Database {
    const db = open(`${TABLE}; INSERT INTO t (id, a) VALUES (1, 4), (2, NULL)`);
    db.function('scaled', { returns: 'INTEGER', deterministic: true }, (n) => 2 * Number(n));
    return db.exec('CREATE INDEX by_scaled ON t (scaled(a))');
  }

  test('is reported by db.check() if the results differ', () => {
    const db = indexed();
    expect(db.check()).toEqual([]);
    db.function('scaled', { returns: 'INTEGER', deterministic: true }, (n) => 3 * Number(n));
    expect(db.check()).toEqual([expect.stringContaining('scaled(a) of table t holds a value')]);
    db.exec('DROP INDEX by_scaled; CREATE INDEX by_scaled ON t (scaled(a))');
    expect(db.check()).toEqual([]);
    expect(column(db, 'SELECT id FROM t WHERE scaled(a) = 12')).toEqual([1]);
  });

  test('leaves the table readable if the type differs, and refuses a write', () => {
    const db = indexed();
    db.function('scaled', { returns: 'TEXT', deterministic: true }, (n) => `x${n}`);
    expect(column(db, 'SELECT scaled(a) FROM t WHERE id = 1')).toEqual(['x4']);
    expect(() => db.exec('INSERT INTO t (id, a) VALUES (3, 1)')).toThrow('holds scaled(a) as INTEGER');
    db.exec('DROP INDEX by_scaled; INSERT INTO t (id, a) VALUES (3, 1)');
    expect(db.check()).toEqual([]);
  });
});
