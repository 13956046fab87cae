// The entry point for Node: the API of `index.ts`, with database files and a memory limit that suits the heap.

import { nodeFileSystem } from '../runtime/persistence/node-file-system.js';
import { builtin } from '../runtime/persistence/node-modules.js';
import { platform } from './api/options.js';

platform.fileSystem = nodeFileSystem;
// Allow a quarter of the heap: a statement's memory is only estimated, and the rest of the program needs some too.
platform.defaultMemoryLimit = () => {
  const { getHeapStatistics } = builtin('node:v8') as typeof import('node:v8');
  return Math.min(2 ** 30, Math.floor(getHeapStatistics().heap_size_limit / 4));
};
// Blocks are outside the heap, but each has a handle on it. A database without a file gets more, since it has no other place.
platform.defaultCacheSize = (hasFile) => {
  const { getHeapStatistics } = builtin('node:v8') as typeof import('node:v8');
  const { totalmem } = builtin('node:os') as typeof import('node:os');
  const memory = Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
  const heap = getHeapStatistics().heap_size_limit;
  return Math.floor(hasFile ? Math.min(memory / 4, heap / 2) : Math.min(memory * 0.6, heap * 2));
};

export * from './index.js';
export { default } from './index.js';
