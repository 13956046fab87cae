// The build side of a range join, such as `a.ip BETWEEN b.first AND b.last`. Each row is an interval, or a point whose
// two ends are the same. The rows are sorted by their low ends, beside a running maximum of their high ends, so two
// binary searches find the run of rows that may overlap a probe. codegen/operators/matchers.ts emits the code that uses
// it.
import { rankIn } from '../../types/sorting.js';
import type { Value } from '../../types/types.js';

type End = NonNullable<Value>;

export class IntervalTable {
  built = false;
  /** The numbers of the rows, by their low ends. A row with a NULL end matches nothing, and is left out. */
  readonly rows: number[] = [];
  private lows: End[] = [];
  /** Once built: at each position, the greatest high end up to there. */
  private highs: End[] = [];

  /** Adds the next row. Rows are numbered from 0. */
  add(low: Value, high: Value): void {
    if (low !== null && high !== null) this.rows.push(this.lows.length);
    this.lows.push(low!);
    this.highs.push(high!);
  }

  build(): void {
    const { rows, lows, highs } = this;
    rows.sort((a, b) => Number(lows[a] > lows[b]) - Number(lows[a] < lows[b]));
    this.lows = rows.map((row) => lows[row]);
    const greatest = rows.map((row) => highs[row]);
    for (let at = 1; at < greatest.length; at++) if (greatest[at] < greatest[at - 1]) greatest[at] = greatest[at - 1];
    this.highs = greatest;
    this.built = true;
  }

  /** The position in `rows` before which every high end is below the value. */
  startFor(value: Value): number {
    return value === null ? this.rows.length : rankIn(this.highs, value, false);
  }

  /** The position in `rows` from which every low end is above the value. */
  endFor(value: Value): number {
    return value === null ? 0 : rankIn(this.lows, value, true);
  }
}
