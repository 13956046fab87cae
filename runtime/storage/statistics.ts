// Column statistics for the planner's estimates: distinct values, the fraction of NULLs, bounds and a sorted sample.
// They are computed from a sample of rows on first use, and kept with the table until enough of it has changed.

import { compareValues } from '../types/sorting.js';
import type { Value } from '../types/types.js';
import type { BTree, IndexShape } from './btree.js';
import { LIVE, SEGMENT_BITS } from './layout.js';
import type { TableStore } from './table-store.js';
import type { IntVector } from './vectors.js';

const SAMPLE_ROWS = 500;
const SAMPLE_LEAVES = 6;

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
  const { segments, rowCount } = table;
  if (rowCount === 0) return [];
  const end = ((segments.length - 1) << SEGMENT_BITS) + segments[segments.length - 1].length;
  const rowIds = new Set<number>();
  if (rowCount <= SAMPLE_ROWS * 2 || rowCount * 16 < end) {
    const step = Math.max(1, Math.floor(rowCount / SAMPLE_ROWS));
    let seen = 0;
    segments.forEach(({ live, length }, number) => {
      for (let row = 0; row < length; row++) {
        if (live[row] === LIVE && seen++ % step === 0) rowIds.add((number << SEGMENT_BITS) | row);
      }
    });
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

function sampleColumn(table: TableStore, slot: number): ColumnStatistics {
  const rowIds = sampleRows(table);
  const values = rowIds.map((rowId) => table.read(rowId, slot)).filter((value) => value !== null);
  const isNumeric = values.every((value) => typeof value === 'number');
  // Numbers and strings are sorted without a comparator, which keeps the sort in native code.
  const comparator = typeof values[0] === 'string' ? undefined : compareValues;
  const sample = isNumeric ? [...new Float64Array(values).sort()] : values.sort(comparator);
  const nullFraction = rowIds.length === 0 ? 0 : 1 - sample.length / rowIds.length;
  const rows = table.rowCount * (1 - nullFraction);
  const tree = table.indexes.find((index) => index?.shape.columns[0] === slot);
  let distinct = extrapolateDistinct(sample, rows);
  // A sample of rows says little about values that each repeat a few times, but neighbours in an index do.
  if (tree && sample.length < rows && distinct > sample.length)
    distinct = Math.max(sample.length, rows * shareOfNeighbours(tree, 0, (a, b) => a !== b));
  const kind = table.layout[slot];
  if (kind === 'string' || kind === 'boolean') return { sample, nullFraction, distinct };
  let min = Infinity;
  let max = -Infinity;
  for (const { columns } of table.segments) {
    min = Math.min(min, (columns[slot] as IntVector).min);
    max = Math.max(max, (columns[slot] as IntVector).max);
  }
  if (!Number.isFinite(max - min) || max < min) return { sample, nullFraction, distinct };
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
  const areApart = (a: Value, b: Value): boolean => Math.abs((a as number) - (b as number)) > 16;
  if (!scatters.has(tree.shape)) scatters.set(tree.shape, shareOfNeighbours(tree, tree.width, areApart));
  return scatters.get(tree.shape)!;
}

function shareOfNeighbours(tree: BTree, column: number, test: (a: Value, b: Value) => boolean): number {
  let pairs = 0;
  let steps = 0;
  for (let pick = 0; pick < SAMPLE_LEAVES; pick++) {
    let node = tree.root;
    for (let place = (pick + 0.5) / SAMPLE_LEAVES; node.children !== null; place = (place * 7.3 + 0.37) % 1) {
      node = node.children[Math.floor(place * node.count)];
    }
    for (let at = 1; at < node.count; at++, pairs++) {
      if (test(node.entries[at * tree.stride + column], node.entries[(at - 1) * tree.stride + column])) steps++;
    }
  }
  return (steps + 1) / (pairs + 1);
}
