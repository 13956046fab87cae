// Column statistics for the planner's estimates: distinct values, the fraction of NULLs, bounds and a sorted sample.
// They are computed from a sample of rows on first use, and kept with the table until enough of it has changed.

import { compareValues } from '../types/sorting.js';
import type { Value } from '../types/types.js';
import type { BTree, IndexShape } from './btree.js';
import { SEGMENT_BITS } from './layout.js';
import type { IntVector } from './number-vectors.js';
import type { TableStore } from './table-store.js';
import { ownCopy } from './text-bytes.js';
import type { TreeNode } from './tree-node.js';
import { BYTES_PER_VALUE } from './vectors.js';

const SAMPLE_ROWS = 500;
const SAMPLE_LEAVES = 6;
const MAX_SAMPLE_LENGTH = 256;
const MAX_SAMPLED_CHARACTERS = 1 << 22;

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
}

/** Estimates for a column, sampled on first use and again once a fifth of the table has changed. */
export function statisticsOf(table: TableStore, slot: number): ColumnStatistics {
  const { columns } = sampledOf(table);
  columns[slot] ??= sampleColumn(table, slot);
  return columns[slot];
}

function sampledOf(table: TableStore): Sampled {
  const sampled = table.sampled as Sampled | null;
  if (sampled !== null && Math.abs(table.changes - sampled.changes) <= sampled.rowCount / 5) return sampled;
  const fresh: Sampled = { changes: table.changes, rowCount: table.rowCount, columns: [], scatters: new Map() };
  table.sampled = fresh;
  return fresh;
}

/** All rows of a small table. Of a large one, the same pseudo-random rows each time, so that plans are repeatable. */
function sampleRows(table: TableStore): number[] {
  const { segmentCount, rowCount } = table;
  if (rowCount === 0) return [];
  const end = ((segmentCount - 1) << SEGMENT_BITS) + table.segment(segmentCount - 1).length;
  const rowIds = new Set<number>();
  if (rowCount <= SAMPLE_ROWS * 2 || rowCount * 16 < end) {
    const step = Math.max(1, Math.floor(rowCount / SAMPLE_ROWS));
    let seen = 0;
    for (const rowId of table.rowIds()) if (seen++ % step === 0) rowIds.add(rowId);
    return [...rowIds];
  }
  for (let state = 88172645; rowIds.size < SAMPLE_ROWS;) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    const rowId = (state >>> 0) % end;
    if (table.isLive(rowId)) rowIds.add(rowId);
  }
  return [...rowIds];
}

/** Reads a column's value for each sampled row. Long strings are cut short, and very long ones end the sample early. */
function sampleValues(table: TableStore, slot: number): Value[] {
  const values: Value[] = [];
  let characters = 0;
  for (const rowId of sampleRows(table)) {
    const value = table.read(rowId, slot);
    const isLong = typeof value === 'string' && value.length > MAX_SAMPLE_LENGTH;
    values.push(isLong ? ownCopy(value.slice(0, MAX_SAMPLE_LENGTH)) : value);
    if (isLong) characters += value.length;
    if (characters > MAX_SAMPLED_CHARACTERS) break;
  }
  return values;
}

function sampleColumn(table: TableStore, slot: number): ColumnStatistics {
  const sampled = sampleValues(table, slot);
  const values = sampled.filter((value) => value !== null);
  const isNumeric = values.every((value) => typeof value === 'number');
  // Numbers and strings are sorted without a comparator, which keeps the sort in native code.
  const comparator = typeof values[0] === 'string' ? undefined : compareValues;
  const sample = isNumeric ? [...new Float64Array(values).sort()] : values.sort(comparator);
  const nullFraction = sampled.length === 0 ? 0 : 1 - sample.length / sampled.length;
  const rows = table.rowCount * (1 - nullFraction);
  const tree = table.indexes.find((index) => index?.shape.columns[0] === slot);
  let distinct = extrapolateDistinct(sample, rows);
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

/** The first-order jackknife estimator, which scales by the share of values seen exactly once. */
function extrapolateDistinct(sample: readonly Value[], rows: number): number {
  let seen = 0;
  let once = 0;
  for (let at = 0; at < sample.length; at++) {
    if (at > 0 && sample[at] === sample[at - 1]) continue;
    seen++;
    if (sample[at] !== sample[at + 1]) once++;
  }
  const size = sample.length;
  return size === 0 ? 1 : Math.max(1, (size * seen) / (size - once + (once * size) / Math.max(rows, size)));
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
