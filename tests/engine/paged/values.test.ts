// The file stores each vector in the narrowest form that fits its values. This fills columns of every representation with
// values at the edges of those forms, and compares scans, filters and single reads with an in-memory twin's. SEEDS=100
// runs more.

import { test } from 'vitest';
import { Random, seeds } from '../../runtime/storage/random.js';
import { FEW_BLOCKS, Twins } from './support.js';

const RANGES = [0n, 1n, 255n, 256n, 65_535n, 65_536n, 2n ** 32n - 1n, 2n ** 32n, 2n ** 53n, 2n ** 64n, 10n ** 37n];

/** Returns a few literals between two bounds, whose range is at the edge of a form. */
function integersWithin(random: Random, min: bigint, max: bigint): string[] {
  const range = random.pick(RANGES.filter((each) => each <= max - min));
  const starts = [0n, 1n, -range, -range / 2n, min, max - range, 2n ** 53n - 1n - range, -(2n ** 31n)];
  const start = random.pick(starts.filter((each) => each >= min && each + range <= max));
  return [start, start + range, start + range / 3n].map(String);
}

const some = (random: Random, literals: string[]): string[] =>
  Array.from({ length: 1 + random.below(3) }, () => random.pick(literals));

const LITERALS_OF: Record<string, (random: Random) => string[]> = {
  INT: (random) => integersWithin(random, -(2n ** 31n), 2n ** 31n - 1n),
  BIGINT: (random) => integersWithin(random, -(2n ** 63n), 2n ** 63n - 1n),
  'DECIMAL(38, 0)': (random) => integersWithin(random, 1n - 10n ** 38n, 10n ** 38n - 1n),
  DOUBLE: (random) => some(random, ['0E0', '1E0', '0.5E0', '-3E9', '1E300', '5E-324', '9007199254740994E0']),
  BOOLEAN: (random) => some(random, ['TRUE', 'FALSE']),
  TEXT: (random) => some(random, ["''", "'a'", "'Ω'", `'${'long '.repeat(26)}'`]),
};

/** Returns an expression over `n` that cycles through some literals, with NULLs in some pattern. */
function randomValues(random: Random, type: string, literals: readonly string[]): string {
  const isNull = random.pick(['FALSE', 'FALSE', 'TRUE', 'n % 3 = 0', 'n % 1000 > 0', 'n % 4096 > 4000']);
  const run = random.pick([1, 3000]);
  const cases = literals.map(
    (literal, at) => `WHEN n / ${run} % ${literals.length} = ${at} THEN CAST(${literal} AS ${type})`,
  );
  return `CASE WHEN ${isNull} THEN NULL ${cases.join(' ')} END`;
}

const TYPES = Object.keys(LITERALS_OF);

test.each(
  seeds(Number(process.env.SEEDS ?? 1)).flatMap((seed) => TYPES.map((type, at) => [type, seed * 10 + at] as const)),
)('%s, seed %i', (type, seed) => {
  const random = new Random(seed);
  const literals = LITERALS_OF[type](random);
  const twins = new Twins({ cacheSize: random.pick([1, FEW_BLOCKS]) }).run(
    `CREATE TABLE t (n INT PRIMARY KEY, v ${type})`,
    `INSERT INTO t SELECT n, ${randomValues(random, type, literals)} FROM GENERATE_SERIES(0, ${random.pick([20, 8191, 9000])}) g (n)`,
  );
  for (let round = 0; round < 2; round++) {
    const [literal, from] = [`CAST(${random.pick(literals)} AS ${type})`, random.below(9000)];
    twins.reopen();
    // Each row is read on its own before a scan has loaded its vector.
    for (const n of [from, 0, 8191, 4095, 9000, 19]) twins.run(`SELECT v, v IS NULL FROM t WHERE n = ${n}`);
    twins.run(
      ...['v IS NULL', `v = ${literal}`, `v > ${literal}`, `NOT v < ${literal}`].map(
        (condition) => `SELECT COUNT(*), SUM(n) FROM t WHERE ${condition}`,
      ),
      'SELECT v, COUNT(v), SUM(n), MIN(v) FROM t GROUP BY v',
      `SELECT COUNT(*), SUM(a.n) FROM t a JOIN t b ON a.v = b.v AND b.n = ${from}`,
      random.pick([
        `UPDATE t SET v = ${randomValues(random, type, LITERALS_OF[type](random))} WHERE n > ${from}`,
        `DELETE FROM t WHERE n < ${from}`,
        `CREATE INDEX i${round} ON t (v DESC)`,
      ]),
    );
  }
  twins.verify();
});
