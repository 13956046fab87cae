// Checkpoints: writes the whole database as a new file with an empty log, and renames that over the old file
// atomically. Creating a database, shortening its log and making a backup all come here.

import type { Contents } from './contents.js';
import { Encoder } from './encoder.js';
import { attempt } from './failures.js';
import type { FileSystem } from './file-system.js';
import { HEADER_BYTES } from './format.js';
import { FrameWriter } from './frames.js';
import { encodeHeader } from './header.js';
import type { Extent } from './recover.js';
import { writeEverything } from './write-commit.js';

/** Where the next version of a file is written. Only the holder of the file's lock may touch it. */
export const temporaryPathOf = (path: string): string => `${path}.bowler-draft`;

/** Writes a whole file with an empty log. The header comes last, and `write` must not keep its bytes. */
export function writeCheckpoint(
  contents: Contents,
  salt: number,
  write: (bytes: Uint8Array, position: number) => void,
): Extent {
  const frames = new FrameWriter(salt, { position: HEADER_BYTES, chain: 0 }, write);
  const out = new Encoder(frames);
  writeEverything(out, contents);
  out.endCommit();
  const { position, chain } = frames;
  write(encodeHeader(salt, position), 0);
  const header = { salt, checkpointEnd: position, sealedEnd: position, spareSeal: 1 };
  return { header, end: { position, chain }, size: position };
}

/** Puts a new file at `path` in one step, or leaves what is there. The caller has the lock, and syncs the name. */
export function replaceFile(fs: FileSystem, path: string, contents: Contents, beforeRename?: () => void): Extent {
  const draft = temporaryPathOf(path);
  try {
    const extent = writeDraft(fs, path, contents);
    beforeRename?.();
    fs.rename(draft, path);
    return extent;
  } catch (error) {
    attempt(() => fs.remove(draft));
    throw error;
  }
}

function writeDraft(fs: FileSystem, path: string, contents: Contents): Extent {
  const file = fs.create(temporaryPathOf(path), path);
  try {
    const salt = 1 + Math.floor(Math.random() * 0xffffffff);
    const extent = writeCheckpoint(contents, salt, (bytes, position) => file.write(bytes, position));
    file.sync();
    return extent;
  } finally {
    attempt(() => file.close());
  }
}
