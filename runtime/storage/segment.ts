// Segments, the row groups of a table: up to 4,096 rows, with a vector for each column. Which slots are in use is kept
// here and not in a block of its own, so scans and deletions never wait for it.

import type { Representation } from '../types/types.js';
import { ARRAY_BYTES, Block, HANDLE_BYTES, type Epoch } from './block.js';
import type { Dictionary } from './dictionary.js';
import { LIVE, SEGMENT_ROWS } from './layout.js';
import type { Vector } from './vectors.js';

/** Shared by all full segments that were read from a file, and never written. */
export const ALL_LIVE = new Uint8Array(SEGMENT_ROWS).fill(LIVE);

export class Segment {
  readonly epoch: Epoch;
  /** By column slot. A dropped column leaves `null`. */
  readonly columns: (Vector | null)[];
  /** FREE, LIVE or DELETED for each row. Its length is the segment's capacity. */
  live: Uint8Array;
  /** Rows from here on were never used. */
  length = 0;
  /** How many rows below `length` are FREE. */
  free = 0;
  /** No FREE row is before this one. */
  firstFree = 0;
  private ownsAll = false;

  constructor(epoch: Epoch, columns: (Vector | null)[], live: Uint8Array) {
    this.epoch = epoch;
    this.columns = columns;
    this.live = live;
  }

  /** Returns a column's vector for writing, copying it first if it is shared or saved. */
  writable(slot: number): Vector {
    const vector = this.columns[slot]!;
    return vector.epoch === this.epoch ? vector : this.copyColumn(slot, this.live.length);
  }

  /** Makes every vector writable, for a whole row. */
  ownColumns(): void {
    if (this.ownsAll) return;
    this.columns.forEach((vector, slot) => vector && this.writable(slot));
    this.ownsAll = true;
  }

  /** Replaces a vector with one that may belong to another epoch. */
  setColumn(slot: number, vector: Vector | null): void {
    this.columns[slot]?.supersede();
    this.columns[slot] = vector;
    this.ownsAll = false;
  }

  grow(capacity: number): void {
    this.columns.forEach((vector, slot) => vector && this.copyColumn(slot, capacity));
    const live = new Uint8Array(capacity);
    live.set(this.live);
    this.live = live;
  }

  /** Returns a segment for another epoch, which shares the vectors. */
  copy(epoch: Epoch): Segment {
    const copy = new Segment(epoch, this.columns.slice(), this.live.slice());
    epoch.pool.allocated += this.live.length;
    copy.length = this.length;
    copy.free = this.free;
    return copy;
  }

  private copyColumn(slot: number, capacity: number): Vector {
    const vector = this.columns[slot]!;
    const copy = vector.copy(this.epoch, capacity);
    vector.supersede();
    this.columns[slot] = copy;
    return copy;
  }
}

/** The block that lists a run of segments: their slots, and the place and zone map of each vector. It is never evicted. */
export class SegmentGroup extends Block {
  /** Null until the block has been read. */
  segments: readonly Segment[] | null;
  /** The table's columns and dictionaries, without which the block can't be read. */
  readonly layout: readonly (Representation | null)[];
  readonly dictionaries: readonly (Dictionary | null)[];

  constructor(
    epoch: Epoch,
    segments: readonly Segment[] | null,
    layout: readonly (Representation | null)[],
    dictionaries: readonly (Dictionary | null)[],
  ) {
    super(epoch);
    this.segments = segments;
    this.layout = layout;
    this.dictionaries = dictionaries;
  }

  get bytes(): number {
    let bytes = 0;
    for (const { live } of this.segments ?? []) {
      bytes += HANDLE_BYTES + (live === ALL_LIVE ? 0 : ARRAY_BYTES + live.length);
    }
    return bytes;
  }

  get isResident(): boolean {
    return this.segments !== null;
  }

  unload(): void {}

  override children(): readonly Vector[] {
    const vectors: Vector[] = [];
    for (const { columns } of this.segments!) for (const vector of columns) if (vector) vectors.push(vector);
    return vectors;
  }
}
