import { nodeFileSystem } from '../runtime/persistence/node-file-system.js';
import { builtin } from '../runtime/persistence/node-modules.js';
import { platform } from './api/options.js';

platform.fileSystem = nodeFileSystem;
// What a statement holds is only estimated, and the rest of the program needs the heap too.
platform.defaultMemoryLimit = () => {
  const { getHeapStatistics } = builtin('node:v8') as typeof import('node:v8');
  return Math.min(2 ** 30, Math.floor(getHeapStatistics().heap_size_limit / 4));
};

export * from './index.js';
export { default } from './index.js';
