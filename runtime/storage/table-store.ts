// One version of a table's rows and indexes. Rows live in segments, and a row keeps its id for as long as it lives.
//
// The methods that write are for the version's owner alone, which gets it from `Store.writable`. None of them logs or
// maintains indexes: generated code does that, and row-changes.ts does it for undo and recovery.

import { assert } from '../types/assert.js';
import { fail, SqlState } from '../types/errors.js';
import type { Representation, Value } from '../types/types.js';
import { Block, Epoch, HANDLE_BYTES, type BlockPool } from './block.js';
import type { BTree, IndexShape } from './btree.js';
import { buildIndex } from './build-index.js';
import { ByteTree } from './byte-tree.js';
import { Dictionary } from './dictionary.js';
import {
  DELETED,
  FREE,
  GROUP_BITS,
  GROUP_SEGMENTS,
  LIVE,
  MAX_SEGMENTS,
  ROW_MASK,
  SEGMENT_BITS,
  SEGMENT_ROWS,
} from './layout.js';
import { spillIfFull } from './memory-budget.js';
import { NumberTree } from './number-tree.js';
import type { FloatVector } from './number-vectors.js';
import { Segment, SegmentGroup } from './segment.js';
import { StringVector } from './string-vector.js';
import { newVector, type Vector } from './vectors.js';

const FIRST_CAPACITY = 16;

/** As a block, a table version is the record that lists its dictionaries, groups of segments and index roots. */
export class TableStore extends Block {
  /** The epoch of the store that may write this version. */
  owner = 0;
  /** The epoch of the segments, vectors and nodes that this version may write in place. */
  current: Epoch;
  /** Whether blocks may be evicted, so that a write must load all it needs before its first change. */
  readonly isPaged: boolean;
  /** By column slot. A dropped column leaves `null`. */
  readonly layout: (Representation | null)[];
  dictionaries: (Dictionary | null)[];
  /** By index slot. */
  indexes: (BTree | null)[] = [];
  rowCount = 0;
  /** The FREE slots of all segments, none of which is in a segment before `firstFree`. */
  free = 0;
  firstFree = 0;
  /** Counts the rows written, so that statistics know when they are stale. */
  changes = 0;
  /** Where `statisticsOf` keeps what it sampled, for this version and those copied from it. */
  sampled: unknown = null;
  /** A segment is missing here until its group has been read. */
  segments: (Segment | undefined)[] = [];
  /** The block of each group of segments, or null if one of them has changed since the block was made. */
  groups: (SegmentGroup | null)[] = [];

  constructor(layout: readonly (Representation | null)[], pool: BlockPool, staysResident = false) {
    super(new Epoch(pool, staysResident));
    this.current = this.epoch;
    this.isPaged = pool.pager !== null;
    this.layout = layout.slice();
    this.dictionaries = [];
    for (const kind of layout) this.dictionaries.push(kind === 'string' ? new Dictionary() : null);
  }

  get bytes(): number {
    return HANDLE_BYTES + 8 * this.segments.length;
  }

  get isResident(): boolean {
    return true;
  }

  unload(): void {}

  override children(): readonly Block[] {
    return [
      ...this.dictionaries.flatMap((dictionary) => dictionary?.block(this.current) ?? []),
      ...this.groups.map((_, number) => this.group(number)),
      ...this.indexes.flatMap((tree) => tree?.root ?? []),
    ];
  }

  /** The table itself stays writable: it takes a new epoch, and so copies whatever it writes next. */
  override freeze(): readonly Block[] {
    for (const dictionary of this.dictionaries) dictionary?.freeze(this.current);
    this.groups = this.groups.map((_, number) => this.group(number));
    this.current = this.current.next();
    return this.children();
  }

  /** Returns a version for a store of that pool. It shares all rows with this one until either writes them. */
  copy(pool: BlockPool): TableStore {
    this.current = this.current.next();
    const copy = new TableStore([], pool, this.epoch.staysResident);
    for (const kind of this.layout) copy.layout.push(kind);
    copy.dictionaries = this.dictionaries.map((dictionary) => dictionary && dictionary.share());
    copy.segments = this.segments.slice();
    copy.groups = this.groups.slice();
    copy.indexes = this.indexes.slice();
    copy.rowCount = this.rowCount;
    copy.free = this.free;
    copy.firstFree = this.firstFree;
    copy.changes = this.changes;
    copy.sampled = this.sampled;
    return copy;
  }

  /** Returns a table with the same columns and indexes, and no rows. */
  emptied(pool: BlockPool): TableStore {
    const empty = new TableStore(this.layout, pool, this.epoch.staysResident);
    this.indexes.forEach((tree, slot) => empty.setIndex(slot, tree && tree.shape));
    return empty;
  }

  get segmentCount(): number {
    return this.segments.length;
  }

  segment(number: number): Segment {
    return this.segments[number] ?? this.loadGroup(number);
  }

  isLive(rowId: number): boolean {
    const number = rowId >> SEGMENT_BITS;
    return number < this.segments.length && this.segment(number).live[rowId & ROW_MASK] === LIVE;
  }

  /** Yields the ids of the rows whose slots are in that state, in order. */
  *rowIds(state = LIVE): Generator<number> {
    for (let number = 0; number < this.segments.length; number++) {
      const { live, length } = this.segment(number);
      for (let row = live.indexOf(state); row >= 0 && row < length; row++) {
        if (live[row] === state) yield (number << SEGMENT_BITS) | row;
      }
    }
  }

  read(rowId: number, slot: number): Value {
    return this.segment(rowId >> SEGMENT_BITS).columns[slot]!.get(rowId & ROW_MASK);
  }

  /** Loads what `write` needs for one value and makes it writable, so that `write` reads nothing from the file. */
  prepareWrite(rowId: number, slot: number): void {
    const vector = this.writableSegment(rowId).writable(slot);
    if (!(vector instanceof StringVector)) return;
    this.dictionaries[slot]!.load();
    vector.prepare(rowId & ROW_MASK);
  }

  write(rowId: number, slot: number, value: Value): void {
    if (this.isPaged) this.prepareWrite(rowId, slot);
    const vector = this.writableSegment(rowId).writable(slot);
    vector.set(rowId & ROW_MASK, value as never, this.dictionaries[slot]!);
  }

  writableSegment(rowId: number): Segment {
    const segment = this.segment(rowId >> SEGMENT_BITS);
    return segment.epoch === this.current
      ? segment
      : this.putSegment(rowId >> SEGMENT_BITS, segment.copy(this.current));
  }

  writableIndex(slot: number): BTree {
    const tree = this.indexes[slot]!;
    if (tree.epoch === this.current) return tree;
    const copy = tree.withRoot(this.current, tree.root);
    this.indexes[slot] = copy;
    return copy;
  }

  /** Like `prepareWrite`, for every column of the row that `allocate` will give. It returns that row's id. */
  prepareInsert(): number {
    const rowId = this.nextSlot();
    for (let slot = 0; slot < this.layout.length; slot++) if (this.layout[slot]) this.prepareWrite(rowId, slot);
    return rowId;
  }

  /** Returns a live slot for a new row, all of whose vectors are writable. The caller sets every column. */
  allocate(): number {
    const rowId = this.nextSlot();
    const segment = this.segments[rowId >> SEGMENT_BITS]!;
    segment.ownColumns();
    if (this.free > 0) {
      segment.free--;
      this.free--;
    } else segment.length++;
    segment.live[rowId & ROW_MASK] = LIVE;
    this.rowCount++;
    this.changes++;
    return rowId;
  }

  /** Makes a given slot live, as replaying a commit needs. It must not be live already. */
  claim(rowId: number): void {
    const number = rowId >> SEGMENT_BITS;
    while (number >= this.segments.length || this.segment(number).length <= (rowId & ROW_MASK)) {
      const added = this.slotAtEnd() >> SEGMENT_BITS;
      const segment = this.segments[added]!;
      segment.length++;
      segment.free++;
      this.free++;
      this.firstFree = Math.min(this.firstFree, added);
    }
    this.writableSegment(rowId).free--;
    this.free--;
    this.revive(rowId);
  }

  markDeleted(rowId: number): void {
    this.writableSegment(rowId).live[rowId & ROW_MASK] = DELETED;
    this.rowCount--;
    this.changes++;
  }

  revive(rowId: number): void {
    this.writableSegment(rowId).live[rowId & ROW_MASK] = LIVE;
    this.rowCount++;
  }

  /** Lets a deleted row's slot be used again, and frees its values. It runs after a commit, and so never fails. */
  release(rowId: number): void {
    const number = rowId >> SEGMENT_BITS;
    const row = rowId & ROW_MASK;
    const segment = this.writableSegment(rowId);
    DEBUG: assert(segment.live[row] === DELETED, 'only a deleted row is released');
    segment.live[row] = FREE;
    segment.firstFree = Math.min(segment.firstFree, row);
    segment.free++;
    this.free++;
    this.firstFree = Math.min(this.firstFree, number);
    const isEmpty = segment.free === segment.length;
    // The last segment keeps its vectors, since the next row is likely to need them.
    if (isEmpty && number < this.segments.length - 1) this.dropVectors(segment);
    else forgetStrings(segment, row);
    if (isEmpty) this.trim();
  }

  /** Builds an index from the rows, or drops it. */
  setIndex(slot: number, shape: IndexShape | null): void {
    const Tree = shape && this.hasNumberKeys(shape) ? NumberTree : ByteTree;
    const tree = shape && buildIndex(new Tree(this.current, shape), this);
    while (this.indexes.length <= slot) this.indexes.push(null);
    this.indexes[slot] = tree;
  }

  /** Lets an index take a `bigint` key. The index must agree with the rows, so this comes before a row's changes. */
  widenIndex(slot: number): void {
    const tree = this.indexes[slot];
    if (tree instanceof NumberTree) this.indexes[slot] = buildIndex(new ByteTree(this.current, tree.shape), this);
  }

  /** Gives a slot a new column, in which every row is NULL, or drops the column there. */
  setColumn(slot: number, representation: Representation | null): void {
    // Reading a group needs the dictionaries that it was written with.
    for (let number = 0; number < this.segments.length; number++) this.segment(number);
    this.layout[slot] = representation;
    this.dictionaries[slot] = representation === 'string' ? new Dictionary() : null;
    this.sampled = null;
    let allNull: Vector | null = null;
    for (let number = 0; number < this.segments.length; number++) {
      const segment = this.writableSegment(number << SEGMENT_BITS);
      // All segments have one capacity, unless there is only one. They share this vector until they write to it.
      if (representation && allNull === null) {
        allNull = newVector(representation, this.current.next(), segment.live.length);
        allNull.nulls = new Uint8Array(segment.live.length).fill(1);
      }
      segment.setColumn(slot, allNull);
    }
  }

  /** For a table that is being built outside a store: writes it to the file if it holds too much. Call it between rows. */
  spillIfFull(): void {
    const { pool } = this.epoch;
    if (pool.allocated <= pool.budget || pool.pager === null) return;
    pool.pager.holdWhileRunning(this);
    spillIfFull(pool, () => [this]);
  }

  /** Whether a `NumberTree` can hold all keys of an index. */
  private hasNumberKeys({ columns }: IndexShape): boolean {
    if (columns.some((slot) => this.layout[slot] === 'string')) return false;
    const exact = columns.filter((slot) => this.layout[slot] === 'exact');
    for (let number = 0; number < this.segments.length; number++) {
      for (const slot of exact) {
        const { min, max } = this.segment(number).columns[slot] as FloatVector;
        if (min < Number.MIN_SAFE_INTEGER || max > Number.MAX_SAFE_INTEGER) return false;
      }
    }
    return true;
  }

  private group(number: number): SegmentGroup {
    const saved = this.groups[number];
    if (saved !== null) return saved;
    const segments = this.segments.slice(number << GROUP_BITS, (number + 1) << GROUP_BITS) as Segment[];
    return new SegmentGroup(this.current, segments, this.layout, this.dictionaries);
  }

  private loadGroup(number: number): Segment {
    const first = number & -GROUP_SEGMENTS;
    this.groups[number >> GROUP_BITS]!.load().segments!.forEach((segment, at) => {
      this.segments[first + at] = segment;
    });
    return this.segments[number]!;
  }

  /** Installs a changed or new segment. The rest of its group must have been read. */
  private putSegment(number: number, segment: Segment): Segment {
    this.segments[number] = segment;
    this.groups[number >> GROUP_BITS] = null;
    return segment;
  }

  /** Returns the slot that the next row gets, in a writable segment, but doesn't take it. */
  private nextSlot(): number {
    if (this.free === 0) return this.slotAtEnd();
    while (this.segment(this.firstFree).free === 0) this.firstFree++;
    const segment = this.writableSegment(this.firstFree << SEGMENT_BITS);
    while (segment.live[segment.firstFree] !== FREE) segment.firstFree++;
    return (this.firstFree << SEGMENT_BITS) | segment.firstFree;
  }

  private slotAtEnd(): number {
    let number = this.segments.length - 1;
    if (number < 0 || this.segment(number).length === SEGMENT_ROWS) this.addSegment(++number);
    const segment = this.writableSegment(number << SEGMENT_BITS);
    if (segment.length === segment.live.length) segment.grow(Math.min(SEGMENT_ROWS, segment.length * 4));
    return (number << SEGMENT_BITS) | segment.length;
  }

  private addSegment(number: number): void {
    if (number === MAX_SEGMENTS) fail(SqlState.SIZE_LIMIT_EXCEEDED, 'A table cannot hold more than 2,147,483,648 rows');
    const capacity = number === 0 ? FIRST_CAPACITY : SEGMENT_ROWS;
    const columns = this.layout.map((kind) => kind && newVector(kind, this.current, capacity));
    this.current.pool.allocated += capacity;
    this.putSegment(number, new Segment(this.current, columns, new Uint8Array(capacity)));
  }

  /** Replaces the vectors of a segment without rows by ones of no capacity, which are copied before they are written. */
  private dropVectors(segment: Segment): void {
    const epoch = this.current.next();
    this.layout.forEach((kind, slot) => kind && segment.setColumn(slot, newVector(kind, epoch, 0)));
  }

  /** Gives back the empty segments at the end, as far as they are in memory, but keeps one for the next rows. */
  private trim(): void {
    const { segments } = this;
    const isEmpty = (segment: Segment | undefined): boolean => segment !== undefined && segment.free === segment.length;
    while (isEmpty(segments.at(-1)) && isEmpty(segments.at(-2))) {
      this.free -= segments.pop()!.free;
      this.groups.length = ((segments.length - 1) >> GROUP_BITS) + 1;
      this.groups[this.groups.length - 1] = null;
    }
    if (!isEmpty(segments.at(-1))) return;
    const last = this.writableSegment((segments.length - 1) << SEGMENT_BITS);
    this.free -= last.free;
    last.length = 0;
    last.free = 0;
  }
}

function forgetStrings(segment: Segment, row: number): void {
  const { columns, live } = segment;
  for (let slot = 0; slot < columns.length; slot++) {
    const vector = columns[slot];
    if (!(vector instanceof StringVector)) continue;
    try {
      if (vector.canForget(row, live)) (segment.writable(slot) as StringVector).forget(row);
    } catch (error) {
      // The vector can't be read now. Its dead string only takes space until the slot is used again.
      if (vector.isResident) throw error;
    }
  }
}
