// The file form of a table's upper blocks. A table's record lists its dictionaries, its groups of segments and the roots of
// its indexes. A group lists its segments' slots, and the layout and zone map of each of their vectors.

import type { BlockPool, BlockRef } from '../../storage/block.js';
import { MAX_KEY_COLUMNS, type IndexShape } from '../../storage/btree.js';
import { damaged, type ByteReader, type ByteWriter } from '../../storage/byte-stream.js';
import { BYTE_TREE_STRIDE, ByteTree } from '../../storage/byte-tree.js';
import { WordList } from '../../storage/dictionary.js';
import { GROUP_SEGMENTS, LIVE, MAX_SEGMENTS, SEGMENT_ROWS } from '../../storage/layout.js';
import { NO_BYTES } from '../../storage/null-flags.js';
import { NumberTree } from '../../storage/number-tree.js';
import { FloatVector, IntVector } from '../../storage/number-vectors.js';
import { ALL_LIVE, Segment, SegmentGroup } from '../../storage/segment.js';
import { StringVector } from '../../storage/string-vector.js';
import { TableStore } from '../../storage/table-store.js';
import { newVector, type Vector } from '../../storage/vectors.js';
import type { Representation } from '../../types/types.js';
import { COLUMN_KINDS, MAX_EXTENT, MAX_SLOT, readChildren, writeChildren } from '../format.js';
import { readBitmap, writeBitmap, type VectorRef } from './cells.js';
import { evictedNode } from './nodes.js';

const NO_SLICES: readonly number[] = [];
/** The flags at the start of a table's definition. */
const STAYS_RESIDENT = 1;
const HAS_KEYED_TYPES = 2;

/** Writes what an empty table is made from: whether it stays resident, its columns' kinds, and its indexes' shapes. */
export function writeDefinition(out: ByteWriter, table: TableStore): void {
  const keyedTypes = table.indexes.map((tree) => tree?.shape.keyedTypes ?? null);
  const hasKeyedTypes = keyedTypes.some(Boolean);
  out.byte((table.epoch.staysResident ? STAYS_RESIDENT : 0) | (hasKeyedTypes ? HAS_KEYED_TYPES : 0));
  out.count(table.layout.length);
  for (const kind of table.layout) out.byte(COLUMN_KINDS.indexOf(kind ?? null));
  out.count(table.indexes.length);
  for (const tree of table.indexes) {
    out.count(tree?.width ?? 0);
    tree?.shape.columns.forEach((column, at) => out.count(column * 2 + Number(tree.shape.descending[at])));
  }
  if (hasKeyedTypes) out.value(JSON.stringify(keyedTypes));
}

/** Returns an empty table without indexes, and the shape that each index slot should have. */
export function readDefinition(input: ByteReader, pool: BlockPool): [TableStore, (IndexShape | null)[]] {
  const flags = input.byte();
  const layout = Array.from({ length: input.listLength() }, () => COLUMN_KINDS[input.count(COLUMN_KINDS.length - 1)]);
  const shapes = Array.from({ length: input.listLength() }, () => readShape(input, layout));
  const keyedTypes = (
    flags & HAS_KEYED_TYPES ? JSON.parse(input.value('string') as string) : []
  ) as IndexShape['keyedTypes'][];
  const whole = shapes.map((shape, slot) =>
    shape && keyedTypes[slot] ? { ...shape, keyedTypes: keyedTypes[slot] } : shape,
  );
  return [new TableStore(layout, pool, (flags & STAYS_RESIDENT) !== 0), whole];
}

/** Reads an index's columns and directions, or null for an empty slot. Both format versions spell it this way. */
export function readShape(
  input: Pick<ByteReader, 'count'>,
  layout: readonly (Representation | null)[],
): IndexShape | null {
  const keys = Array.from({ length: input.count(MAX_KEY_COLUMNS) }, () => input.count(2 * MAX_SLOT + 1));
  if (keys.length === 0) return null;
  const shape = { columns: keys.map((key) => key >> 1), descending: keys.map((key) => (key & 1) === 1) };
  return shape.columns.every((column) => layout[column])
    ? shape
    : damaged('an index is on a column that its table lacks');
}

export function writeTable(out: ByteWriter, table: TableStore, children: readonly BlockRef[]): void {
  writeDefinition(out, table);
  for (const count of [table.segmentCount, table.rowCount, table.free, table.firstFree]) out.count(count);
  for (const dictionary of table.dictionaries) {
    if (dictionary) out.count(dictionary.lookups * 2 + Number(dictionary.isAbandoned));
  }
  for (const tree of table.indexes) if (tree) out.byte(tree instanceof ByteTree ? 1 : 0);
  writeChildren(out, children);
}

/** Returns a table none of whose other blocks has been read. */
export function readTable(input: ByteReader, ref: BlockRef, pool: BlockPool): TableStore {
  const children = readChildren(input).reverse();
  const nextChild = (): BlockRef => children.pop() ?? damaged('a table lacks a block');
  const [table, shapes] = readDefinition(input, pool);
  const { epoch } = table;
  const segmentCount = input.count(MAX_SEGMENTS);
  table.rowCount = input.count(MAX_EXTENT);
  table.free = input.count(MAX_EXTENT);
  table.firstFree = input.count(MAX_SEGMENTS);
  for (const dictionary of table.dictionaries) {
    if (!dictionary) continue;
    const state = input.count();
    dictionary.lookups = Math.floor(state / 2);
    dictionary.isAbandoned = state % 2 === 1;
    dictionary.saved = new WordList(epoch, null);
    dictionary.saved.ref = nextChild();
  }
  for (let first = 0; first < segmentCount; first += GROUP_SEGMENTS) {
    const group = new SegmentGroup(epoch, null, table.layout, table.dictionaries);
    group.ref = nextChild();
    table.groups.push(group);
  }
  table.segments = new Array<Segment | undefined>(segmentCount).fill(undefined);
  for (const shape of shapes) {
    if (shape === null) table.indexes.push(null);
    else if (input.byte() === 1) {
      table.indexes.push(new ByteTree(epoch, shape, evictedNode(epoch, BYTE_TREE_STRIDE, nextChild())));
    } else table.indexes.push(new NumberTree(epoch, shape, evictedNode(epoch, shape.columns.length + 1, nextChild())));
  }
  table.ref = ref;
  table.current = epoch.next();
  return table;
}

/** A DELETED row is written as FREE. That happens only in a spilled group, which is never read back. */
export function writeGroup(out: ByteWriter, group: SegmentGroup, vectors: readonly VectorRef[]): void {
  let next = 0;
  out.count(group.segments!.length);
  for (const { live, length, free, columns } of group.segments!) {
    out.count(live.length);
    out.count(length);
    out.count(free);
    if (free > 0 && free < length) writeBitmap(out, live, length);
    for (const vector of columns) if (vector) writeVectorEntry(out, vector, vectors[next++]);
  }
  writeChildren(out, vectors);
}

function writeVectorEntry(out: ByteWriter, vector: Vector, ref: VectorRef): void {
  out.count(ref.capacity);
  out.count(ref.count);
  out.byte(ref.form * 2 + Number(ref.hasNulls));
  out.value(ref.base);
  out.count(ref.slices.length);
  for (const checksum of ref.slices) out.int32(checksum);
  if (vector instanceof IntVector || vector instanceof FloatVector) {
    out.value(vector.min);
    out.value(vector.max);
  }
}

/** The table's dictionaries must be loaded. */
export function readGroup(input: ByteReader, group: SegmentGroup): void {
  const { epoch, layout, dictionaries } = group;
  const children = readChildren(input).reverse();
  group.segments = Array.from({ length: input.count(GROUP_SEGMENTS) }, () => {
    const capacity = input.count(SEGMENT_ROWS);
    const length = input.count(capacity);
    const free = input.count(length);
    const live = readSlots(input, capacity, length, free);
    const columns = layout.map((kind, slot) => {
      if (!kind) return null;
      const vector = newVector(kind, epoch, 0);
      readVectorEntry(input, vector, children.pop() ?? damaged('a segment lacks a vector'));
      if (vector instanceof StringVector) vector.words = dictionaries[slot]!.words;
      return vector;
    });
    const segment = new Segment(epoch, columns, live);
    segment.length = length;
    segment.free = free;
    return segment;
  });
}

function readSlots(input: ByteReader, capacity: number, length: number, free: number): Uint8Array {
  if (free === 0) return length === SEGMENT_ROWS ? ALL_LIVE : new Uint8Array(capacity).fill(LIVE, 0, length);
  if (free === length) return new Uint8Array(capacity);
  const live = readBitmap(input, length, capacity);
  let rows = 0;
  for (let row = 0; row < length; row++) rows += live[row];
  return rows === length - free ? live : damaged('a segment miscounts its free slots');
}

function readVectorEntry(input: ByteReader, vector: Vector, { position, length, checksum, total }: BlockRef): void {
  const capacity = input.count(SEGMENT_ROWS);
  const count = input.count(capacity);
  const flags = input.byte();
  const base = readNumber(input);
  const sliceCount = input.listLength();
  const slices = sliceCount === 0 ? NO_SLICES : Array.from({ length: sliceCount }, () => input.int32());
  const hasNulls = (flags & 1) === 1;
  const ref: VectorRef = {
    position,
    length,
    checksum,
    total,
    capacity,
    count,
    form: flags >> 1,
    base,
    hasNulls,
    slices,
  };
  vector.ref = ref;
  if (hasNulls) vector.nulls = NO_BYTES;
  vector.unload();
  if (vector instanceof StringVector) vector.capacity = capacity;
  if (vector instanceof IntVector || vector instanceof FloatVector) {
    vector.min = readNumber(input);
    vector.max = readNumber(input);
  }
}

function readNumber(input: ByteReader): number {
  const value = input.value();
  return typeof value === 'number' ? value : damaged('a number is missing');
}
