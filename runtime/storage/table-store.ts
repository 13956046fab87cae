// The in-memory storage of one table: its segments of rows, its indexes, and the allocation of row slots. Each
// TableStore is one copy-on-write version of the table (see store.ts). Generated code and DDL write through it.

import { fail, SqlState } from '../types/errors.js';
import type { Representation, Value } from '../types/types.js';
import type { BTree, IndexShape } from './btree.js';
import { buildNumberTree, buildValueTree } from './build-index.js';
import { Dictionary } from './dictionary.js';
import { DELETED, FREE, LIVE, newEpoch, ROW_MASK, SEGMENT_BITS, SEGMENT_ROWS } from './layout.js';
import { NumberTree } from './number-tree.js';
import { Segment } from './segment.js';
import { FloatVector, newVector, StringVector, type Vector } from './vectors.js';

const FIRST_CAPACITY = 16;
const MAX_SEGMENTS = 1 << (31 - SEGMENT_BITS);

/**
 * One version of a table's rows and indexes. Its writing methods are for the owner alone, which gets it from
 * `Store.writable`. None of them logs: that is the caller's part.
 */
export class TableStore {
  /** The epoch of the store that may write it. */
  owner = 0;
  readonly epoch = newEpoch();
  /** By column slot. A dropped column leaves `null`. */
  readonly layout: (Representation | null)[];
  readonly dictionaries: (Dictionary | null)[];
  segments: Segment[] = [];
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

  constructor(layout: readonly (Representation | null)[], dictionaries?: (Dictionary | null)[]) {
    this.layout = layout.slice();
    this.dictionaries = dictionaries ?? layout.map((kind) => (kind === 'string' ? new Dictionary() : null));
  }

  /** A version that shares all rows with this one, which must not be written while the copy is in use. */
  copy(): TableStore {
    const dictionaries = this.dictionaries.map((dictionary) => dictionary && dictionary.share());
    const copy = new TableStore(this.layout, dictionaries);
    copy.segments = this.segments.slice();
    copy.indexes = this.indexes.slice();
    copy.rowCount = this.rowCount;
    copy.free = this.free;
    copy.firstFree = this.firstFree;
    copy.changes = this.changes;
    copy.sampled = this.sampled;
    return copy;
  }

  /** The same columns and indexes without rows. */
  emptied(): TableStore {
    const empty = new TableStore(this.layout);
    this.indexes.forEach((tree, slot) => empty.setIndex(slot, tree && tree.shape));
    return empty;
  }

  isLive(rowId: number): boolean {
    const number = rowId >> SEGMENT_BITS;
    return number < this.segments.length && this.segments[number].live[rowId & ROW_MASK] === LIVE;
  }

  read(rowId: number, slot: number): Value {
    return this.segments[rowId >> SEGMENT_BITS].columns[slot]!.get(rowId & ROW_MASK);
  }

  /** Sets a value without index upkeep. */
  write(rowId: number, slot: number, value: Value): void {
    const vector = this.writableSegment(rowId).writable(slot);
    vector.set(rowId & ROW_MASK, value as never, this.dictionaries[slot]!);
  }

  writableSegment(rowId: number): Segment {
    const segment = this.segments[rowId >> SEGMENT_BITS];
    if (segment.epoch === this.epoch) return segment;
    const copy = segment.copy(this.epoch);
    this.segments[rowId >> SEGMENT_BITS] = copy;
    return copy;
  }

  writableIndex(slot: number): BTree {
    const tree = this.indexes[slot]!;
    if (tree.epoch === this.epoch) return tree;
    const copy = tree.copy(this.epoch);
    this.indexes[slot] = copy;
    return copy;
  }

  /** A live slot for a new row, all of whose vectors are writable. The caller sets every column. */
  allocate(): number {
    const rowId = this.free > 0 ? this.reuseSlot() : this.appendSlot();
    const segment = this.segments[rowId >> SEGMENT_BITS];
    segment.ownColumns();
    segment.live[rowId & ROW_MASK] = LIVE;
    this.rowCount++;
    this.changes++;
    return rowId;
  }

  /** Makes a given slot live, as replaying a commit needs. It must not be live already. */
  claim(rowId: number): void {
    const number = rowId >> SEGMENT_BITS;
    while (number >= this.segments.length || this.segments[number].length <= (rowId & ROW_MASK)) {
      const added = this.appendSlot();
      this.segments[added >> SEGMENT_BITS].free++;
      this.segments[added >> SEGMENT_BITS].firstFree = 0;
      this.free++;
      this.firstFree = Math.min(this.firstFree, added >> SEGMENT_BITS);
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

  /** Lets a deleted row's slot be used again. */
  release(rowId: number): void {
    const segment = this.writableSegment(rowId);
    const row = rowId & ROW_MASK;
    segment.live[row] = FREE;
    segment.firstFree = Math.min(segment.firstFree, row);
    for (const vector of segment.columns) {
      if (vector instanceof StringVector && vector.epoch === this.epoch && vector.loose[row]) vector.loose[row] = '';
    }
    segment.free++;
    this.free++;
    this.firstFree = Math.min(this.firstFree, rowId >> SEGMENT_BITS);
    if (segment.free === segment.length) this.trim();
  }

  /** Enters a row into the indexes, or only into those that hold the column `slot`. */
  index(rowId: number, slot?: number): void {
    this.indexes.forEach((tree, indexSlot) => {
      if (!tree || (slot !== undefined && !tree.shape.columns.includes(slot))) return;
      if (tree.shape.columns.some((column) => typeof this.read(rowId, column) === 'bigint')) this.widenIndex(indexSlot);
      this.loadIndexKey(indexSlot, rowId).insert(rowId, false);
    });
  }

  unindex(rowId: number, slot?: number): void {
    this.indexes.forEach((tree, indexSlot) => {
      if (tree && (slot === undefined || tree.shape.columns.includes(slot)))
        this.loadIndexKey(indexSlot, rowId).remove(rowId);
    });
  }

  /** Builds an index from the rows, or drops it. */
  setIndex(slot: number, shape: IndexShape | null): void {
    while (this.indexes.length <= slot) this.indexes.push(null);
    const build = shape && this.hasNumberKeys(shape) ? buildNumberTree : buildValueTree;
    this.indexes[slot] = shape && build(this.epoch, shape, this.segments, this.rowCount);
  }

  /** Whether a `NumberTree` can hold all keys of an index. */
  hasNumberKeys(shape: IndexShape): boolean {
    const isWide = (vector: Vector | null): boolean => vector instanceof FloatVector && vector.wide !== null;
    return shape.columns.every(
      (slot) => this.layout[slot] !== 'string' && !this.segments.some(({ columns }) => isWide(columns[slot])),
    );
  }

  /** Lets an index take a `bigint` key. */
  widenIndex(slot: number): void {
    const narrow = this.indexes[slot];
    if (narrow instanceof NumberTree) this.indexes[slot] = narrow.widened(this.epoch, this.layout);
  }

  /** Gives a slot a new column, in which every row is NULL, or drops the column there. */
  setColumn(slot: number, representation: Representation | null): void {
    this.layout[slot] = representation;
    this.dictionaries[slot] = representation === 'string' ? new Dictionary() : null;
    this.sampled = null;
    for (let number = 0; number < this.segments.length; number++) {
      const segment = this.writableSegment(number << SEGMENT_BITS);
      const vector = representation && newVector(representation, this.epoch, segment.live.length);
      if (vector) vector.nulls = new Uint8Array(segment.live.length).fill(1, 0, segment.length);
      segment.columns[slot] = vector;
    }
  }

  private loadIndexKey(slot: number, rowId: number): BTree {
    const tree = this.writableIndex(slot);
    tree.shape.columns.forEach((column, position) => tree.key(position, this.read(rowId, column)));
    return tree;
  }

  private appendSlot(): number {
    let number = this.segments.length - 1;
    if (number < 0 || this.segments[number].length === SEGMENT_ROWS) this.addSegment(++number);
    const segment = this.writableSegment(number << SEGMENT_BITS);
    if (segment.length === segment.live.length) segment.grow(Math.min(SEGMENT_ROWS, segment.length * 4));
    return (number << SEGMENT_BITS) | segment.length++;
  }

  private addSegment(number: number): void {
    if (number === MAX_SEGMENTS) fail(SqlState.SIZE_LIMIT_EXCEEDED, 'A table cannot hold more than 2,147,483,648 rows');
    if (number > 0 && this.segments[number - 1].epoch === this.epoch) this.segments[number - 1].packStrings();
    const capacity = number === 0 ? FIRST_CAPACITY : SEGMENT_ROWS;
    const columns = this.layout.map((kind) => kind && newVector(kind, this.epoch, capacity));
    this.segments.push(new Segment(this.epoch, columns, new Uint8Array(capacity)));
  }

  private reuseSlot(): number {
    while (this.segments[this.firstFree].free === 0) this.firstFree++;
    const segment = this.writableSegment(this.firstFree << SEGMENT_BITS);
    segment.free--;
    this.free--;
    while (segment.live[segment.firstFree] !== FREE) segment.firstFree++;
    return (this.firstFree << SEGMENT_BITS) | segment.firstFree;
  }

  /** Gives back the empty segments at the end, but keeps the last of them for the next rows. */
  private trim(): void {
    const isEmpty = (segment: Segment | undefined): boolean => segment !== undefined && segment.free === segment.length;
    while (isEmpty(this.segments.at(-1)) && isEmpty(this.segments.at(-2))) this.free -= this.segments.pop()!.free;
    if (!isEmpty(this.segments.at(-1))) return;
    const last = this.writableSegment((this.segments.length - 1) << SEGMENT_BITS);
    this.free -= last.free;
    last.length = 0;
    last.free = 0;
  }
}
