// A stable most-significant-digit bucket sort of rows by one number each, for row-order.ts. A pass spreads a range's rows
// evenly between its least and its greatest number, whatever their magnitudes, and then sorts each bucket likewise. A bucket
// that lies outside the wanted positions is left unsorted, so finding one page of an order takes linear time.

import { scratchFloats, scratchInts } from './scratch.js';
import { identityOrder, sortByNumbers } from './sorting.js';

/** A range of up to this many rows is sorted by insertion. */
const INSERTION_ROWS = 24;
/** With more buckets than this, the places that a pass writes to no longer fit the processor's cache. */
const MAX_BUCKETS = 2048;
/** Numbers that so many passes haven't separated are spread very unevenly, and are sorted by their bits. */
const MAX_DEPTH = 6;

/** Sorts ranges of `order`, and moves the parallel `numbers` with it. No number is NaN. */
export class BucketSorter {
  readonly numbers: Float64Array;
  private readonly spareNumbers: Float64Array;
  private readonly spareOrder: Int32Array;
  /** For each depth, where each bucket of its current pass ends. */
  private readonly ends: Int32Array[] = [];

  /** Only the positions from `wantedFrom` up to `wantedTo` get their right rows. The other rows end up on the right side. */
  constructor(
    private readonly order: Int32Array,
    private readonly wantedFrom: number,
    private readonly wantedTo: number,
  ) {
    this.numbers = scratchFloats(order.length);
    this.spareNumbers = scratchFloats(order.length);
    this.spareOrder = scratchInts(order.length);
  }

  sort(from: number, to: number, depth = 0): void {
    if (to - from <= INSERTION_ROWS) return this.insertionSort(from, to);
    if (this.isSorted(from, to)) return;
    if (depth === MAX_DEPTH) return this.radixSort(from, to);
    const buckets = Math.min(MAX_BUCKETS, to - from);
    this.ends[depth] ??= new Int32Array(Math.min(MAX_BUCKETS, this.order.length));
    const ends = this.ends[depth];
    this.distribute(from, to, ends, buckets);
    let start = from;
    for (let bucket = 0; bucket < buckets && start < this.wantedTo; bucket++) {
      const end = from + ends[bucket];
      if (end - start > 1 && end > this.wantedFrom) this.sort(start, end, depth + 1);
      start = end;
    }
  }

  private isSorted(from: number, to: number): boolean {
    const { numbers } = this;
    for (let at = from + 1; at < to; at++) if (numbers[at - 1] > numbers[at]) return false;
    return true;
  }

  /** One pass of a counting sort. It leaves the end of each bucket, counted from `from`, in `ends`. */
  private distribute(from: number, to: number, ends: Int32Array, buckets: number): void {
    const { numbers, order, spareNumbers, spareOrder } = this;
    let min = Infinity;
    let max = -Infinity;
    for (let at = from; at < to; at++) {
      const number = numbers[at];
      if (number < min && number !== -Infinity) min = number;
      if (number > max && number !== Infinity) max = number;
    }
    const scale = (buckets - 3) / (max - min);
    for (let bucket = 0; bucket < buckets; bucket++) ends[bucket] = 0;
    for (let at = from; at < to; at++) ends[bucketOf(numbers[at], min, scale, buckets)]++;
    for (let bucket = 0, start = 0; bucket < buckets; bucket++) {
      const size = ends[bucket];
      ends[bucket] = start;
      start += size;
    }
    for (let at = from; at < to; at++) {
      const place = ends[bucketOf(numbers[at], min, scale, buckets)]++;
      spareNumbers[place] = numbers[at];
      spareOrder[place] = order[at];
    }
    numbers.set(spareNumbers.subarray(0, to - from), from);
    order.set(spareOrder.subarray(0, to - from), from);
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
 * The infinities, which stand for NULLs, have the first and the last bucket. A scale that has overflowed or underflowed puts
 * all other numbers in one.
 */
function bucketOf(number: number, min: number, scale: number, buckets: number): number {
  if (number === Infinity) return buckets - 1;
  return number === -Infinity ? 0 : 1 + (((number - min) * scale) | 0);
}
