// Tests both kinds of B+tree, and their cursor, against a sorted array under random inserts, removals and forks.

import { describe, expect, test } from 'vitest';
import { compareValues } from '../../../runtime/types/sorting.js';
import { Epoch } from '../../../runtime/storage/block.js';
import type { BTree, IndexShape } from '../../../runtime/storage/btree.js';
import { ByteTree } from '../../../runtime/storage/byte-tree.js';
import { IndexCursor } from '../../../runtime/storage/index-cursor.js';
import { NumberTree } from '../../../runtime/storage/number-tree.js';
import type { Representation, Value } from '../../../runtime/types/types.js';
import { Random, seeds, testSeeds } from './random.js';
import { memoryPool } from './workload.js';

const newEpoch = (): Epoch => new Epoch(memoryPool(), false);

interface Entry {
  readonly key: readonly Value[];
  readonly rowId: number;
}

/** A tree beside the sorted array that it must equal. */
class Modelled {
  tree: BTree;
  entries: Entry[] = [];
  private readonly random: Random;
  private readonly kinds: Representation[];
  private readonly spread: number;
  private nextRowId = 0;
  private keysHad = new Set<string>();

  constructor(random: Random, tree: BTree, kinds: Representation[], spread: number) {
    this.random = random;
    this.tree = tree;
    this.kinds = kinds;
    this.spread = spread;
  }

  fork(): Modelled {
    const fork = new Modelled(this.random, this.tree.withRoot(newEpoch(), this.tree.root), this.kinds, this.spread);
    fork.entries = this.entries.slice();
    fork.keysHad = new Set(this.keysHad);
    fork.nextRowId = this.nextRowId;
    this.tree = this.tree.withRoot(newEpoch(), this.tree.root);
    return fork;
  }

  insert(key = this.kinds.map((_, column) => this.cell(column, this.tree instanceof ByteTree))): void {
    const { entries } = this;
    // Row ids are used again, so a new one may sort anywhere among its key's.
    const entry = { key, rowId: (this.nextRowId++ * 7919) % 1_000_003 };
    let at = 0;
    for (let high = entries.length; at < high;) {
      const middle = (at + high) >> 1;
      if (this.compare(entries[middle], entry) < 0) at = middle + 1;
      else high = middle;
    }
    const isTwin = (other?: Entry): boolean =>
      key.every((value, column) => value !== null && value === other?.key[column]);
    const expected = isTwin(entries[at - 1]) || isTwin(entries[at]);
    // The tree may also report a twin that is gone, but only for a key that it has had.
    const name = JSON.stringify(key.map(String));
    const mayRepeat = this.load(key).insert(entry.rowId, true);
    if (mayRepeat ? !this.keysHad.has(name) : expected) expect.fail(`Duplicate of ${name}: ${expected}`);
    if (!key.includes(null)) this.keysHad.add(name);
    entries.splice(at, 0, entry);
  }

  remove(at: number): void {
    const [{ key, rowId }] = this.entries.splice(at, 1);
    this.load(key).remove(rowId);
  }

  check(): void {
    const all = this.entries.map(({ rowId }) => rowId);
    expect(scan(new IndexCursor(false).on(this.tree)).join()).toBe(all.join());
    expect(scan(new IndexCursor(true).on(this.tree)).join()).toBe(all.reverse().join());
    for (let round = 0; round < 12; round++) this.checkRange();
  }

  private checkRange(): void {
    const { random, kinds, tree } = this;
    const near = (column: number): Value =>
      this.entries.length > 0 && random.chance(0.7) ? random.pick(this.entries).key[column] : this.cell(column, true);
    const backward = random.chance(0.5);
    const cursor = new IndexCursor(backward).on(tree);
    const width = random.below(kinds.length + 1);
    let matches = this.entries;
    const keep = (column: number, test: (value: Value) => boolean): void => {
      matches = matches.filter(({ key }) => test(key[column]));
    };
    const prefix = kinds.slice(0, width).map((_, column) => near(column));
    prefix.forEach((wanted, column) => (cursor.equal(wanted), keep(column, (value) => value === wanted)));
    if (width === kinds.length) expect(this.load(prefix).find()).toBe(matches[0]?.rowId ?? -1);
    else if (random.chance(0.8)) {
      cursor.notNull();
      keep(width, (value) => value !== null);
      for (const [edge, sign] of [
        ['from', 1],
        ['to', -1],
      ] as const) {
        const [bound, included] = [near(width), random.chance(0.5)];
        if (bound === null || random.chance(0.3)) continue;
        cursor[edge](bound, included);
        keep(width, (value) => compareValues(value, bound) * sign >= (included ? 0 : 1));
      }
    }
    const expected = matches.map(({ rowId }) => rowId);
    expect(scan(cursor).join()).toBe((backward ? expected.reverse() : expected).join());
  }

  private cell(column: number, wide: boolean): Value {
    return this.random.chance(0.05) ? null : this.random.value(this.kinds[column], this.spread, wide);
  }

  private load(key: readonly Value[]): BTree {
    key.forEach((value, column) => this.tree.key(column, value));
    return this.tree;
  }

  private compare(a: Entry, b: Entry): number {
    for (let column = 0; column < a.key.length; column++) {
      const sign = compareValues(a.key[column], b.key[column]);
      if (sign !== 0) return this.tree.shape.descending[column] ? -sign : sign;
    }
    return a.rowId - b.rowId;
  }
}

function scan(cursor: IndexCursor): number[] {
  const rowIds: number[] = [];
  for (let rowId = cursor.first(); rowId >= 0; rowId = cursor.next()) rowIds.push(rowId);
  return rowIds;
}

function shapeOf(descending: boolean[]): IndexShape {
  return { columns: descending.map((_, column) => column), descending };
}

function depthOf({ root }: BTree): number {
  let depth = 1;
  for (let node = root; node.nodes; node = node.nodes[0]) depth++;
  return depth;
}

describe.each([
  { Tree: NumberTree, choices: ['boolean', 'int', 'float', 'exact'] as Representation[] },
  { Tree: ByteTree, choices: ['boolean', 'int', 'float', 'exact', 'string', 'string'] as Representation[] },
])('$Tree.name equals a sorted array', ({ Tree, choices }) => {
  test.each(testSeeds(12))('through inserts, removals and forks (seed %i)', (seed) => {
    const random = new Random(seed);
    const kinds = seeds(1 + random.below(3)).map(() => random.pick(choices));
    const tree = new Tree(newEpoch(), shapeOf(kinds.map(() => random.chance(0.4))));
    const models = [new Modelled(random, tree, kinds, random.pick([4, 60, 100_000]))];
    for (let round = 0; round < 30; round++) {
      const model = random.pick(models);
      const count = random.below(500);
      if (random.chance(0.6)) for (let left = count; left > 0; left--) model.insert();
      else {
        const from = random.chance(0.5) ? random.below(model.entries.length) : -1;
        for (let left = count; left > 0 && model.entries.length > Math.max(from, 0); left--) {
          model.remove(from < 0 ? random.below(model.entries.length) : from);
        }
      }
      if (random.chance(0.1)) models.push(model.fork());
      model.check();
    }
    for (const model of models) model.check();
  });

  test('as it grows three levels deep and shrinks to nothing', () => {
    const random = new Random(1);
    const model = new Modelled(random, new Tree(newEpoch(), shapeOf([false])), ['int'], 20_000);
    for (let key = 0; key < 20_000; key++) model.insert([key]);
    for (let left = 3000; left > 0; left--) model.insert();
    expect(depthOf(model.tree)).toBe(3);
    const full = model.fork();
    while (model.entries.length > 0) {
      model.remove(random.below(model.entries.length));
      if (random.chance(0.05)) model.insert();
      if (random.chance(0.0003)) model.check();
    }
    model.check();
    expect(depthOf(model.tree)).toBe(1);
    full.check();
  });
});
