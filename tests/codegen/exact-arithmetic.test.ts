// Checks that generated code keeps BIGINT and DECIMAL values exact on both sides of 2^53, where numbers become bigints.
import { describe, expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { Random } from '../runtime/storage/random.js';
import { column, failureOf, series } from '../compiler/support.js';

const EDGES = [0n, 46_341n, 94_906_266n, 2n ** 31n, 2n ** 32n, 2n ** 52n, 2n ** 53n, 2n ** 62n, 2n ** 63n, 10n ** 38n];

const OPERATORS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

/** A `number` while it is safe, and never -0. */
const integer = (n: bigint): unknown => (Number.isSafeInteger(Number(n)) ? Number(n) : n);

const decimal = (n: bigint): unknown => String(n);

describe.each([
  { type: 'INTEGER', least: -(2n ** 31n), most: 2n ** 31n - 1n, operators: '+-*/%', exported: integer },
  { type: 'BIGINT', least: -(2n ** 63n), most: 2n ** 63n - 1n, operators: '+-*/%', exported: integer },
  { type: 'DECIMAL(38,0)', least: 1n - 10n ** 38n, most: 10n ** 38n - 1n, operators: '+-*', exported: decimal },
])('$type agrees with bigint', ({ type, least, most, operators, exported }) => {
  const fits = (n: bigint): boolean => n >= least && n <= most;
  const values = [...new Set(EDGES.flatMap((edge) => [-1n, 0n, 1n].flatMap((by) => [edge + by, -edge - by])))]
    .filter(fits)
    .sort((a, b) => (a < b ? -1 : 1));
  const pairs = values.flatMap((a) => values.map((b) => [a, b] as const));

  function filled(rows: readonly (readonly [bigint, bigint])[]): Database {
    const db = new Database().exec(`CREATE TABLE t (a ${type}, b ${type})`);
    const insert = db.prepare('INSERT INTO t VALUES (?, ?)');
    db.transaction(() => rows.forEach(([a, b]) => insert.run(a, b)))();
    return db;
  }

  test.each([...operators])('in %s of parameters, constants and columns', (operator) => {
    const compute = OPERATORS[operator];
    const db = new Database();
    const statement = db.prepare(`VALUES CAST(? AS ${type}) ${operator} CAST(? AS ${type})`).pluck();
    const good: (readonly [bigint, bigint])[] = [];
    for (const [a, b] of pairs) {
      const isByZero = b === 0n && '/%'.includes(operator);
      if (!isByZero && fits(compute(a, b))) good.push([a, b]);
      else expect(failureOf(() => statement.get(a, b)).sqlState, `${a}, ${b}`).toBe(isByZero ? '22012' : '22003');
    }
    const expected = good.map(([a, b]) => exported(compute(a, b)));
    expect(good.map(([a, b]) => statement.get(a, b))).toEqual(expected);
    expect(column(filled(good), `SELECT a ${operator} b FROM t`)).toEqual(expected);
    const isTried = (_: unknown, at: number): boolean => at % 7 === 0;
    const constants = good.filter(isTried).map(([a, b]) => `CAST(${a} AS ${type}) ${operator} CAST(${b} AS ${type})`);
    expect(column(db, `VALUES ${constants.join(', ')}`)).toEqual(expected.filter(isTried));
  });

  test.each([false, true])('in comparisons, keys and order (indexed: %s)', (isIndexed) => {
    const db = filled(pairs);
    if (isIndexed) db.exec('CREATE INDEX by_a ON t (a); CREATE INDEX by_both ON t (b DESC, a)');
    expect(column(db, 'SELECT DISTINCT a FROM t ORDER BY a')).toEqual(values.map(exported));
    expect(column(db, 'SELECT COUNT(*) FROM t x JOIN t y ON x.a = y.b AND x.b = y.a')).toEqual([pairs.length]);
    values.forEach((value, at) => {
      expect(column(db, 'SELECT COUNT(*) FROM t WHERE a < ?', value)).toEqual([at * values.length]);
      expect(column(db, `SELECT a FROM t WHERE b = ${value} AND a = b`)).toEqual([exported(value)]);
    });
  });

  test('in sums over several segments', () => {
    const random = new Random(1);
    const summable = values.filter((n) => n <= 2n ** 53n + 1n && n > -(2n ** 53n));
    const rows = series(15_000, (n) => [BigInt(n % 9), n < 9000 ? BigInt(n) : random.pick(summable)] as const);
    const sums = series(9, (key) => rows.reduce((sum, [a, b]) => (a === BigInt(key) ? sum + b : sum), 0n));
    const db = filled(rows);
    expect(column(db, 'SELECT SUM(b) FROM t GROUP BY a ORDER BY a')).toEqual(sums.map(exported));
    expect(column(db, 'SELECT SUM(b) FROM t')).toEqual([exported(sums.reduce((a, b) => a + b))]);
  });
});
