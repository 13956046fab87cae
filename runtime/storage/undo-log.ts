// The undo log: what the open transaction has changed, oldest first. Rollback plays it backwards, and a commit reads it
// to write the redo record. A position in it is a mark to roll back to.
//
// New entries go to typed arrays and a list of old values on the JavaScript heap. When those grow large, they are
// archived as a block of bytes, which a database with a file spills like any other. So a transaction of any size
// takes a bounded amount of heap.

import type { Catalog } from '../catalog/catalog.js';
import type { Value } from '../types/types.js';
import type { Block, BlockPool } from './block.js';
import { ByteWriter } from './byte-stream.js';
import { BytesBlock } from './bytes-block.js';
import { TableStore } from './table-store.js';

/** An entry's action. One that isn't negative is the slot of an updated column. */
export const INSERTED = -1;
export const DELETED_ROW = -2;
/** A table was created, dropped or rewritten, so its row ids mean something else now. */
export const REPLACED_TABLE = -3;
/** A table got another version with the same rows, as when an index is made. */
export const REINDEXED_TABLE = -4;
export const CHANGED_CATALOG = -5;
const LOWEST_ACTION = CHANGED_CATALOG;

export type Previous = Value | TableStore | Catalog;
export type EntryVisitor = (action: number, table: number, rowId: number, previous: Previous) => void;

/** An entry is three integers: its action, the table's slot and the row id. Positions count integers. */
export const ENTRY_SIZE = 3;
const FIRST_CAPACITY = ENTRY_SIZE * 64;
const KEPT_CAPACITY = ENTRY_SIZE * 4096;
/** Entries are archived once there are this many positions, with each 16 characters of old strings counting as one. */
const ARCHIVE_AT = ENTRY_SIZE * 65536;
const EMPTY = new Int32Array(0);

/** The entries that the log holds as arrays. */
interface Entries {
  readonly entries: Int32Array;
  readonly size: number;
  readonly previous: Previous[];
}

/** Archived entries. */
class UndoChunk {
  readonly block: BytesBlock;
  /** The position of the first entry. */
  readonly start: number;
  readonly size: number;
  /** The old catalogs and table versions, which stay objects. */
  readonly objects: readonly Previous[];

  constructor(pool: BlockPool, start: number, { entries, size, previous }: Entries) {
    let characters = 0;
    for (const value of previous) if (typeof value === 'string') characters += value.length;
    const out = new ByteWriter(2 * size + 9 * previous.length + characters);
    const objects: Previous[] = [];
    for (let at = 0, next = 0, lastRowId = 0; at < size; at += ENTRY_SIZE) {
      const action = entries[at];
      out.count(action - LOWEST_ACTION);
      out.count(entries[at + 1]);
      out.value(entries[at + 2] - lastRowId);
      lastRowId = entries[at + 2];
      if (action >= 0) out.value(previous[next++] as Value);
      else if (hasPrevious(action)) objects.push(previous[next++]);
    }
    this.block = new BytesBlock(pool, out);
    this.start = start;
    this.size = size;
    this.objects = objects;
  }

  decode(): Entries {
    const input = this.block.reader();
    const entries = new Int32Array(this.size);
    const previous: Previous[] = [];
    for (let at = 0, next = 0, rowId = 0; at < this.size; at += ENTRY_SIZE) {
      const action = input.count() + LOWEST_ACTION;
      entries[at] = action;
      entries[at + 1] = input.count();
      rowId += input.value() as number;
      entries[at + 2] = rowId;
      if (action >= 0) previous.push(input.value());
      else if (hasPrevious(action)) previous.push(this.objects[next++]);
    }
    return { entries, size: this.size, previous };
  }
}

export class UndoLog {
  /** The position after the last entry. */
  length = 0;
  /** When `length` passes this, it is time to call `archive`. */
  limit = ARCHIVE_AT;
  hasDeletes = false;
  /** The rows inserted, less those deleted. */
  rowBalance = 0;
  private chunks: UndoChunk[] = [];
  /** The position of the first entry that isn't archived. */
  private start = 0;
  private entries: Int32Array = EMPTY;
  /** What was there before, for each entry but an insert's and a delete's. */
  private previous: Previous[] = [];
  private previousCount = 0;
  private hasOldTables = false;

  inserted(table: number, rowId: number): void {
    this.rowBalance++;
    this.add(INSERTED, table, rowId);
  }

  deleted(table: number, rowId: number): void {
    this.hasDeletes = true;
    this.rowBalance--;
    this.add(DELETED_ROW, table, rowId);
  }

  updated(table: number, rowId: number, column: number, previous: Value): void {
    if (typeof previous === 'string') this.limit -= previous.length >> 4;
    this.previous[this.previousCount++] = previous;
    this.add(column, table, rowId);
  }

  /** Notes a new catalog, or a new version of a table. */
  replaced(table: number, action: number, previous: TableStore | Catalog | null): void {
    this.hasOldTables = true;
    this.previous[this.previousCount++] = previous;
    this.add(action, table, 0);
  }

  get isArchived(): boolean {
    return this.start > 0;
  }

  /** The mark before the last entry or, if that is an update, before the run of updates of that row. */
  get startOfLastChange(): number {
    const { entries } = this;
    const last = this.length - this.start - ENTRY_SIZE;
    const updatesRow = (at: number): boolean =>
      entries[at] >= 0 && entries[at + 1] === entries[last + 1] && entries[at + 2] === entries[last + 2];
    // A column that comes again belongs to an earlier change of the same row.
    const columns = new Set([entries[last]]);
    let first = last;
    while (
      first > 0 &&
      updatesRow(first) &&
      updatesRow(first - ENTRY_SIZE) &&
      !columns.has(entries[first - ENTRY_SIZE])
    ) {
      first -= ENTRY_SIZE;
      columns.add(entries[first]);
    }
    return this.start + first;
  }

  /** Calls `visit` for each entry from a mark on, oldest first. It may read archived entries from the file. */
  forEach(mark: number, visit: EntryVisitor): void {
    for (const chunk of this.chunks) {
      if (chunk.start + chunk.size > mark) visitEntries(chunk.decode(), mark - chunk.start, visit);
    }
    const { entries, previous, start } = this;
    visitEntries({ entries, size: this.length - start, previous }, mark - start, visit, this.previousCount);
  }

  /** Returns how often each table slot has been replaced, or null if no table has. */
  countReplacements(): Map<number, number> | null {
    if (!this.hasOldTables) return null;
    const counts = new Map<number, number>();
    this.forEach(0, (action, slot) => action === REPLACED_TABLE && counts.set(slot, (counts.get(slot) ?? 0) + 1));
    return counts;
  }

  /** Calls `undo` for each entry after a mark, newest first, and removes it. If `undo` throws, its entry stays. */
  unwind(mark: number, undo: EntryVisitor, afterEach: () => void): void {
    while (this.length > mark) {
      if (this.length === this.start) this.restoreChunk();
      const { entries, previous } = this;
      const at = this.length - this.start - ENTRY_SIZE;
      const action = entries[at];
      undo(action, entries[at + 1], entries[at + 2], hasPrevious(action) ? previous[this.previousCount - 1] : null);
      if (hasPrevious(action)) previous[--this.previousCount] = null;
      else this.rowBalance += action === INSERTED ? -1 : 1;
      this.length -= ENTRY_SIZE;
      afterEach();
    }
  }

  /** Moves the entries off the JavaScript heap. */
  archive(pool: BlockPool): void {
    const { entries, previous, start } = this;
    this.chunks.push(new UndoChunk(pool, start, { entries, size: this.length - start, previous }));
    this.start = this.length;
    this.limit = this.length + ARCHIVE_AT;
    this.previous = [];
    this.previousCount = 0;
  }

  /** Returns the archived entries and the old table versions that a rollback would need. */
  heldBlocks(): Block[] {
    const blocks: Block[] = this.chunks.map(({ block }) => block);
    if (!this.hasOldTables) return blocks;
    for (const list of [...this.chunks.map(({ objects }) => objects), this.previous]) {
      for (const previous of list) if (previous instanceof TableStore) blocks.push(previous);
    }
    return blocks;
  }

  /** Makes this empty log a copy of another. */
  copyFrom(other: UndoLog): void {
    this.chunks = other.chunks.slice();
    this.start = other.start;
    this.length = other.length;
    this.entries = other.entries.slice(0, other.length - other.start);
    this.previous = other.previous.slice(0, other.previousCount);
    this.previousCount = other.previousCount;
    this.hasOldTables = other.hasOldTables;
  }

  clear(): void {
    if (this.length > KEPT_CAPACITY || this.entries.length > 2 * KEPT_CAPACITY) this.entries = EMPTY;
    if (this.start > 0) this.chunks = [];
    if (this.previous.length > 64) this.previous = [];
    else for (let at = 0; at < this.previousCount; at++) this.previous[at] = null;
    this.length = 0;
    this.start = 0;
    this.limit = ARCHIVE_AT;
    this.previousCount = 0;
    this.hasDeletes = false;
    this.rowBalance = 0;
    this.hasOldTables = false;
  }

  private add(action: number, table: number, rowId: number): void {
    const at = this.length - this.start;
    if (at === this.entries.length) this.grow();
    const { entries } = this;
    entries[at] = action;
    entries[at + 1] = table;
    entries[at + 2] = rowId;
    this.length += ENTRY_SIZE;
  }

  private grow(): void {
    const entries = new Int32Array(Math.max(FIRST_CAPACITY, this.entries.length * 2));
    entries.set(this.entries);
    this.entries = entries;
  }

  private restoreChunk(): void {
    const { entries, previous } = this.chunks.at(-1)!.decode();
    this.start = this.chunks.pop()!.start;
    this.entries = entries;
    this.previous = previous;
    this.previousCount = previous.length;
    this.limit = this.length;
  }
}

function visitEntries(
  { entries, size, previous }: Entries,
  mark: number,
  visit: EntryVisitor,
  previousCount = previous.length,
): void {
  const from = Math.max(0, mark);
  let next = previousCount;
  for (let at = from; at < size; at += ENTRY_SIZE) if (hasPrevious(entries[at])) next--;
  for (let at = from; at < size; at += ENTRY_SIZE) {
    visit(entries[at], entries[at + 1], entries[at + 2], hasPrevious(entries[at]) ? previous[next++] : null);
  }
}

function hasPrevious(action: number): boolean {
  return action !== INSERTED && action !== DELETED_ROW;
}
