// Checks, through EXPLAIN, that the optimizer chooses the expected plan: rewrites, indexes, joins and overrides.

import { describe, expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { column, failureOf, list } from '../support.js';

const db = new Database().exec(`
  CREATE TABLE big (id INT PRIMARY KEY, a INT, b INT, word VARCHAR(20), price DECIMAL(10,2));
  INSERT INTO big SELECT n, n % 1000, n % 7, 'w' || n, n / 4.0 FROM GENERATE_SERIES(1, 5000) g (n);
  CREATE INDEX big_ab ON big (a, b DESC);
  CREATE INDEX big_word ON big (word);
  CREATE TABLE small (id INT PRIMARY KEY, x INT, y INT);
  INSERT INTO small SELECT n, n % 50, n % 3 FROM GENERATE_SERIES(1, 200) g (n);
  CREATE VIEW shifted AS SELECT id, a + 1 AS n FROM big`);

const planOf = (sql: string): string => db.explain(sql).text;

/** The values that a query passes to `seen`. */
function seenBy(sql: string): number[] {
  const seen: number[] = [];
  const fork = db.fork();
  fork.function('seen', { returns: 'INT', params: ['INT'], deterministic: true }, (n: number) => (seen.push(n), n));
  fork.prepare(sql).all();
  return seen;
}

describe('rewrites', () => {
  test('fold constants and prune columns', () => {
    const plan = planOf('SELECT id FROM (SELECT * FROM big) v WHERE 1 + 1 = 2 AND b = 2 * 3');
    expect(plan).toMatch(/Filter b = 6 /);
    expect(plan).toContain('[id, b]');
  });

  test.each<[string, string, number]>([
    ['a view', 'shifted', 1],
    ['a grouped table', '(SELECT id, COUNT(*) AS n FROM big GROUP BY id) v', 1],
    ['a partition', '(SELECT id, COUNT(*) OVER (PARTITION BY id) AS n FROM big) v', 1],
    ...['UNION', 'UNION ALL', 'INTERSECT', 'EXCEPT'].map((operator): [string, string, number] => [
      operator,
      `(SELECT id FROM big ${operator} SELECT id FROM small) v`,
      2,
    ]),
  ])('push a predicate into %s', (_, table, scans) => {
    expect(planOf(`SELECT * FROM ${table} WHERE id = 7`).match(/Index Scan .*\(id = 7\)/g)).toHaveLength(scans);
  });

  test('carry a predicate across an equality', () => {
    const sql = 'SELECT * FROM small JOIN (SELECT a, COUNT(*) AS n FROM big GROUP BY a) v ON a = x WHERE x = 7';
    expect(planOf(sql)).toContain('big_ab (a = 7)');
  });

  test('factor a join key out of an OR', () => {
    const sql = 'SELECT word FROM big, small WHERE (price = 1 AND b = x) OR (b = x AND y = 2)';
    expect(planOf(sql)).toMatch(/Hash Join (b = x|x = b)/);
  });

  test('make an outer join inner only under a predicate that rejects NULL', () => {
    const join = (type: string, where: string): string =>
      planOf(`SELECT word FROM big ${type} JOIN small ON b = x ${where}`);
    expect(join('LEFT', 'WHERE y = 1')).not.toContain('Left');
    expect(join('LEFT', 'WHERE y = 1 OR y IS NULL')).toContain('Left');
    expect(join('FULL', 'WHERE price > 1')).toContain('Left');
  });

  test.each([
    ['b IN (SELECT x FROM small)', 'Semi Join'],
    ['EXISTS (SELECT * FROM small WHERE x = b)', 'Semi Join'],
    ['b NOT IN (SELECT x FROM small)', 'Anti Join'],
    ['NOT EXISTS (SELECT * FROM small WHERE x = b)', 'Anti Join'],
  ])('turn %s into a %s', (condition, join) => {
    const plan = planOf(`SELECT id FROM big WHERE ${condition}`);
    expect(plan).toContain(join);
    expect(plan).not.toContain('Subquery');
  });

  test('run an uncorrelated subquery once', () => {
    const sql = 'SELECT id FROM big WHERE b > (SELECT MAX(seen(y)) FROM small)';
    expect(planOf(sql.replace('seen', 'ABS'))).toContain('run once');
    expect(seenBy(sql)).toHaveLength(200);
  });

  test('read the table of a correlated subquery once, into a hash table', () => {
    expect(planOf('SELECT id FROM big WHERE b > (SELECT AVG(y) FROM small WHERE x = a)')).toMatch(
      /Hash Left Join[^]*Aggregate AVG\(y\) by x/,
    );
  });
});

describe('an index', () => {
  test.each([
    ['id = ?', 'big_pkey (id = $1)'],
    ['id = 7.0', 'big_pkey (id = 7)'],
    ['a BETWEEN 3 AND 5', 'big_ab (a >= 3 AND a <= 5)'],
    ['a = 1 AND b > 2', 'big_ab (a = 1 AND b > 2)'],
    ['(a, b) > (998, 2)', 'big_ab (a >= 998)'],
    ['a IN (1, 2, 3)', 'big_ab (a IN (1, 2, 3))'],
    ['a = 1 OR a = 2', 'big_ab (a IN (1, 2))'],
    ["a = 1 OR word = 'w9'", "big_ab (a = 1) or big_word (word = 'w9')"],
    ["word LIKE 'w123%'", "big_word (word >= 'w123' AND word < 'w124')"],
  ])('serves %s', (condition, access) => {
    expect(planOf(`SELECT price FROM big WHERE ${condition}`)).toContain(access);
  });

  test('is passed over when most rows are wanted', () => {
    expect(planOf('SELECT price FROM big WHERE a > 3')).toContain('Table Scan');
  });

  test.each(['ORDER BY a, b DESC LIMIT 3', 'ORDER BY a DESC, b LIMIT 3', 'WHERE a = 3 ORDER BY b'])(
    'removes the sort of %s',
    (clauses) => {
      expect(planOf(`SELECT id FROM big ${clauses}`)).not.toContain('Sort');
    },
  );

  test.each(['MIN(a) FROM big', 'MAX(a) FROM big', 'MAX(b) FROM big WHERE a = 3'])(
    'gives %s from one entry',
    (rest) => {
      expect(planOf(`SELECT ${rest}`)).toMatch(/Limit 1 .*\n.*Index Scan big using big_ab/);
    },
  );
});

describe('reading less', () => {
  test('COUNT(*) of a table reads no row', () => {
    expect(planOf('SELECT COUNT(*) FROM big')).not.toContain('Scan');
  });

  test('ORDER BY with LIMIT keeps only the top rows', () => {
    expect(planOf('SELECT id FROM big ORDER BY price LIMIT 3')).toContain('Top-N Sort 3');
  });

  test('LIMIT stops the scan', () => {
    expect(seenBy('SELECT id FROM big WHERE seen(id) > 2 LIMIT 2')).toEqual([1, 2, 3, 4]);
  });
});

describe('joins', () => {
  test('look a few rows up, and hash many', () => {
    expect(planOf('SELECT word FROM big JOIN small ON big.id = x WHERE small.id = 5')).toContain('Index Nested Loop');
    expect(planOf('SELECT word FROM big JOIN small ON b = x')).toContain('Hash Join');
  });

  test('start from the selective table, wherever it is written', () => {
    const plan = planOf('SELECT 1 FROM big p, big q, small s WHERE p.id = q.a AND q.id = s.x AND s.id = 5');
    expect(plan.match(/(?<=Scan \w+ (AS )?)[pqs]\b/g)).toEqual(['s', 'q', 'p']);
  });

  test('of 64 tables need no cross product', () => {
    const links = list(63, (n) => `t${(n * 37) % 64}.id = t${((n + 1) * 37) % 64}.id`, ' AND ');
    expect(column(db, `SELECT COUNT(*) FROM ${list(64, (n) => `small t${n}`)} WHERE ${links}`)).toEqual([200]);
  });
});

describe('overrides', () => {
  const table = (property: string): string => `SELECT word FROM big --DERBY-PROPERTIES ${property}\n WHERE a = 1`;
  const join = (strategy: string, condition: string, order = 'FIXED'): string =>
    `SELECT word FROM --DERBY-PROPERTIES joinOrder=${order}
     big, small --DERBY-PROPERTIES joinStrategy=${strategy}
     WHERE ${condition}`;

  test('choose the access path', () => {
    expect(planOf(table('index=NULL'))).toContain('Table Scan');
    expect(planOf(table('index=big_word'))).toContain('using big_word');
    expect(column(db, table('index=big_word'))).toEqual(['w1', 'w1001', 'w2001', 'w3001', 'w4001']);
  });

  test('choose the order and strategy of a join', () => {
    expect(planOf(join('HASH', 'big.id = x AND small.id = 1'))).toMatch(/Hash Join[^]*Scan big[^]*Scan small/);
    expect(planOf(join('NESTEDLOOP', 'b = x'))).toMatch(/Nested Loop[^]*Scan big[^]*Scan small/);
  });

  test.each([
    [table('index=missing'), '42Y46', 'no index missing'],
    [table('colour=red'), '42Y44', 'colour is not a property'],
    [join('HASH', 'b < x'), '42Y69', 'no equality'],
    [join('MERGE', 'b = x'), '42Y56', 'HASH or NESTEDLOOP'],
    [join('HASH', 'b = x', 'LOOSE'), '42X17', 'FIXED or UNFIXED'],
  ])('are refused with the reason (%#)', (sql, sqlState, reason) => {
    expect(failureOf(() => db.prepare(sql))).toMatchObject({ sqlState, message: expect.stringContaining(reason) });
  });
});

test('a lookup by two columns that go together is costed for all the rows that it finds', () => {
  const pairs = new Database().exec(`
    CREATE TABLE offers (item INT NOT NULL, seller INT NOT NULL, price INT, PRIMARY KEY (item, seller));
    INSERT INTO offers SELECT n / 4, n * 251 % 1000, n FROM GENERATE_SERIES(0, 7999) g (n);
    CREATE TABLE lines (item INT NOT NULL, seller INT NOT NULL, amount INT);
    INSERT INTO lines SELECT n % 8000 / 4, n % 8000 * 251 % 1000, n FROM GENERATE_SERIES(0, 159999) g (n);
    CREATE INDEX lines_offer ON lines (item, seller)`);
  const sql = 'SELECT SUM(price + amount) FROM offers JOIN lines USING (item, seller)';
  expect(pairs.explain(sql).text).not.toContain('lines_offer');
  expect(pairs.explain(`${sql} WHERE price = 7`).text).toContain('lines_offer');
});
