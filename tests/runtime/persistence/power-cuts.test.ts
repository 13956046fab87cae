// Crash tests: cuts the power of a simulated disk before every I/O operation, and checks which commits recovery finds.

import { afterAll, describe, expect, test } from 'vitest';
import { emptyContents, writeBackup } from '../../../runtime/persistence/index.js';
import { Random, seeds, testSeeds } from '../storage/random.js';
import { memoryPool } from '../storage/workload.js';
import * as harness from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

const { cacheFor, commit, describeContents, expectAmong, open, PATH, randomTransaction, stateOf, vacuum } = harness;

const EMPTY = describeContents(emptyContents(memoryPool()));

/** The state that a writer finds after a cut, which must take a commit and keep it through another. */
function recoverAndGoOn(random: Random, disk: SimulatedDisk): string {
  const db = open(disk);
  const found = describeContents(db);
  if (random.chance(0.05)) {
    randomTransaction(random, db);
    commit(db);
    expectAmong(stateOf(disk.afterPowerCut(random)), [describeContents(db)], 'after recovery');
  }
  return found;
}

/** A workload with rollbacks, checkpoints, kills and closes, which cuts the power before each operation. */
class Run {
  private readonly random: Random;
  private readonly options: harness.Options;
  private readonly coverage: harness.Coverage;
  private disk = new SimulatedDisk();
  private db: harness.Opened;
  /** The states that a power cut may leave now. The last is the one that the program has seen. */
  private allowed = [EMPTY];
  /** The disks that cuts have left. They are opened between steps, since storage has buffers that all databases share. */
  private readonly cuts: [operation: string, disk: SimulatedDisk, allowed: string[]][] = [];

  constructor(seed: number, durability: 'full' | 'normal', coverage: harness.Coverage) {
    this.random = new Random(seed);
    this.options = { durability, cacheBytes: cacheFor(seed) };
    this.coverage = coverage;
    this.disk.before = this.cut;
    this.db = open(this.disk, this.options);
  }

  step(): void {
    this.transact();
    for (const [operation, disk, allowed] of this.cuts.splice(0)) {
      expectAmong(recoverAndGoOn(this.random, disk), allowed, `at ${operation}`);
    }
  }

  private transact(): void {
    const { random, db } = this;
    const counters = new Map(db.counters.last);
    randomTransaction(random, db);
    const roll = random.below(20);
    if (roll < 3) {
      // Counters are outside transactions, and a checkpoint would record them.
      db.counters.last.clear();
      counters.forEach((value, id) => db.counters.last.set(id, value));
      if (roll < 2) this.durably(() => db.file.checkpoint());
      if (roll > 0) return db.store.rollback(0);
    }
    if (roll >= 17) return this.killAmid(random.chance(0.3) ? vacuum : commit);
    this.allowed.push(describeContents(db));
    this.coverage.watch(db, () => (roll === 3 ? vacuum(db) : commit(db)));
    if (this.options.durability === 'full') this.durably(() => {});
    if (roll !== 4) return;
    this.durably(() => db.file.close());
    this.db = open(this.disk, this.options);
  }

  private readonly cut = (operation: string): void => {
    if (operation !== 'read') this.cuts.push([operation, this.disk.afterPowerCut(this.random), [...this.allowed]]);
  };

  /** Runs a step after which no commit may be lost. */
  private durably(step: () => void): void {
    step();
    this.allowed = this.allowed.slice(-1);
    this.cut('the end of a step');
  }

  /** A kill in the middle of a commit leaves work for the next writer, and nothing synced. */
  private killAmid(step: (db: harness.Opened) => void): void {
    const { disk, allowed } = this;
    allowed.push(describeContents(this.db));
    this.disk = this.random.pick(disk.killsDuring(() => step(this.db)));
    this.disk.before = this.cut;
    this.db = open(this.disk, this.options);
    const found = describeContents(this.db);
    expectAmong(found, allowed.slice(-2), 'after a kill');
    allowed.push(found);
  }
}

describe.each([
  { durability: 'full', leaves: 'the acknowledged commits, or one more', runs: 6 },
  { durability: 'normal', leaves: 'some commit since the last checkpoint', runs: 3 },
] as const)('a power cut at any moment, with $durability durability,', ({ durability, leaves, runs }) => {
  const coverage = new harness.Coverage();
  afterAll(() => coverage.expectAll());

  test.each(testSeeds(runs))(`leaves ${leaves} (seed %i)`, (seed) => {
    const run = new Run(seed, durability, coverage);
    for (let step = 0; step < 40; step++) run.step();
  });
});

test('a power cut at any moment of closing, which shrinks the file, loses nothing', () => {
  const random = new Random(1);
  const disk = new SimulatedDisk();
  const db = harness.addRows(open(disk), 600);
  harness.addRows(db, 100);
  const allowed = [describeContents(db)];
  const size = disk.sizeOf(PATH);
  const cuts = disk.cutsDuring(random, 5, () => db.file.close());
  for (const cut of cuts) expectAmong(recoverAndGoOn(random, cut), allowed);
  expect(disk.sizeOf(PATH)).toBeLessThan(size / 2);
});

test('a power cut at any moment leaves the old backup or the new', () => {
  const random = new Random(1);
  const disk = new SimulatedDisk();
  const contents = emptyContents(memoryPool());
  writeBackup(disk, PATH, contents);
  for (let step = 0; step < 20; step++) randomTransaction(random, contents);
  contents.store.commit();
  const allowed = [EMPTY, describeContents(contents)];
  for (const cut of disk.cutsDuring(random, 20, () => writeBackup(disk, PATH, contents)))
    expectAmong(stateOf(cut), allowed);
  seeds(20).forEach(() => expectAmong(stateOf(disk.afterPowerCut(random)), allowed.slice(1)));
});
