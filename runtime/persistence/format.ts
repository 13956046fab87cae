// The numbers that docs/file-format.md fixes for version 2, and the encoding of a reference to a block. Changing any of
// them makes a new version.

import type { BlockRef } from '../storage/block.js';
import { ByteReader, damaged, type ByteWriter } from '../storage/byte-stream.js';
import type { Representation } from '../types/types.js';

export const VERSION = 2;

/** File space is handed out in multiples of this, so that no write shares a disk sector with another block. */
export const GRANULE = 512;
/** The header takes the first two granules. */
export const HEADER_BYTES = 2 * GRANULE;
/** A vector's reference has a checksum for each slice of this size, so that one value can be read on its own. */
export const SLICE_BYTES = 2048;
export const REF_BYTES = 24;
/** A position from here on is in the temporary file. No database file refers to one. */
export const TEMPORARY_START = 2 ** 46;

/** The highest slot of a table, a column or an index. */
export const MAX_SLOT = (1 << 24) - 1;
/** Row ids are below this. */
export const MAX_EXTENT = 2 ** 31;

/** A column's kind is its place in this list. */
export const COLUMN_KINDS: readonly (Representation | null)[] = [null, 'boolean', 'int', 'float', 'exact', 'string'];

export function roundUp(bytes: number): number {
  return Math.ceil(bytes / GRANULE) * GRANULE;
}

export function roundDown(bytes: number): number {
  return Math.floor(bytes / GRANULE) * GRANULE;
}

/** Whether any block below this one takes space. */
export function hasChildren(ref: BlockRef): boolean {
  return ref.total > roundUp(ref.length);
}

export function writeRef(out: ByteWriter, { position, total, length, checksum }: BlockRef): void {
  out.double(position);
  out.double(total);
  out.int32(length);
  out.int32(checksum);
}

export function readRef(input: ByteReader): BlockRef {
  const position = input.double();
  const total = input.double();
  const length = input.int32();
  const checksum = input.int32();
  const isValid = Number.isSafeInteger(position) && position >= 0 && length >= 0 && total >= length;
  return isValid ? { position, length, checksum, total } : damaged('a reference to a block is out of range');
}

/**
 * Ends a block that has children with their references and their number. Since every such block ends this way, the
 * garbage collector and compaction can walk the file without knowing what the blocks are.
 */
export function writeChildren(out: ByteWriter, children: readonly BlockRef[]): void {
  for (const child of children) writeRef(out, child);
  out.int32(children.length);
}

/** Reads the references at the end of a block, and takes them off the reader's range. */
export function readChildren(input: ByteReader): BlockRef[] {
  const count = input.end - input.at < 4 ? -1 : input.view.getInt32(input.end - 4, true);
  const start = input.end - 4 - count * REF_BYTES;
  if (count < 0 || start < input.at) damaged('a block has no list of children');
  const list = new ByteReader(input.bytes, start, input.end - 4);
  input.end = start;
  const children: BlockRef[] = [];
  while (children.length < count) children.push(readRef(list));
  return children;
}
