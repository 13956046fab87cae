// Fault injection: makes writes, syncs and renames fail on a simulated disk, and checks that memory and file still
// agree.

import { describe, expect, test } from 'vitest';
import { Random, seeds } from '../storage/random.js';
import { describeStore } from '../storage/workload.js';
import * as harness from './harness.js';
import { SimulatedDisk, type Operation } from './simulated-disk.js';

const { commit, describeContents, expectAmong, failureOf, open, PATH, randomTransaction, stateOf, TINY } = harness;

function refuse(): never {
  throw new Error('EIO: i/o error');
}

function refusing(...refused: Operation[]): (operation: Operation) => void {
  return (operation) => (refused.includes(operation) ? refuse() : undefined);
}

/** Counters are left out: a failed commit's stay drawn in memory. */
function expectAgreement(db: harness.Opened, ...disks: SimulatedDisk[]): void {
  const expected = [describeStore(db.store)];
  for (const disk of disks) expectAmong(describeStore(open(disk, { readonly: true }).store), expected);
}

function started(seed: number): [Random, SimulatedDisk, harness.Opened] {
  const disk = new SimulatedDisk();
  const random = new Random(seed);
  const db = open(disk);
  randomTransaction(random, db);
  commit(db);
  return [random, disk, db];
}

describe('memory and file agree', () => {
  test.each(seeds(8))('when any one operation of a commit fails (seed %i)', (seed) => {
    const [random, disk, db] = started(seed);
    disk.forgetful = seed % 2 === 0;
    const outcomes = new Set<string | null>();
    for (let step = 0; step < 100; step++) {
      let countdown = random.below(10);
      randomTransaction(random, db);
      disk.before = () => (countdown-- === 0 ? refuse() : undefined);
      outcomes.add(failureOf(() => commit(db)));
      disk.before = () => {};
      expectAgreement(db, disk, disk.afterPowerCut(random));
    }
    expect(outcomes).toEqual(new Set([null, 'XSLA4']));
    db.file.close(db);
    expectAmong(stateOf(disk.afterPowerCut(random)), [describeContents(db)]);
    expect([disk.paths(), disk.openHandles]).toEqual([[PATH], 0]);
  });

  test.each(seeds(4))('on a full disk, and once there is room again (seed %i)', (seed) => {
    const [random, disk, db] = started(seed);
    for (let round = 0; round < 5; round++) {
      disk.capacity = disk.bytesOf(PATH).length + random.below(1500);
      for (let failures = 0; failures < 3;) {
        randomTransaction(random, db);
        if (failureOf(() => commit(db)) !== null) failures++;
        expectAgreement(db, disk, disk.afterPowerCut(random));
      }
      disk.capacity = Infinity;
      randomTransaction(random, db);
      commit(db);
      expectAmong(stateOf(disk.afterPowerCut(random)), [describeContents(db)]);
    }
  });

  test.each<Operation[]>([['sync'], ['sync', 'truncate'], ['write', 'sync', 'truncate']])(
    'when the disk refuses %s and more for a while',
    (...refused) => {
      const [random, disk, db] = started(1);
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

  test('when a commit could not be taken out until the file was closed', () => {
    const [random, disk, db] = started(1);
    disk.before = (operation) => {
      if (operation !== 'sync') return;
      disk.before = refuse;
      refuse();
    };
    randomTransaction(random, db);
    expect(failureOf(() => commit(db))).toBe('XSLA4');
    disk.before = () => {};
    db.file.close(db);
    expectAgreement(db, disk.afterPowerCut(random));
  });

  test.each(seeds(4))('when a failed sync has dropped commits of normal durability (seed %i)', (seed) => {
    const random = new Random(seed);
    const disk = new SimulatedDisk();
    const db = open(disk, { durability: 'normal' }, { ...TINY, aheadBytes: 0, unsyncedBytes: 400, shortestLog: 5000 });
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
    db.file.close(db);
    expectAgreement(db, disk.afterPowerCut(random));
  });
});

test.each<Operation>(['create', 'rename'])('a checkpoint that fails to %s fails no commit', (refused) => {
  const [random, disk, db] = started(1);
  let tries = 0;
  disk.before = (operation) => (operation === refused ? (tries++, refuse()) : undefined);
  for (let step = 0; step < 60; step++) {
    randomTransaction(random, db);
    commit(db);
  }
  db.file.close(db);
  expect(tries).toBeGreaterThan(1);
  expect(tries).toBeLessThan(20);
  expect(disk.paths()).toEqual([PATH]);
  expectAgreement(db, disk.afterPowerCut(random));
});

test('a failure to open or to close gives up the lock', () => {
  const [, disk, db] = started(1);
  disk.before = refuse;
  expect(failureOf(() => db.file.close(db))).toBe('XSLA4');
  expect(failureOf(() => open(disk))).toBe('XJ040');
  expect(failureOf(() => open(disk, {}, TINY, 'new.db'))).toBe('XJ040');
  expect([disk.locks.size, disk.openHandles]).toEqual([0, 0]);
  disk.before = () => {};
  expectAgreement(db, disk);
});

test('a writer that has lost its lock writes no more', () => {
  const [random, disk, db] = started(1);
  disk.locks.clear();
  disk.before = refuse;
  randomTransaction(random, db);
  expect(failureOf(() => commit(db))).toBe('XSDB6');
  db.file.close(db);
});
