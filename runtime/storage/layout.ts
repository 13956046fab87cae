// The constants of table storage: how a row id splits into a segment and a row, and the states of a row's slot. It also
// hands out the epochs of copy-on-write, which store.ts explains.

/** A row id is its segment's number, shifted, plus its row in that segment. */
export const SEGMENT_BITS = 12;
export const SEGMENT_ROWS = 1 << SEGMENT_BITS;
export const ROW_MASK = SEGMENT_ROWS - 1;

/** What a slot of a segment holds. A deleted row keeps its slot and values until the commit, for the undo log. */
export const FREE = 0;
export const LIVE = 1;
export const DELETED = 2;

let epochs = 0;

/** An owner's mark. Whatever carries another owner's epoch is shared, and is copied before it is written. */
export function newEpoch(): number {
  return ++epochs;
}
