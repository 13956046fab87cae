// Column statistics for the planner's estimates: distinct values, the fraction of NULLs, bounds and a sorted sample.
// They are computed from a sample of rows on first use, and kept with the table until enough of it has changed.

import { compareValues } from '../types/sorting.js';
import type { Value } from '../types/types.js';
import type { BTree, IndexShape } from './btree.js';
import { FrequencyProfile } from './distinct-values.js';
import { SEGMENT_BITS } from './layout.js';
import type { IntVector } from './number-vectors.js';
import type { TableStore } from './table-store.js';
import { ownCopy } from './text-bytes.js';
import type { TreeNode } from './tree-node.js';
import { BYTES_PER_VALUE } from './vectors.js';

const SAMPLE_ROWS = 500;
/** The rows of the second sample that a skewed column gets, to count its distinct values. */
const LARGE_SAMPLE_ROWS = 4000;
const SAMPLE_LEAVES = 6;
const MAX_SAMPLE_LENGTH = 256;
/** A long string is sampled as its start and this much of its end, where similar strings most often differ. */
const SAMPLED_END_LENGTH = 32;
const MAX_SAMPLED_CHARACTERS = 1 << 22;
/** The most segments of a table that are searched for the keys of another table's sample. */
const MAX_SEARCHED_SEGMENTS = 8;

export interface ColumnStatistics {
  /** The sample's values that aren't NULL, sorted. */
  readonly sample: readonly NonNullable<Value>[];
  readonly nullFraction: number;
  readonly distinct: number;
  /** Bounds of a numeric column. */
  readonly min?: number;
  readonly max?: number;
}

interface Sampled {
  readonly changes: number;
  readonly rowCount: number;
  readonly columns: (ColumnStatistics | undefined)[];
  readonly scatters: Map<IndexShape, number>;
  /** For each key column, the results of `referencedRowsOf`. */
  readonly referenced: (WeakMap<ColumnStatistics, ReferencedRows | undefined> | undefined)[];
  /** The ids of the sampled rows, which all columns share. */
  rowIds?: readonly number[];
}

/** Gives a column's statistics over just those rows of its table that another table refers to. */
export type ReferencedRows = (table: TableStore, slot: number) => ColumnStatistics;

/** Estimates for a column, sampled on first use and again once a fifth of the table has changed. */
export function statisticsOf(table: TableStore, slot: number): ColumnStatistics {
  const { columns } = sampledOf(table);
  columns[slot] ??= sampleColumn(table, slot);
  return columns[slot];
}

function sampledOf(table: TableStore): Sampled {
  const sampled = table.sampled as Sampled | null;
  if (sampled !== null && Math.abs(table.changes - sampled.changes) <= sampled.rowCount / 5) return sampled;
  const fresh: Sampled = {
    changes: table.changes,
    rowCount: table.rowCount,
    columns: [],
    scatters: new Map(),
    referenced: [],
  };
  table.sampled = fresh;
  return fresh;
}

/** All rows of a small table. Of a large one, the same pseudo-random rows each time, so that plans are repeatable. */
function sampleRows(table: TableStore, count: number): number[] {
  const { segmentCount, rowCount } = table;
  if (rowCount === 0) return [];
  const end = ((segmentCount - 1) << SEGMENT_BITS) + table.segment(segmentCount - 1).length;
  const rowIds = new Set<number>();
  if (rowCount <= count * 2 || rowCount * 16 < end) {
    const step = Math.max(1, Math.floor(rowCount / count));
    let seen = 0;
    for (const rowId of table.rowIds()) if (seen++ % step === 0) rowIds.add(rowId);
    return [...rowIds];
  }
  for (let state = 88172645; rowIds.size < count;) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    const rowId = (state >>> 0) % end;
    if (table.isLive(rowId)) rowIds.add(rowId);
  }
  return [...rowIds];
}

/** Reads a column's value for each of the rows. Long strings are cut short, and very long ones end the sample early. */
function sampleValues(table: TableStore, slot: number, rowIds: readonly number[]): Value[] {
  const values: Value[] = [];
  let characters = 0;
  for (const rowId of rowIds) {
    // The rows may have been chosen before a change, or for another version of the table.
    if (!table.isLive(rowId)) continue;
    const value = table.read(rowId, slot);
    const isLong = typeof value === 'string' && value.length > MAX_SAMPLE_LENGTH;
    values.push(isLong ? shortened(value) : value);
    if (isLong) characters += value.length;
    if (characters > MAX_SAMPLED_CHARACTERS) break;
  }
  return values;
}

function shortened(text: string): string {
  return ownCopy(text.slice(0, MAX_SAMPLE_LENGTH - SAMPLED_END_LENGTH) + text.slice(-SAMPLED_END_LENGTH));
}

/** Sorts the values that aren't NULL, and measures the share of those that are. */
function sortedSample(sampled: readonly Value[]): Pick<ColumnStatistics, 'sample' | 'nullFraction'> {
  const values = sampled.filter((value) => value !== null);
  const isNumeric = values.every((value) => typeof value === 'number');
  // Numbers and strings are sorted without a comparator, which keeps the sort in native code.
  const comparator = typeof values[0] === 'string' ? undefined : compareValues;
  const sample = isNumeric ? [...new Float64Array(values).sort()] : values.sort(comparator);
  return { sample, nullFraction: sampled.length === 0 ? 0 : 1 - sample.length / sampled.length };
}

/** Estimates the distinct values among `rows`. A skewed column is sampled again, unless that would read from the file. */
function countDistinct(table: TableStore, slot: number, sample: readonly Value[], rows: number): number {
  const profile = new FrequencyProfile(sample);
  if (!profile.isSkewed || sample.length >= rows || evictedShareOf(table) > 0) return profile.distinctAmong(rows);
  const values = sampleValues(table, slot, sampleRows(table, LARGE_SAMPLE_ROWS));
  return new FrequencyProfile(values.filter((value) => value !== null)).distinctAmong(rows);
}

function sampleColumn(table: TableStore, slot: number): ColumnStatistics {
  const sampled = sampledOf(table);
  sampled.rowIds ??= sampleRows(table, SAMPLE_ROWS);
  const { sample, nullFraction } = sortedSample(sampleValues(table, slot, sampled.rowIds));
  const rows = table.rowCount * (1 - nullFraction);
  const tree = table.indexes.find((index) => index?.shape.columns[0] === slot);
  let distinct = countDistinct(table, slot, sample, rows);
  // A sample of rows says little about values that each repeat a few times, but neighbours in an index do.
  if (tree && sample.length < rows && distinct > sample.length) {
    const changes = shareOfNeighbours(tree, (leaf, index) => !tree.repeatsFirstColumn(leaf, index));
    distinct = Math.max(sample.length, rows * changes);
  }
  const kind = table.layout[slot];
  if (kind === 'string' || kind === 'boolean') return { sample, nullFraction, distinct };
  let min = Infinity;
  let max = -Infinity;
  for (let number = 0; number < table.segmentCount; number++) {
    const zoneMap = table.segment(number).columns[slot] as IntVector;
    if (zoneMap.min > zoneMap.max) continue;
    min = Math.min(min, zoneMap.min);
    max = Math.max(max, zoneMap.max);
  }
  const isWide = kind === 'exact' && Math.max(-min, max) > Number.MAX_SAFE_INTEGER;
  if (!Number.isFinite(max - min) || isWide) return { sample, nullFraction, distinct };
  if (sample.every(Number.isInteger)) distinct = Math.min(distinct, max - min + 1);
  return { sample, nullFraction, distinct, min, max };
}

/**
 * Join sampling: finds the rows whose numeric key, in `slot`, is in the sample of another table's column. A calendar may
 * span two centuries and its sales only five years, so `year = 2000` keeps 1 in 200 days but 1 in 5 sales. Returns
 * undefined if those rows are too scattered to find cheaply, and then they are likely to resemble the whole table.
 */
export function referencedRowsOf(table: TableStore, slot: number, from: ColumnStatistics): ReferencedRows | undefined {
  const { referenced } = sampledOf(table);
  referenced[slot] ??= new WeakMap();
  const known = referenced[slot];
  if (known.has(from)) return known.get(from);
  const rowIds = findRows(table, slot, from.sample as readonly number[]);
  const columns: ColumnStatistics[] = [];
  const statisticsFor: ReferencedRows = (current, column) => {
    if (!columns[column]) {
      const { sample, nullFraction } = sortedSample(sampleValues(current, column, rowIds));
      columns[column] = { sample, nullFraction, distinct: Math.max(1, new Set(sample).size) };
    }
    return columns[column];
  };
  known.set(from, rowIds.length > 0 ? statisticsFor : undefined);
  return known.get(from);
}

/** Returns the id of a row for each of the keys that has one, or no ids if the zone maps leave too much to search. */
function findRows(table: TableStore, slot: number, keys: readonly number[]): number[] {
  const segments: number[] = [];
  for (let number = 0; number < table.segmentCount; number++) {
    const { min, max } = table.segment(number).columns[slot] as IntVector;
    if (max < keys[0] || min > keys[keys.length - 1]) continue;
    if (keys.some((key) => key >= min && key <= max)) segments.push(number);
    if (segments.length > MAX_SEARCHED_SEGMENTS) return [];
  }
  const rowOfKey = new Map<Value, number>(keys.map((key) => [key, -1]));
  for (const number of segments) {
    const first = number << SEGMENT_BITS;
    const { length, columns } = table.segment(number);
    const vector = columns[slot]!;
    for (let row = 0; row < length; row++) {
      const key = vector.get(row);
      if (rowOfKey.has(key) && table.isLive(first + row)) rowOfKey.set(key, first + row);
    }
  }
  return keys.map((key) => rowOfKey.get(key)!).filter((rowId) => rowId >= 0);
}

/** The share of an index's neighbouring entries whose rows lie far apart, and so cost a cache miss each. */
export function scatterOf(table: TableStore, slot: number): number {
  const tree = table.indexes[slot]!;
  const { scatters } = sampledOf(table);
  const areApart = (leaf: TreeNode, index: number): boolean =>
    Math.abs(leaf.rowIdAt(index) - leaf.rowIdAt(index - 1)) > 16;
  if (!scatters.has(tree.shape)) scatters.set(tree.shape, shareOfNeighbours(tree, areApart));
  return scatters.get(tree.shape)!;
}

/** Samples a few leaves, and returns the share of their entries that pass a test against the entry before. */
function shareOfNeighbours(tree: BTree, test: (leaf: TreeNode, index: number) => boolean): number {
  let pairs = 0;
  let passed = 0;
  for (let pick = 0; pick < SAMPLE_LEAVES; pick++) {
    let node = tree.root.load();
    for (let place = (pick + 0.5) / SAMPLE_LEAVES; node.nodes !== null; place = (place * 7.3 + 0.37) % 1) {
      node = node.nodes[Math.floor(place * node.count)].load();
    }
    for (let index = 1; index < node.count; index++, pairs++) if (test(node, index)) passed++;
  }
  return (passed + 1) / (pairs + 1);
}

/** Returns roughly how much memory a table's rows would take if all were resident, without reading any. */
export function rowBytesOf(table: TableStore): number {
  const saved = table.groups.flatMap((group) => group?.ref?.total ?? []);
  const inFile =
    saved.length === 0 ? 0 : (saved.reduce((sum, bytes) => sum + bytes) * table.groups.length) / saved.length;
  const rowWidth = table.layout.reduce((sum, kind) => sum + (kind ? BYTES_PER_VALUE[kind] : 0), 0);
  return Math.max(inFile, table.rowCount * rowWidth);
}

/** Returns the share of a table's rows that a read by id would have to fetch from the file, for want of cache. */
export function evictedShareOf(table: TableStore): number {
  if (!table.isPaged || table.epoch.staysResident) return 0;
  const { cacheSize } = table.epoch.pool;
  const bytes = rowBytesOf(table);
  return cacheSize.isExceededBy(bytes) ? 1 - cacheSize.bytes / bytes : 0;
}
