// Tests that a writer acknowledges no commit once its file or its lock has been taken away.

import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { serialize } from '../../../runtime/persistence/index.js';
import { nodeFileSystem } from '../../../runtime/persistence/node-file-system.js';
import { Random, testSeeds } from '../storage/random.js';
import { describeStore, insertRow } from '../storage/workload.js';
import * as harness from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

const { addRows, commit, expectAmong, failureOf, open, PATH, stateOf } = harness;

// All databases of a process share some buffers. So a writer that runs amid another's steps has its own modules.
vi.resetModules();
const otherProcess = await import('./harness.js');

const OTHER = serialize(addRows(open(new SimulatedDisk()), 20));

/** Each adds rows in one commit. */
const COMMITS: [string, (db: harness.Opened) => void][] = [
  ['a logged commit', (db) => insertAndCommit(db, 1)],
  ['a commit by checkpoint', (db) => insertAndCommit(db, 300)],
];

function insertAndCommit(db: harness.Opened, rows: number): void {
  for (let row = 0; row < rows; row++) insertRow(db.store, 0, [row, 'new']);
  commit(db);
}

describe.runIf(process.platform === 'linux').each(COMMITS)('%s', (_, write) => {
  let directory: string;
  let path: string;

  beforeEach(() => {
    directory = fs.mkdtempSync(join(tmpdir(), 'bowler-'));
    path = join(directory, 'a.db');
  });
  afterEach(() => fs.rmSync(directory, { recursive: true }));

  const replace = (): void => {
    fs.writeFileSync(`${path}.new`, OTHER);
    fs.renameSync(`${path}.new`, path);
  };

  test.each<[string, () => void, string]>([
    ['its file is deleted', () => fs.unlinkSync(path), 'XSLA4'],
    ['its file is moved away', () => fs.renameSync(path, `${path}.old`), 'XSLA4'],
    ['its file is replaced', replace, 'XSLA4'],
    ['its file is overwritten', () => fs.writeFileSync(path, OTHER), 'XSLA4'],
    ['its file is emptied', () => fs.truncateSync(path), 'XSLA4'],
    ['its lock is removed', () => fs.unlinkSync(`${path}.bowler-lock`), 'XSDB6'],
  ])('fails once %s, and leaves what is there', (_, takeAway, sqlState) => {
    const db = addRows(open(nodeFileSystem, { path, lockCheckInterval: -1 }), 100);
    const before = describeStore(db.store);
    takeAway();
    const found = (): string | null => (fs.existsSync(path) ? fs.readFileSync(path, 'latin1') : null);
    const left = found();
    expect([failureOf(() => write(db)), failureOf(() => write(db))]).toEqual([sqlState, sqlState]);
    expectAmong(describeStore(db.store), [before]);
    db.file.close();
    expect(found() === left).toBe(true);
  });
});

describe.each(COMMITS)('%s is not acknowledged', (_, write) => {
  test.each<[string, (disk: SimulatedDisk) => void]>([
    ['its file is deleted', (disk) => disk.remove(PATH)],
    ['its file is overwritten', (disk) => disk.open(PATH, true)!.write(OTHER, 0)],
    ['its lock is lost', (disk) => disk.locks.clear()],
  ])('if %s at any step up to its last sync', (_, takeAway) => {
    for (let skipped = 0; ; skipped++) {
      const disk = new SimulatedDisk();
      const db = addRows(open(disk, { minGarbageBytes: Infinity }), 100);
      let done = 0;
      let syncedAfter = false;
      disk.before = function step(operation): void {
        if (done++ === skipped) {
          disk.before = () => {};
          takeAway(disk);
          disk.before = step;
        }
        syncedAfter ||= done > skipped && operation === 'sync';
      };
      const outcome = failureOf(() => write(db));
      if (!syncedAfter) return expect(skipped).toBeGreaterThan(1);
      expect(outcome, `step ${skipped}`).not.toBeNull();
    }
  });
});

test.each(testSeeds(8))('a writer that has been taken over cannot harm the next one (seed %i)', (seed) => {
  const random = new Random(seed);
  const disk = new SimulatedDisk();
  const earlier = addRows(open(disk, { lockCheckInterval: -1 }), 100);
  insertAndCommit(earlier, 1);
  // The earlier writer has checked its lock, and stalls just before its next write.
  let expected = '';
  disk.before = (operation) => {
    if (operation !== 'write') return;
    disk.before = () => {};
    disk.locks.clear();
    const later = otherProcess.open(disk);
    for (let commits = 1 + random.below(30); commits > 0; commits--) {
      otherProcess.randomTransaction(random, later);
      otherProcess.commit(later);
    }
    expected = otherProcess.describeContents(later);
    disk.locks.clear();
  };
  expect(failureOf(() => insertAndCommit(earlier, 1))).toBe('XSDB6');
  earlier.file.close();
  expectAmong(stateOf(disk), [expected]);
});
