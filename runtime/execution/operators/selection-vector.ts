import { SEGMENT_ROWS } from '../../storage/layout.js';
import type { IntVector } from '../../storage/vectors.js';
import type { Exact } from '../../types/types.js';
import type { JoinTable } from './join-table.js';
import { FAILED } from './dictionary-cache.js';

const IDLE_SEGMENTS = 7;

let everyRow: Uint16Array | undefined;

/**
 * The rows of a segment that are worth testing. Each method narrows them by one column, without a branch for the
 * processor to mispredict, in code that is hot before a statement's own is. They may keep rows that fail, such as
 * NULLs and deleted rows, so the statement's loop still tests all that it would have.
 */
export class SelectionVector {
  /** The first `count` of these. */
  rows: Uint16Array = (everyRow ??= new Uint16Array(SEGMENT_ROWS).map((_, row) => row));
  count = 0;
  readonly kept = new Uint16Array(SEGMENT_ROWS);

  /** Starts with all rows of a segment of that length. */
  of(length: number): this {
    this.rows = everyRow!;
    this.count = length;
    return this;
  }

  intsWithin(values: Int32Array, low: Exact | null, high: Exact | null): this {
    const from = Math.max(Math.ceil(Number(low)), -0x80000000);
    const to = Math.min(Math.floor(Number(high)), 0x7fffffff);
    return from > to ? this.of(0) : this.keep(selectInts(this, values, from | 0, (to - from) | 0));
  }

  floatsWithin(values: Float64Array, low: Exact | null, high: Exact | null): this {
    return this.keep(selectFloats(this, values, Number(low), Number(high)));
  }

  /** Drops the rows whose dictionary code is known to fail a test. */
  passing(codes: Uint16Array, outcomes: Uint8Array): this {
    return this.keep(selectCodes(this, codes, outcomes));
  }

  /** Drops the rows whose key a join's build side is known not to have. */
  joining(keys: IntVector, table: JoinTable): this {
    const { count } = this;
    if (keys.max < table.min || keys.min > table.max) return this.of(0);
    if (count === 0 || table.idle-- > 0) return this;
    this.keep(selectKeys(this, keys.values, table));
    table.idle = this.count > count * 0.9 ? IDLE_SEGMENTS : 0;
    return this;
  }

  /** Takes the first `size` of `kept`, and the last few rows, which were not tested. */
  private keep(size: number): this {
    const { rows, count, kept } = this;
    for (let at = count & ~3; at < count; at++) kept[size++] = rows[at];
    this.rows = kept;
    this.count = size;
    return this;
  }
}

// V8 checks each typed array anew in every turn of a loop, which costs more than the tests. So these take four rows a turn.
// They share no loop, as one that was given its test could not have it inlined.

/** `span` is unsigned, so that one comparison tests both bounds. */
function selectInts({ rows, count, kept }: SelectionVector, values: Int32Array, from: number, span: number): number {
  let size = 0;
  for (let at = 0; at + 4 <= count; at += 4) {
    const a = rows[at],
      b = rows[at + 1],
      c = rows[at + 2],
      d = rows[at + 3];
    kept[size] = a;
    size += +((values[a] - from) >>> 0 <= span >>> 0);
    kept[size] = b;
    size += +((values[b] - from) >>> 0 <= span >>> 0);
    kept[size] = c;
    size += +((values[c] - from) >>> 0 <= span >>> 0);
    kept[size] = d;
    size += +((values[d] - from) >>> 0 <= span >>> 0);
  }
  return size;
}

/** The NaN of a wide value is neither below nor above, and so is kept. */
function selectFloats({ rows, count, kept }: SelectionVector, values: Float64Array, low: number, high: number): number {
  let size = 0;
  for (let at = 0; at + 4 <= count; at += 4) {
    const a = rows[at],
      b = rows[at + 1],
      c = rows[at + 2],
      d = rows[at + 3];
    kept[size] = a;
    size += 1 ^ (+(values[a] < low) | +(values[a] > high));
    kept[size] = b;
    size += 1 ^ (+(values[b] < low) | +(values[b] > high));
    kept[size] = c;
    size += 1 ^ (+(values[c] < low) | +(values[c] > high));
    kept[size] = d;
    size += 1 ^ (+(values[d] < low) | +(values[d] > high));
  }
  return size;
}

function selectCodes({ rows, count, kept }: SelectionVector, codes: Uint16Array, outcomes: Uint8Array): number {
  let size = 0;
  for (let at = 0; at + 4 <= count; at += 4) {
    const a = rows[at],
      b = rows[at + 1],
      c = rows[at + 2],
      d = rows[at + 3];
    kept[size] = a;
    size += +(outcomes[codes[a]] !== FAILED);
    kept[size] = b;
    size += +(outcomes[codes[b]] !== FAILED);
    kept[size] = c;
    size += +(outcomes[codes[c]] !== FAILED);
    kept[size] = d;
    size += +(outcomes[codes[d]] !== FAILED);
  }
  return size;
}

function selectKeys({ rows, count, kept }: SelectionVector, keys: Int32Array, table: JoinTable): number {
  let size = 0;
  for (let at = 0; at + 4 <= count; at += 4) {
    const a = rows[at],
      b = rows[at + 1],
      c = rows[at + 2],
      d = rows[at + 3];
    kept[size] = a;
    size += table.bitOf(keys[a]);
    kept[size] = b;
    size += table.bitOf(keys[b]);
    kept[size] = c;
    size += table.bitOf(keys[c]);
    kept[size] = d;
    size += table.bitOf(keys[d]);
  }
  return size;
}
