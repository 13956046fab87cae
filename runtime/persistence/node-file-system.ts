// The FileSystem interface on real files, through `node:fs`. The engine's entry point for Node installs it.

import { offerNativeChecksum, type Crc32 } from './checksum.js';
import { attempt } from './failures.js';
import type { FileHandle, FileSystem } from './file-system.js';
import { lockFile } from './node-lock.js';
import { builtin, codeOf, fs, unlessMissing } from './node-modules.js';

/** What a system answers that cannot sync a directory, or won't let this user open it. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'EISDIR', 'EACCES', 'EPERM', 'EBADF'];

offerNativeChecksum(() => (builtin('node:zlib') as { crc32?: Crc32 }).crc32);

const paths = (): typeof import('node:path') => builtin('node:path') as typeof import('node:path');

class NodeFile implements FileHandle {
  private readonly descriptor: number;

  constructor(descriptor: number) {
    this.descriptor = descriptor;
  }

  size(): number {
    return fs().fstatSync(this.descriptor).size;
  }

  read(target: Uint8Array, position: number): number {
    let done = 0;
    for (let step = 1; step > 0 && done < target.length; done += step) {
      step = fs().readSync(this.descriptor, target, done, target.length - done, position + done);
    }
    return done;
  }

  write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;) {
      done += fs().writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
    }
  }

  truncate(size: number): void {
    fs().ftruncateSync(this.descriptor, size);
  }

  sync(): void {
    fs().fdatasyncSync(this.descriptor);
  }

  close(): void {
    fs().closeSync(this.descriptor);
  }
}

function resolve(path: string): string {
  const { basename, dirname, isAbsolute, join, sep } = paths();
  const real = unlessMissing(() => fs().realpathSync.native(path));
  if (real !== null) return real;
  const directory = unlessMissing(() => fs().realpathSync.native(dirname(path)));
  if (directory === null) return paths().resolve(path);
  const name = join(directory, basename(path));
  if (!fs().lstatSync(name, { throwIfNoEntry: false })?.isSymbolicLink()) return name;
  // A link to a file that is yet to be made.
  const target = fs().readlinkSync(name);
  return resolve(isAbsolute(target) ? target : directory + sep + target);
}

/** A device or a pipe must be neither waited on nor renamed over. */
function statRegular(path: string): import('node:fs').Stats | null {
  const stats = unlessMissing(() => fs().statSync(path));
  if (stats && !stats.isFile()) throw new Error('it is not a regular file');
  return stats;
}

function open(path: string, writable: boolean): FileHandle | null {
  return statRegular(path) && unlessMissing(() => new NodeFile(fs().openSync(path, writable ? 'r+' : 'r')));
}

function create(path: string, like: string): FileHandle {
  const model = statRegular(like);
  remove(path);
  const descriptor = fs().openSync(path, 'wx', model ? 0o600 : 0o666);
  if (model) {
    // Only root may give a file away, and some file systems have neither owners nor modes.
    if (!attempt(() => fs().fchownSync(descriptor, model.uid, model.gid))) {
      attempt(() => fs().fchownSync(descriptor, -1, model.gid));
    }
    attempt(() => fs().fchmodSync(descriptor, model.mode & 0o7777));
  }
  return new NodeFile(descriptor);
}

function remove(path: string): void {
  unlessMissing(() => fs().unlinkSync(path));
}

function syncName(path: string): void {
  try {
    const descriptor = fs().openSync(paths().dirname(path), 'r');
    try {
      fs().fsyncSync(descriptor);
    } finally {
      fs().closeSync(descriptor);
    }
  } catch (error) {
    if (!CANNOT_SYNC.includes(codeOf(error))) throw error;
  }
}

export const nodeFileSystem: FileSystem = {
  resolve,
  open,
  create,
  rename: (from, to) => fs().renameSync(from, to),
  remove,
  syncName,
  lock(path) {
    statRegular(path);
    return lockFile(path);
  },
};
