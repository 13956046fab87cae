// Compares the runtime's sorts and hash tables with simple reference implementations, on random inputs.
import { describe, expect, test } from 'vitest';
import { IntList } from '../../../runtime/execution/operators/lists.js';
import { JoinTable } from '../../../runtime/execution/operators/join-table.js';
import { KeyIds } from '../../../runtime/execution/operators/key-ids.js';
import { PairIds } from '../../../runtime/execution/operators/pair-ids.js';
import { TextIds } from '../../../runtime/execution/operators/text-ids.js';
import { TupleIds } from '../../../runtime/execution/operators/tuple-ids.js';
import { PairSet } from '../../../runtime/execution/operators/pair-set.js';
import { sortRows } from '../../../runtime/types/row-order.js';
import { compareValues, identityOrder, mergeSort, sortByNumbers } from '../../../runtime/types/sorting.js';
import { topRows } from '../../../runtime/execution/operators/top-rows.js';
import { Totals } from '../../../runtime/execution/operators/totals.js';
import type { Value } from '../../../runtime/types/types.js';
import { Random, seeds } from '../storage/random.js';

const SIZES = [0, 1, 2, 9, 255, 256, 700, 2000];
const SPREADS = [1, 3, 300, 100_000, 2 ** 31];

/** JavaScript's own sort is stable. */
function naiveOrder(count: number, compare: (a: number, b: number) => number): string {
  return Array.from(identityOrder(count)).sort(compare).join();
}

function repeat(rounds: number, round: (random: Random) => void): () => void {
  return () => seeds(rounds).forEach((seed) => round(new Random(seed)));
}

function integers(random: Random): () => number {
  const spread = random.pick([...SPREADS, 2 ** 32]);
  const base = random.pick([0, -5, -(2 ** 31), 2 ** 31 - spread]);
  const step = random.pick([1, 1, 1024]);
  return () => (base + random.below(spread) * step) | 0;
}

describe('sorting equals a stable comparison sort', () => {
  test(
    'mergeSort',
    repeat(60, (random) => {
      const keys = Array.from({ length: random.pick(SIZES) }, integers(random));
      const compare = (a: number, b: number): number => keys[a] - keys[b];
      expect(mergeSort(identityOrder(keys.length), compare).join()).toBe(naiveOrder(keys.length, compare));
    }),
  );

  test(
    'sortByNumbers',
    repeat(150, (random) => {
      const length = random.pick(SIZES);
      const keys = seeds(1 + random.below(3)).map(() => {
        const rare = (): number => random.pick([Infinity, -Infinity, 0, -0, 1e300, 2 ** 53]);
        const fraction = (): number => (random.chance(0.1) ? rare() : random.next() - 0.5);
        return Float64Array.from({ length }, random.pick([integers(random), fraction, rare, () => Infinity]));
      });
      const compare = (a: number, b: number): number =>
        keys.reduce((sign, key) => sign || compareValues(key[a], key[b]), 0);
      expect(sortByNumbers(identityOrder(length), keys).join()).toBe(naiveOrder(length, compare));
    }),
  );

  function sortColumn(random: Random, length: number) {
    const kind = random.pick(['boolean', 'int', 'float', 'exact', 'string', 'string'] as const);
    const [spread, nulls, prefix] = [random.pick(SPREADS), random.pick([0, 0.1, 1]), random.pick(['', 'Customer#'])];
    // Strings that are alike for several rounds of the radix sort.
    const middles = ['', '', 'a street', 'a street name', 'a streét name', 'a stre\0t', 'x'.repeat(150)];
    const values = Array.from({ length }, (): Value => {
      const value = random.chance(nulls) ? null : random.value(kind, spread);
      return typeof value === 'string'
        ? prefix + random.pick(middles) + value + random.pick(['', '\0', '\x7f', 'éa', 'èb'])
        : value;
    });
    return { values, descending: random.chance(0.5), nullsFirst: random.chance(0.5) };
  }

  const comparing = (keys: ReturnType<typeof sortColumn>[]) => (a: number, b: number) =>
    keys.reduce((sign, { values, descending, nullsFirst }) => {
      const reversed = values[a] === null || values[b] === null ? nullsFirst : descending;
      return sign || compareValues(values[a], values[b]) * (reversed ? -1 : 1);
    }, 0);

  test(
    'sortRows',
    repeat(200, (random) => {
      const length = random.pick(SIZES);
      const keys = seeds(1 + random.below(3)).map(() => sortColumn(random, length));
      expect(sortRows(length, comparing(keys), keys).join()).toBe(naiveOrder(length, comparing(keys)));
    }),
  );

  test(
    'sortRows for some positions only',
    repeat(100, (random) => {
      const length = random.pick(SIZES);
      const keys = seeds(1 + random.below(3)).map(() => sortColumn(random, length));
      const from = random.below(length);
      const to = from + random.pick([1, 20, length]);
      const expected = [...Array(length).keys()].sort(comparing(keys));
      const order = [...sortRows(length, comparing(keys), keys, from, to)];
      expect(order.slice(from, to)).toEqual(expected.slice(from, to));
      expect(order.slice(0, from).sort().join()).toBe(expected.slice(0, from).sort().join());
    }),
  );

  test(
    'sortRows on doubles of every magnitude',
    repeat(40, (random) => {
      const rare = [Infinity, -Infinity, Number.MAX_VALUE, -Number.MAX_VALUE, Number.MIN_VALUE, 0];
      const number = random.pick([
        () => 2 ** (random.below(2000) - 1000),
        () => random.pick(rare),
        () => random.next(),
      ]);
      const values = Float64Array.from({ length: 3000 }, () => (random.chance(0.05) ? random.pick(rare) : number()));
      const compare = (a: number, b: number): number => compareValues(values[a], values[b]);
      const keys = [{ values, descending: false, nullsFirst: false }];
      expect(sortRows(values.length, compare, keys).join()).toBe(naiveOrder(values.length, compare));
    }),
  );

  test(
    'topRows',
    repeat(80, (random) => {
      const length = random.pick([...SIZES, 2501, 2502, 2503, 9000, 9000]);
      const keys = seeds(1 + random.below(2)).map(() => sortColumn(random, length));
      const limit = random.pick([0, 1, 2, 10, 256, 2001, 2001, 2001, 5000]);
      const kept = keys.map((key) => ({ ...key, values: [] as Value[] }));
      const top = topRows(limit, comparing(kept), () => kept);
      const rows: number[] = [];
      for (let row = 0; row < length; row++) {
        const slot = top.spare;
        for (const [at, { values }] of keys.entries()) kept[at].values[slot] = values[row];
        if (top.admit()) rows[slot] = row;
      }
      const expected = [...Array(length).keys()].sort(comparing(keys)).slice(0, limit);
      expect(Array.from(top.sorted(0), (slot) => rows[slot]).join()).toBe(expected.join());
      expect(top.size).toBe(expected.length);
      // Only a heap knows its last row at all times.
      if (limit <= 2000) expect(rows[top.worst]).toBe(expected[limit - 1]);
      expect(rows.length).toBeLessThanOrEqual(limit * 2 + 1);
    }),
  );
});

describe('hash tables equal a Map', () => {
  /** Adds and looks up random keys, which `step` gives with what the table says of them before and after. */
  function expectNumbered(count: number, step: () => { key: Value; found: number; added: number }): void {
    const model = new Map<Value, number>();
    for (let left = count; left > 0; left--) {
      const { key, found, added } = step();
      if (found !== (model.get(key) ?? -1)) expect.fail(`Found ${key} as ${found}`);
      if (found < 0) model.set(key, model.size);
      if (added !== model.get(key)) expect.fail(`Added ${key} as ${added}`);
    }
  }

  test(
    'KeyIds',
    repeat(80, (random) => {
      const integer = integers(random);
      const ids = random.chance(0.3)
        ? new KeyIds()
        : new KeyIds(random.pick(SIZES), integer(), random.pick([0, 1, 500]));
      expectNumbered(random.pick(SIZES), () => {
        const key = random.chance(0.8)
          ? integer()
          : random.pick([
              null,
              true,
              '1',
              integer() / 8,
              integer() * 2 ** 20,
              2n ** 60n + BigInt(integer()),
              2n ** 70n,
            ]);
        return { key, found: ids.find(key), added: ids.add(key) };
      });
    }),
  );

  test(
    'PairIds',
    repeat(80, (random) => {
      const [first, second] = [integers(random), random.pick([integers(random), () => random.below(40)])];
      const ids = new PairIds();
      expectNumbered(random.pick(SIZES), () => {
        const [a, b] = [first(), second()];
        return { key: `${a},${b}`, found: ids.find(a, b), added: ids.add(a, b) };
      });
    }),
  );

  test(
    'TupleIds',
    repeat(60, (random) => {
      const words = seeds(3 + random.below(4)).map(() => random.pick([integers(random), () => random.below(3)]));
      const ids = new TupleIds(words.length, random.pick([0, 100_000]));
      expectNumbered(random.pick(SIZES), () => {
        ids.key.set(words.map((word) => word()));
        return { key: ids.key.join(), found: ids.find(), added: ids.add() };
      });
    }),
  );

  test(
    'TextIds',
    repeat(60, (random) => {
      const ids = new TextIds(random.pick([0, 100_000]));
      // Some of these have bytes that read as a NaN or as -0, and 'ā' has the bytes of two Latin-1 characters.
      const pieces = [
        '',
        'a',
        '\0',
        '\x01\x01',
        'ā',
        '\0'.repeat(7),
        '\x80',
        '\xff'.repeat(8),
        '\uffff',
        'x'.repeat(600),
      ];
      expectNumbered(random.pick(SIZES), () => {
        const key = random.chance(0.02)
          ? null
          : seeds(random.below(5)).reduce((text) => text + random.pick(pieces), '');
        return { key, found: ids.find(key), added: ids.add(key) };
      });
    }),
  );

  test(
    'JoinTable',
    repeat(120, (random) => {
      const integer = integers(random);
      const keys = Array.from({ length: random.pick(SIZES) }, integer);
      const model = new Map<number, number[]>();
      keys.forEach((key, row) => model.get(key)?.push(row) ?? model.set(key, [row]));
      const list = new IntList();
      for (const key of keys) list.push(key);
      const [all, one, presence] = (['all', 'one', 'presence'] as const).map((lookup) => {
        const table = new JoinTable();
        table.build(list, lookup);
        return table;
      });
      const probes = [...model.keys(), 0, 2 ** 31 - 1, -(2 ** 31)].flatMap((key) => [key, (key + 1) | 0, integer()]);
      for (const key of probes) {
        const rows: number[] = [];
        for (let row = all.first(key); row >= 0; row = all.next[row]) rows.push(row);
        if (rows.join() !== (model.get(key) ?? []).join()) expect.fail(`Wrong rows for ${key}`);
        if (one.first(key) !== (rows[0] ?? -1)) expect.fail(`Wrong first row for ${key}`);
        if (presence.has(key) !== model.has(key)) expect.fail(`Wrong presence of ${key}`);
      }
    }),
  );

  test(
    'PairSet',
    repeat(60, (random) => {
      const value = random.pick([integers(random), () => random.below(80) - 20]);
      const shape = [random.below(5), random.pick([-7, 0, 2 ** 31 - 9]), random.pick([0, 1, 33, 1000, 50_000])];
      const governor = { tryReserve: () => random.below(4) > 0 };
      const [set, counting, totals] = [
        new PairSet(governor, ...shape),
        new PairSet(governor, ...shape),
        new Totals(1, 6),
      ];
      const model = Array.from({ length: 6 }, () => new Set<number>());
      for (let left = random.pick(SIZES); left > 0; left--) {
        const [group, key] = [random.below(6), value()];
        if (set.add(group, key) === model[group].has(key)) expect.fail(`Wrong answer for ${group}, ${key}`);
        model[group].add(key);
        counting.count(group, key, totals, group);
      }
      counting.flush(totals);
      expect([...totals.values]).toEqual(model.map(({ size }) => size));
    }),
  );
});
