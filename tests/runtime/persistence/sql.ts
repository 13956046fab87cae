// Opens a `Database` on a simulated disk, for tests whose writes must be those of generated code.

import { platform } from '../../../engine/api/options.js';
import { Database, type DatabaseOptions } from '../../../engine/node.js';
import type { FileSystem } from '../../../runtime/persistence/index.js';
import { PATH } from './harness.js';

export function connect(disk: FileSystem, options?: DatabaseOptions): Database {
  const { fileSystem } = platform;
  platform.fileSystem = disk;
  try {
    return new Database(PATH, options);
  } finally {
    platform.fileSystem = fileSystem;
  }
}
