import type { Accumulator, Aggregation } from '../../types/operation.js';
import type { Value } from '../../types/types.js';
import { framesOf, type WindowCall, type WindowRows } from './window-frames.js';

/** Adds the row at a position, unless the aggregate skips it. */
type Feed = (accumulator: Accumulator, position: number) => void;

function feederOf(aggregation: Aggregation, { order }: WindowRows, { args, filter }: WindowCall): Feed {
  const skipsNull = args.length > 0;
  return (accumulator, position) => {
    const row = order[position];
    if ((filter && filter[row] !== true) || (skipsNull && args[0][row] === null)) return;
    if (args.length === 0) accumulator.add();
    else if (args.length === 1) accumulator.add(args[0][row]);
    else accumulator.add(...args.map((column) => column[row]));
  };
}

/**
 * An aggregate over a frame that only moves forward. The frame is split at `middle`: rows after it are added to one
 * accumulator as they enter, and each position before it has an accumulator of the rows from there to the middle.
 * So a row is added at most twice and never taken out, which MIN couldn't do and a float sum would do inexactly.
 */
class SlidingAggregate {
  private tail: Accumulator;
  /** From the middle backward. */
  private heads: Accumulator[] = [];
  private middle = 0;
  private end = 0;

  constructor(
    private readonly aggregation: Aggregation,
    private readonly feed: Feed,
    private readonly spend: (work: number) => void,
  ) {
    this.tail = aggregation.create();
  }

  over(start: number, end: number): Value {
    if (start > this.middle) this.split(start, end);
    this.spend(end - this.end);
    for (; this.end < end; this.end++) this.feed(this.tail, this.end);
    if (start === this.middle) return this.tail.result();
    const whole = this.aggregation.create();
    whole.merge?.(this.heads[this.middle - 1 - start]);
    whole.merge?.(this.tail);
    return whole.result();
  }

  private split(start: number, end: number): void {
    this.tail = this.aggregation.create();
    this.heads = [];
    // Without `merge` the frame is added afresh. So is one that shares no row with the last: it may never slide.
    this.middle = this.end = this.tail.merge && start < this.end ? end : start;
    this.spend(this.middle - start);
    for (let at = this.middle - 1; at >= start; at--) {
      const head = this.aggregation.create();
      this.feed(head, at);
      if (this.heads.length > 0) head.merge?.(this.heads[this.heads.length - 1]);
      this.heads.push(head);
    }
  }
}

export function aggregateFrames(aggregation: Aggregation, rows: WindowRows, call: WindowCall): Value[] {
  const { order, spend } = rows;
  const { starts, ends } = framesOf(rows, call);
  const sliding = new SlidingAggregate(aggregation, feederOf(aggregation, rows, call), spend);
  const results = rows.newColumn();
  let value: Value = null;
  for (let at = 0; at < order.length; at++) {
    if (at === 0 || starts[at] !== starts[at - 1] || ends[at] !== ends[at - 1]) {
      value = sliding.over(starts[at], ends[at]);
      // Joined strings grow with their frames.
      if (typeof value === 'string') spend(value.length >> 4);
    }
    results[order[at]] = value;
  }
  return results;
}
