// Tests that a file of format version 1 opens, and that its migration survives a crash or a failure at any step.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { serialize, type Contents } from '../../../runtime/persistence/index.js';
import { viewOf } from '../../../runtime/storage/byte-stream.js';
import { Random } from '../storage/random.js';
import * as harness from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

const { commit, describeContents, expectAmong, failureOf, fromBytes, open, PATH, refuse, stateOf } = harness;

/** A checkpoint and four logged commits, closed cleanly. */
const CLOSED = new Uint8Array(readFileSync(new URL('../../fixtures/version-1.db', import.meta.url)));
const CHECKPOINT_END = viewOf(CLOSED).getUint32(20, true);

/** A new database, which is shorter than the header of version 2. */
const EMPTY = new Uint8Array(
  Buffer.from(
    '426f776c657244420d0a1a0a010000005a7e41b06000000000000000d212b3a0600000000000000000000000fccd8310' +
      '600000000000000000000000fccd8310714903bd0500008043d4ff0f5a7e41b000000000000000000101000000000000',
    'hex',
  ),
);

/** The fixture as a killed writer would have left it: unsealed, with its log up to `end`, and then `tail`. */
function killed(end: number, tail: Uint8Array): Uint8Array {
  return new Uint8Array(Buffer.concat([CLOSED.subarray(0, end), tail])).copyWithin(48, 32, 48);
}

const FILES: [string, Uint8Array][] = [
  ['a closed file', CLOSED],
  ['an empty database', EMPTY],
  ['a file with a log and zeros ahead of it', killed(CLOSED.length, new Uint8Array(70_000))],
  ['a file with a torn tail', killed(CLOSED.length - 20, new Uint8Array(333).fill(0xa5))],
];

const versionOf = (disk: SimulatedDisk): number => viewOf(disk.bytesOf(PATH)).getUint32(12, true);

/** Compares by a copy's bytes, which is much faster than by `describeContents` for thousands of rows. */
const digest = (contents: Contents): string => Buffer.from(serialize(contents)).toString('latin1');

test('a log that is cut anywhere gives its whole commits', () => {
  const states = new Set<string>();
  for (let end = CHECKPOINT_END; end <= CLOSED.length; end += 32) {
    states.add(digest(fromBytes(killed(end, new Uint8Array(0)))));
  }
  expect(states.size).toBeGreaterThanOrEqual(5);
  expect([...states].at(-1) === digest(fromBytes(CLOSED))).toBe(true);
});

test('a damaged file is refused, and left untouched', () => {
  const random = new Random(1);
  for (let round = 0; round < 20; round++) {
    const bytes = CLOSED.slice();
    bytes[round % 2 === 0 ? 64 + random.below(CHECKPOINT_END - 64) : bytes.length - 1 - random.below(700)] ^= 4;
    const disk = new SimulatedDisk([[PATH, bytes]]);
    expect([failureOf(() => open(disk)), disk.bytesWritten, disk.sizeOf(PATH)]).toEqual(['XSDG2', 0, bytes.length]);
  }
});

describe.each(FILES)('%s', (_, bytes) => {
  const expected = [digest(fromBytes(bytes))];
  const fresh = (): SimulatedDisk => new SimulatedDisk([[PATH, bytes]]);

  test('is left untouched by a reader, and made version 2 by a writer', () => {
    const disk = fresh();
    const state = describeContents(fromBytes(bytes));
    expectAmong(stateOf(disk, { cacheBytes: 1 << 17 }), [state]);
    expect(Buffer.from(disk.bytesOf(PATH)).equals(bytes)).toBe(true);
    const db = open(disk, { cacheBytes: 1 << 17 });
    expectAmong(describeContents(db), [state]);
    db.file.close();
    expect([versionOf(disk), disk.paths(), disk.openHandles]).toEqual([2, [PATH], 0]);
    expectAmong(stateOf(disk), [state]);
  });

  test('is whole after a power cut at any step, also of a migration that follows a kill', () => {
    const random = new Random(1);
    const versions = new Set<number>();
    const cutEverywhere = (disk: SimulatedDisk, count: number): void => {
      for (const cut of disk.cutsDuring(random, count, () => expectAmong(digest(open(disk)), expected))) {
        versions.add(versionOf(cut));
        expectAmong(random.chance(0.5) ? stateOf(cut, {}, digest) : digest(open(cut)), expected);
      }
    };
    cutEverywhere(fresh(), 3);
    const disk = fresh();
    const kills = disk.killsDuring(() => open(disk));
    for (const kill of bytes === EMPTY ? kills : [random.pick(kills)]) cutEverywhere(kill, 1);
    expect([...versions]).toEqual(expect.arrayContaining([1, 2]));
  });

  test('is whole after any one step has failed', () => {
    const random = new Random(1);
    for (let skipped = 0, hasFailed = true; hasFailed; skipped++) {
      const disk = fresh();
      let left = skipped;
      disk.forgetful = true;
      disk.before = (operation) => operation !== 'read' && left-- === 0 && refuse();
      let db: harness.Opened | undefined;
      const outcome = failureOf(() => {
        db = open(disk);
      });
      expect([null, 'XJ040']).toContain(outcome);
      hasFailed = left < 0;
      disk.before = () => {};
      expectAmong(stateOf(disk.afterPowerCut(random), {}, digest), expected, `step ${skipped}`);
      db ??= open(disk);
      db.counters.set(9, 9);
      commit(db);
      expectAmong(stateOf(disk.afterPowerCut(random), {}, digest), [digest(db)], `after step ${skipped}`);
    }
  });
});

test('a disk without room for the migration leaves the file as it was', () => {
  const disk = new SimulatedDisk([[PATH, CLOSED]]);
  disk.capacity = CLOSED.length + 5000;
  expect(failureOf(() => open(disk))).toBe('XJ040');
  expect(Buffer.from(disk.bytesOf(PATH)).equals(CLOSED)).toBe(true);
});
