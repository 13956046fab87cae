// Software prefetching for large hash tables. A lookup in one waits for main memory, and a loop that does much else for each
// row has only one or two such waits under way at a time. So every so many rows, generated code lists the slots of the
// coming rows' keys (codegen/prefetch.ts), and a loop that does nothing else reads them. Those reads overlap, and the
// lookups then find the slots in the processor's cache.
import { NO_SLOTS } from './hash-slots.js';

/** How many rows are prefetched at a time. */
export const LOOKAHEAD_ROWS = 256;
/** A table with fewer keys stays in the cache anyway. */
const FEWEST_KEYS = 20_000;
/** If a filter lets fewer of the rows through than this, most of the reads would be wasted. */
const FEWEST_LOOKUPS = LOOKAHEAD_ROWS / 10;

/** Prefetches for one site of lookups. */
export class Lookahead {
  /** Takes what prefetching reads, so that the reads aren't optimized away. */
  touched = 0;
  private slots: Int32Array = NO_SLOTS;
  /** The positions in `slots` that are to be read. */
  private positions: Int32Array = NO_SLOTS;
  private count = 0;
  /** The row of the segment at which the current stretch starts. */
  private first = 0;
  private lookups = 0;

  /** Counts the lookup of a segment's row, and returns whether to prefetch from that row on. */
  isDue(row: number, table: { readonly size: number }): boolean {
    this.lookups++;
    return (row - this.first) >>> 0 >= LOOKAHEAD_ROWS && this.startStretch(row, table.size);
  }

  /** Lists a slot. If one key's slot is in another array than the last key's, some reads are merely useless. */
  note(slots: Int32Array, at: number): void {
    this.slots = slots;
    this.positions[this.count++] = at;
  }

  /** Reads the slots that have been listed. */
  touchAll(): void {
    const { slots, positions, count } = this;
    let touched = 0;
    for (let at = 0; at < count; at++) if (positions[at] < slots.length) touched ^= slots[positions[at]];
    this.touched ^= touched;
    this.count = 0;
  }

  private startStretch(row: number, keys: number): boolean {
    const wasDense = this.lookups >= FEWEST_LOOKUPS;
    this.first = row;
    this.lookups = 0;
    if (!wasDense || keys < FEWEST_KEYS) return false;
    if (this.positions === NO_SLOTS) this.positions = new Int32Array(LOOKAHEAD_ROWS);
    return true;
  }
}
