// A selection vector: the positions of the rows in a segment that may pass a scan's filters. Generated code narrows it
// one column at a time, in loops without branches, before its own loop tests the rows that are left. See
// codegen/operators/scan-filters.ts.
import { SEGMENT_ROWS } from '../../storage/layout.js';
import { IntVector, type FloatVector } from '../../storage/number-vectors.js';
import type { Exact } from '../../types/types.js';
import type { JoinTable } from './join-table.js';
import { LEAST_KEPT_INT } from './key-ids.js';
import { FAILED } from './dictionary-cache.js';

/** After a runtime filter has dropped almost no row of a segment, it is skipped for this many segments. */
const IDLE_SEGMENTS = 7;

let allPositions: Uint16Array | undefined;

/** The array 0, 1, 2, …, which all selection vectors share and none writes. */
function identityPositions(): Uint16Array {
  allPositions ??= new Uint16Array(SEGMENT_ROWS).map((_, row) => row);
  return allPositions;
}

/**
 * The rows of a segment that are worth testing. These methods are shared by all statements, so V8 has optimized them
 * before a new statement's own code is hot. They may keep rows that fail, such as NULLs and deleted rows, so the
 * statement's loop still tests its whole condition.
 */
export class SelectionVector {
  /** The selected positions are the first `count` of these. */
  rows: Uint16Array = identityPositions();
  count = 0;
  /** Where each pass writes the positions that it keeps. */
  readonly kept = new Uint16Array(SEGMENT_ROWS);

  /** Starts with all rows of a segment of that length. */
  of(length: number): this {
    this.rows = allPositions!;
    this.count = length;
    return this;
  }

  /** Drops the rows whose value is outside the inclusive range. `floatsWithin` does the same for doubles. */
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
  joining(keys: IntVector | FloatVector, table: JoinTable): this {
    const { count } = this;
    // A BIGINT outside this range is in the table under an id (see `KeyIds.addAsInt`).
    if (!(keys instanceof IntVector) && (keys.min < LEAST_KEPT_INT || keys.max > 0x7fffffff)) return this;
    if (keys.max < table.min || keys.min > table.max) return this.of(0);
    if (count === 0 || table.idle-- > 0) return this;
    const { values } = keys.load();
    this.keep(values instanceof Int32Array ? selectKeys(this, values, table) : selectLongKeys(this, values, table));
    table.idle = this.count > count * 0.9 ? IDLE_SEGMENTS : 0;
    return this;
  }

  /**
   * Selects the first `size` positions in `kept`, plus the last rows, up to three, that the unrolled loop did not test.
   */
  private keep(size: number): this {
    const { rows, count, kept } = this;
    for (let at = count & ~3; at < count; at++) kept[size++] = rows[at];
    this.rows = kept;
    this.count = size;
    return this;
  }
}

// The loops below always write a position, and advance `size` only if its row passes, so they have no branch to
// mispredict. They are unrolled four times, because V8 checks each typed array again on every iteration, which costs
// more than the test. They can't share one loop: V8 would not inline a test that was passed as a function.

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

/** An exact number beyond 2^53 is rounded, as the bounds are. Rounding keeps their order, so no row in range is lost. */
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

function selectLongKeys({ rows, count, kept }: SelectionVector, keys: Float64Array, table: JoinTable): number {
  let size = 0;
  for (let at = 0; at + 2 <= (count & ~3); at += 2) {
    const a = rows[at],
      b = rows[at + 1];
    kept[size] = a;
    size += table.bitOf(keys[a] | 0);
    kept[size] = b;
    size += table.bitOf(keys[b] | 0);
  }
  return size;
}
