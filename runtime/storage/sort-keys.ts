// Sorts normalized keys (key-encoding.ts) for building an index. It is a stable radix sort from the most significant
// byte, so rows with equal keys stay in the order of their ids.

import { identityOrder } from '../types/sorting.js';

/** Ranges this short are finished by insertion sort. */
const FEW_KEYS = 24;

/** Returns the numbers of the keys in order. Key `n` is the bytes from `starts[n]` up to `starts[n + 1]`. */
export function sortKeys(bytes: Uint8Array, starts: Int32Array, count: number): Int32Array {
  const order = identityOrder(count);
  const spare = new Int32Array(count);
  const digits = new Uint8Array(count);
  const ends = new Int32Array(256);
  /** The start, end and number of equal leading bytes of each range that is still to be sorted. */
  const ranges = [0, count, 0];
  while (ranges.length > 0) {
    let depth = ranges.pop()!;
    const to = ranges.pop()!;
    const from = ranges.pop()!;
    if (to - from <= FEW_KEYS) {
      insertionSort(bytes, starts, order, from, to, depth);
      continue;
    }
    depth = sharedBytes(bytes, starts, order, from, to, depth);
    // No key is a prefix of another, so if one has ended, all are equal.
    if (starts[order[from]] + depth === starts[order[from] + 1]) continue;
    ends.fill(0);
    for (let at = from; at < to; at++) {
      digits[at] = bytes[starts[order[at]] + depth];
      ends[digits[at]]++;
    }
    for (let digit = 0, start = from; digit < 256; digit++) {
      const size = ends[digit];
      if (size > 1) ranges.push(start, start + size, depth + 1);
      ends[digit] = start;
      start += size;
    }
    for (let at = from; at < to; at++) spare[ends[digits[at]]++] = order[at];
    for (let at = from; at < to; at++) order[at] = spare[at];
  }
  return order;
}

/** Returns how many leading bytes all keys of a range share, given that they share `known`. */
function sharedBytes(
  bytes: Uint8Array,
  starts: Int32Array,
  order: Int32Array,
  from: number,
  to: number,
  known: number,
): number {
  const first = starts[order[from]];
  let shared = starts[order[from] + 1] - first;
  for (let at = from + 1; at < to && shared > known; at++) {
    const start = starts[order[at]];
    let same = known;
    while (same < shared && bytes[start + same] === bytes[first + same]) same++;
    shared = same;
  }
  return shared;
}

function insertionSort(
  bytes: Uint8Array,
  starts: Int32Array,
  order: Int32Array,
  from: number,
  to: number,
  depth: number,
): void {
  for (let next = from + 1; next < to; next++) {
    const key = order[next];
    const start = starts[key];
    const size = starts[key + 1] - start;
    let at = next;
    for (; at > from; at--) {
      const other = starts[order[at - 1]];
      let same = depth;
      while (same < size && bytes[other + same] === bytes[start + same]) same++;
      if (same === size || bytes[other + same] < bytes[start + same]) break;
      order[at] = order[at - 1];
    }
    order[at] = key;
  }
}
