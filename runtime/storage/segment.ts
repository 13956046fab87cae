// A segment (a row group, in other column stores): up to 4,096 rows of a table, as one vector for each column. A
// TableStore is a list of segments, and generated scans loop over one segment at a time.

import { StringVector, type Vector } from './vectors.js';

/** Up to `SEGMENT_ROWS` rows of a table, a vector per column. */
export class Segment {
  readonly epoch: number;
  /** By column slot. A dropped column leaves `null`. */
  readonly columns: (Vector | null)[];
  /** FREE, LIVE or DELETED for each row. Its length is the segment's capacity. */
  live: Uint8Array;
  /** Rows from here on were never used. */
  length = 0;
  /** How many rows below `length` are FREE. */
  free = 0;
  /** None of them is before this row. */
  firstFree = 0;
  private ownsAll = false;

  constructor(epoch: number, columns: (Vector | null)[], live: Uint8Array) {
    this.epoch = epoch;
    this.columns = columns;
    this.live = live;
  }

  writable(slot: number): Vector {
    const vector = this.columns[slot]!;
    if (vector.epoch === this.epoch) return vector;
    const copy = vector.copy(this.epoch, this.live.length);
    this.columns[slot] = copy;
    return copy;
  }

  /** Makes every vector writable, for a whole row. */
  ownColumns(): void {
    if (this.ownsAll) return;
    this.columns.forEach((vector, slot) => vector && this.writable(slot));
    this.ownsAll = true;
  }

  grow(capacity: number): void {
    const live = new Uint8Array(capacity);
    live.set(this.live);
    this.live = live;
    this.columns.forEach((vector, slot) => {
      this.columns[slot] = vector && vector.copy(this.epoch, capacity);
    });
  }

  packStrings(): void {
    for (const vector of this.columns) {
      if (vector instanceof StringVector && vector.epoch === this.epoch) vector.pack(this.length);
    }
  }

  /** Shares the vectors. */
  copy(epoch: number): Segment {
    const copy = new Segment(epoch, this.columns.slice(), this.live.slice());
    copy.length = this.length;
    copy.free = this.free;
    return copy;
  }
}
