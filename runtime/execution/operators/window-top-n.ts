import { KeyIds, PairIds } from './key-ids.js';
import { rangeOf } from './lists.js';
import { commonPrefix, sortNumber, sortSome, type SortColumn } from '../../types/row-order.js';
import { identityOrder, RADIX_ROWS, type RowComparator, type Values } from '../../types/sorting.js';

/** Beyond this, keeping each partition's best keys in order can take longer than sorting it. */
const LARGEST_RANK = 100;
const LARGEST_WINDOW = 1 << 22;

/** The rows of a window that are wanted: those of each partition up to a rank. */
export interface Leading {
  /** How many of the keys are those of the partition. At least one must follow. */
  readonly partitionKeys: number;
  readonly rank: number;
  /** Peers count as one. */
  readonly isDense: boolean;
}

/** Like `sortRows`, but may leave out rows that their first order key alone puts beyond the rank. */
export function sortLeading(
  count: number,
  compare: RowComparator,
  keys: readonly SortColumn[],
  leading: Leading,
): Int32Array {
  return sortSome(contenders(count, keys, leading) ?? identityOrder(count), compare, keys);
}

function contenders(
  count: number,
  keys: readonly SortColumn[],
  { partitionKeys, rank, isDense }: Leading,
): Int32Array | undefined {
  const width = Math.max(1, Math.floor(rank));
  if (count < RADIX_ROWS || width > LARGEST_RANK) return undefined;
  const partitionOf = new Int32Array(count);
  const most = count / width / 2;
  let partitions = 1;
  for (const { values } of keys.slice(0, partitionKeys))
    if ((partitions = split(partitionOf, partitions, values, most)) > most) return undefined;

  const key = keys[partitionKeys];
  const offset = commonPrefix(key.values);
  const best = new Float64Array(partitions * width).fill(Infinity);
  const rows = new Int32Array(count);
  let size = 0;
  for (let row = 0; row < count; row++) {
    const first = partitionOf[row] * width;
    const number = sortNumber(key, row, offset);
    if (number > best[first + width - 1]) continue;
    insert(best, first, first + width - 1, number, isDense);
    rows[size++] = row;
  }
  const isStillIn = (row: number): boolean => sortNumber(key, row, offset) <= best[(partitionOf[row] + 1) * width - 1];
  return rows.subarray(0, size).filter(isStillIn);
}

/** Divides the partitions by one more key, and returns their number. It gives up once that is above `most`. */
function split(partitionOf: Int32Array, partitions: number, values: Values, most: number): number {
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
  return max - min < Math.min(values.length * 2, LARGEST_WINDOW) ? new KeyIds(min, max - min + 1) : new KeyIds();
}

/** Puts a number into an ascending stretch, whose last, no smaller, drops out. */
function insert(best: Float64Array, first: number, last: number, number: number, isDense: boolean): void {
  let place = last;
  while (place > first && best[place - 1] > number) place--;
  if (isDense && place > first && best[place - 1] === number) return;
  for (let at = last; at > place; at--) best[at] = best[at - 1];
  best[place] = number;
}
