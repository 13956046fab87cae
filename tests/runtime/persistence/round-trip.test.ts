// Tests that whatever is committed is read back the same, both from the write-ahead log and from a checkpoint.

import { crc32 } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { portableChecksum } from '../../../runtime/persistence/checksum.js';
import { emptyContents } from '../../../runtime/persistence/contents.js';
import { Decoder } from '../../../runtime/persistence/decoder.js';
import { Encoder } from '../../../runtime/persistence/encoder.js';
import { TEXT_PIECE } from '../../../runtime/persistence/format.js';
import { FrameReader, FrameWriter } from '../../../runtime/persistence/frames.js';
import { deserialize, serialize, writeBackup } from '../../../runtime/persistence/index.js';
import { replayCommit } from '../../../runtime/persistence/replay-commit.js';
import { writeTable } from '../../../runtime/persistence/write-table.js';
import { buildNumberTree, buildValueTree } from '../../../runtime/storage/build-index.js';
import { withStoredIndex } from '../../../runtime/storage/restore-index.js';
import { TableStore } from '../../../runtime/storage/table-store.js';
import type { IntVector } from '../../../runtime/storage/vectors.js';
import { verifyTable } from '../../../runtime/storage/verify.js';
import type { Representation, Value } from '../../../runtime/types/types.js';
import { Random, seeds } from '../storage/random.js';
import { deleteRow, describeStore, insertRow, rowIdsOf, setIndex, updateCell } from '../storage/workload.js';
import * as harness from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

vi.mock('../../../runtime/storage/build-index.js', { spy: true });

const { commit, describeContents, expectAmong, failureOf, open, PATH, randomTransaction, stateOf } = harness;

/** Checks that a column comes back the same from the log and from a checkpoint. */
function expectKept(kind: Representation, values: readonly Value[]): void {
  const disk = new SimulatedDisk();
  const db = open(disk, {}, { shortestLog: Infinity });
  db.store.replaceTable(0, new TableStore([kind]));
  insertRow(db.store, 0, [values[0]]);
  commit(db);
  for (const value of values.slice(1)) insertRow(db.store, 0, [value]);
  commit(db);
  for (const { store } of [open(disk, { readonly: true }), deserialize(serialize(db))]) {
    expect(store.tables[0]!.rowCount).toBe(values.length);
    expect(values.findIndex((value, rowId) => !Object.is(store.tables[0]!.read(rowId, 0), value))).toBe(-1);
  }
}

function withRows(rows: number): [SimulatedDisk, harness.Opened] {
  const disk = new SimulatedDisk();
  const db = open(disk, {}, { shortestLog: 20_000, aheadBytes: 1024 });
  db.store.replaceTable(0, new TableStore(['int', 'string']));
  for (let row = 0; row < rows; row++) insertRow(db.store, 0, [row, `the text of row ${row}`]);
  setIndex(db.store, 0, 0, { columns: [1], descending: [true] });
  commit(db);
  return [disk, db];
}

describe('what is committed comes back', () => {
  test.each([...seeds(12).map((seed) => [seed, 8, 80]), ...seeds(2).map((seed) => [seed, 6000, 12])])(
    'seed %i, with up to %i rows a change',
    (seed, rows, commits) => {
      const random = new Random(seed);
      let disk = new SimulatedDisk();
      const tuning = rows > 100 ? { shortestLog: 200_000 } : harness.TINY;
      let db = open(disk, {}, tuning);
      for (let step = 0; step < commits; step++) {
        randomTransaction(random, db, rows);
        commit(db);
        if (!random.chance(0.3)) continue;
        const expected = describeContents(db);
        expectAmong(describeContents(deserialize(serialize(db))), [expected], 'serialized');
        if (random.chance(0.5)) db.file.close(db);
        disk = disk.afterKill();
        db = open(disk, {}, tuning);
        expectAmong(describeContents(db), [expected], `step ${step}`);
      }
      db.file.close(db);
      expectAmong(stateOf(disk), [describeContents(db)]);
      expect([disk.paths(), disk.openHandles, disk.locks.size]).toEqual([[PATH], 0, 0]);
    },
  );

  test('strings of every sort', () => {
    const bytes = String.fromCharCode(...Array.from({ length: 256 }, (_, unit) => unit));
    const odd = ['', '\0', '\ufeffBOM', '\ud800', '\udc00\ud800', '😀', '\x80\x9f', bytes];
    expectKept('string', [...odd, null]);
    for (const text of odd) expectKept('string', [text + 'x'.repeat(200), 'y'.repeat(200) + text]);
    expectKept('string', ['x'.repeat(TEXT_PIECE - 1) + '😀' + bytes.repeat(2000), 'z'.repeat(TEXT_PIECE)]);
  });

  test('strings too long to join', () => {
    const { store, counters } = emptyContents();
    const values = ['long '.repeat(4_000_000), 'short', null, 'é'.repeat(300)];
    store.replaceTable(0, new TableStore(['string']));
    for (const value of values) insertRow(store, 0, [value]);
    const table = deserialize(serialize({ store, counters })).store.tables[0]!;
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
    const { segments } = deserialize(serialize(withRows(5000)[1])).store.tables[0]!;
    expect(segments.map(({ columns }) => columns[0] as IntVector)).toMatchObject([
      { min: 0, max: 4095 },
      { min: 4096, max: 4999 },
    ]);
  });

  test('blocks need not be the size of segments', () => {
    const [disk, db] = withRows(6000);
    for (let rowId = 500; rowId < 4500; rowId++) deleteRow(db.store, 0, rowId);
    const file = disk.create('frames');
    const out = new Encoder(new FrameWriter(1, { position: 0, chain: 0 }, (bytes, at) => file.write(bytes, at)));
    writeTable(out, 0, db.store.tables[0]!, 1000);
    out.endCommit();
    const contents = emptyContents();
    replayCommit(new Decoder(new FrameReader(file, file.size(), 1)), contents);
    expectAmong(describeStore(contents.store), [describeStore(db.store)]);
  });

  test('counters alone, beside an open transaction, through checkpoints', () => {
    const disk = new SimulatedDisk();
    const db = open(disk);
    const committed = describeStore(db.store);
    db.store.replaceTable(0, new TableStore(['int']));
    for (let value = 0; value < 500; value++) {
      db.counters.set(7, value);
      db.file.recordCounters(db.counters);
    }
    expect(stateOf(disk)).toBe(`${committed} 7,499`);
    expect(disk.bytesOf(PATH).length).toBeLessThan(2000);
    commit(db);
    db.counters.set(7, undefined);
    db.file.close(db);
    expect(stateOf(disk)).toBe(`${describeStore(db.store)} `);
  });
});

describe('a stored index', () => {
  test.each(seeds(6))('is filled without sorting, though rows change before its first use (seed %i)', (seed) => {
    const random = new Random(seed);
    const contents = emptyContents();
    for (let step = 0; step < 30; step++) randomTransaction(random, contents, 100);
    contents.store.commit();
    const { store } = deserialize(serialize(contents));
    const before = store.fork();
    vi.clearAllMocks();
    store.tables.forEach((table, slot) => {
      for (const rowId of table ? rowIdsOf(table).filter(() => random.chance(0.3)) : []) deleteRow(store, slot, rowId);
    });
    describeStore(store);
    expectAmong(describeStore(before), [describeStore(contents.store)]);
    for (const build of [buildNumberTree, buildValueTree]) expect(build).not.toHaveBeenCalled();
  });

  test('has the old key of a row that is written before the index is told', () => {
    const table = deserialize(serialize(withRows(10)[1])).store.writable(0);
    table.write(3, 1, 'new');
    expect(table.indexes[0]!.key(0, 'the text of row 3').find()).toBe(3);
  });

  test.each([
    [2, 1, 0],
    [0, 0, 1],
    [0, 1, 3],
    [-1, 0, 1],
  ])('is sound even if its order is %i, %i, %i', (...order) => {
    for (const column of [0, 1]) {
      const shape = { columns: [column], descending: [false] };
      expect(verifyTable(withStoredIndex(withRows(3)[1].store.tables[0]!, 1, shape, Int32Array.from(order)))).toEqual(
        [],
      );
    }
  });
});

describe('cost', () => {
  test('a small commit is one short write and one sync', () => {
    const [disk, db] = withRows(5000);
    const update = (): void => {
      for (let value = 0; value < 100; value++) updateCell(db.store, 0, 9, 0, value);
      commit(db);
    };
    update();
    const operations: string[] = [];
    disk.before = (operation) => operations.push(operation);
    disk.bytesWritten = 0;
    update();
    commit(db);
    expect(operations).toEqual(['write', 'sync']);
    expect(disk.bytesWritten).toBeLessThan(64);
  });

  test('updates do not grow the file without bound', () => {
    const [disk, db] = withRows(100);
    for (let step = 0; step < 2000; step++) {
      updateCell(db.store, 0, step % 100, 1, `the text of step ${step}`);
      commit(db);
    }
    expect(disk.bytesOf(PATH).length).toBeLessThan(30_000);
    expect(disk.bytesWritten).toBeLessThan(2000 * 200);
  });

  test('deleted rows leave the file when it is closed', () => {
    const [disk, db] = withRows(5000);
    for (const rowId of rowIdsOf(db.store.tables[0]!).slice(1)) deleteRow(db.store, 0, rowId);
    commit(db);
    db.file.close(db);
    expect(new TextDecoder().decode(disk.bytesOf(PATH)).match(/the text of row \d+/g)).toEqual(['the text of row 0']);
  });

  test('opening and closing writes nothing', () => {
    const [disk, db] = withRows(100);
    db.file.close(db);
    disk.before = (operation) => expect(operation).toBe('read');
    const again = open(disk);
    again.file.close(again);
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
    const copy = deserialize(unaligned);
    expect(unaligned).toEqual(bytes);
    unaligned.fill(0);
    expectAmong(describeContents(copy), [describeContents(db)]);
  });

  test('a backup does not replace an open database', () => {
    const [disk, db] = withRows(10);
    expect(failureOf(() => writeBackup(disk, PATH, emptyContents()))).toBe('XSDB6');
    writeBackup(disk, 'copy.db', db);
    expect(stateOf(disk, 'copy.db')).toBe(stateOf(disk));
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
