// An in-memory FileSystem for crash tests. It tracks which bytes have been synced, so it can show what a killed process
// or a power cut would leave behind, and it can make any operation fail.

import type { FileHandle, FileSystem, Lock, ReadMark } from '../../../runtime/persistence/file-system.js';
import type { Random } from '../storage/random.js';

export type Operation = 'read' | 'write' | 'truncate' | 'sync' | 'create' | 'rename' | 'remove' | 'syncName' | 'mark';

type Change = { readonly position: number; readonly bytes: Uint8Array } | { readonly size: number };

/** The contents of a file, which grow in place. */
class Image {
  size: number;
  private buffer: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.buffer = new Uint8Array(bytes);
    this.size = bytes.length;
  }

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.size);
  }

  apply(change: Change): void {
    const size = 'size' in change ? change.size : Math.max(this.size, change.position + change.bytes.length);
    if (size > this.buffer.length) {
      const buffer = new Uint8Array(Math.ceil(size * 1.5));
      buffer.set(this.bytes);
      this.buffer = buffer;
    }
    this.buffer.fill(0, size, this.size);
    this.size = size;
    if ('bytes' in change) this.buffer.set(change.bytes, change.position);
  }
}

class Inode {
  /** What a read sees. */
  readonly cached: Image;
  /** What is on the disk for certain, and the changes that may or may not have reached it. */
  readonly stored: Image;
  pending: Change[];

  constructor(cached: Uint8Array = new Uint8Array(0), stored = cached, pending: readonly Change[] = []) {
    this.cached = new Image(cached);
    this.stored = new Image(stored);
    this.pending = [...pending];
  }

  change(change: Change): void {
    this.cached.apply(change);
    this.pending.push(change);
  }

  /** Each unsynced change arrives whole, in pieces, as noise or not at all, and perhaps out of turn. */
  afterPowerCut(random: Random): Uint8Array {
    const survival = random.pick([0, 0.5, 0.9, 1]);
    const pending = this.pending.slice();
    const image = new Image(this.stored.bytes);
    while (pending.length > 0) {
      const [change] = pending.splice(random.chance(0.2) ? random.below(pending.length) : 0, 1);
      if (random.chance(survival)) image.apply(change);
      else if ('bytes' in change && random.chance(0.6)) {
        const from = random.pick([0, random.below(change.bytes.length)]);
        const piece = change.bytes.subarray(from, from + random.below(change.bytes.length - from + 1));
        const arrived = random.chance(0.2) ? piece.map(() => random.below(256)) : piece;
        image.apply({ position: change.position + from, bytes: arrived });
      }
    }
    return image.bytes;
  }
}

/** A file system in memory that knows what has been synced. */
export class SimulatedDisk implements FileSystem {
  /** Runs before each operation, which fails if it throws. A write that fails leaves its first half behind. */
  before: (operation: Operation) => void = () => {};
  /** How many bytes all files together may have, temporary ones included. */
  capacity = Infinity;
  /** Whether a failed sync gives up on the changes that it owed, as Linux does, so that they never reach the disk. */
  forgetful = false;
  bytesWritten = 0;
  openHandles = 0;
  readonly locks = new Set<string>();
  readonly marks = new Set<{ readonly path: string; note: Uint8Array }>();
  private readonly names = new Map<string, Inode>();
  private readonly temporaries = new Set<Inode>();
  /** The directory as last synced, and as it was after each change since. */
  private directories = [new Map<string, Inode>()];

  constructor(files: Iterable<readonly [string, Uint8Array]> = []) {
    for (const [path, bytes] of files) this.names.set(path, new Inode(bytes));
    this.directories = [new Map(this.names)];
  }

  get usedBytes(): number {
    return [...this.names.values(), ...this.temporaries].reduce((sum, { cached }) => sum + cached.size, 0);
  }

  paths(): string[] {
    return [...this.names.keys()];
  }

  bytesOf(path: string): Uint8Array {
    return this.names.get(path)!.cached.bytes.slice();
  }

  sizeOf(path: string): number {
    return this.names.get(path)!.cached.size;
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
      if (!copies.has(inode)) copies.set(inode, new Inode(inode.cached.bytes, inode.stored.bytes, inode.pending));
      return copies.get(inode)!;
    };
    for (const [path, inode] of this.names) disk.names.set(path, copy(inode));
    disk.directories = this.directories.map((names) => new Map([...names].map(([path, inode]) => [path, copy(inode)])));
    return disk;
  }

  /** Runs a step, and returns what so many power cuts might leave before each of its changes to the disk. */
  cutsDuring(random: Random, count: number, step: () => void): SimulatedDisk[] {
    return this.sample(step, () => Array.from({ length: count }, () => this.afterPowerCut(random)));
  }

  killsDuring(step: () => void): SimulatedDisk[] {
    return this.sample(step, () => [this.afterKill()]);
  }

  resolve(path: string): string {
    return path;
  }

  open(path: string, writable: boolean): FileHandle | null {
    const inode = this.names.get(path);
    return inode ? this.handle(inode, writable) : null;
  }

  create(path: string): FileHandle {
    const inode = new Inode();
    this.changeNames('create', () => this.names.set(path, inode));
    return this.handle(inode, true);
  }

  createTemporary(): FileHandle {
    this.before('create');
    const inode = new Inode();
    this.temporaries.add(inode);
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

  leaveReadMark(path: string): ReadMark {
    this.before('mark');
    const mark: { path: string; note: Uint8Array } = { path, note: new Uint8Array(0) };
    this.marks.add(mark);
    return {
      write: (note) => {
        this.before('mark');
        mark.note = note.slice();
      },
      release: () => this.marks.delete(mark),
    };
  }

  readMarks(path: string): Uint8Array[] {
    this.before('read');
    return [...this.marks].filter((mark) => mark.path === path).map(({ note }) => note);
  }

  private sample(step: () => void, take: () => SimulatedDisk[]): SimulatedDisk[] {
    const disks: SimulatedDisk[] = [];
    this.before = (operation) => operation !== 'read' && disks.push(...take());
    step();
    this.before = () => {};
    return disks;
  }

  private changeNames(operation: Operation, change: () => unknown): void {
    this.before(operation);
    change();
    this.directories.push(new Map(this.names));
  }

  private handle(inode: Inode, writable: boolean): FileHandle {
    let isOpen = true;
    const check = (isAllowed: boolean): void => {
      if (!isOpen || !isAllowed) throw new Error('EBADF');
    };
    this.openHandles++;
    return {
      size: () => inode.cached.size,
      read: (target, position) => {
        check(true);
        this.before('read');
        const part = inode.cached.bytes.subarray(position, position + target.length);
        target.set(part);
        return part.length;
      },
      write: (bytes, position) => {
        check(writable);
        this.write(inode, bytes, position);
      },
      truncate: (size) => {
        check(writable);
        this.before('truncate');
        inode.change({ size });
      },
      sync: () => {
        check(true);
        this.sync(inode);
      },
      isAt: (path) => this.names.get(path) === inode,
      close: () => {
        check(true);
        isOpen = false;
        this.openHandles--;
        this.temporaries.delete(inode);
      },
    };
  }

  private write(inode: Inode, bytes: Uint8Array, position: number): void {
    const spare = this.capacity === Infinity ? Infinity : Math.max(0, this.capacity - this.usedBytes);
    const room = Math.max(0, inode.cached.size + spare - position);
    let length = Math.min(room, bytes.length >> 1);
    try {
      this.before('write');
      length = Math.min(room, bytes.length);
      if (length < bytes.length) throw new Error('ENOSPC: no space left on device');
    } finally {
      if (length > 0) inode.change({ position, bytes: bytes.slice(0, length) });
      if (this.temporaries.has(inode)) inode.pending = [];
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
    for (const change of inode.pending) inode.stored.apply(change);
    inode.pending = [];
  }
}
