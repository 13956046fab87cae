import { nodeFileSystem } from './file/node-file-system.js';
import { builtin } from './file/node-modules.js';
import { platform } from './options.js';

platform.fileSystem = nodeFileSystem;
// What a statement holds is only estimated, and the rest of the program needs the heap too.
platform.defaultMemoryLimit = () => {
  const { getHeapStatistics } = builtin('node:v8') as typeof import('node:v8');
  return Math.min(2 ** 30, Math.floor(getHeapStatistics().heap_size_limit / 4));
};

export * from './index.js';
export { default } from './index.js';
