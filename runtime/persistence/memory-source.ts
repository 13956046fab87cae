// Sources that read from arrays in memory, for code that would otherwise read a file.

import type { ClosableSource } from './file-system.js';

/** Returns a source over an array, which it doesn't copy. */
export function sourceOf(bytes: Uint8Array): ClosableSource {
  return sourceOfRuns([{ position: 0, bytes }]);
}

/** `runs` are in order, and a read must lie within one of them. */
export function sourceOfRuns(runs: readonly { position: number; bytes: Uint8Array }[]): ClosableSource {
  return {
    size: () => runs.at(-1)!.position + runs.at(-1)!.bytes.length,
    read(target, position) {
      let low = 0;
      for (let high = runs.length; high - low > 1;) {
        const middle = (low + high) >> 1;
        if (runs[middle].position <= position) low = middle;
        else high = middle;
      }
      const from = position - runs[low].position;
      const part = runs[low].bytes.subarray(from, from + target.length);
      target.set(part);
      return part.length;
    },
    close() {},
  };
}
