// Prepares the values of an IN list for an index scan that seeks each in turn (codegen/operators/scan.ts).
import { compareValues } from '../../types/sorting.js';
import type { Value } from '../../types/types.js';

/** Returns the values sorted, without duplicates or NULLs, so that the scan gives each row once and in index order. */
export function seekKeys(values: readonly Value[], descending: boolean): Value[] {
  const keys = [...new Set(values)].filter((value) => value !== null).sort(compareValues);
  return descending ? keys.reverse() : keys;
}
