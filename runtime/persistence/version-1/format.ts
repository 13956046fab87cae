// The numbers of format version 1, which Bowler still reads. docs/file-format-1.md describes it.

export const HEADER_BYTES = 64;
export const FRAME_HEADER_BYTES = 24;
export const MAX_PAYLOAD_BYTES = 1 << 20;
/** A text is cut into pieces of this many code units, each of which fits a frame. */
export const TEXT_PIECE = 1 << 18;
export const BLOCK_ROWS = 4096;

/** What a commit is a list of. */
export const Section = { End: 0, Catalog: 1, Counters: 2, Table: 3, NoTable: 4, Rows: 5, Index: 6 } as const;

export const TextForm = { Ascii: 0, Latin1: 1, Utf16: 2 } as const;

/** The forms of a run of numbers. Those that have bytes for each number are named by how many. */
export const NumberForm = { Constant: 0, Bytes: 1, Shorts: 2, Ascending: 3, Words: 4, Doubles: 8 } as const;

/** Typed arrays have the byte order of the machine, which is taken to be little-endian. */
export const NUMBER_ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: Float64Array };

export const StringsForm = { Joined: 0, Apart: 1 } as const;

export function getOffset(view: DataView, at: number): number {
  return view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;
}
