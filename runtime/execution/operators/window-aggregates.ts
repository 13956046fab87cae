// Computes an aggregate over a window's frames, as in `SUM(x) OVER (ORDER BY d ROWS 6 PRECEDING)`, for window.ts. It
// uses the two-stack algorithm for sliding windows, which takes linear time however wide the frames are.
import { assert } from '../../types/assert.js';
import type { Accumulator, Aggregation } from '../../types/operation.js';
import type { Value } from '../../types/types.js';
import { framesOf, gapsOf, keepsItself, type WindowCall, type WindowRows } from './window-frames.js';

/** Adds the row at a position, unless the aggregate skips it. */
type AddRow = (accumulator: Accumulator, position: number) => void;

function rowAdderOf(aggregation: Aggregation, { order }: WindowRows, { args, filter }: WindowCall): AddRow {
  const skipsNull = args.length > 0 && !aggregation.keepsNulls;
  return (accumulator, position) => {
    const row = order[position];
    if ((filter && filter[row] !== true) || (skipsNull && args[0][row] === null)) return;
    if (args.length === 0) accumulator.add();
    else if (args.length === 1) accumulator.add(args[0][row]);
    else accumulator.add(...args.map((column) => column[row]));
  };
}

/**
 * An aggregate over a frame that only moves forward. The frame is split at `middle`. Rows from there on are added to
 * `tail` as they enter, and each position before it has an accumulator of the rows from that position to the middle. A
 * row is thus added at most twice and never removed, which MIN couldn't do and a float sum would do inexactly.
 */
class SlidingAggregate {
  private tail: Accumulator;
  /** The accumulators for the positions before `middle`, nearest first. */
  private heads: Accumulator[] = [];
  private middle = 0;
  private end = 0;

  constructor(
    private readonly aggregation: Aggregation,
    private readonly addRow: AddRow,
    private readonly accountWork: (work: number) => void,
  ) {
    this.tail = aggregation.create();
  }

  /** The aggregate of the positions from `start` up to `end`. Neither may be less than in the previous call. */
  over(start: number, end: number): Value {
    this.moveTo(start, end);
    if (start === this.middle) return this.tail.result();
    const combined = this.aggregation.create();
    combined.merge?.(this.heads[this.middle - 1 - start]);
    combined.merge?.(this.tail);
    return combined.result();
  }

  /** Like `over`, but adds the rows to another accumulator. */
  addTo(target: Accumulator, start: number, end: number): void {
    if (!target.merge) {
      this.accountWork(end - start);
      for (let at = start; at < end; at++) this.addRow(target, at);
      return;
    }
    this.moveTo(start, end);
    if (start < this.middle) target.merge(this.heads[this.middle - 1 - start]);
    target.merge(this.tail);
  }

  private moveTo(start: number, end: number): void {
    DEBUG: assert(end >= this.end, "a frame's end never moves back");
    if (start > this.middle) this.split(start, end);
    this.accountWork(end - this.end);
    for (; this.end < end; this.end++) this.addRow(this.tail, this.end);
  }

  private split(start: number, end: number): void {
    this.tail = this.aggregation.create();
    this.heads = [];
    // Without `merge`, the whole frame is added to `tail` again. So is a frame that shares no row with the previous
    // one, since it may never slide, and its heads would be wasted.
    this.end = this.tail.merge && start < this.end ? end : start;
    this.middle = this.end;
    this.accountWork(this.middle - start);
    for (let at = this.middle - 1; at >= start; at--) {
      const head = this.aggregation.create();
      this.addRow(head, at);
      if (this.heads.length > 0) head.merge?.(this.heads[this.heads.length - 1]);
      this.heads.push(head);
    }
  }
}

/** Returns the aggregate of each row's frame, indexed by buffer row number. */
export function aggregateFrames(aggregation: Aggregation, rows: WindowRows, call: WindowCall): Value[] {
  if (call.frame.exclude) return aggregateAroundGaps(aggregation, rows, call);
  const { order, accountWork } = rows;
  const { starts, ends } = framesOf(rows, call);
  const sliding = new SlidingAggregate(aggregation, rowAdderOf(aggregation, rows, call), accountWork);
  const results = rows.newColumn();
  let value: Value = null;
  for (let at = 0; at < order.length; at++) {
    if (at === 0 || starts[at] !== starts[at - 1] || ends[at] !== ends[at - 1]) {
      value = sliding.over(starts[at], ends[at]);
      // The result of STRING_AGG grows with its frame, so building it counts as work.
      if (typeof value === 'string') accountWork(value.length >> 4);
    }
    results[order[at]] = value;
  }
  return results;
}

/** For a frame with EXCLUDE: the rows before its gap and those after it are two frames that both only move forward. */
function aggregateAroundGaps(aggregation: Aggregation, rows: WindowRows, call: WindowCall): Value[] {
  const { order, accountWork } = rows;
  const frames = framesOf(rows, call);
  const gaps = gapsOf(rows, call, frames);
  const addRow = rowAdderOf(aggregation, rows, call);
  const before = new SlidingAggregate(aggregation, addRow, accountWork);
  const after = new SlidingAggregate(aggregation, addRow, accountWork);
  const results = rows.newColumn();
  for (let at = 0; at < order.length; at++) {
    const accumulator = aggregation.create();
    before.addTo(accumulator, frames.starts[at], gaps.starts[at]);
    if (keepsItself(call.frame, gaps, at)) addRow(accumulator, at);
    after.addTo(accumulator, gaps.ends[at], frames.ends[at]);
    const value = accumulator.result();
    accountWork(typeof value === 'string' ? 1 + (value.length >> 4) : 1);
    results[order[at]] = value;
  }
  return results;
}
