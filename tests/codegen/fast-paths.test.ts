// Runs random queries on a table that is large enough for generated code to take its fast paths: packed keys, 64-bit words,
// strings in their pages, prefetching and borrowed arrays. The answers are computed in JavaScript.
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '../../engine/node.js';
import { NeedleSearch } from '../../runtime/execution/operators/needle-search.js';
import { openPaged, scratchPath } from '../engine/paged/support.js';
import { Random } from '../runtime/storage/random.js';
import { createParcels, type Parcel } from './fast-paths/parcels.js';
import { KINDS, type Query } from './fast-paths/queries.js';

const db = new Database();
let parcels: Parcel[];

beforeAll(() => {
  parcels = createParcels(db, 28_000);
});

function linesOf(rows: unknown[][], isOrdered = false): string[] {
  const lines = rows.map((row) => row.map((cell) => String(cell).replace(/^(-?\d+)\.0+$/, '$1')).join('|'));
  return isOrdered ? lines : lines.sort();
}

function check(target: Database, { sql, args = [], rows, isOrdered }: Query, runs: number): void {
  const expected = linesOf(rows, isOrdered);
  const statement = target.prepare(sql).raw();
  for (let run = 1; run <= runs; run++) {
    const lines = linesOf(statement.all(args) as unknown[][], isOrdered);
    const at = expected.findIndex((line, index) => line !== lines[index]);
    expect([lines[at], lines.length], `run ${run} of ${sql} with ${args}`).toEqual([expected[at], expected.length]);
  }
}

test.each(Object.entries(KINDS))('%s', (_, [make, count, calls]) => {
  const random = new Random(1);
  let code = '';
  for (let left = count; left > 0; left--) {
    const query = make(random, parcels);
    // A second run finds the pages' hashes and zone maps, and the pool's arrays.
    check(db, query, query.rows.length > 5000 ? 1 : 2);
    code += db.explain(query.sql).code;
  }
  expect(calls.filter((call) => !code.includes(call))).toEqual([]);
});

test('the same from a file that is larger than its cache', async () => {
  const path = scratchPath();
  await db.backup(path);
  const paged = openPaged({ cacheSize: 1 << 20 }, path);
  const random = new Random(2);
  for (const [make] of Object.values(KINDS))
    for (let left = 2; left > 0; left--) check(paged, make(random, parcels), 1);
});

test('what a page has kept of its strings does not outlast a change', () => {
  const own = new Database();
  own.exec(`
    CREATE TABLE notes (id INT, body TEXT);
    INSERT INTO notes SELECT n, 'a note that is long enough to be worth a hash, ' || n FROM GENERATE_SERIES(10000, 14999) AS s (n)`);
  const sql = `SELECT COUNT(DISTINCT body), MAX(body), MIN(LENGTH(body)), COUNT(*) FILTER (WHERE body LIKE 'z%') FROM notes`;
  const summary = own.prepare(sql).raw();
  for (let run = 0; run < 3; run++) expect(summary.get()).toEqual([5000, expect.stringMatching(/14999$/), 52, 0]);
  own.exec("UPDATE notes SET body = 'z' || REPEAT('.', 40) WHERE id IN (12000, 14000)");
  expect(summary.get()).toEqual([4999, `z${'.'.repeat(40)}`, 41, 2]);
});

test('INTEGER and SMALLINT arithmetic in line still raises its overflows', () => {
  const sum = (term: string) => () => db.prepare(`SELECT SUM(${term}) FROM parcels`).get();
  expect(sum('sender + sender')).toThrow('out of range for INTEGER');
  expect(sum('id * id * 4')).toThrow('out of range for INTEGER');
  expect(sum('depot * CAST(9000 AS SMALLINT)')).toThrow('out of range for SMALLINT');
});

test('a very long value is left to the matcher that a time-out can stop', () => {
  const own = new Database();
  own.exec(`
    CREATE TABLE notes (body TEXT);
    INSERT INTO notes SELECT CASE n WHEN 3000 THEN REPEAT('a', 100000) ELSE 'note ' || n END FROM GENERATE_SERIES(1, 6000) AS s (n)`);
  const findAll = vi.spyOn(NeedleSearch.prototype, 'findAll');
  onTestFinished(() => findAll.mockRestore());
  expect(own.prepare("SELECT COUNT(*) FROM notes WHERE body LIKE '%a%'").pluck().get()).toBe(1);
  expect(new Set(findAll.mock.results.map(({ value }) => (value as number[]).length))).toEqual(new Set([0]));
});

test.each([0n, -(2n ** 30n) - 9000n, 2n ** 31n - 9000n, 2n ** 53n - 9000n])(
  'a join on BIGINT keys from %s filters its scan, and loses no row',
  (first) => {
    const own = new Database();
    own.exec(`
      CREATE TABLE visits (page BIGINT, small INT);
      CREATE TABLE chosen (page BIGINT);
      INSERT INTO visits SELECT CASE WHEN n % 7 > 0 THEN CAST(${first} AS BIGINT) + n END, -1073750824 + n
        FROM GENERATE_SERIES(1, 20000) AS s (n);
      INSERT INTO chosen SELECT CAST(${first} AS BIGINT) + n * 100 FROM GENERATE_SERIES(1, 200) AS s (n)`);
    const sql = 'SELECT COUNT(*) FROM visits JOIN chosen USING (page)';
    expect(own.explain(sql).code).toContain('.joining(');
    expect(own.prepare(sql).pluck().get()).toBe(172);
    const both = '(SELECT page FROM visits UNION ALL SELECT small FROM visits) AS v';
    const expected = first === -1073750824n ? 372 : 172;
    expect(own.prepare(`SELECT COUNT(*) FROM ${both} JOIN chosen USING (page)`).pluck().get()).toBe(expected);
  },
);
