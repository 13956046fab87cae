// Fault injection: makes reads, writes and syncs fail on a simulated disk, and checks that memory and file still agree.

import { afterAll, describe, expect, test } from 'vitest';
import { Random, testSeeds } from '../storage/random.js';
import { deleteRow, describeStore, insertRow, randomChange, rowIdsOf, updateCell } from '../storage/workload.js';
import * as harness from './harness.js';
import { SimulatedDisk, type Operation } from './simulated-disk.js';

const { addRows, cacheFor, commit, describeContents, expectAmong, failureOf, open, PATH } = harness;
const { randomTransaction, refuse, refusing, stateOf, vacuum } = harness;

/** Counters are left out: a failed commit's stay drawn in memory. */
function expectAgreement(db: harness.Opened, ...disks: SimulatedDisk[]): void {
  const expected = [describeStore(db.store)];
  for (const disk of disks)
    expectAmong(
      stateOf(disk, {}, ({ store }) => describeStore(store)),
      expected,
    );
}

function started(seed: number, options?: harness.Options): [Random, SimulatedDisk, harness.Opened] {
  const disk = new SimulatedDisk();
  const random = new Random(seed);
  const db = open(disk, options);
  randomTransaction(random, db);
  commit(db);
  return [random, disk, db];
}

/** Runs a step in which `count` operations fail, after `skipped` have worked. */
function failing(disk: SimulatedDisk, skipped: number, count: number, step: () => void): string | null {
  let done = 0;
  disk.before = () => {
    done++;
    if (done > skipped && done <= skipped + count) refuse();
  };
  try {
    return failureOf(step);
  } finally {
    disk.before = () => {};
  }
}

describe('when any one operation of a commit fails', () => {
  const coverage = new harness.Coverage();
  const outcomes = new Set<string | null>();
  afterAll(() => {
    coverage.expectAll();
    expect([...outcomes]).toEqual(expect.arrayContaining([null, 'XSLA4']));
  });

  test.each(testSeeds(6))('memory and file agree (seed %i)', (seed) => {
    const [random, disk, db] = started(seed, { cacheBytes: cacheFor(seed) });
    disk.forgetful = seed % 2 === 0;
    for (let step = 0; step < 80; step++) {
      const before = describeStore(db.store);
      randomTransaction(random, db);
      const after = describeStore(db.store);
      if (random.chance(0.1)) failing(disk, random.below(12), 1, () => db.file.checkpoint());
      const finish = random.chance(0.1) ? vacuum : commit;
      const skipped = random.below(random.pick([4, 16, 60]));
      const outcome = failing(disk, skipped, 1, () => coverage.watch(db, () => finish(db)));
      outcomes.add(outcome);
      expectAmong(describeStore(db.store), [outcome === null ? after : before], `step ${step}`);
      expectAgreement(db, disk, disk.afterPowerCut(random));
    }
    const expected = describeContents(db);
    db.file.close();
    expectAmong(stateOf(disk.afterPowerCut(random)), [expected]);
    expect([disk.paths(), disk.openHandles]).toEqual([[PATH], 0]);
  });
});

describe('when reads and spills fail amid a statement, and amid its rollback', () => {
  const outcomes = new Set<string | null>();
  afterAll(() => expect(outcomes).toEqual(new Set([null, '58030', 'XSLA4', 'pending'])));

  test.each(testSeeds(6))('only that statement is lost (seed %i)', (seed) => {
    const [random, disk, db] = started(seed, { cacheBytes: 1 << (12 + (seed % 4)) });
    const { store } = db;
    for (let step = 0; step < 120; step++) {
      const before = describeStore(store);
      const { mark } = store;
      const outcome = failing(disk, random.below(random.pick([4, 40])), random.pick([1, 3, Infinity]), () => {
        try {
          randomChange(random, store, 12);
        } catch (error) {
          store.rollback(mark);
          throw error;
        }
      });
      outcomes.add(store.log.length > store.mark ? 'pending' : outcome);
      if (outcome !== null) expectAmong(describeStore(store), [before], `step ${step}`);
      if (!random.chance(0.3)) continue;
      commit(db);
      expectAgreement(db, disk.afterPowerCut(random));
    }
  });
});

test('a rollback that cannot read stays pending, keeps writers out, and finishes later', () => {
  const disk = new SimulatedDisk();
  const db = addRows(open(disk, { cacheBytes: 1 << 14 }), 1000);
  const { store } = db;
  insertRow(store, 0, [-1, 'kept']);
  const { mark } = store;
  const expected = describeStore(store);
  for (const rowId of rowIdsOf(store.tables[0]!).slice(0, 300)) {
    if (rowId % 2 === 0) deleteRow(store, 0, rowId);
    else updateCell(store, 0, rowId, 1, `changed ${rowId}`);
  }
  db.pager.spill(store.heldBlocks().flatMap((block) => block.freeze()));
  disk.before = refusing('read');
  store.rollback(mark);
  expect([store.mark, store.log.length > mark]).toEqual([mark, true]);
  expect(failureOf(() => store.settle())).toBe('58030');
  expect(failureOf(() => insertRow(store, 0, [-2, 'refused']))).toBe('58030');
  disk.before = () => {};
  commit(db);
  expectAmong(describeStore(store), [expected]);
  expectAgreement(db, disk);
});

describe('memory and file agree', () => {
  test.each<Operation[]>([['sync'], ['sync', 'truncate'], ['write', 'sync', 'truncate']])(
    'when the disk refuses %s and more for a while',
    (...refused) => {
      const [random, disk, db] = started(1);
      disk.forgetful = true;
      for (let round = 0; round < 20; round++) {
        disk.before = refusing(...refused);
        for (let tries = 0; tries < 2; tries++) {
          randomTransaction(random, db);
          expect(failureOf(() => commit(db))).toBe('XSLA4');
          expectAgreement(db, disk.afterKill());
        }
        disk.before = () => {};
        randomTransaction(random, db);
        commit(db);
        expectAgreement(db, disk.afterPowerCut(random));
      }
    },
  );

  test.each(testSeeds(6))('after any commit that follows a dead disk, and after closing (seed %i)', (seed) => {
    const [random, disk, db] = started(seed, { cacheBytes: cacheFor(seed) });
    disk.forgetful = seed % 2 === 0;
    let allowed = [describeStore(db.store)];
    for (let step = 0; step < 40; step++) {
      randomTransaction(random, db);
      // A commit that failed can't be taken out of the file while every operation fails.
      allowed.push(describeStore(db.store));
      const finish = random.chance(0.1) ? vacuum : commit;
      if (failing(disk, random.below(30), Infinity, () => finish(db)) === null) allowed = allowed.slice(-1);
      expectAmong(describeStore(open(disk.afterPowerCut(random)).store), allowed, `step ${step}`);
    }
    db.file.close();
    expectAmong(describeStore(open(disk.afterPowerCut(random)).store), allowed.slice(0, 1), 'closed');
  });

  test.each(testSeeds(4))('when a failed sync has dropped commits of normal durability (seed %i)', (seed) => {
    const [random, disk, db] = started(seed, { durability: 'normal' });
    const states = [describeStore(db.store)];
    disk.forgetful = true;
    disk.before = (operation) => (operation === 'sync' && random.chance(0.3) ? refuse() : undefined);
    for (let step = 0; step < 60; step++) {
      randomTransaction(random, db);
      states.push(describeStore(db.store));
      failureOf(() => commit(db));
      expectAgreement(db, disk);
      expectAmong(describeStore(open(disk.afterPowerCut(random)).store), states);
    }
    disk.before = () => {};
    const expected = describeStore(db.store);
    db.file.close();
    expectAmong(describeStore(open(disk.afterPowerCut(random)).store), [expected]);
  });
});

test.each<Operation>(['write', 'sync'])('a checkpoint that cannot %s is reported, and loses nothing', (refused) => {
  const disk = new SimulatedDisk();
  const db = addRows(open(disk), 300);
  insertRow(db.store, 0, [300, 'logged']);
  commit(db);
  const { logBytes, checkpoints } = db.file.report();
  expect(logBytes).toBeGreaterThan(0);
  disk.before = refusing(refused);
  expect(failureOf(() => db.file.checkpoint())).toBe('XSLA4');
  expect(db.file.report()).toMatchObject({ logBytes, checkpoints });
  expectAgreement(db, disk.afterPowerCut(new Random(1)));
  disk.before = () => {};
  db.file.checkpoint();
  expect(db.file.report()).toMatchObject({ logBytes: 0, checkpoints: checkpoints + 1 });
  expectAgreement(db, disk.afterPowerCut(new Random(1)));
});

test.each<Operation>(['read', 'write', 'sync'])(
  'closing reports that it cannot %s, and gives up the lock',
  (refused) => {
    const disk = new SimulatedDisk();
    const db = addRows(open(disk, { durability: 'normal' }), 300);
    insertRow(db.store, 0, [300, 'logged']);
    commit(db);
    const expected = describeContents(db);
    disk.before = refusing(refused);
    expect(failureOf(() => db.file.close())).toBe('XSLA4');
    expect([disk.locks.size, disk.openHandles]).toEqual([0, 0]);
    disk.before = () => {};
    expectAmong(stateOf(disk), [expected]);
  },
);

test.each<[string, harness.Options]>([
  ['for writing', { cacheBytes: 1 << 12 }],
  ['for reading', { readonly: true }],
  ['with a read mark', { readonly: true, maxReadWhole: 0 }],
  ['a new file', { path: 'new.db' }],
])('a failure at any step of opening %s leaves nothing behind', (_, options) => {
  const original = new SimulatedDisk();
  const db = addRows(open(original), 300);
  updateCell(db.store, 0, 7, 1, 'logged');
  commit(db);
  const expected = describeContents(db);
  for (let skipped = 0; ; skipped++) {
    const disk = original.afterKill();
    let opened: harness.Opened | undefined;
    const outcome = failing(disk, skipped, Infinity, () => {
      opened = open(disk, options);
    });
    opened?.file.close();
    expect([disk.locks.size, disk.openHandles, disk.marks.size]).toEqual([0, 0, 0]);
    expectAmong(stateOf(disk), [expected]);
    if (outcome === null) return expect(skipped).toBeGreaterThan(2);
    expect(outcome).toBe('XJ040');
  }
});
