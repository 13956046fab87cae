import { mergeSort, type RowComparator } from './sorting.js';

/**
 * Keeps the first `limit` rows of an order, in a buffer of `limit + 1` slots. The caller writes a candidate's keys to
 * `spare`, and the rest of it only if it is admitted.
 */
export class TopRows {
  spare = 0;
  /** The slot of the last row kept, once there are `limit` of them, and else -1. */
  worst = -1;
  private readonly limit: number;
  private readonly compare: RowComparator;
  private readonly heap: number[] = [];
  /** Earlier rows win ties, so that pages of one order never overlap. */
  private readonly arrivals: number[] = [];
  private arrived = 0;

  constructor(limit: number, compare: RowComparator) {
    this.limit = limit;
    this.compare = (a, b) => compare(a, b) || this.arrivals[a] - this.arrivals[b];
  }

  admit(): boolean {
    const { heap, spare } = this;
    if (this.limit === 0) return false;
    this.arrivals[spare] = this.arrived++;
    if (heap.length < this.limit) {
      this.spare = heap.push(spare);
      if (heap.length < this.limit) return true;
      for (let at = heap.length >> 1; at >= 0; at--) this.sink(at);
    } else {
      if (this.compare(spare, heap[0]) > 0) return false;
      this.spare = heap[0];
      heap[0] = spare;
      this.sink(0);
    }
    this.worst = heap[0];
    return true;
  }

  sorted(): Int32Array {
    return mergeSort(Int32Array.from(this.heap), this.compare);
  }

  private sink(at: number): void {
    const { heap, compare } = this;
    const slot = heap[at];
    for (let child = at * 2 + 1; child < heap.length; child = at * 2 + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) > 0) child++;
      if (compare(heap[child], slot) < 0) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = slot;
  }
}
