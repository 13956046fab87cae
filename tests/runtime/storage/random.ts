// Seeded random numbers and values for the randomized tests of storage and persistence.

import type { Representation, Value } from '../../../runtime/types/types.js';

const WORDS = [
  '',
  'a',
  'b',
  'ab',
  'red',
  'green',
  'a rather long word that repeats',
  'é',
  '\0',
  '\ufeffx',
  '\ud800',
  '😀',
];

/** A small seeded generator, so that a failure can be run again. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
  }

  /** From 0 up to 1. */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = this.state;
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** A value that isn't NULL, one of about `spread`, or now and then an extreme one. */
  value(kind: Representation, spread: number, wide = true): NonNullable<Value> {
    const small = this.below(spread) - (spread >> 2);
    const extreme = this.chance(0.02);
    switch (kind) {
      case 'boolean':
        return this.chance(0.5);
      case 'int':
        return extreme ? this.pick([2 ** 31 - 1, -(2 ** 31)]) : small;
      case 'float':
        return extreme ? this.pick([1e300, -1e300, 5e-324, 2 ** 53 + 2]) : small / 4;
      case 'exact':
        if (!extreme) return small;
        return this.pick([
          2 ** 53 - 1,
          1 - 2 ** 53,
          ...(wide ? [2n ** 53n, -(10n ** 37n), 2n ** 63n + BigInt(small)] : []),
        ]);
      case 'string':
        return extreme || spread < 50 ? this.pick(WORDS) : `${spread > 5000 ? 'a string worth packing ' : ''}${small}`;
    }
  }
}

export function seeds(count: number): number[] {
  return Array.from({ length: count }, (_, seed) => seed + 1);
}

/** The seeds of a random test: `count` of them, unless the environment variable SEEDS asks for another number. */
export function testSeeds(count: number): number[] {
  return seeds(Number(process.env.SEEDS ?? count));
}
