// Tests that whatever is committed is read back the same, both from the write-ahead log and from a checkpoint.

import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { portableChecksum } from '../../../runtime/persistence/checksum.js';
import { emptyContents, serialize, writeBackup } from '../../../runtime/persistence/index.js';
import type { IntVector } from '../../../runtime/storage/number-vectors.js';
import { PAGE_BYTES } from '../../../runtime/storage/string-page.js';
import { TableStore } from '../../../runtime/storage/table-store.js';
import type { Representation, Value } from '../../../runtime/types/types.js';
import { Random, seeds, testSeeds } from '../storage/random.js';
import {
  deleteRow,
  describeStore,
  insertRow,
  memoryPool,
  rowIdsOf,
  setIndex,
  updateCell,
} from '../storage/workload.js';
import * as harness from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

const { addRows, cacheFor, commit, describeContents, expectAmong, failureOf, fromBytes, open, PATH } = harness;
const { randomTransaction, stateOf, vacuum } = harness;

/** Checks that a column comes back the same from the log, from a copy, and from blocks that are read value by value. */
function expectKept(kind: Representation, values: readonly Value[]): void {
  const disk = new SimulatedDisk();
  const db = open(disk, { minLogBytes: 1 << 21, maxLogBytes: 1 << 21 });
  db.store.replaceTable(0, new TableStore([kind], db.store.pool));
  commit(db);
  for (const value of values) insertRow(db.store, 0, [value]);
  commit(db);
  expect(db.file.report().logBytes).toBeGreaterThan(0);
  const copies = [open(disk.afterKill()), fromBytes(serialize(db))];
  db.file.close();
  for (const { store } of [...copies, open(disk, { cacheBytes: 1 })]) {
    expect(store.tables[0]!.rowCount).toBe(values.length);
    expect(values.findIndex((value, rowId) => !Object.is(store.tables[0]!.read(rowId, 0), value))).toBe(-1);
  }
}

function withRows(rows: number): [SimulatedDisk, harness.Opened] {
  const disk = new SimulatedDisk();
  return [disk, addRows(open(disk), rows)];
}

const textsIn = (bytes: Uint8Array): string[] => [...new Set(new TextDecoder().decode(bytes).match(/secret \d+/g))];

describe('what is committed comes back', () => {
  test.each([
    ...testSeeds(9).map((seed) => [seed, 8, cacheFor(seed), 80]),
    ...seeds(2).map((seed) => [seed, 3000, seed << 21, 10]),
  ])('seed %i, with up to %i rows a change and a cache of %i bytes', (seed, rows, cacheBytes, commits) => {
    // The twin has no file, and gets the same changes.
    const twin = emptyContents(memoryPool());
    const random = new Random(seed);
    let disk = new SimulatedDisk();
    let db = open(disk, { cacheBytes });
    for (let step = 0; step < commits; step++) {
      for (const contents of [db, twin]) randomTransaction(new Random(1000 * seed + step), contents, rows);
      twin.store.commit();
      if (random.chance(0.1)) vacuum(db);
      else commit(db);
      if (!random.chance(0.3)) continue;
      const expected = describeContents(twin);
      expectAmong(describeContents(fromBytes(serialize(db))), [expected], 'serialized');
      if (random.chance(0.5)) db.file.close();
      disk = disk.afterKill();
      db = open(disk, { cacheBytes });
      if (random.chance(0.5)) expectAmong(describeContents(db), [expected], `step ${step}`);
    }
    db.file.close();
    expectAmong(stateOf(disk), [describeContents(twin)]);
    expect([disk.paths(), disk.openHandles, disk.locks.size]).toEqual([[PATH], 0, 0]);
  });

  test('strings of every sort', () => {
    const bytes = String.fromCharCode(...Array.from({ length: 256 }, (_, unit) => unit));
    const odd = ['', '\0', '\ufeffBOM', '\ud800', '\udc00\ud800', '😀', '\x80\x9f', bytes];
    expectKept('string', [...odd, null]);
    for (const text of odd) expectKept('string', [text + 'x'.repeat(200), 'y'.repeat(200) + text]);
    expectKept('string', ['x'.repeat(PAGE_BYTES - 1) + '😀' + bytes.repeat(2000), 'z'.repeat(PAGE_BYTES)]);
  });

  test('strings longer than any buffer', () => {
    const { store, counters } = emptyContents(memoryPool());
    const values = ['long '.repeat(4_000_000), 'short', null, 'é'.repeat(300)];
    store.replaceTable(0, new TableStore(['string'], store.pool));
    for (const value of values) insertRow(store, 0, [value]);
    const table = fromBytes(serialize({ store, counters })).store.tables[0]!;
    expect(values.map((value, rowId) => table.read(rowId, 0) === value)).toEqual([true, true, true, true]);
  });

  test('numbers at the edge of every width', () => {
    for (const span of [0, 1, 255, 256, 65_535, 65_536, 2 ** 31, 2 ** 32 - 1]) {
      expectKept('int', [span - 2 ** 31, -(2 ** 31), null]);
      expectKept('exact', [2 ** 53 - 1, 2 ** 53 - 1 - span]);
    }
    expectKept('int', [-1, 0, 1, 2]);
    expectKept('exact', [0, 2 ** 32, 2n ** 53n, null, 1 - 2 ** 53, -(10n ** 38n) + 1n]);
    expectKept('float', [0.5, 1.5, 2.5]);
    expectKept('float', [0.1, 0.1]);
    expectKept('float', [Number.MAX_VALUE, -Number.MAX_VALUE, Number.MIN_VALUE, 0]);
    expectKept('float', [2 ** 60, 2 ** 60 + 1024]);
  });

  test('segments get their bounds', () => {
    const table = fromBytes(serialize(withRows(5000)[1])).store.tables[0]!;
    expect([0, 1].map((number) => table.segment(number).columns[0] as IntVector)).toMatchObject([
      { min: 0, max: 4095 },
      { min: 4096, max: 4999 },
    ]);
  });

  test('counters alone, beside an open transaction, through checkpoints', () => {
    const disk = new SimulatedDisk();
    const db = open(disk);
    const committed = describeStore(db.store);
    db.store.replaceTable(0, new TableStore(['int'], db.store.pool));
    for (let value = 0; value < 500; value++) {
      db.counters.set(7, value);
      db.file.recordCounters(db.counters);
    }
    expect(stateOf(disk)).toBe(`${committed} 7,499`);
    expect(disk.bytesOf(PATH).length).toBeLessThan(20_000);
    commit(db);
    db.counters.set(7, undefined);
    const expected = `${describeStore(db.store)} `;
    db.file.close();
    expect(stateOf(disk)).toBe(expected);
  });
});

describe('cost', () => {
  test('a small commit is one short write and one sync', () => {
    const [disk, db] = withRows(5000);
    const update = (): void => {
      for (let value = 0; value < 20; value++) updateCell(db.store, 0, 9, 0, value);
      commit(db);
    };
    update();
    update();
    const operations: string[] = [];
    disk.before = (operation) => operation !== 'read' && operations.push(operation);
    disk.bytesWritten = 0;
    update();
    commit(db);
    expect(operations).toEqual(['write', 'sync']);
    expect(disk.bytesWritten).toBeLessThan(64);
  });

  test.each(harness.CACHES)('updates do not grow the file without bound (a cache of %i bytes)', (cacheBytes) => {
    const disk = new SimulatedDisk();
    const db = addRows(open(disk, { cacheBytes }), 1000);
    for (let step = 0; step < 1000; step++) {
      updateCell(db.store, 0, (step * 37) % 1000, 1, `the text of step ${step}`);
      commit(db);
    }
    const { fileBytes, liveBytes } = db.file.report();
    expect(disk.bytesWritten).toBeGreaterThan(3 * fileBytes);
    expect(fileBytes).toBeLessThan(4 * liveBytes);
  });

  test('a checkpoint writes only what has changed, and opening reads only the directories', () => {
    const [disk, db] = withRows(20_000);
    updateCell(db.store, 0, 9, 0, -1);
    commit(db);
    disk.bytesWritten = 0;
    db.file.checkpoint();
    expect(disk.bytesWritten).toBeGreaterThan(0);
    expect(disk.bytesWritten).toBeLessThan(db.file.report().liveBytes / 20);
    const killed = disk.afterKill();
    let reads = 0;
    killed.before = () => reads++;
    open(killed);
    expect(reads).toBeLessThan(8);
  });

  test('VACUUM gives back the space of a dropped table', () => {
    const [disk, db] = withRows(5000);
    addRows(db, 300);
    updateCell(db.store, 0, 9, 0, -1);
    vacuum(db);
    expect(disk.sizeOf(PATH)).toBeLessThan(1.5 * db.file.report().liveBytes);
    expectAmong(stateOf(disk), [describeContents(db)]);
  });

  test('opening and closing writes nothing', () => {
    const [disk, db] = withRows(100);
    db.file.close();
    disk.before = (operation) => expect(operation).toBe('read');
    const again = open(disk);
    again.file.close();
  });
});

describe('copies', () => {
  test('serialized bytes are a file, and are not kept', () => {
    const [, db] = withRows(300);
    const bytes = serialize(db);
    expect(serialize(db)).toEqual(bytes);
    expectAmong(stateOf(new SimulatedDisk([[PATH, bytes]])), [describeContents(db)]);
    const unaligned = new Uint8Array(bytes.length + 3).subarray(3);
    unaligned.set(bytes);
    const copy = fromBytes(unaligned);
    expect(unaligned).toEqual(bytes);
    unaligned.fill(0);
    expectAmong(describeContents(copy), [describeContents(db)]);
  });

  test.each([
    ['in the dictionary', 300, ''],
    ['in pages', 5000, ' and more'.repeat(20)],
  ])('have nothing of a deleted row or a replaced value, with strings %s', (_, rows, padding) => {
    const disk = new SimulatedDisk();
    const db = addRows(open(disk), rows, (row) => `secret ${row}${padding}`);
    const table = (): TableStore => db.store.tables[0]!;
    // The index is ascending, so that its keys are legible.
    setIndex(db.store, 0, 0, { columns: [1], descending: [false] });
    updateCell(db.store, 0, 1, 0, 0x51525354);
    commit(db);
    expect(textsIn(serialize(db))).toHaveLength(rows);
    const kept = rowIdsOf(table()).filter((rowId) => rowId % 10 === 0);
    for (const rowId of rowIdsOf(table())) {
      if (rowId % 10 === 5) updateCell(db.store, 0, rowId, 1, rowId % 20 === 5 ? null : 'public');
      else if (rowId % 10 !== 0) deleteRow(db.store, 0, rowId);
    }
    commit(db);
    insertRow(db.store, 0, [0, `secret ${rows}${padding}`]);
    db.store.rollback(0);
    writeBackup(disk, 'copy.db', db);
    for (const bytes of [serialize(db), disk.bytesOf('copy.db')]) {
      expect(textsIn(bytes).sort()).toEqual(kept.map((rowId) => `secret ${rowId}`).sort());
      const numbers = fromBytes(bytes).store.tables[0]!.segment(0).columns[0] as IntVector;
      expect([numbers.values.includes(0x51525354), numbers.max < rows]).toEqual([false, true]);
    }
  });

  test('a backup does not replace an open database', () => {
    const [disk, db] = withRows(10);
    expect(failureOf(() => writeBackup(disk, PATH, emptyContents(memoryPool())))).toBe('XSDB6');
    writeBackup(disk, 'copy.db', db);
    expect(stateOf(disk, { path: 'copy.db' })).toBe(stateOf(disk));
  });
});

test.skipIf(!crc32)('the portable checksum is that of zlib', () => {
  const random = new Random(1);
  for (let length = 0; length < 100; length++) {
    const bytes = Uint8Array.from({ length }, () => random.below(256));
    const seed = random.below(2 ** 32);
    expect(portableChecksum(bytes, seed)).toBe(length === 0 ? seed : crc32(bytes, seed));
  }
});
