import { getHeapStatistics } from 'node:v8';
import { nodeFileSystem } from './file/node-file-system.js';
import { platform } from './options.js';

platform.fileSystem = nodeFileSystem;
// What a statement holds is only estimated, and the rest of the program needs the heap too.
platform.defaultMemoryLimit = () => Math.min(2 ** 30, Math.floor(getHeapStatistics().heap_size_limit / 4));

export * from './index.js';
export { default } from './index.js';
