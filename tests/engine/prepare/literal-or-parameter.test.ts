// A seeded property test: whenever a statement works with literals, it gives the same answer with those values as
// parameters. Each statement is prepared once, so its executions also switch between variants.

import { expect, test } from 'vitest';
import { Database, SqlError, type Statement } from '../../../engine/node.js';
import { Random, seeds } from '../../runtime/storage/random.js';

const TABLE = `
  CREATE TABLE t (id INT PRIMARY KEY, s SMALLINT, i INT, b BIGINT, d DECIMAL(6,2), w DECIMAL(38,20), r REAL, f DOUBLE,
    c CHAR(3), v VARCHAR(3), born DATE, seen TIMESTAMP);
  INSERT INTO t SELECT n, n * 1000, n - 4, n * 1000000000.0, n * 0.25, n * 0.125, n * 0.5, n * 0.1, 'a' || MOD(n, 3),
    'a' || MOD(n, 4), DATE '2024-03-05' + n, TIMESTAMP '2024-03-09 12:00:00' + INTERVAL '1' HOUR
  FROM GENERATE_SERIES(1, 30) AS g (n);
  INSERT INTO t (id) VALUES (0);`;

const COMPARISONS = [
  ...['=', '<>', '<', '<=', '>', '>=', 'IS DISTINCT FROM'].flatMap((operator) => [
    `# ${operator} ?`,
    `? ${operator} #`,
  ]),
  '# BETWEEN ? AND ?',
  '# NOT BETWEEN ? AND ?',
  '? BETWEEN # AND ?',
  '# IN (?, ?, ?)',
  '# NOT IN (?, ?)',
  '? IN (#, ?)',
  'NOT (# = ?)',
  '(#, id) > (?, 3)',
  '# IN (SELECT ? UNION SELECT ?)',
  '# > ALL (VALUES (?), (?))',
  '? IN (SELECT # FROM t)',
  '# = (SELECT ?)',
  '# < COALESCE(?, ?)',
  '# >= GREATEST(?, ?)',
];
const CHOICES = [
  'COALESCE(?, #)',
  'COALESCE(#, ?, ?)',
  'NULLIF(#, ?)',
  'NULLIF(?, #)',
  'CASE WHEN id > 2 THEN # ELSE ? END',
  'CASE WHEN id > 2 THEN ? ELSE ? END',
  'CASE # WHEN ? THEN 1 WHEN ? THEN 2 END',
  'CASE ? WHEN # THEN 1 END',
  'LEAST(#, ?)',
  'LAG(#, 1, ?) OVER (ORDER BY id)',
  'MAX(?) OVER ()',
];
const ARITHMETIC = [
  ...['+', '-', '*'].flatMap((operator) => [`# ${operator} ?`, `? ${operator} #`, `? ${operator} ?`]),
  '# / ?',
  'i / 3.0 + ?',
  '# * ? + ?',
  '# * -?',
  '# * (SELECT ?)',
  'ABS(?) + #',
  'SIGN(# - ?)',
  'SUM(# * ?) OVER ()',
  'SUM(?) OVER ()',
  'CAST(? AS INT)',
  'CAST(? AS DECIMAL(8,1))',
  "v || '/' || CAST(? AS BIGINT)",
  'COUNT(*) OVER (ORDER BY # RANGE ? PRECEDING)',
];
const STATEMENTS = [
  'SELECT # FROM t UNION SELECT ? ORDER BY 1',
  'SELECT ? EXCEPT SELECT # FROM t',
  'SELECT ? UNION ALL SELECT ?',
  'SELECT id FROM t JOIN (VALUES (?), (?)) x (a) ON # = a ORDER BY id',
  'WITH x (a) AS (SELECT ?) SELECT id FROM t, x WHERE # > a ORDER BY id',
  'SELECT id FROM t, (VALUES (?, ?)) x (a, b) WHERE # > a + b OR # = b ORDER BY id',
  'SELECT id FROM t, (SELECT ? AS a) x WHERE # > a + 1 ORDER BY id',
  'SELECT COUNT(*) FROM t HAVING MAX(#) > ?',
  'UPDATE t SET # = x.b FROM (VALUES (?, ?)) x (a, b) WHERE # = x.a RETURNING id, #',
  'MERGE INTO t USING (VALUES (?, ?)) x (a, b) ON # = x.a WHEN MATCHED THEN UPDATE SET # = x.b RETURNING t.id, #',
];

const forms = (expressions: readonly string[]): string[] => [
  ...COMPARISONS.map((condition) => `SELECT id FROM t WHERE ${condition} ORDER BY id`),
  ...[...CHOICES, ...expressions].map((value) => `SELECT ${value} FROM t ORDER BY id`),
  ...STATEMENTS,
];

const KINDS = [
  {
    columns: ['s', 'i', 'b', 'd', 'w', 'r', 'f'],
    forms: forms(ARITHMETIC),
    values: [
      0,
      1,
      2,
      -3,
      2.5,
      -2.5,
      0.075,
      0.1,
      1.25,
      3000,
      40000,
      123456.789,
      3e9,
      -3e9,
      2n ** 62n,
      10n ** 20n,
      1e-7,
      1e25,
      null,
    ],
  },
  {
    columns: ['c', 'v'],
    forms: forms(['# || ?', 'REPLACE(#, ?, ?)', '# LIKE ?']),
    values: ['', 'a', 'a1', 'a1 ', 'a1    ', 'a1 and more', 'a%', null],
  },
  {
    columns: ['born', 'seen'],
    forms: forms(['CAST(? AS DATE)', "? + INTERVAL '1' DAY"]),
    values: [
      new Date('2024-03-10T15:00:00Z'),
      new Date('2024-03-09T13:00:00Z'),
      new Date('1960-01-01T00:00:01Z'),
      null,
    ],
  },
];

function literalOf(value: unknown): string {
  if (value instanceof Date) return `TIMESTAMP '${value.toISOString().slice(0, 19).replace('T', ' ')}'`;
  return typeof value === 'string' ? `'${value}'` : `(${value})`;
}

/** The rows of a statement whose changes are then undone, or its error. */
function attempt(db: Database, run: () => unknown[][]): unknown[][] | SqlError {
  db.exec('BEGIN');
  try {
    return run();
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  } finally {
    db.exec('ROLLBACK');
  }
}

/**
 * Compares the answers for the column `name`. A parameter that fits has that column's type, so 2.50 is the same answer as
 * 2.5, and a CHAR's padding doesn't count.
 */
function isSame(a: unknown, b: unknown, name: string): boolean {
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, at) => isSame(item, b[at], name));
  if (a === b || a === null || b === null) return a === b;
  if (name === 'c' && typeof a === 'string') return a.trimEnd() === String(b).trimEnd();
  const tolerance = name === 'r' ? 1e-6 : 1e-14;
  return Math.abs(Number(a) - Number(b)) <= Math.abs(Number(a)) * tolerance;
}

test.each(seeds(2))(
  'parameters give the answers of literals, with seed %i',
  (seed) => {
    const random = new Random(seed);
    const db = new Database().exec(TABLE);
    const differences: string[] = [];
    let compared = 0;
    for (const kind of KINDS) {
      for (const name of kind.columns) {
        if (random.chance(0.5)) db.exec(`CREATE INDEX by_${name} ON t (${name})`);
        for (const form of kind.forms) {
          const sql = form.replaceAll('#', name);
          let statement: Statement<unknown[]> | undefined;
          for (let round = 0; round < 4; round++) {
            const values = sql.match(/\?/g)!.map(() => random.pick<unknown>(kind.values));
            let next = 0;
            const text = sql.replaceAll('?', () => literalOf(values[next++]));
            const expected = attempt(db, () => db.prepare(text).raw().all());
            if (expected instanceof SqlError) continue;
            const actual = attempt(db, () => {
              statement ??= db.prepare(sql).raw();
              return statement.all(values);
            });
            compared++;
            if (!isSame(expected, actual, name))
              differences.push(`${text}: ${String(actual).slice(0, 100)} instead of ${String(expected).slice(0, 60)}`);
          }
        }
      }
    }
    expect(differences).toEqual([]);
    expect(compared).toBeGreaterThan(2000);
  },
  120_000,
);
