// The pager of one database file: it reads blocks into the cache, writes unsaved ones, and runs the garbage collector.
// The database and all its forks share it.
//
// A block goes to the database's file if it belongs to the database and that is open for writing. Any other block (of a
// fork, a read-only database, a temporary table, a sort or the undo log) goes to a temporary file, which is created when
// it is first needed and has no name.

import { activity } from '../storage/activity.js';
import { Block, forEachUnsaved, type BlockHolder, type BlockRef, type Pager } from '../storage/block.js';
import { Damage } from '../storage/byte-stream.js';
import type { CacheSize } from '../storage/cache-size.js';
import { WordList } from '../storage/dictionary.js';
import { SegmentGroup } from '../storage/segment.js';
import { TableStore } from '../storage/table-store.js';
import type { Value } from '../types/types.js';
import { BlockCache } from './block-cache.js';
import { BlockFile } from './block-file.js';
import { readBlock, writeBlock } from './blocks/codec.js';
import { Collection } from './collector.js';
import { attempt, isDiskFull, readFailure, ReadError, reading, writeFailure } from './failures.js';
import type { ClosableSource, FileHandle, FileSystem, Source } from './file-system.js';
import { TEMPORARY_START } from './format.js';
import { Peeker } from './peeker.js';
import { reportingFailures } from './recover.js';
import { copyMarked } from './fork-blocks.js';

/** A collection starts once the garbage in a file passes this share of its live data, and `minGarbageBytes`. */
const GARBAGE_SHARE = 1 / 4;

export interface PagerSettings {
  readonly minGarbageBytes: number;
}

/** What the writer of the database's file tells the pager. */
export interface FileWriter {
  readonly blocks: BlockFile;
  /** Marks what the file's root, its log and other processes need. Returns false if that can't be known now. */
  markRoots(collection: Collection): boolean;
}

export class FilePager implements Pager {
  readonly holders = new Set<BlockHolder>();
  readonly cache: BlockCache;
  readonly cacheSize: CacheSize;
  readonly path: string;
  /** Reads from either file, by a block's position. */
  readonly source: Pick<Source, 'read'> = { read: (target, position) => this.read(target, position) };
  writer: FileWriter | null = null;
  /** Turns the failure of a read into the error for the user. */
  explainFailure = (cause: unknown): Error => readFailure(`The file ${this.path}`, cause);
  /** Whether blocks have gone to the database's file since the writer last reset this. */
  hasSpilled = false;
  /** Why the last collection failed, if it did. No space is reused until one works. */
  collectionFailure: Error | null = null;
  reads = 0;
  writes = 0;
  private readonly fs: FileSystem;
  private readonly settings: PagerSettings;
  private readonly peeker: Peeker;
  private file: ClosableSource;
  private temporary: BlockFile | null = null;
  /** How many databases use this pager: the one that opened it, and its forks. */
  private users = 1;
  private readonly heldWhileRunning = new Set<Block>();
  private collection: Collection | null = null;
  /** For the database's file and the temporary one: the bytes, besides live data, that the last collection had to keep. */
  private uncollected = [0, 0];

  constructor(fs: FileSystem, path: string, file: ClosableSource, cacheSize: CacheSize, settings: PagerSettings) {
    this.fs = fs;
    this.path = path;
    this.file = file;
    this.cacheSize = cacheSize;
    this.settings = settings;
    this.cache = new BlockCache(cacheSize);
    this.peeker = new Peeker(this.source, this.cache);
  }

  get temporaryBytes(): number {
    return this.temporary?.size ?? 0;
  }

  get hasForks(): boolean {
    return this.users > 1;
  }

  holdWhileRunning(block: Block): void {
    if (activity.isIdle) return;
    if (this.heldWhileRunning.size === 0) activity.afterwards(() => this.heldWhileRunning.clear());
    this.heldWhileRunning.add(block);
  }

  load(block: Block): void {
    try {
      readBlock(this.source, block);
    } catch (error) {
      throw this.explainFailure(error);
    }
    this.admit(block);
  }

  peek(block: Block, row: number): Value | undefined {
    let value: Value | undefined;
    try {
      value = this.peeker.peek(block, row);
    } catch (error) {
      throw this.explainFailure(error);
    }
    if (value === undefined) this.load(block);
    return value;
  }

  evict(block: Block): void {
    this.cache.evict(block);
  }

  makeRoom(unsavedBytes: number): void {
    this.cache.reserved = unsavedBytes;
    this.cache.trim();
  }

  save(block: Block): void {
    this.saveAll([block]);
  }

  spill(blocks: readonly Block[]): void {
    this.withRoom(() => this.saveAll(blocks));
    const live = blocks.reduce((bytes, block) => bytes + block.ref!.total, 0);
    if (this.collection !== null || this.hasGarbage(live)) this.collect(live);
  }

  /** Writes the unsaved blocks at or below these. If that fails, any that didn't reach a file are unsaved again. */
  saveAll(blocks: readonly Block[]): void {
    const written: Block[] = [];
    const flush = (): void => {
      this.writer?.blocks.flush();
      this.temporary?.flush();
      for (const block of written.splice(0)) this.admit(block);
    };
    const save = (block: Block | BlockRef): BlockRef => {
      if (!(block instanceof Block)) return block;
      if (block.ref !== null) return block.ref;
      const children = block.childrenOrRefs().map(save);
      const ref = writeBlock(this.fileFor(block), block, children);
      block.ref = ref;
      this.writes++;
      if (written.push(block) >= 256) flush();
      return ref;
    };
    try {
      blocks.forEach(save);
      flush();
    } catch (error) {
      for (const block of written) block.ref = null;
      this.writer?.blocks.abandonWrites();
      this.temporary?.abandonWrites();
      throw writeFailure(this.path, error);
    }
  }

  /** Runs a step that writes. If the disk is full, it collects all garbage and tries once more. */
  withRoom<Result>(step: () => Result): Result {
    try {
      return step();
    } catch (error) {
      if (!isDiskFull(error)) throw error;
      this.writer?.blocks.abandonWrites();
      this.abandonCollection();
      if (!this.collect()) throw error;
      return step();
    }
  }

  /** Whether a collection is worth starting, given the size of the newest version of the data. */
  hasGarbage(liveBytes: number, share = GARBAGE_SHARE): boolean {
    const enough = Math.max(this.settings.minGarbageBytes, liveBytes * share);
    const inDatabase = (this.writer?.blocks.space.usedBytes ?? 0) - liveBytes - this.uncollected[0];
    const inTemporary = (this.temporary?.space.usedBytes ?? 0) - this.uncollected[1];
    return inDatabase > enough || inTemporary > Math.max(this.settings.minGarbageBytes, this.uncollected[1] / 2);
  }

  /** Makes the next `hasGarbage` count what the last collection had to leave, since whatever needed that has ended. */
  expectGarbage(): void {
    this.uncollected = [0, 0];
  }

  get isCollecting(): boolean {
    return this.collection !== null;
  }

  /**
   * Starts a collection or goes on with one, reading at most `blocks` blocks. Returns whether it has finished. A failure
   * only means that no space is reused yet, so it never throws. Holes from `limit` on are left unused.
   */
  collect(liveBytes = 0, blocks = Infinity, limit = Infinity): boolean {
    const files = [this.writer?.blocks, this.temporary];
    let isDone = false;
    try {
      const collection = this.collection ?? this.startCollection();
      // A reader is just opening the file, or a root is in doubt. The next checkpoint tries again.
      if (collection === null || !collection.advance(blocks)) return false;
      this.cache.evictWhere((block) => !collection.isMarked(block.ref!));
      this.peeker.forget();
      files.forEach((file, at) => file?.sweep(collection.marks[at], at === 0 ? limit : Infinity));
      isDone = true;
      this.collectionFailure = null;
    } catch (error) {
      const isOfReading = error instanceof Damage || error instanceof ReadError;
      this.collectionFailure = isOfReading ? this.explainFailure(error) : writeFailure(this.path, error);
    }
    this.abandonCollection();
    const [database, temporary] = files.map((file) => file?.space.usedBytes ?? 0);
    this.uncollected = [liveBytes === 0 ? 0 : Math.max(0, database - liveBytes), temporary];
    return isDone;
  }

  abandonCollection(): void {
    this.collection = null;
    for (const file of [this.writer?.blocks, this.temporary]) if (file) file.space.marks = null;
  }

  /** Notes a new fork. */
  addUser(): void {
    this.users++;
  }

  /** Notes that a fork has been closed, or has become unreachable. */
  removeUser(): void {
    this.users--;
    if (this.users > 0) return;
    this.holders.clear();
    this.cache.evictWhere(() => true);
    for (const file of [this.file, this.temporary?.handle]) attempt(() => file?.close());
  }

  /**
   * Lets go of the database's file. The blocks that forks still need are first copied to memory or to a temporary file.
   * If that fails, the forks go on reading the database's file, where a reused block is an error.
   */
  leaveFile(): void {
    this.abandonCollection();
    this.writer = null;
    if (this.hasForks) {
      attempt(() => {
        const collection = this.startCollection()!;
        collection.advance(Infinity);
        const copy = copyMarked(this.file, collection.marks[0], this.cacheSize, () => this.createTemporary());
        attempt(() => this.file.close());
        this.file = reportingFailures(copy);
      });
      this.abandonCollection();
    }
    this.removeUser();
  }

  private startCollection(): Collection | null {
    const collection = new Collection(this.source);
    if (this.writer && !this.writer.markRoots(collection)) return null;
    const held = [...this.heldWhileRunning, ...[...this.holders].flatMap((holder) => holder.heldBlocks())];
    forEachUnsaved(
      [...new Set(held)],
      () => {},
      (ref) => collection.mark(ref),
    );
    if (this.writer) this.writer.blocks.space.marks = collection.marks[0];
    if (this.temporary) this.temporary.space.marks = collection.marks[1];
    this.collection = collection;
    return collection;
  }

  /** Table records, groups and dictionaries stay in memory once they are there, and so does all of a MEMORY table. */
  private admit(block: Block): void {
    const stays = block instanceof SegmentGroup || block instanceof WordList || block instanceof TableStore;
    // A vector of no capacity has nothing to keep, and counts as evicted as soon as it is saved.
    if (!stays && !block.epoch.staysResident && block.isResident) this.cache.admit(block);
  }

  private read(target: Uint8Array, position: number): number {
    this.reads++;
    if (position < TEMPORARY_START) return this.file.read(target, position);
    return reading(() => this.temporary?.handle.read(target, position - TEMPORARY_START) ?? 0);
  }

  private fileFor(block: Block): BlockFile {
    if (this.writer && !block.epoch.pool.isTemporary) {
      this.hasSpilled = true;
      return this.writer.blocks;
    }
    if (this.temporary === null) {
      this.temporary = new BlockFile(this.createTemporary(), TEMPORARY_START, 0, 0);
      this.temporary.space.marks = this.collection?.marks[1] ?? null;
    }
    return this.temporary;
  }

  private createTemporary(): FileHandle {
    return this.fs.createTemporary(this.path);
  }
}
