// Tests that read-only connections, snapshots and forks keep their version while a writer reuses the file's space.

import { describe, expect, test, vi } from 'vitest';
import type { Store } from '../../../runtime/storage/store.js';
import { Random, testSeeds } from '../storage/random.js';
import { describeStore, randomChange, updateCell } from '../storage/workload.js';
import * as harness from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

const { addRows, cacheFor, commit, describeContents, expectAmong, open, outcomeOf, PATH } = harness;
const { randomTransaction, refusing, vacuum } = harness;

// All databases of a process share some buffers. So a reader that runs amid a writer's steps has its own modules.
vi.resetModules();
const otherProcess = await import('./harness.js');

const ROWS = 300;
const ON_DEMAND: harness.Options = { readonly: true, maxReadWhole: 0, cacheBytes: 1 << 12 };

/** Replaces every block of table 0 several times over. */
function churn(db: harness.Opened): void {
  for (let round = 0; round < 8; round++) {
    for (let rowId = 0; rowId < ROWS; rowId += 10) {
      updateCell(db.store, 0, rowId, 0, round);
      updateCell(db.store, 0, rowId, 1, `the text of row ${rowId} in round ${round}`);
    }
    if (round === 5) vacuum(db);
    else commit(db);
    db.file.checkpoint();
  }
}

function started(): [SimulatedDisk, harness.Opened, string] {
  const disk = new SimulatedDisk();
  const db = addRows(open(disk), ROWS);
  updateCell(db.store, 0, 1, 0, -1);
  commit(db);
  return [disk, db, describeContents(db)];
}

describe('a reader beside a writer that reuses space', () => {
  test.each<[string, harness.Options]>([
    ['that is small', {}],
    ['that fits its cache, if it can leave no mark', { maxReadWhole: 0 }],
  ])('has read the whole of a file %s', (_, options) => {
    const [disk, db, expected] = started();
    disk.before = refusing('mark');
    const reader = open(disk, { readonly: true, ...options });
    expect([disk.marks.size, disk.openHandles]).toEqual([0, 1]);
    churn(db);
    expectAmong(describeContents(reader), [expected]);
  });

  test('keeps its blocks with a read mark, from the next writer too, and frees them on closing', () => {
    const [disk, first, expected] = started();
    const reader = open(disk, ON_DEMAND);
    expect(disk.marks.size).toBe(1);
    churn(first);
    first.file.close();
    const second = open(disk);
    churn(second);
    expectAmong(describeContents(reader), [expected]);
    const size = disk.sizeOf(PATH);
    reader.file.close();
    second.file.close();
    expect([disk.marks.size, disk.openHandles]).toEqual([0, 0]);
    expect(disk.sizeOf(PATH)).toBeLessThan(size);
  });

  test('is told that its snapshot is too old, if it can do neither', () => {
    const [disk, db, expected] = started();
    disk.before = refusing('mark');
    const reader = open(disk, ON_DEMAND);
    expectAmong(describeContents(reader), [expected]);
    churn(db);
    expect(outcomeOf(() => describeContents(reader))).toBe('72000');
  });

  describe.each<[string, harness.Options, boolean]>([
    ['reads the file whole', {}, true],
    ['leaves a mark', ON_DEMAND, true],
    ['can do neither', ON_DEMAND, false],
  ])('and that %s', (_, options, canMark) => {
    test.each(testSeeds(3))('sees some commit though the writer goes on between its reads (seed %i)', (seed) => {
      const random = new Random(seed);
      const disk = new SimulatedDisk();
      const db = open(disk, { cacheBytes: cacheFor(seed) });
      let states = [describeContents(db)];
      let budget = 0;
      const write = (operation: string): void => {
        if (operation === 'mark' && !canMark) harness.refuse();
        disk.before = () => {};
        for (; budget > 0 && random.chance(0.5); budget--) {
          randomTransaction(random, db);
          if (random.chance(0.2)) vacuum(db);
          else commit(db);
          states.push(describeContents(db));
        }
        disk.before = write;
      };
      disk.before = write;
      for (let round = 0; round < 12; round++) {
        states = states.slice(-1);
        budget = 10;
        const found = otherProcess.outcomeOf(() => otherProcess.stateOf(disk, { ...options, readonly: true }));
        expectAmong(found, canMark ? states : [...states, '72000'], `round ${round}`);
      }
    });
  });

  test.each(testSeeds(3))('sees some commit when it opens at any step of the writer (seed %i)', (seed) => {
    const random = new Random(seed);
    const disk = new SimulatedDisk();
    const db = open(disk, { cacheBytes: cacheFor(seed) });
    const readers: [harness.Opened, string[]][] = [];
    let before = describeContents(db);
    for (let step = 0; step < 30; step++) {
      randomTransaction(random, db);
      const allowed = [before, describeContents(db)];
      disk.before = function read(operation): void {
        if (operation === 'read' || !random.chance(0.2)) return;
        disk.before = () => {};
        readers.push([otherProcess.open(disk, ON_DEMAND), allowed]);
        disk.before = read;
      };
      (random.chance(0.2) ? vacuum : commit)(db);
      disk.before = () => {};
      before = allowed[1];
      for (const [reader, states] of readers.splice(0, readers.length - 3)) {
        expectAmong(otherProcess.describeContents(reader), states, `step ${step}`);
        reader.file.close();
      }
    }
    expect(readers).toHaveLength(3);
  });
});

test.each(testSeeds(6))('snapshots and forks keep their rows, and forks outlive their parent (seed %i)', (seed) => {
  const random = new Random(seed);
  const disk = new SimulatedDisk();
  const db = open(disk, { cacheBytes: cacheFor(seed) });
  const snapshots: [Store, string][] = [];
  const forks: [Store, string][] = [];
  const check = ([store, state]: [Store, string]): void => expectAmong(describeStore(store), [state]);
  for (let step = 0; step < 50; step++) {
    const state = describeStore(db.store);
    if (random.chance(0.1)) snapshots.push([db.store.pin(), state]);
    if (step % 20 === 10) {
      forks.push([db.store.fork(db.store.pool.fork()).retain(), state]);
      db.pager.addUser();
    }
    randomTransaction(random, db);
    if (random.chance(0.1)) snapshots.push([db.store.committed(), state]);
    (random.chance(0.1) ? vacuum : commit)(db);
    for (const fork of forks.filter(() => random.chance(0.3))) {
      randomChange(random, fork[0], 6);
      fork[0].commit();
      fork[1] = describeStore(fork[0]);
    }
    if (snapshots.length < 3 && step < 49) continue;
    for (const snapshot of snapshots.splice(0, step < 49 ? 1 : 3)) {
      check(snapshot);
      db.store.unpin(snapshot[0]);
    }
  }
  db.file.close();
  disk.open(PATH, true)!.truncate(0);
  forks.forEach(check);
  forks.forEach(() => db.pager.removeUser());
  expect(disk.openHandles).toBe(1);
});
