// Runs random DDL, writes, savepoints and rollbacks. After each step the database is compared with a fresh one, built
// from only the statements still in effect, which has met no failure, rollback or stale plan. SEEDS=100 runs more.
//
// With a file, the cache is so small that nearly every block is evicted. The random queries over large tables are in
// compiler/random.test.ts, and random changes to them in paged/random-workload.test.ts.

import { expect, test } from 'vitest';
import { Database, type Statement } from '../../../engine/node.js';
import { Random, seeds } from '../../runtime/storage/random.js';
import { createTable, randomDefinition, randomQuery, randomWrite, TABLES } from '../random-statements.js';
import { openPaged } from '../paged/support.js';
import { attempt, open, outcome } from '../support.js';

function answerOf(prepare: () => Statement): string {
  let answer = '';
  const result = outcome(() => {
    const statement = prepare();
    answer = statement.reader
      ? statement
          .all()
          .map((row) => JSON.stringify(row))
          .sort()
          .join()
      : String(statement.run().changes);
  });
  return `${result} ${answer}`;
}

const contentsOf = (db: Database): string[] => [
  JSON.stringify(db.schema()),
  ...TABLES.map((table) => answerOf(() => db.prepare(`SELECT * FROM ${table}`))),
];

/** Deferred constraints needn't hold before the commit. */
function problemsOf(db: Database): string[] {
  const mayBeBroken = db.inTransaction && JSON.stringify(db.schema()).includes('INITIALLY DEFERRED');
  return db.check().filter((problem) => !(mayBeBroken && problem.includes('violates')));
}

const CASES = [
  ...seeds(Number(process.env.SEEDS ?? 5)).map((seed) => ({ seed, place: 'memory' })),
  ...seeds(Number(process.env.SEEDS ?? 1)).map((seed) => ({ seed: seed + 1000, place: 'a file' })),
];

test.each(CASES)('seed $seed in $place', ({ seed, place }) => {
  const random = new Random(seed);
  const start = TABLES.map(createTable).join('; ');
  const db = place === 'memory' ? open(start) : openPaged({ cacheSize: 1 }).exec(start);
  const prepared = (make: (random: Random) => string, count: number): Statement[] =>
    Array.from({ length: count }, () => make(random))
      .filter((sql) => outcome(() => db.prepare(sql)) === 'ok')
      .map((sql) => db.prepare(sql));
  const [queries, writes] = [prepared(randomQuery, 6), prepared(randomWrite, 12)];
  /** The statements in effect, and how many there were at BEGIN and at each savepoint. */
  const history: string[] = [];
  const marks: number[] = [];
  let fresh = open(start);
  const rebuild = (length: number): void => {
    history.length = length;
    fresh = open([start, ...history].join(';\n'));
  };

  function control(): void {
    const choice = random.below(5);
    if (marks.length === 0) {
      marks.push(history.push('BEGIN') - 1);
      for (const each of [db, fresh]) each.exec('BEGIN');
    } else if (choice === 0) {
      db.exec(`SAVEPOINT s${marks.length}`);
      marks.push(history.length);
    } else if (choice < 3 && marks.length > 1) {
      marks.length = 2 + random.below(marks.length - 1);
      db.exec(`ROLLBACK TO SAVEPOINT s${marks.length - 1}`);
      rebuild(marks.at(-1)!);
    } else {
      const sql = choice === 3 ? 'ROLLBACK' : 'COMMIT';
      const result = attempt(db, sql);
      expect(attempt(fresh, sql) === 'ok').toBe(result === 'ok');
      if (sql === 'COMMIT' && result === 'ok') history.push(sql);
      else rebuild(marks[0]);
      marks.length = 0;
      expect(contentsOf(new Database(db.serialize()))).toEqual(contentsOf(db));
    }
  }

  function change(): void {
    const statement = random.chance(0.25) ? random.pick(writes) : undefined;
    const sql = statement?.source ?? (random.chance(0.5) ? randomDefinition(random) : randomWrite(random));
    const answer = answerOf(() => statement ?? db.prepare(sql));
    if (answer.startsWith('ok')) {
      expect(
        answerOf(() => fresh.prepare(sql)),
        sql,
      ).toBe(answer);
      history.push(sql);
    } else if (!fresh.inTransaction) expect(attempt(fresh.fork(), sql), sql).not.toBe('ok');
  }

  for (let step = 0; step < 120; step++) {
    if (random.chance(0.12)) control();
    else change();
    // Only a block that has been saved can be evicted.
    if (random.chance(0.3)) db.checkpoint();
    const story = history.join(';\n');
    expect(problemsOf(db), story).toEqual([]);
    expect(contentsOf(db), story).toEqual(contentsOf(fresh));
    for (const query of queries)
      expect(
        answerOf(() => query),
        story,
      ).toBe(answerOf(() => fresh.prepare(query.source)));
  }
});
