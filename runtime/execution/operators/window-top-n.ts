// Window top-N: speeds up a query that keeps only the first rows of each partition, as with `WHERE row_number <= 3`.
// One pass tracks each partition's best keys, and the rows that can't reach the rank are dropped before the sort. The
// filter above the window still runs, so keeping too many rows is harmless.
import { KeyIds } from './key-ids.js';
import { rangeOf } from './lists.js';
import { PairIds } from './pair-ids.js';
import {
  commonPrefixLength,
  abbreviatedKey,
  isConstant,
  sortRowNumbers,
  type SortColumn,
} from '../../types/row-order.js';
import { identityOrder, RADIX_ROWS, type RowComparator, type Values } from '../../types/sorting.js';

/** Beyond this, keeping each partition's best keys in order can take longer than sorting it. */
const MAX_RANK = 100;
/** Finding the candidates pays only if at most one in so many rows is kept. */
const MIN_ROWS_PER_KEPT = 16;
const MAX_ID_ARRAY_SIZE = 1 << 22;

/** The rows of a window that are wanted: those of each partition up to a rank. */
export interface TopN {
  /** How many of the sort keys are PARTITION BY keys. At least one ORDER BY key must follow them. */
  readonly partitionKeys: number;
  readonly rank: number;
  /** Whether peers count as one, as in DENSE_RANK. */
  readonly isDense: boolean;
}

/** Like `sortRows`, but may leave out the rows whose first ORDER BY key alone puts them beyond the rank. */
export function sortTopN(count: number, compare: RowComparator, keys: readonly SortColumn[], topN: TopN): Int32Array {
  return sortRowNumbers(candidateRows(count, keys, topN) ?? identityOrder(count), compare, keys);
}

/** Returns the rows that may be within the rank, or undefined if too few would be dropped to pay for finding them. */
function candidateRows(
  count: number,
  keys: readonly SortColumn[],
  { partitionKeys, rank, isDense }: TopN,
): Int32Array | undefined {
  const width = Math.max(1, Math.floor(rank));
  if (count < RADIX_ROWS || width > MAX_RANK) return undefined;
  const partitionOf = new Int32Array(count);
  const most = count / width / MIN_ROWS_PER_KEPT;
  let partitions = 1;
  for (const { values } of keys.slice(0, partitionKeys)) {
    if (isConstant(values)) continue;
    partitions = refinePartitions(partitionOf, partitions, values, most);
    if (partitions > most) return undefined;
  }

  const key = keys[partitionKeys];
  const rows = identityOrder(count);
  const offset = commonPrefixLength(key.values, rows, 0, count, 0);
  const best = new Float64Array(partitions * width).fill(Infinity);
  let size = 0;
  for (let row = 0; row < count; row++) {
    const first = partitionOf[row] * width;
    const number = abbreviatedKey(key, row, offset, true);
    if (number > best[first + width - 1]) continue;
    insert(best, first, first + width - 1, number, isDense);
    rows[size++] = row;
  }
  const isStillIn = (row: number): boolean =>
    abbreviatedKey(key, row, offset, true) <= best[(partitionOf[row] + 1) * width - 1];
  return rows.subarray(0, size).filter(isStillIn);
}

/** Divides the partitions by one more key, and returns their number. It gives up once that is above `most`. */
function refinePartitions(partitionOf: Int32Array, partitions: number, values: Values, most: number): number {
  const ids = idsFor(values);
  const pairs = partitions > 1 ? new PairIds() : undefined;
  const table = pairs ?? ids;
  for (let row = 0; row < partitionOf.length && table.size <= most; row++) {
    const id = ids.add(values[row]);
    partitionOf[row] = pairs ? pairs.add(partitionOf[row], id) : id;
  }
  return table.size;
}

function idsFor(values: Values): KeyIds {
  if (!(values instanceof Int32Array)) return new KeyIds();
  const { min, max } = rangeOf(values, values.length);
  return max - min < Math.min(values.length * 2, MAX_ID_ARRAY_SIZE) ? new KeyIds(0, min, max - min + 1) : new KeyIds();
}

/** Inserts a number into the ascending range from `first` to `last`. The last element, which is no smaller, drops out. */
function insert(best: Float64Array, first: number, last: number, number: number, isDense: boolean): void {
  let place = last;
  while (place > first && best[place - 1] > number) place--;
  if (isDense && place > first && best[place - 1] === number) return;
  for (let at = last; at > place; at--) best[at] = best[at - 1];
  best[place] = number;
}
