// Tests a disk that fills up: the commit fails and loses nothing, and a DELETE can still make room.

import { describe, expect, test } from 'vitest';
import { attempt, value } from '../../engine/support.js';
import { Random, testSeeds } from '../storage/random.js';
import { describeStore } from '../storage/workload.js';
import * as harness from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';
import { connect } from './sql.js';

const { cacheFor, commit, expectAmong, failureOf, open, randomTransaction } = harness;

test.each(testSeeds(6))('memory and file agree on a full disk, and once there is room again (seed %i)', (seed) => {
  const random = new Random(seed);
  const disk = new SimulatedDisk();
  const db = open(disk, { cacheBytes: cacheFor(seed) });
  let committed = describeStore(db.store);
  const tryTransaction = (): string | null => {
    const outcome = failureOf(() => {
      randomTransaction(random, db, 12);
      const next = describeStore(db.store);
      commit(db);
      committed = next;
    });
    db.store.rollback(0);
    for (const { store } of [db, open(disk.afterPowerCut(random))]) expectAmong(describeStore(store), [committed]);
    return outcome;
  };
  const outcomes = new Set<string | null>();
  for (let round = 0; round < 5; round++) {
    disk.capacity = disk.usedBytes + random.below(3000);
    for (let step = 0; step < 10; step++) outcomes.add(tryTransaction());
    disk.capacity = Infinity;
    expect(tryTransaction()).toBeNull();
  }
  expect(outcomes).toEqual(new Set([null, 'XSLA4']));
});

describe.each([
  { capacity: 300_000, batch: 1, cacheSize: 1 << 26 },
  { capacity: 1_000_000, batch: 40, cacheSize: 1 << 26 },
  { capacity: 3_000_000, batch: 500, cacheSize: 1 << 26 },
  { capacity: 1_500_000, batch: 100, cacheSize: 1 << 19 },
])('a disk of $capacity bytes, filled $batch rows at a time, with a cache of $cacheSize', (setting) => {
  const { capacity, batch, cacheSize } = setting;

  test.each(['staying open', 'reopening', 'a power cut'])('has room again after a DELETE, and %s', (between) => {
    const random = new Random(1);
    let disk = new SimulatedDisk();
    disk.capacity = capacity;
    let db = connect(disk, { cacheSize });
    db.exec('CREATE TABLE events (id INT PRIMARY KEY, kind INT, body TEXT); CREATE INDEX by_kind ON events (kind)');
    let [first, next] = [0, 0];
    const fill = (): number => {
      const insert = db.prepare('INSERT INTO events VALUES (?, ?, ?)');
      const insertBatch = db.transaction(() => {
        for (let id = next; id < next + batch; id++) insert.run(id, random.below(50), `${id}`.padEnd(400, '.'));
      });
      const start = next;
      let outcome = failureOf(insertBatch);
      for (; outcome === null; outcome = failureOf(insertBatch)) next += batch;
      expect(outcome).toBe('XSLA4');
      return next - start;
    };
    const pause = (): void => {
      if (between === 'reopening') db.close();
      if (between === 'a power cut') disk = Object.assign(disk.afterPowerCut(random), { capacity });
      if (between !== 'staying open') db = connect(disk, { cacheSize });
      expect(value(db, 'SELECT COUNT(*) FROM events')).toBe(next - first);
    };
    const fitting = fill();
    expect(400 * fitting).toBeGreaterThan(capacity / 4);
    for (let round = 0; round < 2; round++) {
      pause();
      first += (next - first) >> 1;
      expect(attempt(db, `DELETE FROM events WHERE id < ${first}`)).toBe('ok');
      pause();
      expect(fill()).toBeGreaterThan(fitting / 8);
    }
    expect(db.check()).toEqual([]);
  });
});
