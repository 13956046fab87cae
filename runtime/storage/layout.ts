// The constants of table storage: how a row id splits into a segment and a row, and the states of a row's slot.

/** A row id is its segment's number, shifted, plus its row in that segment. */
export const SEGMENT_BITS = 12;
export const SEGMENT_ROWS = 1 << SEGMENT_BITS;
export const ROW_MASK = SEGMENT_ROWS - 1;
export const MAX_SEGMENTS = 1 << (31 - SEGMENT_BITS);

/** Segments are listed in the file in groups, and a group is read when one of its segments is first needed. */
export const GROUP_BITS = 5;
export const GROUP_SEGMENTS = 1 << GROUP_BITS;

/** What a slot of a segment holds. A deleted row keeps its slot and values until the commit, for the undo log. */
export const FREE = 0;
export const LIVE = 1;
export const DELETED = 2;
