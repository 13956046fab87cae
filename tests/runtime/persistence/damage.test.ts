// Tests that a corrupted or truncated file gives either the right data or an error, and never wrong data.

import { describe, expect, test } from 'vitest';
import { readBytes } from '../../../runtime/persistence/blocks/codec.js';
import { checksum } from '../../../runtime/persistence/checksum.js';
import { hasChildren, HEADER_BYTES, readChildren, REF_BYTES } from '../../../runtime/persistence/format.js';
import { encodeHeader, readHeader, type Header, type Root } from '../../../runtime/persistence/header.js';
import { serialize } from '../../../runtime/persistence/index.js';
import { sourceOf } from '../../../runtime/persistence/memory-source.js';
import { readLog } from '../../../runtime/persistence/write-ahead-log.js';
import type { BlockRef } from '../../../runtime/storage/block.js';
import { viewOf } from '../../../runtime/storage/byte-stream.js';
import { verifyTable } from '../../../runtime/storage/verify.js';
import { Random, seeds, testSeeds } from '../storage/random.js';
import { insertRow, rowIdsOf, rowOf, updateCell } from '../storage/workload.js';
import * as harness from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

const { addRows, commit, describeContents, expectAmong, failureOf, fromBytes, open, PATH, randomTransaction } = harness;

const REFUSALS = ['XSDG2', 'XJ040', 'XSLAN'];

interface History {
  readonly bytes: Uint8Array;
  /** The state after each logged commit, and where in the file that commit ends. */
  readonly states: string[];
  readonly ends: number[];
}

const rootOf = (bytes: Uint8Array): Root => (readHeader(sourceOf(bytes), PATH) as Header).root;

/** A file whose space has been reused. A killed one also has a log. */
function history(seed: number, ending: 'closed' | 'killed'): History {
  const random = new Random(seed);
  const disk = new SimulatedDisk();
  const first = addRows(open(disk), 150, (row) => `row ${row}`);
  for (let step = 0; step < 12; step++) {
    randomTransaction(random, first);
    commit(first);
  }
  first.file.close();
  const db = open(disk, harness.NO_CHECKPOINTS);
  const states: string[] = [];
  const ends: number[] = [];
  for (let step = 0; step < 8; step++) {
    randomTransaction(random, db, 2);
    commit(db);
    states.push(describeContents(db));
    ends.push(rootOf(disk.bytesOf(PATH)).log.position + db.file.report().logBytes);
  }
  expect(db.file.report().logBytes).toBeGreaterThan(0);
  if (ending === 'closed') db.file.close();
  return { bytes: disk.bytesOf(PATH), states, ends };
}

/** The blocks at or below `ref` that take space, children first. */
function blocksUnder(bytes: Uint8Array, ref: BlockRef): BlockRef[] {
  const children = hasChildren(ref) ? readChildren(readBytes(sourceOf(bytes), ref)) : [];
  return [...children.flatMap((child) => blocksUnder(bytes, child)), ...(ref.length > 0 ? [ref] : [])];
}

/** The state in these bytes, or the `sqlState` of their refusal. */
function outcomeOf(bytes: Uint8Array): string {
  return harness.outcomeOf(() => describeContents(fromBytes(bytes)));
}

/** The same, but from a file whose blocks are read on demand. */
function pagedOutcomeOf(bytes: Uint8Array): string {
  return harness.outcomeOf(() => describeContents(open(new SimulatedDisk([[PATH, bytes]]), { cacheBytes: 1 << 14 })));
}

function flipped(bytes: Uint8Array, at: number, mask = 1 << (at % 8)): Uint8Array {
  const copy = bytes.slice();
  copy[at] ^= mask;
  return copy;
}

describe('a cleanly closed file', () => {
  const { bytes, states } = history(1, 'closed');
  const blocks = blocksUnder(bytes, rootOf(bytes).directory);

  test('with a byte of its header flipped gives the same data, unless it is no longer known as a database', () => {
    for (let at = 0; at < HEADER_BYTES; at += at < 16 ? 1 : 7) {
      expectAmong(outcomeOf(flipped(bytes, at)), at < 16 ? REFUSALS : [states.at(-1)!], `byte ${at}`);
    }
  });

  test('with a byte of any block flipped gives an error', () => {
    const random = new Random(1);
    for (const { position, length } of blocks) {
      for (const offset of [0, length - 1, ...seeds(4).map(() => random.below(length))]) {
        const damaged = flipped(bytes, position + offset);
        expect([outcomeOf(damaged), pagedOutcomeOf(damaged)]).toEqual(['XSDG2', 'XSDG2']);
      }
    }
  });

  test('with noise in all its unused space gives the same data', () => {
    const copy = bytes.slice().fill(0xa5, HEADER_BYTES);
    for (const { position, length } of blocks) copy.set(bytes.subarray(position, position + length), position);
    expectAmong(pagedOutcomeOf(copy), [states.at(-1)!]);
  });

  test('cut to any length gives an error', () => {
    for (let length = 0; length < rootOf(bytes).end; length += length < HEADER_BYTES ? 1 : 61) {
      expect(REFUSALS).toContain(outcomeOf(bytes.subarray(0, length)));
    }
  });

  test('of a newer version is refused by name', () => {
    const newer = bytes.slice();
    viewOf(newer).setUint32(12, 3, true);
    expect(outcomeOf(newer)).toBe('XSLAN');
    expect(() => fromBytes(newer)).toThrow('format version 3');
  });

  test.each([
    ['damaged', flipped(bytes, blocks.at(-1)!.position), 'XSDG2'],
    ['cut short', bytes.slice(0, rootOf(bytes).end - 8), 'XSDG2'],
    ['empty', new Uint8Array(0), 'XJ040'],
    ['of another kind', new TextEncoder().encode('id,name\n1,Ada\n'), 'XJ040'],
  ])('that is %s is left untouched', (_, content, sqlState) => {
    const disk = new SimulatedDisk([[PATH, content]]);
    expect(failureOf(() => open(disk))).toBe(sqlState);
    expect([disk.paths(), disk.bytesWritten, disk.sizeOf(PATH), disk.locks.size]).toEqual([
      [PATH],
      0,
      content.length,
      0,
    ]);
  });
});

test('a single value that is read from a damaged block is right, or an error', () => {
  const random = new Random(1);
  const textOf = (row: number): string => `the text of row ${row}`;
  const db = addRows(open(new SimulatedDisk()), 5000, textOf);
  const bytes = serialize(db);
  const outcomes = new Set<string>();
  for (const { position, length } of blocksUnder(bytes, rootOf(bytes).directory).slice(1, 14)) {
    const disk = new SimulatedDisk([[PATH, flipped(bytes, position + random.below(length))]]);
    const table = open(disk, { cacheBytes: 1 }).store.tables[0]!;
    for (let rowId = 0; rowId < 5000; rowId += 1 + random.below(100)) {
      const outcome = harness.outcomeOf(() => rowOf(table, rowId).join());
      outcomes.add(outcome === `${rowId},${textOf(rowId)}` ? 'right' : outcome);
    }
  }
  expect(outcomes).toEqual(new Set(['right', 'XSDG2']));
});

test('a damaged index is reported by a checkpoint, fails only the writes that need it, and can be dropped', () => {
  const bytes = serialize(addRows(open(new SimulatedDisk()), 5000));
  const [node] = blocksUnder(bytes, rootOf(bytes).directory).slice(-3);
  const disk = new SimulatedDisk([[PATH, flipped(bytes, node.position)]]);
  const db = open(disk);
  expect(failureOf(() => insertRow(db.store, 0, [0, 'refused']))).toBe('XSDG2');
  for (let step = 0; step < 30; step++) {
    updateCell(db.store, 0, step, 0, -step);
    commit(db);
    failureOf(() => db.file.checkpoint());
  }
  expect(failureOf(() => db.file.checkpoint())).toBe('XSDG2');
  addRows(db, 10);
  const expected = describeContents(db);
  db.file.close();
  expectAmong(harness.stateOf(disk), [expected]);
  expect(disk.sizeOf(PATH)).toBeLessThan(bytes.length / 10);
});

describe('the log of a killed process', () => {
  const { bytes, states, ends } = history(2, 'killed');

  test('with damage before its last commit is refused, unless that is in the padding of a frame', () => {
    for (let at = ends[0]; at < ends.at(-2)!; at++) {
      const mayBePadding = ends.some((end) => at < end && at > end - 8);
      expectAmong(outcomeOf(flipped(bytes, at)), mayBePadding ? ['XSDG2', states.at(-1)!] : ['XSDG2'], `byte ${at}`);
    }
    expect(outcomeOf(bytes.slice().fill(0, ends[2], ends[6]))).toBe('XSDG2');
  });

  test('with a torn end loses only its last commit', () => {
    const end = ends.at(-1)!;
    for (let at = ends.at(-2)!; at <= end - 8; at++) expectAmong(outcomeOf(flipped(bytes, at)), [states.at(-2)!]);
    expectAmong(outcomeOf(bytes.slice().fill(0xa5, end, end + 1000)), [states.at(-1)!]);
  });
});

describe('fuzzing', () => {
  function mutate(random: Random, bytes: Uint8Array, start: number, length: number): void {
    // The counts and forms that a decoder must distrust are mostly near the ends of a block.
    const offset = random.below(random.pick([length, Math.min(length, 16), Math.min(length, 64)]));
    const at = random.chance(0.7) ? start + offset : start + length - 1 - offset;
    bytes[at] = random.pick([0, 1, 127, 255, bytes[at] + 1, bytes[at] - 1, random.below(256)]);
  }

  /** The same file with some bytes of a block changed, and the checksums of all blocks above it made to agree. */
  function withMutatedBlock(random: Random, bytes: Uint8Array): Uint8Array {
    const root = rootOf(bytes);
    const target = random.pick(blocksUnder(bytes, root.directory));
    const copy = bytes.slice();
    const repair = (ref: BlockRef): number => {
      const end = ref.position + ref.length;
      const children = hasChildren(ref) ? readChildren(readBytes(sourceOf(bytes), ref)) : [];
      children.forEach((child, at) => {
        viewOf(copy).setInt32(end - 8 - REF_BYTES * (children.length - 1 - at), repair(child), true);
      });
      if (ref.position === target.position) {
        for (let left = 1 + random.below(3); left > 0; left--) mutate(random, copy, ref.position, ref.length);
      }
      return checksum(copy, ref.position, end, 0);
    };
    copy.set(encodeHeader({ ...root, directory: { ...root.directory, checksum: repair(root.directory) } }));
    return copy;
  }

  function withMutatedRecord(random: Random, bytes: Uint8Array): Uint8Array {
    const root = rootOf(bytes);
    const record = random.pick(readLog(sourceOf(bytes), root));
    const [start, end] = [root.log.position + record.at, root.log.position + record.end];
    const copy = bytes.slice();
    mutate(random, copy, start, end - start);
    viewOf(copy).setInt32(start - 4, checksum(copy, start, end, root.salt), true);
    viewOf(copy).setInt32(start - 24, checksum(copy, start - 20, start, 0), true);
    return copy;
  }

  /** Checks a file as `db.check()` does and, if it is sound, reads it, writes it and closes it. */
  function use(random: Random, bytes: Uint8Array): string {
    const disk = new SimulatedDisk([[PATH, bytes]]);
    const db = random.chance(0.3) ? fromBytes(bytes) : open(disk, { cacheBytes: random.pick([1 << 15, 1 << 26]) });
    const tables = db.store.tables.filter((table) => table !== null);
    if (tables.some((table) => verifyTable(table).length > 0)) return 'unsound';
    for (const table of tables) rowIdsOf(table).forEach((rowId) => rowOf(table, rowId));
    if (!('file' in db)) return 'sound';
    randomTransaction(random, db);
    harness.vacuum(db as harness.Opened);
    (db as harness.Opened).file.close();
    return 'sound';
  }

  test.each(testSeeds(4))('past the checksums gives tables that can be checked, or a SqlError (seed %i)', (seed) => {
    const random = new Random(seed);
    const { bytes } = history(seed, 'killed');
    const found = seeds(250).map((round) => {
      const mutated = round % 5 === 0 ? withMutatedRecord(random, bytes) : withMutatedBlock(random, bytes);
      return harness.outcomeOf(() => use(random, mutated));
    });
    expect(new Set([...found, 'unsound'])).toEqual(new Set(['sound', 'unsound', 'XSDG2']));
  });

  test('with noise and shuffled stretches gives the same data or a SqlError', () => {
    const random = new Random(1);
    const { bytes, states } = history(3, 'closed');
    for (let round = 0; round < 300; round++) {
      const copy = bytes.slice();
      const [to, from] = [random.below(bytes.length), random.below(bytes.length)];
      if (random.chance(0.5)) copy.copyWithin(to & ~511, from & ~511, from + random.below(2000));
      else for (let at = to; at < to + 40; at++) copy[at] = random.below(256);
      expectAmong(pagedOutcomeOf(copy), [states.at(-1)!, ...REFUSALS]);
    }
  });
});
