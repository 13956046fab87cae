import { SEGMENT_ROWS } from '../storage/layout.js';
import type { IntVector } from '../storage/vectors.js';
import type { Exact } from '../values/types.js';
import type { JoinTable } from './join-table.js';
import { FAILED } from './support.js';

const IDLE_SEGMENTS = 7;

let everyRow: Uint16Array | undefined;

/**
 * The rows of a segment that are worth testing. Each method narrows them by one column, without a branch for the
 * processor to mispredict, in code that is hot before a statement's own is. They may keep rows that fail, such as
 * NULLs and deleted rows, so the statement's loop still tests all that it would have.
 */
export class Selection {
  /** The first `count` of these. */
  rows: Uint16Array = (everyRow ??= new Uint16Array(SEGMENT_ROWS).map((_, row) => row));
  count = 0;
  private readonly kept = new Uint16Array(SEGMENT_ROWS);

  /** Starts with all rows of a segment of that length. */
  of(length: number): this {
    this.rows = everyRow!;
    this.count = length;
    return this;
  }

  intsWithin(values: Int32Array, low: Exact | null, high: Exact | null): this {
    const from = Math.max(Math.ceil(Number(low)), -0x80000000);
    const to = Math.min(Math.floor(Number(high)), 0x7fffffff);
    return this.keep(from > to ? 0 : selectInts(this.rows, this.count, this.kept, values, from | 0, (to - from) | 0));
  }

  floatsWithin(values: Float64Array, low: Exact | null, high: Exact | null): this {
    return this.keep(selectFloats(this.rows, this.count, this.kept, values, Number(low), Number(high)));
  }

  /** Drops the rows whose dictionary code is known to fail a test. */
  passing(codes: Uint16Array, outcomes: Uint8Array): this {
    const { rows, count, kept } = this;
    let size = 0;
    for (let at = 0; at < count; at++) {
      const row = rows[at];
      kept[size] = row;
      size += +(outcomes[codes[row]] !== FAILED);
    }
    return this.keep(size);
  }

  /** Drops the rows whose key a join's build side is known not to have. */
  joining(keys: IntVector, table: JoinTable): this {
    const { count } = this;
    if (keys.max < table.min || keys.min > table.max) return this.keep(0);
    if (count === 0 || table.idle-- > 0) return this;
    this.keep(table.select(this.rows, count, this.kept, keys.values));
    table.idle = this.count > count * 0.9 ? IDLE_SEGMENTS : 0;
    return this;
  }

  private keep(count: number): this {
    this.rows = this.kept;
    this.count = count;
    return this;
  }
}

/** `span` is unsigned, so that one comparison tests both bounds. */
function selectInts(
  rows: Uint16Array,
  count: number,
  kept: Uint16Array,
  values: Int32Array,
  from: number,
  span: number,
): number {
  let size = 0;
  for (let at = 0; at < count; at++) {
    const row = rows[at];
    kept[size] = row;
    size += +((values[row] - from) >>> 0 <= span >>> 0);
  }
  return size;
}

/** The NaN of a wide value is neither below nor above, and so is kept. */
function selectFloats(
  rows: Uint16Array,
  count: number,
  kept: Uint16Array,
  values: Float64Array,
  low: number,
  high: number,
): number {
  let size = 0;
  for (let at = 0; at < count; at++) {
    const row = rows[at];
    const value = values[row];
    kept[size] = row;
    size += 1 ^ (+(value < low) | +(value > high));
  }
  return size;
}
