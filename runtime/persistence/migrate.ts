// Migrates a file from format version 1 to version 2, in place. A power cut at any step leaves one version or the other:
//
//   1. The blocks of version 2 are appended, and synced. Version 1 takes them for the torn end of its log.
//   2. Their root is appended, and synced.
//   3. The first 32 bytes are overwritten, and synced. Once these are no longer version 1's, the file is version 2,
//      and `readHeader` finds its root at the end.
//   4. The rest of the header is overwritten, and synced.
//
// The old data is then garbage, and the caller shrinks the file.

import { BlockPool } from '../storage/block.js';
import type { CacheSize } from '../storage/cache-size.js';
import { writeBlocks } from './copies.js';
import { attempt } from './failures.js';
import { FilePager, type PagerSettings } from './file-pager.js';
import type { FileHandle, FileSystem } from './file-system.js';
import { HEADER_BYTES, roundUp } from './format.js';
import { encodeHeader, encodePreamble, encodeRoot, type Root } from './header.js';
import { opening, reportingFailures } from './recover.js';
import { sourceOf } from './memory-source.js';
import { readVersion1 } from './version-1/recover.js';

/** Does steps 1 and 2, and returns the new root. The old rows pass through the temporary file if they don't fit the cache. */
export function appendVersion2(
  fs: FileSystem,
  path: string,
  file: FileHandle,
  cacheSize: CacheSize,
  settings: PagerSettings,
): Root {
  const pager = new FilePager(fs, path, sourceOf(new Uint8Array(0)), cacheSize, settings);
  try {
    const pool = new BlockPool(cacheSize, pager, true);
    const { end, ...contents } = opening(`The file ${path}`, () => readVersion1(reportingFailures(file), pool));
    try {
      file.truncate(end);
      const start = Math.max(HEADER_BYTES, roundUp(end));
      const root = writeBlocks(contents, start, (bytes, position) => file.write(bytes, position));
      file.sync();
      file.write(encodeRoot(root), root.end);
      file.sync();
      return root;
    } catch (error) {
      attempt(() => file.truncate(end));
      throw error;
    }
  } finally {
    pager.removeUser();
  }
}

/** Does steps 3 and 4, and removes the root from the end of the file. */
export function switchToVersion2(file: FileHandle, root: Root): void {
  file.write(encodePreamble(), 0);
  file.sync();
  file.write(encodeHeader(root), 0);
  file.sync();
  file.truncate(root.end);
}
