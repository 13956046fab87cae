// The file of a database that is open for writing: how commits become durable, and when to checkpoint.
//
// A small commit appends a record to the log, with one sync. A checkpoint writes the blocks that have changed into free
// space, syncs, and switches the root, which empties the log (shadow paging). A commit that would make the log too long
// to replay quickly, or leave too many blocks for one checkpoint, is made by a checkpoint instead. So neither the
// longest commit nor recovery grows with the database, and a checkpoint that fails is a commit that fails.
//
// Invariants:
//   1. Nothing that the root on disk refers to is overwritten, except for the unused end of its log.
//   2. The root and the whole frames of its log give exactly the acknowledged commits.
//   3. A commit that adds data is acknowledged only while the file has room for the next checkpoint, and some to spare,
//      unless it deletes more rows than it inserts. So on a full disk a DELETE can still be committed, and the space
//      that it frees can be reused.

import type { Catalog } from '../catalog/catalog.js';
import { activity } from '../storage/activity.js';
import { unsavedBytes, type BlockRef } from '../storage/block.js';
import { ByteReader, Damage, type ByteWriter } from '../storage/byte-stream.js';
import type { Counters } from '../storage/counters.js';
import { resetBudget } from '../storage/memory-budget.js';
import type { Store } from '../storage/store.js';
import { ENTRY_SIZE } from '../storage/undo-log.js';
import { fail, SqlState } from '../types/errors.js';
import type { BlockFile } from './block-file.js';
import { readBytes } from './blocks/codec.js';
import { CatalogEncoder } from './catalog-encoder.js';
import { changesIn } from './changes.js';
import { CheckpointBacklog } from './checkpoint-backlog.js';
import type { Collection } from './collector.js';
import { moveBlocks } from './compaction.js';
import type { Contents } from './contents.js';
import type { DatabaseFile, FileReport } from './database-file.js';
import { putCatalog, putDirectory, readDirectory } from './directory.js';
import { attempt, isDiskFull, writeFailure } from './failures.js';
import type { FilePager, FileWriter, PagerSettings } from './file-pager.js';
import type { FileSystem, Lock } from './file-system.js';
import { HEADER_BYTES, readRef, REF_BYTES, roundUp, VERSION } from './format.js';
import { newSalt, NO_LOG, type Extent } from './header.js';
import { replayWork, writeChangedCounters, writeTransaction, type Changes } from './log-record.js';
import type { RootWriter } from './root-writer.js';
import { WriteAheadLog } from './write-ahead-log.js';

export interface Settings extends PagerSettings {
  /** Whether each commit is synced. */
  readonly syncs: boolean;
  /** The log starts small, and grows whenever it has filled up. */
  readonly minLogBytes: number;
  readonly maxLogBytes: number;
  /** The most rows and index entries that recovery should have to write. */
  readonly maxReplayWork: number;
  /** The most work, in bytes of changed blocks, that logged commits should leave to one checkpoint. */
  readonly maxUnsavedBytes: number;
  /** The least room to spare of invariant 3. A larger database keeps a sixteenth of its size, up to `MAX_SPARE_BYTES`. */
  readonly minSpareBytes: number;
  /** For a collection under way, a commit reads this many blocks, and more in proportion to what it wrote. */
  readonly collectionStep: number;
  /** Before a write, the lock is checked again only if the last check is older than this many milliseconds. */
  readonly lockCheckInterval: number;
}

const MAX_SPARE_BYTES = 1 << 21;
const BYTES_PER_COLLECTED_BLOCK = 1 << 15;
/**
 * After a writer that didn't close the file, the first checkpoint starts with a whole collection if there is this much
 * garbage for each byte of data. Otherwise a program that always exits after a few commits would never finish one.
 */
const URGENT_GARBAGE_SHARE = 0.6;
/** Closing shrinks a file with up to this much data, if most of it is unused. */
const MAX_SHRUNK_ON_CLOSE = 1 << 25;
/** The sizes that shrinking aims for in turn, as multiples of the data. Holes too small for any block waste some. */
const SHRUNK_SIZES = [1.02, 1.1, 1.3, 1.6];

export class WritableFile implements DatabaseFile, FileWriter {
  readonly blocks: BlockFile;
  private readonly fs: FileSystem;
  private readonly path: string;
  private readonly lock: Lock;
  private readonly roots: RootWriter;
  private readonly pager: FilePager;
  private readonly store: Store;
  private readonly counters: Counters;
  private readonly settings: Settings;
  /** The log that the last writer left open. If that writer lives and has lost its lock, its next frame lands there. */
  private readonly inheritedLog: Extent;
  /** Null until this writer's first checkpoint, and whenever there was no room for a log. */
  private log: WriteAheadLog | null = null;
  private logWork = 0;
  private hasLogFilledUp = false;
  private readonly backlog: CheckpointBacklog;
  /** The catalog as of the last commit, and the one that the last checkpoint has. */
  private catalog: Catalog;
  private savedCatalog: { readonly catalog: Catalog; readonly ref: BlockRef };
  private readonly catalogEncoder = new CatalogEncoder();
  private checkpoints = 0;
  private writtenAtLastCommit = 0;
  private wantsShrinking = false;
  private wantsSync = false;
  private isClosed = false;

  constructor(
    place: { fs: FileSystem; lock: Lock; roots: RootWriter; pager: FilePager },
    { store, counters }: Contents,
    savedCatalog: { catalog: Catalog; ref: BlockRef },
    settings: Settings,
  ) {
    this.fs = place.fs;
    this.lock = place.lock;
    this.roots = place.roots;
    this.pager = place.pager;
    this.path = place.pager.path;
    this.blocks = place.roots.blocks;
    this.store = store;
    this.counters = counters;
    this.catalog = store.catalog;
    this.savedCatalog = savedCatalog;
    this.settings = settings;
    this.backlog = new CheckpointBacklog(settings.maxUnsavedBytes);
    this.inheritedLog = place.roots.root.log;
  }

  commit(store: Store, counters: Counters): void {
    if (store.log.length === 0) return this.recordCounters(counters);
    this.writing(() => {
      if (this.logTransaction(store)) return store.commit();
      const mayGrow = store.log.rowBalance >= 0;
      const next = store.afterCommit();
      try {
        this.writeCheckpoint(next, { mayGrow });
        store.adopt(next);
      } finally {
        next.release();
      }
      resetBudget(store.pool);
    });
    this.catalog = store.catalog;
    this.tidyUp();
  }

  recordCounters(counters: Counters): void {
    if (counters.unrecorded.size === 0) return;
    this.writing(() => {
      if (!this.logRecord(1, () => {})) this.checkpointCommitted();
    });
  }

  checkpoint(): void {
    this.writing(() => {
      if (this.hasUncheckpointed) this.checkpointCommitted();
    });
    const { pager } = this;
    if (pager.isCollecting || pager.collectionFailure || pager.hasGarbage(this.liveBytes))
      pager.collect(this.liveBytes);
    if (pager.collectionFailure) throw pager.collectionFailure;
  }

  syncNextCommit(): void {
    this.wantsSync = true;
  }

  shrinkAfterCommit(): void {
    this.wantsShrinking = true;
  }

  report(): FileReport {
    const { liveBytes, checkpoints } = this;
    return { version: VERSION, fileBytes: this.blocks.size, liveBytes, logBytes: this.log?.length ?? 0, checkpoints };
  }

  markRoots(collection: Collection): boolean {
    const { root, isInDoubt } = this.roots;
    collection.mark(root.directory);
    for (const { position, length } of [root.log, this.inheritedLog]) collection.marks[0].add(position, length);
    for (const note of this.fs.readMarks(this.path)) {
      if (note.length !== REF_BYTES) return false;
      const directory = readRef(new ByteReader(note));
      if (this.isInFile(directory)) collection.mark(directory);
    }
    return !isInDoubt;
  }

  close(): void {
    if (this.isClosed) return;
    try {
      this.writing(() => this.roots.isOwned && this.finish());
    } finally {
      this.isClosed = true;
      this.store.release();
      this.pager.leaveFile();
      attempt(() => this.lock.release());
    }
  }

  /** Moves the blocks to the start of the file and truncates it. No transaction may be open. */
  shrink(): void {
    const { space } = this.blocks;
    this.checkpointCommitted({ keepsLog: false });
    for (const share of SHRUNK_SIZES) {
      const limit = roundUp(HEADER_BYTES + this.liveBytes * share + this.settings.minSpareBytes / 4);
      this.moveBelow(limit);
      // Trying again is in vain if a snapshot or a fork holds the space.
      if (space.end <= limit || space.usedBytes > limit) break;
    }
    this.truncate();
  }

  /** Moves the blocks that lie past `limit` into the holes before it. Any that no hole fits go to the end of the file. */
  private moveBelow(limit: number): void {
    const { pager, roots, blocks, store } = this;
    pager.abandonCollection();
    if (!pager.collect(this.liveBytes, Infinity, limit) || blocks.space.holeBytes === 0) return;
    try {
      const directory = moveBlocks(pager.source, blocks, roots.root.directory, limit);
      blocks.flush();
      const moved = readDirectory(pager.source, directory, store.pool);
      roots.write({ directory, salt: newSalt(), log: NO_LOG });
      // Compiled statements know the catalog by its identity.
      moved.store.catalog = store.catalog;
      store.adopt(moved.store);
      this.savedCatalog = { catalog: store.catalog, ref: moved.catalogRef };
    } catch (error) {
      blocks.abandonWrites();
      throw error;
    }
    pager.collect(this.liveBytes);
  }

  private get liveBytes(): number {
    return this.roots.root.directory.total;
  }

  private get spareBytes(): number {
    return roundUp(Math.max(this.settings.minSpareBytes, Math.min(MAX_SPARE_BYTES, this.liveBytes / 16)));
  }

  private get hasUncheckpointed(): boolean {
    const { log, roots } = this;
    const isLogUsed = log === null ? roots.root.log.length > 0 : log.length > 0 || log.isBroken;
    return isLogUsed || roots.isInDoubt || this.counters.unrecorded.size > 0;
  }

  /** A reader's mark may be for a file that this one has replaced, as a backup does. */
  private isInFile(block: BlockRef): boolean {
    try {
      readBytes(this.pager.source, block);
      return true;
    } catch (error) {
      if (error instanceof Damage) return false;
      throw error;
    }
  }

  private writing(step: () => void): void {
    if (this.isClosed) fail(SqlState.CONNECTION_CLOSED, `The database ${this.path} is closed`);
    try {
      step();
    } catch (error) {
      throw writeFailure(this.path, error);
    }
  }

  /** Appends the open transaction to the log. Returns false, having written nothing, if it needs a checkpoint. */
  private logTransaction(store: Store): boolean {
    const { settings } = this;
    const entries = store.log.length / ENTRY_SIZE;
    if (this.log === null || store.isLargeTransaction || this.pager.hasSpilled) return false;
    if (this.logWork + entries > settings.maxReplayWork || this.backlog.isTooLarge(store, this.logWork === 0))
      return false;
    const changes = changesIn(store.log);
    const work = replayWork(store, changes);
    if (this.logWork + work > settings.maxReplayWork) return false;
    if (store.log.rowBalance >= 0 && addsData(changes)) this.reserveForCheckpoint();
    return this.logRecord(work, (out) => writeTransaction(out, store, changes, this.catalog));
  }

  private measureUnsaved(): number {
    const unsaved = unsavedBytes(this.store.heldBlocks());
    // The budget stays, or a run of small commits would put off the next spill for ever.
    this.store.pool.allocated = unsaved;
    return unsaved;
  }

  private logRecord(work: number, write: (out: ByteWriter) => void): boolean {
    const { log, counters } = this;
    if (log === null || log.isBroken || this.roots.isInDoubt) return false;
    const fits = log.prepare((out) => {
      write(out);
      writeChangedCounters(out, counters);
    });
    this.hasLogFilledUp ||= !fits;
    if (!fits) return false;
    log.append(this.settings.syncs || this.wantsSync, () => this.roots.confirm());
    this.wantsSync = false;
    this.logWork += work;
    if (counters.unrecorded.size > 0) counters.unrecorded.clear();
    return true;
  }

  /** Upholds invariant 3 for a logged commit, or throws. */
  private reserveForCheckpoint(): void {
    if (this.blocks.freeBytes >= this.store.pool.allocated + this.spareBytes) return;
    const reserve = (): void => this.pager.withRoom(() => this.reserve(this.measureUnsaved() + this.spareBytes));
    try {
      reserve();
    } catch (error) {
      if (!isDiskFull(error) || !this.hasUncheckpointed) throw error;
      // What logged commits have deleted becomes garbage only with a checkpoint.
      this.checkpointCommitted();
      reserve();
    }
  }

  /** Grows the file until so many bytes of it are free. */
  private reserve(bytes: number): void {
    const { blocks } = this;
    const missing = bytes - blocks.freeBytes;
    if (missing <= 0) return;
    blocks.fill(Math.max(blocks.size, blocks.space.end), roundUp(missing));
    // Growing in larger steps saves the file system's journal a commit for each of ours.
    attempt(() => blocks.fill(blocks.size, roundUp(bytes / 2)));
  }

  private checkpointCommitted(options?: { keepsLog: boolean }): void {
    const state = this.store.committed();
    try {
      this.writeCheckpoint(state, { mayGrow: false, ...options });
    } finally {
      state.release();
    }
    this.measureUnsaved();
  }

  /** Makes `state` the database's. With `mayGrow` it fails, as invariant 3 demands, unless there is room to spare. */
  private writeCheckpoint(state: Store, { mayGrow, keepsLog = true }: { mayGrow: boolean; keepsLog?: boolean }): void {
    const { pager, blocks, roots, counters } = this;
    const { hasSpilled } = pager;
    const followsCrash = this.checkpoints === 0 && this.inheritedLog.length > 0 && !hasSpilled;
    if (followsCrash && pager.hasGarbage(this.liveBytes, URGENT_GARBAGE_SHARE)) pager.collect(this.liveBytes);
    state.startEpoch();
    const tables = state.tables.filter((table) => table !== null);
    for (const table of tables) if (table.ref === null) table.freeze();
    try {
      const { directory, catalogRef, log } = pager.withRoom(() => {
        pager.saveAll(tables);
        const { catalog, ref } = this.savedCatalog;
        const catalogRef = catalog === state.catalog ? ref : putCatalog(blocks, state.catalog, this.catalogEncoder);
        const records = state.tables.map((table) => table && table.ref);
        const directory = putDirectory(blocks, catalogRef, records, counters);
        blocks.flush();
        if (mayGrow && directory.total > this.liveBytes) this.reserve(this.spareBytes);
        return { directory, catalogRef, log: keepsLog ? this.nextLog() : NO_LOG };
      });
      roots.write({ directory, salt: newSalt(), log });
      this.savedCatalog = { catalog: state.catalog, ref: catalogRef };
    } catch (error) {
      blocks.abandonWrites();
      throw error;
    }
    this.log = roots.root.log.length === 0 ? null : new WriteAheadLog(blocks, roots.root);
    this.logWork = 0;
    this.backlog.reset();
    this.hasLogFilledUp = false;
    this.checkpoints++;
    counters.unrecorded.clear();
    pager.hasSpilled = false;
    if (hasSpilled) {
      // A collection under way has the version before this large transaction among its roots.
      pager.abandonCollection();
      pager.expectGarbage();
    }
  }

  /** Returns the place for the log after a checkpoint. Without room for one, every commit is a checkpoint. */
  private nextLog(): Extent {
    const { blocks, settings } = this;
    const current = this.log === null ? NO_LOG : this.roots.root.log;
    const wanted = this.hasLogFilledUp ? current.length * 4 : current.length;
    const length = Math.min(settings.maxLogBytes, Math.max(settings.minLogBytes, wanted));
    if (length <= current.length || !attempt(() => this.reserve(length + this.spareBytes))) return current;
    const position = blocks.space.allocate(length);
    if (position + length <= blocks.size || attempt(() => blocks.fill(position, length))) return { position, length };
    blocks.abandonWrites();
    return current;
  }

  /** Does a share of the garbage collection after a commit, which no failure here may undo. */
  private tidyUp(): void {
    const { pager } = this;
    const wasCheckpoint = this.logWork === 0;
    const bytesWritten = this.blocks.bytesWritten - this.writtenAtLastCommit;
    this.writtenAtLastCommit = this.blocks.bytesWritten;
    if (this.wantsShrinking && activity.isIdle) {
      this.wantsShrinking = false;
      attempt(() => {
        this.shrink();
        this.blocks.eraseFreeSpace();
      });
    } else if (pager.isCollecting || (wasCheckpoint && pager.hasGarbage(this.liveBytes))) {
      pager.collect(this.liveBytes, this.settings.collectionStep + bytesWritten / BYTES_PER_COLLECTED_BLOCK);
    }
  }

  /** Leaves the file without a log, and without more unused space than is cheap to give back. */
  private finish(): void {
    const { pager, blocks, roots } = this;
    if (roots.root.log.length === 0 && !this.hasUncheckpointed && blocks.bytesWritten === 0) return;
    try {
      this.checkpointCommitted({ keepsLog: false });
    } catch (error) {
      // The log has every commit, but with `durability: 'normal'` they may not be on disk yet.
      attempt(() => blocks.sync());
      throw error;
    }
    attempt(() => {
      const isSmall = this.liveBytes <= MAX_SHRUNK_ON_CLOSE;
      pager.expectGarbage();
      if (isSmall || pager.hasGarbage(this.liveBytes)) {
        pager.abandonCollection();
        pager.collect(this.liveBytes);
      }
      const isMostlyUnused = blocks.space.end > 1.5 * this.liveBytes + 4 * this.settings.minLogBytes;
      if (isSmall && isMostlyUnused && !pager.hasForks) this.shrink();
      else this.truncate();
    });
    attempt(() => blocks.sync());
  }

  /** Cuts off the unused end of the file. A database of some size keeps its room to spare. */
  private truncate(): void {
    const { blocks, roots } = this;
    const spare = this.spareBytes > this.settings.minSpareBytes ? this.spareBytes : 0;
    const size = blocks.space.end + Math.max(0, spare - blocks.space.holeBytes);
    if (size >= blocks.size) return;
    if (size < roots.root.end) {
      roots.write(roots.root);
      blocks.sync();
    }
    blocks.truncate(size);
  }
}

function addsData(changes: Changes): boolean {
  for (const { inserted, updated } of changes.values()) if (inserted.length > 0 || updated.size > 0) return true;
  return false;
}
