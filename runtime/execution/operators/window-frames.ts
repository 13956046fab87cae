// Finds the partitions, peer groups and frames of a window's sorted rows, for the functions in window.ts. Peers are
// rows of one partition with equal ORDER BY keys. A row's frame is the range of rows that its function looks at.
import { fail, SqlState } from '../../types/errors.js';
import { addExact, subtractExact } from '../../types/exact.js';
import type { Exact, Value } from '../../types/types.js';
import type { Values } from '../../types/sorting.js';
import type { FrameShift } from './interval-frames.js';

export type FrameEdge = 'UNBOUNDED PRECEDING' | 'PRECEDING' | 'CURRENT ROW' | 'FOLLOWING' | 'UNBOUNDED FOLLOWING';

export interface Frame {
  readonly unit: 'ROWS' | 'RANGE' | 'GROUPS';
  readonly start: FrameEdge;
  readonly end: FrameEdge;
  /** The direction of the order key, for RANGE with an offset. */
  readonly descending: boolean;
  /** Set if the offsets of a RANGE are intervals. */
  readonly shift?: FrameShift;
  /** What is left out of the frame: the row itself, it and its peers, or only its peers. */
  readonly exclude?: 'CURRENT ROW' | 'GROUP' | 'TIES';
}

/** The arguments and frame of one call of a window function. Its arrays are indexed by buffer row number. */
export interface WindowCall {
  readonly args: readonly Values[];
  readonly filter?: Values;
  readonly frame: Frame;
  readonly startOffset?: Value;
  readonly endOffset?: Value;
  /** For RANGE with an offset: the only ORDER BY key. The offsets are in the units of its internal form. */
  readonly rangeKey?: Values;
}

type SameRows = (a: number, b: number) => boolean;

/** Buffered rows in a window's order. A *position* is an index into `order`. */
export class WindowRows {
  /** The position at which each partition starts, and then the number of rows. */
  readonly partitions: readonly number[];
  private peerStarts: Int32Array | undefined;

  /**
   * `order` lists buffer row numbers, sorted by partition and order keys. `accountWork` lets a timeout stop long work.
   */
  constructor(
    readonly order: ArrayLike<number>,
    samePartition: SameRows,
    private readonly samePeers: SameRows,
    readonly accountWork: (work: number) => void,
    private readonly bufferRows = order.length,
  ) {
    const partitions = [];
    for (let at = 0; at < order.length; at++)
      if (at === 0 || !samePartition(order[at - 1], order[at])) partitions.push(at);
    partitions.push(order.length);
    this.partitions = partitions;
  }

  /** For each position, the position of its first peer. */
  firstPeers(): Int32Array {
    if (this.peerStarts) return this.peerStarts;
    const { order, samePeers } = this;
    const starts = new Int32Array(order.length);
    this.eachPartition((first, end) => {
      for (let at = first; at < end; at++) {
        starts[at] = at > first && samePeers(order[at - 1], order[at]) ? starts[at - 1] : at;
      }
    });
    this.peerStarts = starts;
    return starts;
  }

  /** For each position, the one after its last peer. */
  peerEnds(): Int32Array {
    const starts = this.firstPeers();
    const ends = new Int32Array(starts.length);
    for (let at = starts.length - 1; at >= 0; at--) {
      ends[at] = at + 1 < starts.length && starts[at + 1] === starts[at] ? ends[at + 1] : at + 1;
    }
    return ends;
  }

  eachPartition(visit: (first: number, end: number) => void): void {
    const { partitions } = this;
    for (let index = 1; index < partitions.length; index++) visit(partitions[index - 1], partitions[index]);
  }

  /** A column of NULLs, indexed by buffer row number. */
  newColumn(): Value[] {
    return new Array<Value>(this.bufferRows).fill(null);
  }
}

/** For each position, its frame's first position and the one after its last. Neither ever moves back. */
export interface Frames {
  readonly starts: Int32Array;
  /** Never before the start, so that the two are equal for an empty frame. */
  readonly ends: Int32Array;
}

export function framesOf(rows: WindowRows, call: WindowCall): Frames {
  const starts = edgesOf(rows, call, call.frame.start, call.startOffset, false);
  const ends = edgesOf(rows, call, call.frame.end, call.endOffset, true);
  for (let at = 0; at < ends.length; at++) if (ends[at] < starts[at]) ends[at] = starts[at];
  return { starts, ends };
}

/** For each position, where its frame starts, or with `isEnd` the position after its frame's last row. */
function edgesOf(
  rows: WindowRows,
  call: WindowCall,
  edge: FrameEdge,
  given: Value | undefined,
  isEnd: boolean,
): Int32Array {
  const edges = new Int32Array(rows.order.length);
  if (edge === 'UNBOUNDED PRECEDING' || edge === 'UNBOUNDED FOLLOWING') {
    rows.eachPartition((first, end) => edges.fill(edge === 'UNBOUNDED PRECEDING' ? first : end, first, end));
    return edges;
  }
  const offset = edge === 'CURRENT ROW' || call.frame.shift ? 0 : checkOffset(given);
  if (call.frame.unit === 'ROWS') {
    const shift = (edge === 'PRECEDING' ? -Number(offset) : Number(offset)) + (isEnd ? 1 : 0);
    rows.eachPartition((first, end) => {
      for (let at = first; at < end; at++) edges[at] = Math.max(first, Math.min(at + shift, end));
    });
    return edges;
  }
  if (call.frame.unit === 'GROUPS') {
    moveByGroups(edges, rows, (edge === 'PRECEDING' ? -Number(offset) : Number(offset)) + (isEnd ? 1 : 0));
    return edges;
  }
  // Rows with a NULL key keep these edges: their frame is their peers.
  edges.set(isEnd ? rows.peerEnds() : rows.firstPeers());
  if (edge === 'CURRENT ROW') return edges;
  const move = call.frame.shift?.(given) ?? ((key: Exact, up: boolean) => shifted(key, offset, up));
  moveByKey(edges, rows, call, move, edge === 'FOLLOWING', isEnd);
  return edges;
}

/** Sets each edge to the start of the peer group that is `shift` groups after the row's own. */
function moveByGroups(edges: Int32Array, rows: WindowRows, shift: number): void {
  const peers = rows.firstPeers();
  const groupStarts = new Int32Array(peers.length + 1);
  rows.eachPartition((first, end) => {
    let count = 0;
    for (let at = first; at < end; at++) if (peers[at] === at) groupStarts[count++] = at;
    groupStarts[count] = end;
    for (let group = 0; group < count; group++) {
      const edge = groupStarts[Math.max(0, Math.min(group + shift, count))];
      edges.fill(edge, groupStarts[group], groupStarts[group + 1]);
    }
  });
}

/**
 * For each position, the gap that EXCLUDE makes in its frame. A gap lies within its frame, and may be empty. Under
 * EXCLUDE TIES, a row that is in its own gap still counts: see `keepsItself`.
 */
export function gapsOf(rows: WindowRows, { frame }: WindowCall, frames: Frames): Frames {
  const starts = new Int32Array(rows.order.length);
  const ends = new Int32Array(rows.order.length);
  const [firstPeers, peerEnds] = frame.exclude === 'CURRENT ROW' ? [] : [rows.firstPeers(), rows.peerEnds()];
  for (let at = 0; at < starts.length; at++) {
    starts[at] = Math.max(frames.starts[at], Math.min(firstPeers ? firstPeers[at] : at, frames.ends[at]));
    ends[at] = Math.max(frames.starts[at], Math.min(peerEnds ? peerEnds[at] : at + 1, frames.ends[at]));
  }
  return { starts, ends };
}

/** Whether the row at a position is in its frame although it is in the frame's gap. */
export function keepsItself({ exclude }: Frame, gaps: Frames, at: number): boolean {
  return exclude === 'TIES' && at >= gaps.starts[at] && at < gaps.ends[at];
}

function checkOffset(offset: Value | undefined): Exact {
  if ((typeof offset === 'number' || typeof offset === 'bigint') && offset >= 0) return offset;
  return fail(SqlState.NEGATIVE_ARGUMENT, `A window frame's offset must be zero or more, not ${offset ?? 'NULL'}.`);
}

/** Adds or subtracts an offset: exactly for integers, which a float sum might round, and otherwise as floats. */
function shifted(key: Exact, offset: Exact, up: boolean): Exact {
  const isExact = (value: Exact) => typeof value === 'bigint' || Number.isSafeInteger(value);
  if (isExact(key) && isExact(offset)) return up ? addExact(key, offset) : subtractExact(key, offset);
  return up ? Number(key) + Number(offset) : Number(key) - Number(offset);
}

/** Sets the edges of `RANGE n PRECEDING` or `FOLLOWING`. The keys are sorted, so one forward pass finds them all. */
function moveByKey(
  edges: Int32Array,
  rows: WindowRows,
  call: WindowCall,
  move: ReturnType<FrameShift>,
  forward: boolean,
  isEnd: boolean,
): void {
  const { order } = rows;
  const keys = call.rangeKey as readonly (Exact | null)[];
  const { descending } = call.frame;
  const precedes = (a: Exact, b: Exact) => (descending ? a > b : a < b);
  rows.eachPartition((first, end) => {
    while (first < end && keys[order[first]] === null) first++;
    while (first < end && keys[order[end - 1]] === null) end--;
    for (let at = first, edge = first; at < end; at++) {
      const bound = move(keys[order[at]] as never, forward !== descending) as Exact;
      for (; edge < end; edge++) {
        const key = keys[order[edge]] as Exact;
        if (isEnd ? precedes(bound, key) : !precedes(key, bound)) break;
      }
      edges[at] = edge;
    }
  });
}
