// Checks that a selection vector never drops a row that passes, and that `PairIds` numbers pairs consistently.
import { BlockPool, Epoch } from '../../../runtime/storage/block.js';
import { CacheSize } from '../../../runtime/storage/cache-size.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IntList } from '../../../runtime/execution/operators/lists.js';
import { JoinTable } from '../../../runtime/execution/operators/join-table.js';
import { PairIds } from '../../../runtime/execution/operators/pair-ids.js';
import { SelectionVector } from '../../../runtime/execution/operators/selection-vector.js';
import { IntVector } from '../../../runtime/storage/number-vectors.js';

const SEEDED = { seed: 41, numRuns: 200 };
const int = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.integer());
const ints = fc.array(int, { maxLength: 60 });
const bound = fc.oneof(int, fc.constantFrom(-Infinity, Infinity, 2.5, -(2n ** 60n), 2n ** 60n));

const keptBy = ({ rows, count }: SelectionVector) => [...rows.subarray(0, count)];
const rowsWhere = (values: number[], holds: (value: number) => boolean) =>
  [...values.keys()].filter((row) => holds(values[row]));

/** Rows are tested four at a time, and those left over may be kept untested. */
function expectKept(selection: SelectionVector, values: number[], holds: (value: number) => boolean): void {
  const kept = keptBy(selection).filter((row) => row < (values.length & ~3) || holds(values[row]));
  expect(kept).toEqual(rowsWhere(values, holds));
}

test('a range keeps the rows within it', () => {
  const property = fc.property(ints, bound, bound, (values, low, high) => {
    const isWithin = (value: number) => !(value < low || value > high);
    expectKept(
      new SelectionVector().of(values.length).intsWithin(Int32Array.from(values), low, high),
      values,
      isWithin,
    );
    const floats = [-(2 ** 60), ...values, 2 ** 60];
    expectKept(
      new SelectionVector().of(floats.length).floatsWithin(Float64Array.from(floats), low, high),
      floats,
      isWithin,
    );
  });
  fc.assert(property, SEEDED);
});

test('a join keeps every row that has a match', () => {
  const property = fc.property(ints, ints, (built, others) => {
    const table = new JoinTable();
    const list = new IntList();
    for (const key of built) list.push(key);
    table.build(list, 'all');
    const probes = [...others, ...built];
    const vector = new IntVector(new Epoch(new BlockPool(new CacheSize(Infinity)), false), probes.length);
    probes.forEach((key, row) => vector.set(row, key));
    const kept = keptBy(new SelectionVector().of(probes.length).joining(vector, table));
    expect(kept).toEqual(expect.arrayContaining(rowsWhere(probes, (key) => built.includes(key))));
    expect(kept.filter((row) => row < (probes.length & ~3) && probes[row] > Math.max(...built))).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

test('pairs are numbered alike inside and outside the grid', () => {
  const property = fc.property(fc.array(fc.tuple(int, int), { maxLength: 80 }), (pairs) => {
    const ids = new PairIds(0, -3, 7, 2, 5);
    const distinct = [...new Set(pairs.map(String))];
    const expected = pairs.map((pair) => distinct.indexOf(String(pair)));
    expect(pairs.map(([a, b]) => ids.add(a, b))).toEqual(expected);
    expect(pairs.map(([a, b]) => ids.find(a, b))).toEqual(expected);
  });
  fc.assert(property, SEEDED);
});
