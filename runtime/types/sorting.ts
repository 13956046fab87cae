// Value comparison and the basic stable sorts: a merge sort with a comparator, and a least-significant-digit radix sort
// on numeric keys. Both sort an array of row numbers, and leave the rows where they are. row-order.ts builds the sort
// for ORDER BY on them.

import { scratchInts } from './scratch.js';
import type { Value } from './types.js';

/** Compares two rows, given their row numbers. The result is negative, zero or positive. */
export type RowComparator = (a: number, b: number) => number;

/** A column of values, indexed by row number. */
export type Values = ArrayLike<Value>;

/** The merge sort sorts a range of up to this many rows by insertion. */
const INSERTION_RUN = 8;
/** With fewer rows than this, setting up a radix sort costs more than a merge sort does. */
export const RADIX_ROWS = 256;
/** The most bits that one pass of the radix sort handles. */
const DIGIT_BITS = 11;

/** Orders two values of one type, with NULL highest. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  return b === null || (a !== null && a < b) ? -1 : 1;
}

/**
 * Orders two strings by code unit. The first eight are compared in a loop, because `<` on a sliced string makes V8
 * leave optimized code, and most strings differ early.
 */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length, 8);
  for (let at = 0; at < length; at++) {
    const difference = a.charCodeAt(at) - b.charCodeAt(at);
    if (difference !== 0) return difference;
  }
  if (a < b) return -1;
  return a === b ? 0 : 1;
}

/** The row numbers from 0 to `count - 1`. */
export function identityOrder(count: number): Int32Array {
  const order = scratchInts(count);
  for (let at = 0; at < count; at++) order[at] = at;
  return order;
}

/** Sorts a range of `order` in place. The sort is stable, and takes linear time on sorted input. */
export function mergeSort(order: Int32Array, compare: RowComparator, from = 0, to = order.length): Int32Array {
  // A merge needs room for its left half. A range that is sorted by insertion needs none.
  const spare = to - from > INSERTION_RUN ? new Int32Array((to - from + 1) >> 1) : order;
  sortRange(order, spare, compare, from, to);
  return order;
}

function sortRange(order: Int32Array, spare: Int32Array, compare: RowComparator, from: number, to: number): void {
  if (to - from <= INSERTION_RUN) {
    for (let next = from + 1; next < to; next++) {
      const row = order[next];
      let at = next;
      for (; at > from && compare(order[at - 1], row) > 0; at--) order[at] = order[at - 1];
      order[at] = row;
    }
    return;
  }
  const middle = (from + to) >>> 1;
  sortRange(order, spare, compare, from, middle);
  sortRange(order, spare, compare, middle, to);
  if (compare(order[middle - 1], order[middle]) <= 0) return;
  const size = middle - from;
  for (let at = 0; at < size; at++) spare[at] = order[from + at];
  for (let left = 0, right = middle, at = from; left < size; at++) {
    order[at] = right < to && compare(order[right], spare[left]) < 0 ? order[right++] : spare[left++];
  }
}

/** Stably sorts row numbers by numeric keys, each indexed by row number. Use the result: `order` may be overwritten. */
export function sortByNumbers(order: Int32Array, keys: readonly Float64Array[]): Int32Array {
  const compare: RowComparator = (a, b) => {
    for (let column = 0; column < keys.length; column++) {
      const key = keys[column];
      if (key[a] !== key[b]) return key[a] < key[b] ? -1 : 1;
    }
    return 0;
  };
  if (order.length < RADIX_ROWS) return mergeSort(order, compare);
  let sorted = 1;
  while (sorted < order.length && compare(order[sorted - 1], order[sorted]) <= 0) sorted++;
  return sorted === order.length ? order : keys.reduceRight(radixSort, order);
}

/** Sorts by one key. Integers within a 32-bit range take one 32-bit word each, and any other doubles take two. */
function radixSort(order: Int32Array, key: Float64Array): Int32Array {
  let min = Infinity;
  let max = -Infinity;
  let whole = true;
  for (let at = 0; at < order.length; at++) {
    const value = key[order[at]];
    if (value < min) min = value;
    if (value > max) max = value;
    if (value !== Math.floor(value)) whole = false;
  }
  const words = new Uint32Array(order.length);
  if (whole && max - min < 2 ** 32) {
    for (let at = 0; at < order.length; at++) words[at] = key[order[at]] - min;
    return sortByWords(order, words, 32 - Math.clz32(max - min));
  }
  // A double's bits sort like an unsigned integer after flipping all bits of a negative one, or the sign bit of a
  // positive one. The low word, at byte 4, is sorted first.
  const view = new DataView(new ArrayBuffer(8));
  for (const offset of [4, 0]) {
    for (let at = 0; at < order.length; at++) {
      const value = key[order[at]] + 0;
      view.setFloat64(0, value);
      const word = view.getInt32(offset);
      if (value < 0) words[at] = ~word;
      else words[at] = offset === 0 ? word | 0x80000000 : word;
    }
    order = sortByWords(order, words, 32);
  }
  return order;
}

/** Sorts `order` by the low `bits` of the parallel array `words`, with one counting sort for each digit. */
function sortByWords(order: Int32Array, words: Uint32Array, bits: number): Int32Array {
  const count = order.length;
  const digitBits = Math.ceil(bits / Math.ceil(bits / DIGIT_BITS));
  const mask = (1 << digitBits) - 1;
  const starts = new Int32Array(mask + 1);
  let nextOrder: Int32Array = new Int32Array(count);
  let nextWords: Uint32Array = new Uint32Array(count);
  for (let shift = 0; shift < bits; shift += digitBits) {
    starts.fill(0);
    for (let at = 0; at < count; at++) starts[(words[at] >>> shift) & mask]++;
    for (let digit = 0, start = 0; digit <= mask; digit++) {
      const size = starts[digit];
      starts[digit] = start;
      start += size;
    }
    for (let at = 0; at < count; at++) {
      const to = starts[(words[at] >>> shift) & mask]++;
      nextOrder[to] = order[at];
      nextWords[to] = words[at];
    }
    [order, nextOrder, words, nextWords] = [nextOrder, order, nextWords, words];
  }
  return order;
}

/** How many of the sorted values are below the given one or, if `including`, not above it. */
export function rankIn(sorted: readonly NonNullable<Value>[], value: NonNullable<Value>, including: boolean): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (including ? sorted[middle] <= value : sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
