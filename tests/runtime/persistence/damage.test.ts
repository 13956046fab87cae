// Tests that a corrupted or truncated file gives either the right data or an error, and never wrong data.

import { describe, expect, test } from 'vitest';
import { FRAME_HEADER_BYTES, HEADER_BYTES, viewOf } from '../../../runtime/persistence/format.js';
import { FrameReader, FrameWriter } from '../../../runtime/persistence/frames.js';
import { readHeader } from '../../../runtime/persistence/header.js';
import { deserialize, serialize } from '../../../runtime/persistence/index.js';
import { recover } from '../../../runtime/persistence/recover.js';
import { Random, seeds } from '../storage/random.js';
import * as harness from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

const { commit, describeContents, expectAmong, failureOf, NO_CHECKPOINTS, open, PATH, randomTransaction } = harness;

const REFUSALS = ['XSDG2', 'XJ040', 'XSLAN'];

interface History {
  readonly bytes: Uint8Array;
  /** The state after each commit, and where in the file that commit ends. */
  readonly states: string[];
  readonly ends: number[];
}

/** A file with both a checkpoint and a log. */
function history(seed: number, ending: 'closed' | 'killed'): History {
  const random = new Random(seed);
  const first = open(new SimulatedDisk());
  for (let step = 0; step < 12; step++) randomTransaction(random, first, 12);
  const disk = new SimulatedDisk([[PATH, serialize(first)]]);
  const db = open(disk, {}, NO_CHECKPOINTS);
  const states: string[] = [];
  const ends: number[] = [];
  for (let step = 0; step < 10; step++) {
    randomTransaction(random, db);
    commit(db);
    states.push(describeContents(db));
    ends.push(recover(disk.open(PATH, false)!, PATH).end.position);
  }
  if (ending === 'closed') db.file.close(db);
  return { bytes: disk.bytesOf(PATH), states, ends };
}

/** The state in these bytes, or the `sqlState` of their refusal. */
function outcomeOf(bytes: Uint8Array): string {
  let state = '';
  const failure = failureOf(() => {
    state = describeContents(deserialize(bytes));
  });
  return failure ?? state;
}

function flipped(bytes: Uint8Array, at: number, mask = 1 << (at % 8)): Uint8Array {
  const copy = bytes.slice();
  copy[at] ^= mask;
  return copy;
}

describe('a cleanly closed file', () => {
  const { bytes, states } = history(1, 'closed');

  test('with any byte flipped gives the same data or an error', () => {
    for (let at = 0; at < bytes.length; at++) {
      expectAmong(
        outcomeOf(flipped(bytes, at)),
        at < HEADER_BYTES ? [states.at(-1)!, ...REFUSALS] : ['XSDG2'],
        `byte ${at}`,
      );
    }
  });

  test('cut to any length gives an error', () => {
    for (let length = 0; length < bytes.length; length++)
      expect(REFUSALS).toContain(outcomeOf(bytes.subarray(0, length)));
  });

  test('of a newer version is refused by name', () => {
    const newer = bytes.slice();
    viewOf(newer).setUint32(12, 2, true);
    expect(outcomeOf(newer)).toBe('XSLAN');
    expect(() => deserialize(newer)).toThrow('format version 2');
  });

  test.each([
    ['damaged', flipped(bytes, 200), 'XSDG2'],
    ['cut short', bytes.slice(0, -8), 'XSDG2'],
    ['empty', new Uint8Array(0), 'XJ040'],
    ['of another kind', new TextEncoder().encode('id,name\n1,Ada\n'), 'XJ040'],
  ])('that is %s is left untouched', (_, content, sqlState) => {
    const disk = new SimulatedDisk([[PATH, content]]);
    expect(failureOf(() => open(disk))).toBe(sqlState);
    expect([disk.paths(), disk.bytesOf(PATH), disk.locks.size]).toEqual([[PATH], content, 0]);
  });
});

describe('the log of a killed process', () => {
  const { bytes, states, ends } = history(2, 'killed');

  test('with damage before its last commit is refused', () => {
    for (let at = ends[0]; at < ends.at(-2)!; at++) expect(outcomeOf(flipped(bytes, at))).toBe('XSDG2');
    expect(outcomeOf(bytes.slice().fill(0, ends[2], ends[6]))).toBe('XSDG2');
  });

  test('with a torn end loses only its last commit', () => {
    for (let at = ends.at(-2)!; at < ends.at(-1)!; at++) expectAmong(outcomeOf(flipped(bytes, at)), [states.at(-2)!]);
    expectAmong(outcomeOf(bytes.slice().fill(0xa5, ends.at(-1))), [states.at(-1)!]);
  });
});

test.each(seeds(4))('a reader sees some commit though a writer goes on between its reads (seed %i)', (seed) => {
  const random = new Random(seed);
  const disk = new SimulatedDisk();
  const db = open(disk, {}, { ...harness.TINY, aheadBytes: 1 << 15, shortestLog: 3000 });
  let states = [describeContents(db)];
  const write = (): void => {
    disk.before = () => {};
    for (let commits = random.below(3); commits > 0; commits--) {
      randomTransaction(random, db);
      commit(db);
      states.push(describeContents(db));
    }
    disk.before = write;
  };
  disk.before = write;
  for (let round = 0; round < 20; round++) {
    states = states.slice(-1);
    expectAmong(harness.stateOf(disk), states);
  }
});

describe('fuzzing', () => {
  /** The same file with some payload bytes changed, under checksums that agree. */
  function mutated(random: Random, bytes: Uint8Array): Uint8Array {
    const source = new SimulatedDisk([[PATH, bytes]]).open(PATH, false)!;
    const { salt } = readHeader(source, PATH);
    const copy = bytes.slice();
    const reader = new FrameReader(source, bytes.length, salt);
    const start = { position: HEADER_BYTES, chain: 0 };
    const writer = new FrameWriter(salt, start, (frame, position) => copy.set(frame, position));
    const targets = seeds(1 + random.below(3)).map(() => random.below(bytes.length));
    for (reader.seek(start); reader.next();) {
      writer.bytes.set(reader.bytes.subarray(reader.start, reader.end), FRAME_HEADER_BYTES);
      for (const at of targets.map((target) => target - writer.position)) {
        writer.bytes[at] = random.pick([0, 1, 127, 255, writer.bytes[at] + 1, writer.bytes[at] - 1, random.below(256)]);
      }
      writer.write(FRAME_HEADER_BYTES + reader.end - reader.start, reader.last);
    }
    return copy;
  }

  test.each(seeds(6))('past the checksums gives sound tables or a SqlError (seed %i)', (seed) => {
    const random = new Random(seed);
    const { bytes } = history(seed, 'closed');
    const refused = seeds(300).filter(() => outcomeOf(mutated(random, bytes)) === 'XSDG2');
    expect(refused.length).toBeGreaterThan(50);
    expect(refused.length).toBeLessThan(300);
  });

  test('with noise and shuffled stretches gives the same data or a SqlError', () => {
    const random = new Random(1);
    const { bytes, states } = history(3, 'closed');
    for (let round = 0; round < 500; round++) {
      const copy = bytes.slice();
      const [to, from] = [random.below(bytes.length), random.below(bytes.length)];
      if (random.chance(0.5)) copy.copyWithin(to & ~7, from & ~7, from + random.below(300));
      else for (let at = to; at < to + 40; at++) copy[at] = random.below(256);
      expectAmong(outcomeOf(copy), [states.at(-1)!, ...REFUSALS]);
    }
  });
});
