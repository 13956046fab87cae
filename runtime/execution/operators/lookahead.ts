// Software prefetching for large hash tables. A lookup in one waits for main memory, and a loop that does much else for each
// row has only one or two such waits under way at a time. So every so many rows, generated code runs a short loop that only
// touches the slots of the coming rows' keys (codegen/prefetch.ts). Those reads overlap, and the lookups then find the slots
// in the processor's cache.

/** How many rows are prefetched at a time. */
export const LOOKAHEAD_ROWS = 256;
/** A table with fewer keys stays in the cache anyway. */
const FEWEST_KEYS = 8192;
/** If a filter lets fewer of the rows through than this, most of the reads would be wasted. */
const FEWEST_LOOKUPS = LOOKAHEAD_ROWS / 10;

/** Decides when one site of lookups prefetches. */
export class Lookahead {
  /** The row of the segment at which the current stretch starts. */
  private first = 0;
  private lookups = 0;

  /** Counts the lookup of a segment's row, and returns whether to prefetch from that row on. */
  isDue(row: number, table: { readonly size: number }): boolean {
    this.lookups++;
    return (row - this.first) >>> 0 >= LOOKAHEAD_ROWS && this.startStretch(row, table.size);
  }

  private startStretch(row: number, keys: number): boolean {
    const wasDense = this.lookups >= FEWEST_LOOKUPS;
    this.first = row;
    this.lookups = 0;
    return wasDense && keys >= FEWEST_KEYS;
  }
}
