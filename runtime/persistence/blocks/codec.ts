// Turns any block into bytes and back, by its class. The other files of this folder have each kind's form.

import type { Block, BlockRef } from '../../storage/block.js';
import { ByteReader, ByteWriter, damaged } from '../../storage/byte-stream.js';
import { BytesBlock } from '../../storage/bytes-block.js';
import { WordList } from '../../storage/dictionary.js';
import { SegmentGroup } from '../../storage/segment.js';
import { StringPage } from '../../storage/string-page.js';
import { TableStore } from '../../storage/table-store.js';
import { TreeNode } from '../../storage/tree-node.js';
import type { Vector } from '../../storage/vectors.js';
import { checksum } from '../checksum.js';
import type { Source } from '../file-system.js';
import { roundUp, SLICE_BYTES } from '../format.js';
import type { CellLayout, VectorRef } from './cells.js';
import { readPage, readVector, readWords, writePage, writeVector, writeWords } from './columns.js';
import { readNode, writeNode } from './nodes.js';
import { readGroup, writeGroup, writeTable } from './tables.js';

/** Buffers up to this size are kept for the next block. */
const KEPT_BUFFER = 1 << 17;

/** Where new blocks go. */
export interface BlockSink {
  /** Finds room for the bytes, and returns their position. It must not keep the array. */
  put(bytes: Uint8Array, checksum: number): number;
}

let writer: ByteWriter | undefined;
let readBuffer: Uint8Array | undefined;

/** Writes the block that `encode` makes, which must end with `children` if there are any. */
export function putBlock(
  sink: BlockSink,
  children: readonly BlockRef[],
  encode: (out: ByteWriter) => CellLayout | void,
): BlockRef {
  const out = writer ?? new ByteWriter(1 << 12);
  out.length = 0;
  const layout = encode(out);
  writer = out.bytes.length > KEPT_BUFFER ? undefined : out;
  const { bytes, length } = out;
  const slices: number[] = [];
  let whole = 0;
  if (layout && length > SLICE_BYTES && children.length === 0) {
    for (let at = 0; at < length; at += SLICE_BYTES) {
      whole = checksum(bytes, at, Math.min(length, at + SLICE_BYTES), whole);
      slices.push(whole);
    }
  } else whole = checksum(bytes, 0, length, 0);
  const position = length === 0 ? 0 : sink.put(out.written, whole);
  const total = children.reduce((sum, child) => sum + child.total, roundUp(length));
  if (!layout) return { position, length, checksum: whole, total };
  const { capacity, count, form, base, hasNulls } = layout;
  const ref: VectorRef = { position, length, checksum: whole, total, capacity, count, form, base, hasNulls, slices };
  return ref;
}

/** Writes a resident block, given the references of its `children()`. */
export function writeBlock(sink: BlockSink, block: Block, children: readonly BlockRef[]): BlockRef {
  return putBlock(sink, children, (out) => {
    if (block instanceof TreeNode) return writeNode(out, block, children);
    if (block instanceof StringPage) return writePage(out, block);
    if (block instanceof SegmentGroup) return writeGroup(out, block, children as VectorRef[]);
    if (block instanceof TableStore) return writeTable(out, block, children);
    if (block instanceof WordList) return writeWords(out, block);
    if (block instanceof BytesBlock) return out.raw(block.content!);
    return writeVector(out, block as Vector, children);
  });
}

/** Reads a stretch of a file and verifies its checksum, continued from `seed`. The bytes are valid until the next call. */
export function readChecked(
  source: Pick<Source, 'read'>,
  position: number,
  length: number,
  expected: number,
  seed = 0,
): Uint8Array {
  readBuffer ??= new Uint8Array(KEPT_BUFFER);
  const bytes = length > KEPT_BUFFER ? new Uint8Array(length) : readBuffer.subarray(0, length);
  if (length > 0 && source.read(bytes, position) < length) damaged(`it ends within the block at byte ${position}`);
  if (checksum(bytes, 0, length, seed) !== expected) damaged(`the block at byte ${position} has a wrong checksum`);
  return bytes;
}

/** Returns a reader over a block's bytes, which is valid until the next block is read. */
export function readBytes(source: Pick<Source, 'read'>, ref: BlockRef): ByteReader {
  return new ByteReader(readChecked(source, ref.position, ref.length, ref.checksum));
}

/** Gives an evicted block its contents. If that fails, the block stays evicted. */
export function readBlock(source: Pick<Source, 'read'>, block: Block): void {
  if (block instanceof SegmentGroup) for (const dictionary of block.dictionaries) dictionary?.load();
  const input = readBytes(source, block.ref!);
  if (block instanceof TreeNode) readNode(input, block);
  else if (block instanceof StringPage) readPage(input, block);
  else if (block instanceof SegmentGroup) readGroup(input, block);
  else if (block instanceof WordList) readWords(input, block);
  else if (block instanceof BytesBlock) block.content = input.bytes.slice();
  else readVector(input, block as Vector);
}
