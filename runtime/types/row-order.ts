// Sorts buffered rows by several keys, for ORDER BY and windows, using abbreviated keys. Each row's first key is
// abbreviated to one number, and the rows are bucket-sorted by those numbers. Each run of ties is then sorted in another
// round, by the next part of the string or by the next key. Most rows are thus placed without calling the comparator.
// The rows never move: the result is a permutation of their row numbers.

import { BucketSorter } from './bucket-sort.js';
import { RADIX_ROWS, identityOrder, mergeSort, type RowComparator, type Values } from './sorting.js';

/** How many code units one abbreviated key holds: of ASCII at seven bits each, and of any other text at seventeen. */
const ASCII_UNITS = 7;
const WIDE_UNITS = 3;
/** Rows that still tie after this many rounds are sorted with the comparator. */
const MAX_ROUNDS = 48;
/** A run of up to this many ties is sorted with the comparator too. */
const FEW_TIES = 3;

/** One sort key: its value for each row, and its direction. */
export interface SortColumn {
  readonly values: Values;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/**
 * Returns the row numbers from 0 to `count - 1`, stably sorted by `keys`. `compare` must define the same order. If only the
 * positions from `from` up to `to` are wanted, the rows before them and those after them may stay unsorted among themselves.
 */
export function sortRows(
  count: number,
  compare: RowComparator,
  keys: readonly SortColumn[],
  from = 0,
  to = count,
): Int32Array {
  return sortRowNumbers(identityOrder(count), compare, keys, from, to);
}

/** Like `sortRows`, but sorts the row numbers in `order`, in place. */
export function sortRowNumbers(
  order: Int32Array,
  compare: RowComparator,
  keys: readonly SortColumn[],
  from = 0,
  to = order.length,
): Int32Array {
  if (order.length < RADIX_ROWS) return mergeSort(order, compare);
  const varying = keys.filter(({ values }) => !isConstant(values));
  if (varying.length > 0) new AbbreviatedKeySorter(order, compare, varying, from, to).sort(0, order.length, 0, 0, 0);
  return order;
}

/** Whether all values of a column are equal. One loop for each kind of array keeps each monomorphic. */
export function isConstant(values: Values): boolean {
  if (values instanceof Int32Array) {
    for (let row = 1; row < values.length; row++) if (values[row] !== values[0]) return false;
  } else if (values instanceof Float64Array) {
    for (let row = 1; row < values.length; row++) if (values[row] !== values[0]) return false;
  } else for (let row = 1; row < values.length; row++) if (values[row] !== values[0]) return false;
  return true;
}

class AbbreviatedKeySorter {
  /** For each position in `order`, its `numbers` has the abbreviated key of that row in the current round. */
  private readonly sorter: BucketSorter;

  constructor(
    private readonly order: Int32Array,
    private readonly compare: RowComparator,
    private readonly keys: readonly SortColumn[],
    private readonly wantedFrom: number,
    private readonly wantedTo: number,
  ) {
    this.sorter = new BucketSorter(order, wantedFrom, wantedTo);
  }

  /**
   * Sorts the positions from `from` up to `to`. Their rows are equal in all keys before `column` and, if that key is a
   * string, in its first `offset` code units.
   */
  sort(from: number, to: number, column: number, offset: number, round: number): void {
    const { order, sorter } = this;
    const { numbers } = sorter;
    const key = this.keys[column];
    const { values } = key;
    const isTyped = values instanceof Float64Array || values instanceof Int32Array;
    if (values instanceof Float64Array) this.copyDoubles(from, to, values, key.descending);
    else if (values instanceof Int32Array) this.copyInts(from, to, values, key.descending);
    else offset = this.abbreviate(from, to, key, offset);
    sorter.sort(from, to);
    const isLast = column + 1 === this.keys.length;
    if (isTyped && isLast) return;
    let start = Math.max(from, this.wantedFrom);
    while (start > from && start < to && numbers[start - 1] === numbers[start]) start--;
    for (let end = start + 1; end <= to && start < this.wantedTo; end++) {
      if (end < to && numbers[end] === numbers[start]) continue;
      const ties = end - start;
      if (ties > FEW_TIES && round < MAX_ROUNDS) this.breakTie(start, end, column, isTyped ? -1 : offset, round + 1);
      else if (ties > 1) mergeSort(order, this.compare, start, end);
      start = end;
    }
  }

  /** Sorts a run of rows that have the same abbreviated key. An `offset` of -1 says that their values are equal too. */
  private breakTie(from: number, to: number, column: number, offset: number, round: number): void {
    const { order, keys } = this;
    const { values } = keys[column];
    const first = offset < 0 ? null : values[order[from]];
    // Equal abbreviations prove that the values are equal, except for strings and very large numbers.
    let isEqual = true;
    if (typeof first === 'string' || typeof first === 'bigint')
      for (let at = from + 1; at < to && isEqual; at++) isEqual = values[order[at]] === first;
    if (isEqual) {
      if (column + 1 < keys.length) this.sort(from, to, column + 1, 0, round);
    } else if (typeof first === 'string') this.sort(from, to, column, offset, round);
    else mergeSort(order, this.compare, from, to);
  }

  private copyDoubles(from: number, to: number, values: Float64Array, descending: boolean): void {
    const { order } = this;
    const { numbers } = this.sorter;
    for (let at = from; at < to; at++) numbers[at] = descending ? 0 - values[order[at]] : values[order[at]];
  }

  private copyInts(from: number, to: number, values: Int32Array, descending: boolean): void {
    const { order } = this;
    const { numbers } = this.sorter;
    for (let at = from; at < to; at++) numbers[at] = descending ? 0 - values[order[at]] : values[order[at]];
  }

  /**
   * Abbreviates values of any type. Strings are abbreviated from the end of the prefix that they share, which is returned. So
   * each round separates some of them.
   */
  private abbreviate(from: number, to: number, key: SortColumn, offset: number): number {
    const { order } = this;
    const { numbers } = this.sorter;
    const start = commonPrefixLength(key.values, order, from, to, offset);
    for (let at = from; at < to; at++) {
      const repeats = at > from && key.values[order[at]] === key.values[order[at - 1]];
      numbers[at] = repeats ? numbers[at - 1] : abbreviatedKey(key, order[at], start, false);
      if (!Number.isNaN(numbers[at])) continue;
      for (let again = from; again < to; again++) numbers[again] = abbreviatedKey(key, order[again], start, true);
      break;
    }
    return start;
  }
}

/**
 * A row's abbreviated key: a number whose order never contradicts that of the values, though different values may tie.
 * A string is abbreviated from `offset` on, so the strings that are compared must be equal before it. Without `isWide`, a
 * string that isn't ASCII there gives NaN.
 */
export function abbreviatedKey(
  { values, descending, nullsFirst }: SortColumn,
  row: number,
  offset: number,
  isWide: boolean,
): number {
  const value = values[row];
  if (value === null) return nullsFirst ? -Infinity : Infinity;
  let number: number;
  if (typeof value === 'number') number = value;
  else if (typeof value !== 'string') number = Number(value);
  else number = isWide ? packWide(value, offset) : packAscii(value, offset);
  return descending ? 0 - number : number;
}

/**
 * The length of the prefix that the strings of some rows share, given that it is at least `known`. The rows are those at the
 * positions from `from` up to `to` in `order`. It is 0 for other types.
 */
export function commonPrefixLength(values: Values, order: Int32Array, from: number, to: number, known: number): number {
  let first: string | undefined;
  let length = 0;
  for (let at = from; at < to; at++) {
    const value = values[order[at]];
    if (value === null || value === first) continue;
    if (typeof value !== 'string') return 0;
    if (first === undefined) {
      first = value;
      length = value.length;
      continue;
    }
    const most = Math.min(length, value.length);
    length = known;
    while (length < most && value.charCodeAt(length) === first.charCodeAt(length)) length++;
    if (length === known) break;
  }
  return length;
}

// Each code unit is packed as one more than it is, so that the end of a string, which is packed as 0, sorts before all.

function packAscii(text: string, from: number): number {
  let number = 0;
  for (let at = from; at < from + ASCII_UNITS; at++) {
    const unit = at < text.length ? text.charCodeAt(at) + 1 : 0;
    if (unit > 127) return NaN;
    number = number * 128 + unit;
  }
  return number;
}

function packWide(text: string, from: number): number {
  let number = 0;
  for (let at = from; at < from + WIDE_UNITS; at++)
    number = number * 2 ** 17 + (at < text.length ? text.charCodeAt(at) + 1 : 0);
  return number;
}
