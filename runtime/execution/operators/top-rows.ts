// Top-N sorting, for ORDER BY with a LIMIT (codegen/operators/sort.ts). The rows stay in the slots of the generated
// code's buffer, and these classes only decide which slots hold the best rows so far: by a binary heap for a small
// limit, and by sorting in batches for a large one.
import { sortRows, type SortColumn } from '../../types/row-order.js';
import { mergeSort, type RowComparator } from '../../types/sorting.js';
import { IntList } from './lists.js';

/** Beyond this limit, sorting the rows now and then is quicker than keeping them in a heap. */
const MAX_HEAP_SIZE = 2000;

/**
 * Tracks the first `limit` rows of an order. The caller writes a candidate's keys to the slot `spare`, calls `admit`,
 * and writes the rest of the row only if that returns true. Earlier rows win ties, so that pages never overlap.
 */
export interface TopRows {
  /** A free slot, for the next candidate. */
  readonly spare: number;
  /** The slot of a kept row that a candidate must sort before, or -1 while every candidate is admitted. */
  readonly worst: number;
  /** How many rows are kept, for the memory limit. */
  readonly size: number;
  admit(): boolean;
  /** The slots of the kept rows, in order. The first `skipped`, which an OFFSET drops, may be in any order. */
  sorted(skipped: number): Int32Array;
}

/** `keys` returns the key arrays as they are when it is called. */
export function topRows(limit: number, compare: RowComparator, keys: () => readonly SortColumn[]): TopRows {
  return limit > MAX_HEAP_SIZE ? new TopBatches(limit, compare, keys) : new TopHeap(limit, compare);
}

/** Fills twice as many slots as the limit, then finds the row at the limit and frees the slots of those beyond it. */
class TopBatches implements TopRows {
  spare = 0;
  worst = -1;
  private readonly arrivals = new IntList();
  private arrived = 0;
  private free: Int32Array = new Int32Array(0);
  private taken = 0;

  constructor(
    private readonly limit: number,
    private readonly compare: RowComparator,
    private readonly keys: () => readonly SortColumn[],
  ) {}

  get size(): number {
    return Math.min(this.arrived, this.limit);
  }

  admit(): boolean {
    const { limit, spare, worst } = this;
    if (worst >= 0 && this.compare(spare, worst) >= 0) return false;
    this.arrivals.set(spare, this.arrived++);
    if (worst < 0 && this.arrived < limit * 2) this.spare++;
    else {
      if (this.taken === this.free.length) this.trim();
      this.spare = this.free[this.taken++];
    }
    return true;
  }

  /**
   * Free slots still hold rows that lost. Only `spare` may hold one that lost a tie, so it is marked as the last
   * arrival.
   */
  sorted(skipped: number): Int32Array {
    if (this.worst >= 0) this.arrivals.set(this.spare, this.arrived);
    return this.order(skipped).subarray(0, this.limit);
  }

  private trim(): void {
    const order = this.order(this.limit - 1);
    this.worst = order[this.limit - 1];
    this.free = order.subarray(this.limit);
    this.taken = 0;
  }

  /** Returns all slots, sorted as far as is needed for the positions from `from` up to the limit. */
  private order(from: number): Int32Array {
    const { compare } = this;
    const arrivals = this.arrivals.view();
    const arrival = { values: arrivals, descending: false, nullsFirst: false };
    const byArrivalToo: RowComparator = (a, b) => compare(a, b) || arrivals[a] - arrivals[b];
    return sortRows(arrivals.length, byArrivalToo, [...this.keys(), arrival], from, this.limit);
  }
}

/** A binary heap with the worst kept row on top. It uses `limit + 1` slots. */
class TopHeap implements TopRows {
  spare = 0;
  worst = -1;
  private readonly limit: number;
  private readonly compare: RowComparator;
  private readonly heap: number[] = [];
  private readonly arrivals: number[] = [];
  private arrived = 0;

  constructor(limit: number, compare: RowComparator) {
    this.limit = limit;
    this.compare = (a, b) => compare(a, b) || this.arrivals[a] - this.arrivals[b];
  }

  get size(): number {
    return this.heap.length;
  }

  admit(): boolean {
    const { heap, spare } = this;
    if (this.limit === 0) return false;
    this.arrivals[spare] = this.arrived++;
    if (heap.length < this.limit) {
      this.spare = heap.push(spare);
      if (heap.length < this.limit) return true;
      for (let at = heap.length >> 1; at >= 0; at--) this.siftDown(at);
    } else {
      if (this.compare(spare, heap[0]) > 0) return false;
      this.spare = heap[0];
      heap[0] = spare;
      this.siftDown(0);
    }
    this.worst = heap[0];
    return true;
  }

  sorted(): Int32Array {
    return mergeSort(Int32Array.from(this.heap), this.compare);
  }

  private siftDown(at: number): void {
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
