// Statements that write much of a table, and so rebuild its indexes. Each is compared with a twin database that is
// kept from doing so, and maintains its indexes row by row. SEEDS=100 runs more.

import { expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '../../../engine/node.js';
import { BulkWrite } from '../../../runtime/execution/bulk-write.js';
import { TableStore } from '../../../runtime/storage/table-store.js';
import { Random, testSeeds } from '../../runtime/storage/random.js';
import { answerOf, openPaged, scratchPath } from '../paged/support.js';
import { attempt, open, value } from '../support.js';

const ROWS = 6000;
const SCHEMA = `
  CREATE TABLE parcels (id INT PRIMARY KEY, code VARCHAR(30) UNIQUE, grams BIGINT CHECK (grams >= 0), depot INT,
    follows INT REFERENCES parcels ON DELETE SET NULL);
  CREATE INDEX parcels_grams ON parcels (grams DESC);
  CREATE INDEX parcels_depot ON parcels (depot, code)`;
const CONTENTS = 'SELECT * FROM parcels';

/** Rows with ascending ids, whose other keys are scattered. */
const newRows = (from: number, count: number): string => `
  SELECT n, CASE WHEN n % 50 > 0 THEN 'p' || n * 7919 % 100003 END, n * 613 % 9973, n * 31 % 257,
    CASE WHEN n % 9 = 0 AND n > ${from} THEN n - 1 END
  FROM GENERATE_SERIES(${from}, ${from + count - 1}) AS s (n)`;
const FILL = `INSERT INTO parcels ${newRows(1, ROWS)}`;

/** Returns the slots of the indexes that some work suspends. */
function suspendedBy(work: () => unknown): number[] {
  const setIndex = vi.spyOn(TableStore.prototype, 'setIndex');
  try {
    work();
    return setIndex.mock.calls.flatMap(([slot, shape]) => (shape === null ? slot : []));
  } finally {
    setIndex.mockRestore();
  }
}

function rowByRow<Result>(work: () => Result): Result {
  const afterRow = vi.spyOn(BulkWrite.prototype, 'afterRow').mockImplementation(() => {});
  try {
    return work();
  } finally {
    afterRow.mockRestore();
  }
}

test('only the indexes that a large write reaches out of order are rebuilt', () => {
  const db = open(SCHEMA);
  expect(suspendedBy(() => db.exec(FILL))).toEqual([1, 3, 4]);
  expect(suspendedBy(() => db.exec('UPDATE parcels SET grams = grams + 1 WHERE id % 10 > 0'))).toEqual([3]);
  expect(suspendedBy(() => db.exec('UPDATE parcels SET grams = grams + 1 WHERE id % 10 = 0'))).toEqual([]);
  expect(suspendedBy(() => db.exec('DELETE FROM parcels WHERE id % 3 > 0'))).toEqual([1, 3, 4]);
  expect(db.check()).toEqual([]);
});

test.each([
  [
    'two new rows',
    `UPDATE parcels SET code = CASE WHEN id > ${ROWS - 2} THEN 'same' ELSE code || 'x' END WHERE id % 11 > 0`,
  ],
  [
    'a row that stays',
    `UPDATE parcels SET code = CASE WHEN id = ${ROWS} THEN 'p7919' ELSE code || 'x' END WHERE id % 7 <> 1 OR id = ${ROWS}`,
  ],
])('a rebuilt unique index finds a key shared with %s', (_, sql) => {
  const db = open(`${SCHEMA}; ${FILL}`);
  const before = answerOf(db, CONTENTS);
  expect(suspendedBy(() => expect(attempt(db, sql)).toBe('23505'))).toContain(1);
  expect(answerOf(db, CONTENTS)).toBe(before);
  expect(db.check()).toEqual([]);
});

test('a deferred key may be broken by one large write and mended by another', () => {
  const db = open(`CREATE TABLE seats (id INT, place INT UNIQUE INITIALLY DEFERRED); BEGIN`);
  const fill = `INSERT INTO seats SELECT n, n * 613 % 5003 FROM GENERATE_SERIES(1, ${ROWS}) AS s (n)`;
  expect(suspendedBy(() => db.exec(fill))).toEqual([0]);
  expect(attempt(db, 'COMMIT')).toBe('23506');
  db.exec(`BEGIN; ${fill}; UPDATE seats SET place = id * 613 % 9973; COMMIT`);
  expect(value(db, 'SELECT COUNT(DISTINCT place) FROM seats')).toBe(ROWS);
});

function randomWrite(random: Random, step: number): string {
  const most = `id % ${3 + random.below(4)} > 0`;
  const added = newRows((step + 1) * ROWS + 1, 2500 + random.below(2000));
  const insert = `INSERT INTO parcels SELECT * FROM (${added}) AS added (id, code, grams, depot, follows)`;
  return random.pick([
    insert,
    `${insert} WHERE id NOT IN (SELECT id FROM parcels)`,
    // Each of these two fails late: by an error in its last rows, or by a duplicate key.
    `${insert} WHERE 1 / (${(step + 1) * ROWS + 2400} - id) < 2`,
    `UPDATE parcels SET code = LEFT(code, 5) WHERE ${most}`,
    `UPDATE parcels SET code = code || '${step}', depot = depot + 1 WHERE ${most}`,
    `UPDATE parcels SET grams = CASE WHEN id % 2999 = 0 THEN 9007199254740993 ELSE grams + 7 END WHERE ${most}`,
    `DELETE FROM parcels WHERE ${most}`,
    `MERGE INTO parcels p USING (SELECT id FROM parcels) s ON p.id = s.id
      WHEN MATCHED AND p.id % 2 = 0 THEN DELETE WHEN MATCHED THEN UPDATE SET depot = depot + 3`,
  ]);
}

test.each(testSeeds(2).map((seed) => ({ seed, place: seed % 2 ? 'memory' : 'a file' })))(
  'seed $seed in $place',
  ({ seed, place }) => {
    const random = new Random(seed);
    const path = scratchPath();
    const db = (place === 'memory' ? new Database() : openPaged({}, path)).exec(`${SCHEMA}; ${FILL}`);
    const twin = rowByRow(() => open(`${SCHEMA}; ${FILL}`));
    let rebuilds = 0;
    const both = (sql: string): void => {
      const expected = rowByRow(() => answerOf(twin, sql));
      rebuilds += suspendedBy(() => expect(answerOf(db, sql), sql).toBe(expected)).length;
    };
    const fork = db.fork();
    onTestFinished(() => void fork.close());
    const first = answerOf(fork, CONTENTS);
    for (let step = 0; step < 8; step += 2) {
      const ending = random.pick([[], ['COMMIT'], ['ROLLBACK'], ['ROLLBACK TO SAVEPOINT half', 'COMMIT']]);
      if (ending.length > 0) both('BEGIN');
      both(randomWrite(random, step));
      if (ending.length > 0) both('SAVEPOINT half');
      both(randomWrite(random, step + 1));
      ending.forEach(both);
      both(CONTENTS);
      expect(db.check()).toEqual([]);
    }
    expect(rebuilds).toBeGreaterThan(0);
    expect(answerOf(fork, CONTENTS)).toBe(first);
    expect(fork.check()).toEqual([]);
    if (place === 'memory') return;
    const reader = openPaged({ readonly: true }, path);
    expect(answerOf(reader, CONTENTS)).toBe(answerOf(twin, CONTENTS));
    expect(reader.check()).toEqual([]);
  },
  60_000,
);

test('an interrupt stops a statement between the rebuilds of two indexes, and nothing is changed', () => {
  const interrupt = new Int32Array(new SharedArrayBuffer(4));
  const db = new Database(':memory:', { interrupt });
  db.exec(SCHEMA);
  const { setIndex } = TableStore.prototype;
  const spy = vi.spyOn(TableStore.prototype, 'setIndex').mockImplementation(function (this: TableStore, slot, shape) {
    if (shape) interrupt[0] = 1;
    setIndex.call(this, slot, shape);
  });
  onTestFinished(() => spy.mockRestore());
  expect(attempt(db, FILL)).toBe('57014');
  expect(value(db, 'SELECT COUNT(*) FROM parcels')).toBe(0);
  expect(db.check()).toEqual([]);
});
