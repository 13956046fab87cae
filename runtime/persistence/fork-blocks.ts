// Copies the blocks that forks still need when their parent closes its file. Each block keeps its position, so every
// reference stays valid: the copy is a list of runs in memory or, if that would be too large, a sparse temporary file.

import type { CacheSize } from '../storage/cache-size.js';
import { attempt } from './failures.js';
import type { ClosableSource, FileHandle, Source } from './file-system.js';
import { GRANULE } from './format.js';
import type { Marks } from './free-space.js';
import type { Extent } from './header.js';
import { sourceOfRuns } from './memory-source.js';

const STEP_BYTES = 1 << 20;
const MAX_BYTES_IN_MEMORY = 1 << 26;

export function copyMarked(
  file: Source,
  marks: Marks,
  cacheSize: CacheSize,
  createTemporary: () => FileHandle,
): ClosableSource {
  const runs: Extent[] = [];
  marks.forEachRun((start, size) => runs.push({ position: start * GRANULE, length: size * GRANULE }));
  const read = ({ position, length }: Extent): Uint8Array => {
    const bytes = new Uint8Array(length);
    file.read(bytes, position);
    return bytes;
  };
  const total = runs.reduce((bytes, { length }) => bytes + length, 0);
  if (total <= MAX_BYTES_IN_MEMORY && !cacheSize.isExceededBy(2 * total)) {
    return sourceOfRuns(runs.map((run) => ({ position: run.position, bytes: read(run) })));
  }
  const copy = createTemporary();
  try {
    for (const { position, length } of runs) {
      for (let at = position; at < position + length; at += STEP_BYTES) {
        copy.write(read({ position: at, length: Math.min(STEP_BYTES, position + length - at) }), at);
      }
    }
    return copy;
  } catch (error) {
    attempt(() => copy.close());
    throw error;
  }
}
