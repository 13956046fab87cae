// The NULL flags of a column vector: a byte for each row, which is 1 where the value is NULL. All vectors without a
// NULL share one array of zeros.

import { SEGMENT_ROWS } from './layout.js';

/** Never written. */
export const NO_NULLS = new Uint8Array(SEGMENT_ROWS);
/** Stands for the flags, or any other bytes, of an evicted block. Every row is past its end. */
export const NO_BYTES = new Uint8Array(0);

export function copyNulls(nulls: Uint8Array, capacity: number): Uint8Array {
  if (nulls === NO_NULLS) return nulls;
  const copy = new Uint8Array(capacity);
  copy.set(nulls.length > capacity ? nulls.subarray(0, capacity) : nulls);
  return copy;
}

/** Returns flags in which `row` is NULL: `nulls` itself, unless that is the shared array. */
export function withNull(nulls: Uint8Array, capacity: number, row: number): Uint8Array {
  const own = nulls === NO_NULLS ? new Uint8Array(capacity) : nulls;
  own[row] = 1;
  return own;
}

/** Returns what an evicted vector keeps of its flags: only the fact that it has no NULL. */
export function unloadedNulls(nulls: Uint8Array): Uint8Array {
  return nulls === NO_NULLS ? nulls : NO_BYTES;
}

export function nullBytes(nulls: Uint8Array): number {
  return nulls === NO_NULLS ? 0 : nulls.length;
}
