// Tests that a failed write or sync never makes a file count on space that it lacks. A root that names such space would
// make the database look cut short.

import { expect, test } from 'vitest';
import { BlockFile } from '../../../runtime/persistence/block-file.js';
import { checksum } from '../../../runtime/persistence/checksum.js';
import { GRANULE } from '../../../runtime/persistence/format.js';
import { Marks } from '../../../runtime/persistence/free-space.js';
import { Random, seeds } from '../storage/random.js';
import { PATH, refusing } from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';

/** A file of that size, whose first granule is in use. */
function fileOf(size: number): [SimulatedDisk, BlockFile] {
  const disk = new SimulatedDisk([[PATH, new Uint8Array(size)]]);
  return [disk, new BlockFile(disk.open(PATH, true)!, 0, GRANULE, size, () => {})];
}

function put(file: BlockFile, bytes: Uint8Array): number {
  return file.put(bytes, checksum(bytes, 0, bytes.length, 0));
}

test.each([GRANULE, GRANULE + 100])('a write that fails amid a collection takes no space (%i bytes)', (size) => {
  const [disk, file] = fileOf(size);
  const marks = new Marks();
  marks.add(0, GRANULE);
  file.space.marks = marks;
  disk.capacity = size;
  put(file, new Uint8Array(40 * GRANULE));
  expect(() => file.flush()).toThrow('ENOSPC');
  file.abandonWrites();
  expect(file.space.end).toBe(GRANULE);
  file.sweep(marks);
  expect(file.space.end).toBe(GRANULE);
});

test('a sync makes up for the blocks and the size that a failed one has dropped', () => {
  const [disk, file] = fileOf(GRANULE);
  const position = put(file, Uint8Array.of(7));
  file.flush();
  file.fill(2 * GRANULE, 8 * GRANULE);
  disk.forgetful = true;
  disk.before = refusing('sync');
  expect(() => file.sync()).toThrow('EIO');
  disk.before = () => {};
  file.sync();
  for (const seed of seeds(5)) {
    const bytes = disk.afterPowerCut(new Random(seed)).bytesOf(PATH);
    expect([bytes[position], bytes.length]).toEqual([7, 10 * GRANULE]);
  }
});
