// Writes strings and binary values of every kind and size at random, and compares what is read with a plain Map. Pages of
// strings then split, widen, shrink and are evicted. SEEDS=100 runs more.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { Random, seeds } from '../../runtime/storage/random.js';
import { digestOf, openPaged, scratchPath } from './support.js';

const ROWS = 4500;
const ALPHABETS = ['abc', 'abc', 'a\0é\x80\xff', 'aΩ\u0100', '😀\uffff', '\ud800a\udfff', '\ufeff '];

type Row = [id: number, s: string | null, b: Uint8Array | null];

function randomString(random: Random): string | null {
  if (random.chance(0.05)) return null;
  const alphabet = random.pick(ALPHABETS);
  // The large sizes lie around half a page, a page and several pages.
  const size = random.chance(0.01)
    ? random.pick([8190, 16_380, 70_000]) + random.below(8)
    : random.below(random.pick([1, 3, 16, 60, 300]));
  const start = Array.from({ length: Math.min(size, 7) }, () => alphabet[random.below(alphabet.length)]).join('');
  return start.padEnd(size, start);
}

function randomRow(random: Random, id: number): Row {
  const binary = randomString(random);
  return [id, randomString(random), binary === null ? null : new Uint8Array(Buffer.from(binary, 'latin1'))];
}

function expectRows(db: Database, model: ReadonlyMap<number, Row>, random: Random): void {
  const rows = [...model.values()];
  const query = (sql: string, ...values: unknown[]): unknown[][] => db.prepare(sql).raw().all(values);
  const [, key] = random.pick(rows.filter(([, s]) => s !== null));
  const idsWhere = (test: (s: string) => boolean): string =>
    digestOf(rows.filter(([, s]) => s !== null && test(s)).map(([id]) => [id]));
  for (const row of [random.pick(rows), random.pick(rows), random.pick(rows)]) {
    expect(digestOf(query('SELECT * FROM t WHERE id = ?', row[0]))).toBe(digestOf([row]));
  }
  expect(digestOf(query('SELECT id FROM t WHERE s = ?', key))).toBe(idsWhere((s) => s === key));
  expect(digestOf(query('SELECT id FROM t WHERE s < ?', key))).toBe(idsWhere((s) => s < key!));
  expect(digestOf(query("SELECT id FROM t WHERE s LIKE '%ab%'"))).toBe(idsWhere((s) => s.includes('ab')));
  expect(digestOf(query('SELECT * FROM t'))).toBe(digestOf(rows));
}

const CASES = seeds(Number(process.env.SEEDS ?? 1)).flatMap((seed) => [
  { seed, place: 'memory' },
  { seed, place: 'a file' },
]);

test.each(CASES)('seed $seed in $place', ({ seed, place }) => {
  const random = new Random(seed);
  const path = scratchPath();
  const db = place === 'memory' ? new Database() : openPaged({ cacheSize: 1 << 19 }, path);
  db.exec('CREATE TABLE t (id INT PRIMARY KEY, s TEXT, b BLOB)');
  const put = db.prepare(
    'INSERT INTO t VALUES (?, ?, ?) ON CONFLICT (id) DO UPDATE SET s = excluded.s, b = excluded.b',
  );
  const remove = db.prepare('DELETE FROM t WHERE id = ?');
  const select = db.prepare('SELECT * FROM t WHERE id = ?').raw();
  let committed = new Map<number, Row>();

  for (let round = 0; round < 8; round++) {
    const model = new Map(committed);
    const count = round === 0 ? ROWS : random.pick([3, 100, 600]);
    const from = round === 0 ? 0 : random.below(ROWS);
    const step = round === 0 ? 1 : random.pick([1, 1, ROWS - 1, 37]);
    const deletedShare = round === 0 ? 0 : random.pick([0, 0.3, 1]);
    // A vector keeps the strings of rows that are fetched often, and must not give them out once they have changed.
    const expectNear = (rows: ReadonlyMap<number, Row>): void => {
      const ids = Array.from({ length: 150 }, (_, at) => from + at);
      expect(digestOf(ids.flatMap((id) => select.all(id)))).toBe(
        digestOf(ids.filter((id) => rows.has(id)).map((id) => rows.get(id))),
      );
    };
    expectNear(committed);
    db.exec('BEGIN');
    for (let at = 0; at < count; at++) {
      const id = (from + at * step) % ROWS;
      if (random.chance(deletedShare)) {
        remove.run(id);
        model.delete(id);
      } else {
        model.set(id, randomRow(random, id));
        put.run(model.get(id));
      }
    }
    expectNear(model);
    if (round === 4) db.exec(`CREATE INDEX by_s ON t (s ${random.pick(['ASC', 'DESC'])})`);
    const commits = round % 4 === 0 || random.chance(0.7);
    db.exec(commits ? 'COMMIT' : 'ROLLBACK');
    if (commits) committed = model;
    expectNear(committed);
    if (round % 4 === 1) expectRows(db, committed, random);
  }
  expect(db.check()).toEqual([]);
  expectRows(
    place === 'memory' ? new Database(db.serialize()) : openPaged({ readonly: true }, path),
    committed,
    random,
  );
});
