// Crash tests: cuts the power of a simulated disk before every I/O operation, and checks which commits recovery finds.

import { describe, expect, test } from 'vitest';
import { emptyContents } from '../../../runtime/persistence/contents.js';
import { writeBackup } from '../../../runtime/persistence/index.js';
import { Random, seeds } from '../storage/random.js';
import { commit, describeContents, expectAmong, open, PATH, randomTransaction, stateOf, TINY } from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

const EMPTY = describeContents(emptyContents());

/** The state that a writer finds after a cut, which must take a commit and keep it through another. */
function recoverAndGoOn(random: Random, disk: SimulatedDisk): string {
  const db = open(disk);
  const found = describeContents(db);
  if (random.chance(0.2)) {
    randomTransaction(random, db);
    commit(db);
    expectAmong(stateOf(disk.afterPowerCut(random)), [describeContents(db)], 'after recovery');
  }
  return found;
}

/** Runs a workload, with kills and closes, and cuts the power before each operation and after each commit. */
function cutEverywhere(seed: number, durability: 'full' | 'normal'): void {
  const random = new Random(seed);
  const tuning = durability === 'full' ? TINY : { ...TINY, aheadBytes: 0, unsyncedBytes: 700 };
  const operations = new Set<string>();
  let allowed = [EMPTY];
  let disk = new SimulatedDisk();
  const cut = (operation: string): void => {
    if (operation === 'read') return;
    operations.add(operation);
    for (let tries = 0; tries < 2; tries++) {
      expectAmong(recoverAndGoOn(random, disk.afterPowerCut(random)), allowed, `seed ${seed}, at ${operation}`);
    }
  };
  disk.before = cut;
  let db = open(disk, { durability }, tuning);
  for (let step = 0; step < 40; step++) {
    const before = describeContents(db);
    randomTransaction(random, db);
    const after = describeContents(db);
    allowed.push(after);
    // A kill in the middle of the commit leaves work for the next writer, and nothing synced.
    const kills: SimulatedDisk[] = [];
    disk.before = (operation) => (kills.push(disk.afterKill()), cut(operation));
    commit(db);
    disk.before = cut;
    if (random.chance(0.2)) {
      disk = random.pick(kills);
      disk.before = cut;
      db = open(disk, { durability }, tuning);
      expectAmong(describeContents(db), [before, after], 'after a kill');
      continue;
    }
    if (durability === 'full') allowed = [after];
    cut('commit');
    if (!random.chance(0.1)) continue;
    db.file.close(db);
    allowed = [after];
    cut('close');
    db = open(disk, { durability }, tuning);
  }
  expect([...operations]).toEqual(expect.arrayContaining(['write', 'sync', 'rename', 'syncName']));
}

describe('a power cut at any moment', () => {
  test.each(seeds(5))('leaves the acknowledged commits, or one more (seed %i)', (seed) => cutEverywhere(seed, 'full'));

  test.each(seeds(3))('leaves some commit under normal durability (seed %i)', (seed) => cutEverywhere(seed, 'normal'));

  test('leaves the old backup or the new', () => {
    const random = new Random(1);
    const disk = new SimulatedDisk();
    const contents = emptyContents();
    writeBackup(disk, PATH, contents);
    for (let step = 0; step < 20; step++) randomTransaction(random, contents);
    const allowed = [EMPTY, describeContents(contents)];
    const cut = (): void => seeds(20).forEach(() => expectAmong(stateOf(disk.afterPowerCut(random)), allowed));
    disk.before = cut;
    writeBackup(disk, PATH, contents);
    allowed.shift();
    cut();
  });
});
