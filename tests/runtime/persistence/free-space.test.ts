// Tests the allocator of file space, and the collector's marks, against an array of flags.

import { expect, test } from 'vitest';
import { GRANULE } from '../../../runtime/persistence/format.js';
import { FreeSpace, Marks } from '../../../runtime/persistence/free-space.js';
import { Random, seeds, testSeeds } from '../storage/random.js';

/** A space in which these runs of granules are in use, each given as its start and size. */
function spaceWith(runs: [number, number][], limit?: number): FreeSpace {
  const marks = new Marks();
  for (const [start, size] of runs) marks.add(start * GRANULE, size * GRANULE);
  const space = new FreeSpace(0);
  space.sweep(marks, limit);
  return space;
}

const allocateAll = (space: FreeSpace, sizes: number[]): number[] =>
  sizes.map((size) => space.allocate(size * GRANULE) / GRANULE);

test.each(testSeeds(5))('marks give back the runs that were added (seed %i)', (seed) => {
  const random = new Random(seed);
  const marks = new Marks();
  const flags = new Uint8Array(4096 + 1);
  // The last run ends where the marks' own array does.
  for (const start of [...seeds(60).map(() => random.below(4000)), 4095]) {
    const size = Math.min(4096 - start, random.pick([1, 2, 31, 32, 33, 96]));
    marks.add(start * GRANULE, size * GRANULE - random.below(GRANULE));
    flags.fill(1, start, start + size);
  }
  const found = new Uint8Array(flags.length);
  marks.forEachRun((start, size) => {
    expect([flags[start - 1] ?? 0, flags[start + size]]).toEqual([0, 0]);
    found.fill(1, start, start + size);
  });
  expect(found.join('')).toBe(flags.join(''));
  expect(flags.every((flag, granule) => marks.has(granule * GRANULE) === (flag === 1))).toBe(true);
});

test('the smallest hole that fits is taken, the first of equal ones, and the file grows only when none fits', () => {
  // The holes are 5 granules at 2, 2 at 8, 2 at 11 and 300 at 14.
  const space = spaceWith([
    [0, 2],
    [7, 1],
    [10, 1],
    [13, 1],
    [314, 1],
  ]);
  expect(allocateAll(space, [2, 2, 3, 2, 301, 200, 100, 1])).toEqual([8, 11, 2, 5, 315, 14, 214, 616]);
  expect([space.holeBytes, space.end]).toEqual([0, 617 * GRANULE]);
});

test('holes past the limit are left unused', () => {
  const space = spaceWith(
    [
      [0, 2],
      [10, 1],
      [13, 1],
    ],
    6 * GRANULE,
  );
  expect(allocateAll(space, [4, 1])).toEqual([2, 14]);
});

test.each(testSeeds(5))('no granule is given out twice, though collections overlap allocations (seed %i)', (seed) => {
  const random = new Random(seed);
  const space = new FreeSpace(0);
  const isTaken = new Uint8Array(1 << 18);
  let blocks: [start: number, size: number][] = [];
  let mostUsed = 0;
  const allocateSome = (): void => {
    for (let left = random.below(100); left > 0; left--) {
      const size = 1 + random.below(random.pick([2, 8, 40, 400]));
      const start = space.allocate(size * GRANULE - random.below(GRANULE)) / GRANULE;
      if (isTaken.subarray(start, start + size).includes(1)) expect.fail(`Granule ${start} is in use`);
      isTaken.fill(1, start, start + size);
      blocks.push([start, size]);
      mostUsed = Math.max(mostUsed, space.usedBytes);
    }
  };
  for (let round = 0; round < 60; round++) {
    allocateSome();
    const garbage = blocks.filter(() => random.chance(0.4));
    blocks = blocks.filter((block) => !garbage.includes(block));
    const marks = new Marks();
    for (const [start, size] of blocks) marks.add(start * GRANULE, size * GRANULE);
    space.marks = marks;
    allocateSome();
    space.sweep(marks);
    for (const [start, size] of garbage) isTaken.fill(0, start, start + size);
    expect(space.usedBytes).toBe(blocks.reduce((bytes, [, size]) => bytes + size * GRANULE, 0));
    expect(space.end).toBe((isTaken.lastIndexOf(1) + 1) * GRANULE);
  }
  expect(space.end).toBeLessThan(1.5 * mostUsed);
});
