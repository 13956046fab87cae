// Sorts buffered rows by several keys, for ORDER BY and windows, using abbreviated keys. Each row's first key is
// abbreviated to one number, and the rows are radix-sorted by those numbers. Each run of ties is then sorted in another
// round, by the next part of the string or by the next key. Most rows are thus placed without calling the comparator.
// The rows never move: the result is a permutation of their row numbers.

import { RADIX_ROWS, identityOrder, mergeSort, sortByNumbers, type RowComparator, type Values } from './sorting.js';

/** How many code units of a string one abbreviated key holds. At seven bits each, they fit a double exactly. */
const UNITS_PER_KEY = 7;
/** Rows that still tie after this many rounds are sorted with the comparator. */
const MAX_ROUNDS = 16;
/** A run of up to this many rows is sorted by insertion. */
const INSERTION_ROWS = 48;

/** One sort key: its value for each row, and its direction. */
export interface SortColumn {
  readonly values: Values;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Returns the row numbers from 0 to `count - 1`, stably sorted by `keys`. `compare` must define the same order. */
export function sortRows(count: number, compare: RowComparator, keys: readonly SortColumn[]): Int32Array {
  return sortRowNumbers(identityOrder(count), compare, keys);
}

/** Like `sortRows`, but sorts the row numbers in `order`, in place. */
export function sortRowNumbers(order: Int32Array, compare: RowComparator, keys: readonly SortColumn[]): Int32Array {
  if (order.length < RADIX_ROWS) return mergeSort(order, compare);
  new AbbreviatedKeySorter(order, compare, keys).sort(0, order.length, 0, commonPrefixLength(keys[0].values), 0);
  return order;
}

class AbbreviatedKeySorter {
  /** For each position in `order`, the abbreviated key of its row in the current round. */
  private readonly numbers: Float64Array;

  constructor(
    private readonly order: Int32Array,
    private readonly compare: RowComparator,
    private readonly keys: readonly SortColumn[],
  ) {
    this.numbers = new Float64Array(order.length);
  }

  /**
   * Sorts the positions from `from` up to `to`. Their rows are equal in all keys before `column` and, if that key is a
   * string, in its first `offset` code units.
   */
  sort(from: number, to: number, column: number, offset: number, round: number): void {
    const { numbers } = this;
    this.abbreviate(from, to, this.keys[column], offset);
    if (to - from <= INSERTION_ROWS) this.insertionSort(from, to);
    else this.radixSort(from, to);
    for (let end = from + 1; end <= to; end++) {
      if (end < to && numbers[end] === numbers[from]) continue;
      if (end - from > 1) this.breakTie(from, end, column, offset, round + 1);
      from = end;
    }
  }

  /** Sorts a run of rows that have the same abbreviated key. */
  private breakTie(from: number, to: number, column: number, offset: number, round: number): void {
    const { order, keys } = this;
    const { values } = keys[column];
    const tie = this.numbers[from];
    const first = values[order[from]];
    // Equal abbreviations prove that the values are equal, except for strings and very large numbers.
    let isEqual = true;
    if (typeof first === 'string' || Math.abs(tie) > Number.MAX_SAFE_INTEGER)
      for (let at = from + 1; at < to && isEqual; at++) isEqual = values[order[at]] === first;
    if (isEqual && column + 1 === keys.length) return;
    if (round >= MAX_ROUNDS) mergeSort(order, this.compare, from, to);
    else if (isEqual) this.sort(from, to, column + 1, 0, round);
    else if (typeof first === 'string' && isLossless(tie)) this.sort(from, to, column, offset + UNITS_PER_KEY, round);
    else mergeSort(order, this.compare, from, to);
  }

  private abbreviate(from: number, to: number, key: SortColumn, offset: number): void {
    const { order, numbers } = this;
    for (let at = from; at < to; at++) numbers[at] = abbreviatedKey(key, order[at], offset);
  }

  private insertionSort(from: number, to: number): void {
    const { order, numbers } = this;
    for (let next = from + 1; next < to; next++) {
      const row = order[next];
      const number = numbers[next];
      let at = next;
      for (; at > from && numbers[at - 1] > number; at--) {
        order[at] = order[at - 1];
        numbers[at] = numbers[at - 1];
      }
      order[at] = row;
      numbers[at] = number;
    }
  }

  private radixSort(from: number, to: number): void {
    const { order, numbers } = this;
    const unsorted = numbers.slice(from, to);
    const places = sortByNumbers(identityOrder(to - from), [unsorted]);
    for (let at = 0; at < places.length; at++) {
      numbers[from + at] = unsorted[places[at]];
      places[at] = order[from + places[at]];
    }
    order.set(places, from);
  }
}

/**
 * A row's abbreviated key: a number whose order never contradicts that of the values, though different values may tie.
 * A string is abbreviated from `offset` on, so the strings that are compared must be equal before it.
 */
export function abbreviatedKey({ values, descending, nullsFirst }: SortColumn, row: number, offset: number): number {
  const value = values[row];
  if (value === null) return nullsFirst ? -Infinity : Infinity;
  let number: number;
  if (typeof value === 'number') number = value;
  else if (typeof value === 'string') number = abbreviateText(value, offset);
  else number = Number(value);
  return descending ? 0 - number : number;
}

/**
 * The length of the prefix that all strings in a column share, which abbreviation can skip. It is 0 for other types.
 */
export function commonPrefixLength(values: Values): number {
  let first: string | undefined;
  let length = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value === null) continue;
    if (typeof value !== 'string') return 0;
    if (first === undefined) {
      first = value;
      length = value.length;
    }
    let same = 0;
    while (same < length && value.charCodeAt(same) === first.charCodeAt(same)) same++;
    length = same;
    if (length === 0) break;
  }
  return length;
}

/** Whether an abbreviation holds all its code units exactly, so that strings that tie on it differ only after them. */
function isLossless(units: number): boolean {
  const last = Math.abs(units) % 128;
  return last > 0 && last < 127;
}

/**
 * Packs seven code units into a number, at seven bits each, with 0 for those past the end. A code unit of 127 or more
 * is clamped to 127, and so are all after it, since they no longer decide the order.
 */
function abbreviateText(text: string, from: number): number {
  let number = 0;
  let clamped = false;
  for (let at = from; at < from + UNITS_PER_KEY; at++) {
    let unit = 0;
    if (clamped) unit = 127;
    else if (at < text.length) unit = Math.min(127, text.charCodeAt(at));
    clamped = unit === 127;
    number = number * 128 + unit;
  }
  return number;
}
