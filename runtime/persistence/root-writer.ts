// Writes new roots to a database's file, and makes sure that the file is still this writer's to change.

import { fail, SqlState } from '../types/errors.js';
import { BlockFile } from './block-file.js';
import { attempt } from './failures.js';
import type { FileHandle, FileSystem, Lock } from './file-system.js';
import { roundUp } from './format.js';
import { encodeRoot, ROOT_BYTES, ROOT_POSITIONS, type Header, type Root } from './header.js';

export class RootWriter {
  readonly blocks: BlockFile;
  /** The newest root that is known to be on disk. */
  root: Root;
  /** A root that failed to be written may be on disk all the same. Its blocks must be kept until another replaces it. */
  isInDoubt = false;
  private readonly fs: FileSystem;
  private readonly path: string;
  private readonly lock: Lock;
  private readonly lockCheckInterval: number;
  private spareCopy: 0 | 1;
  private sequence: number;
  private rootBytes: Uint8Array;
  private readonly readBack = new Uint8Array(ROOT_BYTES);
  private lockCheckedAt = -Infinity;
  private isPrepared = false;
  /** Why the file must never be written again, if it has been taken away. */
  private loss: string | null = null;

  constructor(
    fs: FileSystem,
    path: string,
    lock: Lock,
    handle: FileHandle,
    { root, spareCopy }: Header,
    lockCheckInterval: number,
  ) {
    this.fs = fs;
    this.path = path;
    this.lock = lock;
    this.lockCheckInterval = lockCheckInterval;
    this.root = root;
    this.sequence = root.sequence;
    this.spareCopy = spareCopy;
    this.rootBytes = encodeRoot(root);
    this.blocks = new BlockFile(handle, 0, roundUp(root.end), handle.size(), () => this.beforeWrite());
  }

  /** Whether the file is still this writer's. It throws if an I/O error keeps that from being known. */
  get isOwned(): boolean {
    return this.lock.isHeld() && this.findLoss() === null;
  }

  /**
   * Throws if the lock has been taken over, or the file has been removed, replaced or overwritten. A commit calls this
   * after its write, since only then is it known that the write went to the file that others will open.
   */
  confirm(): void {
    this.requireLock();
    const loss = this.findLoss();
    if (loss !== null) throw new Error(loss);
  }

  /** Syncs the blocks, and then switches to a root with these fields. If it throws, the old root still counts. */
  write(fields: Omit<Root, 'sequence' | 'end'>): void {
    const { blocks } = this;
    blocks.flush();
    blocks.sync();
    this.confirm();
    const root = { ...fields, sequence: ++this.sequence, end: blocks.space.end };
    const bytes = encodeRoot(root);
    const first = ROOT_POSITIONS[this.spareCopy];
    try {
      blocks.write(bytes, first);
      blocks.sync();
      this.confirm();
    } catch (error) {
      this.isInDoubt = !attempt(() => {
        blocks.write(this.rootBytes, first);
        blocks.sync();
      });
      throw error;
    }
    this.root = root;
    this.rootBytes = bytes;
    this.isInDoubt = false;
    this.spareCopy = this.spareCopy === 0 ? 1 : 0;
    // The root counts already. Its second copy only guards against damage, and the next sync takes it along.
    attempt(() => blocks.write(bytes, ROOT_POSITIONS[this.spareCopy]));
  }

  private requireLock(): void {
    if (!this.lock.isHeld()) {
      fail(SqlState.DATABASE_LOCKED, `The lock on the database ${this.path} has been removed or taken over`);
    }
    this.lockCheckedAt = performance.now();
  }

  private findLoss(): string | null {
    if (this.loss === null && !this.blocks.handle.isAt(this.path)) this.loss = 'the file has been removed or replaced';
    if (this.loss === null && !this.hasOwnRoot()) this.loss = 'another program has written to the file';
    return this.loss;
  }

  private hasOwnRoot(): boolean {
    const { readBack, rootBytes } = this;
    if (this.blocks.handle.read(readBack, ROOT_POSITIONS[1 - this.spareCopy]) < ROOT_BYTES) return false;
    for (let at = 0; at < ROOT_BYTES; at++) if (readBack[at] !== rootBytes[at]) return false;
    return true;
  }

  private beforeWrite(): void {
    if (this.loss !== null) throw new Error(this.loss);
    if (performance.now() - this.lockCheckedAt > this.lockCheckInterval) this.confirm();
    if (this.isPrepared) return;
    // A process that was killed may have left its last root unsynced, and the space that it freed is not free until then.
    this.blocks.handle.sync();
    this.fs.syncName(this.path);
    this.isPrepared = true;
  }
}
