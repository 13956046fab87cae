// An in-memory FileSystem for crash tests. It tracks which bytes have been synced, so it can show what a killed process
// or a power cut would leave behind, and it can make any operation fail.

import type { FileHandle, FileSystem, Lock } from '../../../runtime/persistence/file-system.js';
import type { Random } from '../storage/random.js';

export type Operation = 'read' | 'write' | 'truncate' | 'sync' | 'create' | 'rename' | 'remove' | 'syncName';

type Change = { readonly position: number; readonly bytes: Uint8Array } | { readonly size: number };

function resized(bytes: Uint8Array, size: number): Uint8Array {
  const copy = new Uint8Array(size);
  copy.set(bytes.subarray(0, size));
  return copy;
}

function changed(bytes: Uint8Array, change: Change): Uint8Array {
  if ('size' in change) return resized(bytes, change.size);
  const copy = resized(bytes, Math.max(bytes.length, change.position + change.bytes.length));
  copy.set(change.bytes, change.position);
  return copy;
}

class Inode {
  /** What a read sees. */
  cached: Uint8Array;
  /** What is on the disk for certain, and the changes that may or may not have reached it. */
  stored: Uint8Array;
  pending: Change[] = [];

  constructor(bytes: Uint8Array) {
    this.cached = bytes;
    this.stored = bytes;
  }

  change(change: Change): void {
    this.cached = changed(this.cached, change);
    this.pending.push(change);
  }

  /** Each unsynced change arrives whole, in pieces, as noise or not at all, and perhaps out of turn. */
  afterPowerCut(random: Random): Uint8Array {
    const survival = random.pick([0, 0.5, 0.9, 1]);
    const pending = this.pending.slice();
    let bytes = this.stored;
    while (pending.length > 0) {
      const [change] = pending.splice(random.chance(0.2) ? random.below(pending.length) : 0, 1);
      if (random.chance(survival)) bytes = changed(bytes, change);
      else if ('bytes' in change && random.chance(0.6)) {
        const from = random.pick([0, random.below(change.bytes.length)]);
        const piece = change.bytes.subarray(from, from + random.below(change.bytes.length - from + 1));
        const arrived = random.chance(0.2) ? piece.map(() => random.below(256)) : piece;
        bytes = changed(bytes, { position: change.position + from, bytes: arrived });
      }
    }
    return bytes;
  }
}

/** A file system in memory that knows what has been synced. */
export class SimulatedDisk implements FileSystem {
  /** Runs before each operation, which fails if it throws. A write that fails leaves its first half behind. */
  before: (operation: Operation) => void = () => {};
  /** How many bytes all files together may have. */
  capacity = Infinity;
  /** Whether a failed sync gives up on the changes that it owed, as Linux does, so that they never reach the disk. */
  forgetful = false;
  bytesWritten = 0;
  openHandles = 0;
  readonly locks = new Set<string>();
  private readonly names = new Map<string, Inode>();
  /** The directory as last synced, and as it was after each change since. */
  private directories = [new Map<string, Inode>()];

  constructor(files: Iterable<readonly [string, Uint8Array]> = []) {
    for (const [path, bytes] of files) this.names.set(path, new Inode(bytes));
    this.directories = [new Map(this.names)];
  }

  paths(): string[] {
    return [...this.names.keys()];
  }

  bytesOf(path: string): Uint8Array {
    return this.names.get(path)!.cached.slice();
  }

  /** A disk as it might be found if the power failed now. */
  afterPowerCut(random: Random): SimulatedDisk {
    return new SimulatedDisk(
      [...random.pick(this.directories)].map(([path, inode]) => [path, inode.afterPowerCut(random)]),
    );
  }

  /** A disk as it is found if the process is killed now: all is there, but no more synced than it was. */
  afterKill(): SimulatedDisk {
    const disk = new SimulatedDisk();
    const copies = new Map<Inode, Inode>();
    const copy = (inode: Inode): Inode => {
      if (!copies.has(inode))
        copies.set(inode, Object.assign(new Inode(inode.stored), inode, { pending: [...inode.pending] }));
      return copies.get(inode)!;
    };
    for (const [path, inode] of this.names) disk.names.set(path, copy(inode));
    disk.directories = this.directories.map((names) => new Map([...names].map(([path, inode]) => [path, copy(inode)])));
    return disk;
  }

  resolve(path: string): string {
    return path;
  }

  open(path: string, writable: boolean): FileHandle | null {
    const inode = this.names.get(path);
    return inode ? this.handle(inode, writable) : null;
  }

  create(path: string): FileHandle {
    const inode = new Inode(new Uint8Array(0));
    this.changeNames('create', () => this.names.set(path, inode));
    return this.handle(inode, true);
  }

  rename(from: string, to: string): void {
    this.changeNames('rename', () => this.names.set(to, this.names.get(from)!).delete(from));
  }

  remove(path: string): void {
    if (this.names.has(path)) this.changeNames('remove', () => this.names.delete(path));
  }

  syncName(): void {
    this.before('syncName');
    this.directories = [new Map(this.names)];
  }

  lock(path: string): Lock | null {
    if (this.locks.has(path)) return null;
    this.locks.add(path);
    return { isHeld: () => this.locks.has(path), release: () => this.locks.delete(path) };
  }

  private changeNames(operation: Operation, change: () => unknown): void {
    this.before(operation);
    change();
    this.directories.push(new Map(this.names));
  }

  private handle(inode: Inode, writable: boolean): FileHandle {
    const checkWritable = (): void => {
      if (!writable) throw new Error('EBADF');
    };
    this.openHandles++;
    return {
      size: () => inode.cached.length,
      read: (target, position) => {
        this.before('read');
        const part = inode.cached.subarray(position, position + target.length);
        target.set(part);
        return part.length;
      },
      write: (bytes, position) => {
        checkWritable();
        this.write(inode, bytes, position);
      },
      truncate: (size) => {
        checkWritable();
        this.before('truncate');
        inode.change({ size });
      },
      sync: () => this.sync(inode),
      close: () => void this.openHandles--,
    };
  }

  private write(inode: Inode, bytes: Uint8Array, position: number): void {
    const used = [...this.names.values()].reduce((sum, { cached }) => sum + cached.length, 0);
    const room = Math.max(0, inode.cached.length + Math.max(0, this.capacity - used) - position);
    let length = Math.min(room, bytes.length >> 1);
    try {
      this.before('write');
      length = Math.min(room, bytes.length);
      if (length < bytes.length) throw new Error('ENOSPC: no space left on device');
    } finally {
      if (length > 0) inode.change({ position, bytes: bytes.slice(0, length) });
      this.bytesWritten += length;
    }
  }

  private sync(inode: Inode): void {
    try {
      this.before('sync');
    } catch (error) {
      if (this.forgetful) inode.pending = inode.pending.filter((change) => 'size' in change);
      throw error;
    }
    inode.stored = inode.pending.reduce(changed, inode.stored);
    inode.pending = [];
  }
}
