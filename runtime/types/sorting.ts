import type { Value } from './types.js';

/** Compares two rows of a buffer by their numbers. */
export type RowComparator = (a: number, b: number) => number;

/** One for each row of a buffer. */
export type Values = ArrayLike<Value>;

const INSERTION_RUN = 8;
/** Below this, a radix sort's tables cost more than comparing. */
export const RADIX_ROWS = 256;
const DIGIT_BITS = 11;

/** Orders two values of one type, with NULL highest. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  return b === null || (a !== null && a < b) ? -1 : 1;
}

/** Below, at or above 0. V8 leaves optimized code to order a slice of a text, so the first units are compared here. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length, 8);
  for (let at = 0; at < length; at++) {
    const difference = a.charCodeAt(at) - b.charCodeAt(at);
    if (difference !== 0) return difference;
  }
  return a < b ? -1 : a === b ? 0 : 1;
}

export function identityOrder(count: number): Int32Array {
  const order = new Int32Array(count);
  for (let at = 0; at < count; at++) order[at] = at;
  return order;
}

/** Sorts a stretch of `order` in place. It is stable, and linear on sorted input. */
export function mergeSort(order: Int32Array, compare: RowComparator, from = 0, to = order.length): Int32Array {
  sortRange(order, to - from > INSERTION_RUN ? new Int32Array((to - from + 1) >> 1) : order, compare, from, to);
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

/** Sorts row numbers, stably, by numeric keys that are indexed by row number. It may reuse `order`. */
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
  // The bits of a double sort as it does once a negative one's are all flipped, and a positive one's sign.
  const view = new DataView(new ArrayBuffer(8));
  for (const offset of [4, 0]) {
    for (let at = 0; at < order.length; at++) {
      const value = key[order[at]] + 0;
      view.setFloat64(0, value);
      const word = view.getInt32(offset);
      words[at] = value < 0 ? ~word : offset === 0 ? word | 0x80000000 : word;
    }
    order = sortByWords(order, words, 32);
  }
  return order;
}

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
