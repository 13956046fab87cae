// The FileSystem interface on real files, through `node:fs`. The engine's entry point for Node installs it.

import { offerNativeChecksum, type Crc32 } from './checksum.js';
import { attempt } from './failures.js';
import type { FileHandle, FileSystem } from './file-system.js';
import { lockFile } from './node-lock.js';
import { leaveReadMark, readMarks } from './node-read-marks.js';
import { builtin, codeOf, fs, unlessMissing } from './node-modules.js';

/** What a system answers that cannot sync a directory, or won't let this user open it. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'EISDIR', 'EACCES', 'EPERM', 'EBADF'];
/** The milliseconds after which a `stat` is made anyway. Only that shows a mount, or a rename on another machine. */
const STAT_INTERVAL = 20;

let hasFineTimestamps: boolean | undefined;

offerNativeChecksum(() => (builtin('node:zlib') as { crc32?: Crc32 }).crc32);

const paths = (): typeof import('node:path') => builtin('node:path') as typeof import('node:path');
const os = (): typeof import('node:os') => builtin('node:os') as typeof import('node:os');

class NodeFile implements FileHandle {
  private readonly descriptor: number;
  private identity: { readonly ino: number; readonly dev: number } | undefined;
  /** When a `stat` last found this file at its path. */
  private foundAt = -Infinity;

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

  isAt(path: string): boolean {
    const now = performance.now();
    if (now - this.foundAt < STAT_INTERVAL && isStatCostly() && this.currentName() === path) return true;
    this.identity ??= fs().fstatSync(this.descriptor);
    const named = fs().statSync(path, { throwIfNoEntry: false });
    const isSame = named?.ino === this.identity.ino && named.dev === this.identity.dev;
    this.foundAt = isSame ? now : -Infinity;
    return isSame;
  }

  close(): void {
    fs().closeSync(this.descriptor);
  }

  /** Returns the path that Linux has for the open file, which changes once the file is moved, removed or replaced. */
  private currentName(): string | null {
    try {
      return fs().readlinkSync(`/proc/self/fd/${this.descriptor}`);
    } catch {
      return null;
    }
  }
}

/**
 * From Linux 6.13 on, the first write after a `stat` gives the file a new timestamp, which makes the next sync take half
 * as long again. Every commit asks whether its file is still in place, so there it asks for the file's name instead.
 */
function isStatCostly(): boolean {
  // Deno would ask the user for permission to read the kernel's version.
  if (process.platform !== 'linux' || process.versions.deno) return false;
  if (hasFineTimestamps === undefined) {
    const [major, minor] = os()
      .release()
      .split('.')
      .map((part) => parseInt(part));
    hasFineTimestamps = major > 6 || (major === 6 && minor >= 13);
  }
  return hasFineTimestamps;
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

function create(path: string, like: string, source?: string): FileHandle {
  const model = statRegular(like);
  const sourceMode = source === undefined ? undefined : (unlessMissing(() => fs().statSync(source))?.mode ?? 0o600);
  const allowed = sourceMode === undefined ? 0o7777 : copyModeFor(sourceMode);
  remove(path);
  const descriptor = fs().openSync(path, 'wx', model ? 0o600 : 0o666 & allowed);
  if (model) {
    // Only root may give a file away, and some file systems have neither owners nor modes.
    if (!attempt(() => fs().fchownSync(descriptor, model.uid, model.gid))) {
      attempt(() => fs().fchownSync(descriptor, -1, model.gid));
    }
    attempt(() => fs().fchmodSync(descriptor, model.mode & allowed));
  }
  return new NodeFile(descriptor);
}

/**
 * Returns the permissions that a copy of a file may have. The copy's group may be another one, and a file's group bits
 * may stand for an access control list, which Node can't read. So the group gets only what everyone has.
 */
function copyModeFor(mode: number): number {
  const everyone = mode & (mode >> 3) & 0o7;
  return 0o700 | (everyone << 3) | everyone;
}

/** The system's temporary folder is the second choice, because it is often in memory. */
function createTemporary(near: string): FileHandle {
  const suffix = `.bowler-temporary-${process.pid}-${Math.random().toString(36).slice(2)}`;
  const createAt = (path: string): FileHandle => {
    const descriptor = fs().openSync(path, 'wx+', 0o600);
    attempt(() => fs().unlinkSync(path));
    return new NodeFile(descriptor);
  };
  try {
    return createAt(near + suffix);
  } catch {
    return createAt(paths().join(os().tmpdir(), suffix));
  }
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
  createTemporary,
  rename: (from, to) => fs().renameSync(from, to),
  remove,
  syncName,
  leaveReadMark,
  readMarks,
  lock(path) {
    statRegular(path);
    return lockFile(path);
  },
};
