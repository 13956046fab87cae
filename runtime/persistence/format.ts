// The constants of the file format, as docs/file-format.md describes them. Changing one needs a new format version.

import type { Representation } from '../types/types.js';

export const VERSION = 1;

export const HEADER_BYTES = 64;
export const FRAME_HEADER_BYTES = 24;
export const MAX_PAYLOAD_BYTES = 1 << 20;
/** A text is cut into pieces of this many code units, each of which fits a frame. */
export const TEXT_PIECE = 1 << 18;
export const BLOCK_ROWS = 4096;
/** Of a table, a column or an index. */
export const MAX_SLOT = (1 << 24) - 1;
/** Row ids are below this. */
export const MAX_EXTENT = 2 ** 31;

/** What a commit is a list of. */
export const Section = { End: 0, Catalog: 1, Counters: 2, Table: 3, NoTable: 4, Rows: 5, Index: 6 } as const;

export const Tag = { Null: 0, False: 1, True: 2, Positive: 3, Negative: 4, Double: 5, Big: 6, Text: 7 } as const;

export const TextForm = { Ascii: 0, Latin1: 1, Utf16: 2 } as const;

/** The forms of a run of numbers. Those that have bytes for each number are named by how many. */
export const NumberForm = { Constant: 0, Bytes: 1, Shorts: 2, Ascending: 3, Words: 4, Doubles: 8 } as const;

/** Typed arrays have the byte order of the machine, which is taken to be little-endian. */
export const NUMBER_ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: Float64Array };

export const StringsForm = { Joined: 0, Apart: 1 } as const;

/** A column's kind is its place in this list. */
export const COLUMN_KINDS: readonly (Representation | null)[] = [null, 'boolean', 'int', 'float', 'exact', 'string'];

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function setOffset(view: DataView, at: number, offset: number): void {
  view.setUint32(at, offset >>> 0, true);
  view.setUint32(at + 4, Math.floor(offset / 2 ** 32), true);
}

export function getOffset(view: DataView, at: number): number {
  return view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;
}
