// Checks the shortcuts that generated code takes with decimal quotients against `bigint` arithmetic. The seeded operands
// range from small ones, which often tie, to those on either side of each limit of the shortcuts.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { Totals } from '../../runtime/execution/operators/totals.js';
import { failureOf } from '../compiler/support.js';

/** The oracle holds every value with this many places. */
const PLACES = 96;
const power = (exponent: number): bigint => 10n ** BigInt(exponent);
const ONE = power(PLACES);
const abs = (n: bigint): bigint => (n < 0n ? -n : n);
const order = (a: bigint, b: bigint): number => Number(a > b) - Number(a < b);
const total = (values: bigint[]): bigint => values.reduce((sum, value) => sum + value, 0n);

/** Rounds half away from zero. */
function divide(a: bigint, b: bigint): bigint {
  const magnitude = (2n * abs(a) + abs(b)) / (2n * abs(b));
  return a < 0n === b < 0n ? magnitude : -magnitude;
}

/** A quotient has 32 places, or 64 if it needs them for 16 significant digits. */
function quotient(a: bigint, b: bigint): bigint {
  const places = abs(divide(a * power(32), b)) >= power(16) ? 32 : 64;
  return divide(a * power(places), b) * power(PLACES - places);
}

const round = (value: bigint, places: number): bigint => divide(value, power(PLACES - places)) * power(PLACES - places);
const truncate = (value: bigint, places: number): bigint => value - (value % power(PLACES - places));

function parse(text: string): bigint {
  const [whole, fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(PLACES, '0'));
}

function format(value: bigint, places: number): string {
  const digits = String(abs(value) / power(PLACES - places)).padStart(places + 1, '0');
  const point = digits.length - places;
  return `${value < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}0`;
}

const EDGES = [2n ** 26n, 2n ** 33n, 4n * power(7), 9n * power(11), 2n ** 53n / power(7), 2n ** 53n];
const near = (edges: bigint[]) =>
  fc
    .tuple(fc.constantFrom(...edges), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
    .map(([n, by, sign]) => (n + by) * sign);
const small = fc.oneof(fc.bigInt(-12n, 12n), fc.constantFrom(16n, 100n, 128n, 200n, 300n, 2_000_000n));
const ofAnyLength = (digits: number) =>
  fc
    .tuple(fc.bigInt(0n, power(digits) - 1n), fc.nat(digits - 1), fc.boolean())
    .map(([n, cut, isNegative]) => (isNegative ? -n : n) / power(cut));
const MAGNITUDES = {
  small,
  ordinary: fc.oneof(small, ofAnyLength(7)),
  large: fc.oneof(small, ofAnyLength(15), near(EDGES.slice(0, -1))),
  'nearly equal': near([power(8), power(15)]),
  unsafe: fc.oneof(small, ofAnyLength(18), near(EDGES)),
};

describe.each([
  [2, 2],
  [0, 3],
  [4, 0],
])('quotients of scales %i and %i agree with bigint', (aScale, bScale) => {
  const db = new Database();
  db.exec(
    `CREATE TABLE t (id INT PRIMARY KEY, g INT NOT NULL, a DECIMAL(18,${aScale}), b DECIMAL(18,${bScale}) NOT NULL)`,
  );
  const column = (sql: string, ...args: unknown[]) =>
    db
      .prepare(sql)
      .pluck()
      .all(...args);
  const decimals = (sql: string, ...args: unknown[]) =>
    column(sql, ...args).map((text) => (text === null ? null : parse(text as string)));
  /** Shows all 32 places of a value, most of which its declared scale hides. */
  const allPlaces = (sql: string) => `CAST((${sql} - TRUNC(${sql})) AS DECIMAL(38,32))`;

  test.each(Object.entries(MAGNITUDES))('for %s operands', (_, operand) => {
    const pairs = fc.array(
      fc.tuple(
        operand,
        operand.filter((n) => n !== 0n),
      ),
      { minLength: 4, maxLength: 40, size: 'max' },
    );
    const property = fc.property(pairs, fc.nat(9), (generated, places) => {
      const rows = generated.map(([n, d], id) => {
        const [a, b] = [n * power(PLACES - aScale), d * power(PLACES - bScale)];
        return { id, g: id % 3, a, b, q: quotient(a, b) };
      });
      db.exec('DELETE FROM t');
      const insert = db.prepare('INSERT INTO t VALUES (?, ?, ?, ?)');
      for (const { id, g, a, b } of rows) insert.run(id, g, format(a, aScale), format(b, bScale));
      insert.run(rows.length, 0, null, 1);

      const each = (sql: string, expected: (row: (typeof rows)[0]) => bigint, ofNull: bigint | null = null) =>
        expect(decimals(`SELECT ${sql} FROM t ORDER BY id`), sql).toEqual([...rows.map(expected), ofNull]);
      each('a / b', ({ q }) => round(q, 6));
      each(`ROUND(a / b, ${places})`, ({ q }) => round(q, places));
      each(`TRUNC(a / b, ${places})`, ({ q }) => truncate(q, places));
      each('ROUND(a / b, g * 3 - 1)', ({ q, g }) => round(q, g * 3 - 1));
      each('TRUNC(a / b, g)', ({ q, g }) => truncate(q, g));
      each('TRUNC(a / b * 3, 2)', ({ q }) => truncate(q * 3n, 2));
      each('ROUND(1.5 * (a / b), 0)', ({ q }) => round((q * 3n) / 2n, 0));
      each('COALESCE(a / b, 1.5)', ({ q }) => round(q, 6), parse('1.5'));
      each('CASE g WHEN 0 THEN a / b WHEN 1 THEN b ELSE a / b + 1 END', ({ q, g, b }) => round([q, b, q + ONE][g], 6));
      each('(SELECT u.a / u.b FROM t u WHERE u.id = t.id)', ({ q }) => round(q, 6));

      const where = (sql: string, passes: (row: (typeof rows)[0]) => boolean, ...args: unknown[]) =>
        expect(column(`SELECT id FROM t WHERE ${sql} ORDER BY id`, ...args), sql).toEqual(
          rows.filter(passes).map(({ id }) => id),
        );
      const [first] = rows;
      for (const kept of [2, 18]) {
        const limit = truncate(first.q, kept);
        where('a / b >= ?', ({ q }) => q >= limit, format(limit, kept));
        where('a / b = ?', ({ q }) => q === limit, format(limit, kept));
      }
      where('a / b > 0.5', ({ q }) => q > ONE / 2n);
      where('a / b * 3 >= 1', ({ q }) => q * 3n >= ONE);
      where('a / b <= b', ({ q, b }) => q <= b);
      where('a / b < (SELECT a / b FROM t WHERE id = 0)', ({ q }) => q < first.q);
      where('a / b <> b / NULLIF(a, 0)', ({ q, a, b }) => a !== 0n && q !== quotient(b, a));

      const ascending = rows.toSorted((x, y) => order(x.q, y.q)).map(({ id }) => id);
      const descending = rows.toSorted((x, y) => order(y.q, x.q)).map(({ id }) => id);
      expect(column('SELECT id FROM t ORDER BY a / b NULLS LAST, id')).toEqual([...ascending, rows.length]);
      expect(column('SELECT id FROM t ORDER BY a / b DESC NULLS LAST, id LIMIT 3')).toEqual(descending.slice(0, 3));

      const groups = [0, 1, 2].map((g) => rows.filter((row) => row.g === g));
      const byGroup = (sql: string, expected: (group: typeof rows) => bigint) => {
        const select = (value: string) => decimals(`SELECT ${value} FROM t GROUP BY g ORDER BY g`);
        const values = groups.map(expected);
        expect(select(sql), sql).toEqual(values.map((value) => round(value, 6)));
        expect(select(allPlaces(sql)), sql).toEqual(values.map((value) => round(value - truncate(value, 0), 32)));
      };
      const average = (values: bigint[]) => quotient(total(values), BigInt(values.length) * ONE);
      const quotients = (group: typeof rows) => group.map(({ q }) => q);
      byGroup('SUM(a / b)', (group) => total(quotients(group)));
      byGroup('AVG(a / b)', (group) => average(quotients(group)));
      byGroup('MIN(a / b)', (group) => quotients(group).sort(order)[0]);
      byGroup('MAX(a / b)', (group) => quotients(group).sort(order).at(-1)!);
      byGroup('AVG(a)', (group) => average(group.map(({ a }) => a)));
      byGroup(
        'SUM(CASE WHEN b > 0 AND a IS NOT NULL THEN a / b ELSE 0.25 END)',
        (group) => total(group.map(({ b, q }) => (b > 0n ? q : ONE / 4n))) + (group[0].g === 0 ? ONE / 4n : 0n),
      );
      const averages = groups.map((group) => average(group.map(({ a }) => a)));
      where('a < (SELECT 0.2 * AVG(a) FROM t u WHERE u.g = t.g)', ({ a, g }) => a * 5n < averages[g]);
      const joined = 'SELECT v FROM t LEFT JOIN (SELECT g, AVG(a) AS v FROM t GROUP BY g) u ON u.g = t.id ORDER BY id';
      expect(decimals(joined)).toEqual([...rows, null].map((_, id) => (id < 3 ? round(averages[id], 6) : null)));
    });
    fc.assert(property, { seed: 1729, numRuns: 12 });
  });
});

test.each(['SUM(a / b)', 'MAX(a / b)', 'ROUND(a / b, 2)', 'a / b > a / 3', 'COALESCE(a / b, 0)', 'a / b * 100'])(
  '%s fails on a zero divisor and on overflow',
  (sql) => {
    const db = new Database();
    db.exec('CREATE TABLE t (a DECIMAL(38,0), b DECIMAL(5,2)); INSERT INTO t VALUES (1, 0)');
    expect(failureOf(() => db.exec(`SELECT ${sql} FROM t`)).sqlState).toBe('22012');
    db.exec(`UPDATE t SET a = ${power(31)}, b = 0.01`);
    expect(failureOf(() => db.exec(`SELECT ${sql} FROM t`)).sqlState).toBe('22003');
  },
);

test('a sum of fractions stays exact when its limbs fill up', () => {
  const totals = new Totals(6, 1);
  totals.values.fill(Number.MAX_SAFE_INTEGER, 1);
  const before = BigInt(totals.sumOfFractions(0, 32));
  for (let row = 0; row < 3; row++) totals.addFraction(0, 2 ** 52 + 1, 7, 32);
  expect(BigInt(totals.sumOfFractions(0, 32)) - before).toBe(3n * divide((2n ** 52n + 1n) * power(32), 7n));
});

test.each([0n, power(15)])('thousands of averages and quotients of numbers from %s on sort exactly', (least) => {
  const db = new Database();
  db.exec('CREATE TABLE t (id INT PRIMARY KEY, a DECIMAL(18,0) NOT NULL, b DECIMAL(18,0) NOT NULL)');
  const terms = fc.sample(fc.tuple(fc.bigInt(least - 40n, least + 40n), fc.bigInt(least + 1n, least + 40n)), {
    seed: 7,
    numRuns: 3000,
  });
  const insert = db.prepare('INSERT INTO t VALUES (?, ?, ?)');
  terms.forEach(([a, b], id) => insert.run(id, a, b));
  const idsBy = (keys: bigint[]) => [...keys.keys()].sort((x, y) => order(keys[x], keys[y]));
  const column = (sql: string) => db.prepare(sql).pluck().all();
  expect(column('SELECT id FROM t ORDER BY a / b, id')).toEqual(idsBy(terms.map(([a, b]) => quotient(a, b))));
  const sums = terms.slice(0, 1000).map(([a], g) => a + terms[g + 1000][0] + terms[g + 2000][0]);
  expect(column('SELECT id % 1000 AS g, AVG(a) AS v FROM t GROUP BY id % 1000 ORDER BY v, g')).toEqual(idsBy(sums));
});
