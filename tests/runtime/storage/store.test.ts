// Tests the Store against a simple model under random writes, rollbacks and forks, then the reuse of row slots and the
// integrity check.

import { describe, expect, test } from 'vitest';
import { Catalog } from '../../../runtime/catalog/catalog.js';
import { SEGMENT_ROWS } from '../../../runtime/storage/layout.js';
import { Store } from '../../../runtime/storage/store.js';
import { TableStore } from '../../../runtime/storage/table-store.js';
import type { IntVector } from '../../../runtime/storage/number-vectors.js';
import { verifyTable } from '../../../runtime/storage/verify.js';
import type { Value } from '../../../runtime/types/types.js';
import { open } from '../persistence/harness.js';
import { SimulatedDisk } from '../persistence/simulated-disk.js';
import { Random, testSeeds } from './random.js';
import {
  deleteRow,
  describeStore,
  forEachKey,
  insertRow,
  memoryPool,
  randomCell,
  randomChange,
  rowIdsOf,
  rowOf,
  setIndex,
  updateCell,
} from './workload.js';

/** A store without a file, or one whose file has a cache of so many bytes. */
function storeWith(cacheBytes: number | null): Store {
  return cacheBytes === null ? new Store(Catalog.empty, memoryPool()) : open(new SimulatedDisk(), { cacheBytes }).store;
}

function expectState(store: Store, expected: string): void {
  expect(describeStore(store) === expected).toBe(true);
}

function numbered(rows: number): Store {
  const store = storeWith(null);
  store.replaceTable(0, new TableStore(['int'], store.pool));
  setIndex(store, 0, 0, { columns: [0], descending: [false] });
  for (let row = 0; row < rows; row++) insertRow(store, 0, [row]);
  store.commit();
  return store;
}

test.each([
  [1, null],
  [2, null],
  [3, 1 << 21],
])('a table holds what a map of rows does (seed %i, cache %s)', (seed, cacheBytes) => {
  const random = new Random(seed);
  const layout = ['string', 'string', 'exact', 'string', 'int', 'boolean', 'float', 'string'] as const;
  const store = storeWith(cacheBytes);
  const model = new Map<number, Value[]>();
  store.replaceTable(0, new TableStore(layout, store.pool));
  setIndex(store, 0, 0, { columns: [2, 5], descending: [true, false] });
  for (let round = 0; round < 6; round++) {
    for (let left = random.below(4000); left > 0; left--) {
      const row = layout.map((_, column) => randomCell(random, layout, column));
      const rowId = insertRow(store, 0, row);
      if (model.has(rowId)) expect.fail(`Row ${rowId} was given out twice`);
      model.set(rowId, row);
    }
    for (const [rowId, row] of model) {
      const column = random.below(layout.length);
      if (random.chance(0.1)) {
        row[column] = randomCell(random, layout, column);
        updateCell(store, 0, rowId, column, row[column]);
      }
      if (random.chance(0.1) && model.delete(rowId)) deleteRow(store, 0, rowId);
    }
    store.commit();
    if (random.chance(0.5)) store.fork();
    const table = store.tables[0]!;
    expect(table.rowCount).toBe(model.size);
    expect(
      [...model].find(([rowId, row]) => rowOf(table, rowId).some((value, at) => value !== row[at])),
    ).toBeUndefined();
    expect(verifyTable(table)).toEqual([]);
  }
});

test.each<[number, number | null, number, number]>([
  ...testSeeds(16).map((seed): [number, number | null, number, number] => [
    seed,
    seed % 2 === 0 ? null : seed << 12,
    20,
    120,
  ]),
  [21, null, 5000, 30],
])(
  'rollbacks, forks and pinned views each give the state of their moment (seed %i, cache %s)',
  (seed, cacheBytes, rows, steps) => {
    const random = new Random(seed);
    let store = storeWith(cacheBytes);
    let marks: [number, string][] = [[0, describeStore(store)]];
    const kept: [Store, string][] = [];
    for (let step = 0; step < steps; step++) {
      randomChange(random, store, rows);
      const roll = random.below(20);
      if (roll < 2) marks.push([store.log.length, describeStore(store)]);
      else if (roll < 4) {
        marks = marks.slice(0, 1 + random.below(marks.length));
        store.rollback(marks.at(-1)![0]);
        expectState(store, marks.at(-1)![1]);
      } else if (roll < 9) {
        marks = [[0, describeStore(store)]];
        store.commit();
        expectState(store, marks[0][1]);
      } else if (roll === 9) kept.push([store.pin(), describeStore(store)]);
      else if (roll === 10) store.unpin(store.pin());
      else if (roll === 11) kept.push([store.committed(), marks[0][1]]);
      else if (roll === 12) {
        const committed = store.committed();
        const fork = committed.fork(store.pool.fork()).retain();
        committed.release();
        kept.push([store, describeStore(store)]);
        store = fork;
        marks.length = 1;
      }
    }
    for (const [view, state] of kept) expectState(view, state);
  },
);

describe('slots', () => {
  test('of deleted rows are used again, but only after the commit', () => {
    const store = numbered(10);
    deleteRow(store, 0, 3);
    expect(insertRow(store, 0, [10])).toBe(10);
    store.commit();
    expect(insertRow(store, 0, [11])).toBe(3);
  });

  test('stay few in a table that is used as a queue', () => {
    const store = numbered(100);
    const queue = rowIdsOf(store.tables[0]!);
    for (let value = 0; value < 3 * SEGMENT_ROWS; value++) {
      queue.push(insertRow(store, 0, [value]));
      deleteRow(store, 0, queue.shift()!);
      store.commit();
    }
    expect(Math.max(...queue)).toBeLessThanOrEqual(100);
  });

  test('at the end of a table are given back', () => {
    const store = numbered(3 * SEGMENT_ROWS);
    for (const rowId of rowIdsOf(store.tables[0]!)) deleteRow(store, 0, rowId);
    store.commit();
    expect(store.tables[0]!.segments.map((segment) => segment!.length)).toEqual([0]);
    expect(verifyTable(store.tables[0]!)).toEqual([]);
  });
});

test.each<[string, (table: TableStore) => void]>([
  ['index 0 has a wrong key for row 7', (table) => table.write(7, 0, 8)],
  ['index 0 has 299 entries for 300 rows', (table) => forEachKey(table, [7], (tree) => tree.remove(7))],
  ['index 0 has row 7, which the table lacks', (table) => table.markDeleted(7)],
  ['index 0 is out of order at row 7', (table) => forEachKey(table, [7], (tree) => tree.insert(7, false))],
  [
    'index 0 has a bound above row 127',
    (table) => {
      table.indexes[0]!.root.entries[2] = 128;
    },
  ],
  ['the table has 300 rows, but counts 301', (table) => table.rowCount++],
  ['column 0 has 299, outside the bounds of segment 0', (table) => (table.segment(0).columns[0] as IntVector).max--],
])('verifying finds that %s', (problem, spoil) => {
  const table = numbered(300).writable(0);
  spoil(table);
  expect(verifyTable(table)).toContain(problem);
});
