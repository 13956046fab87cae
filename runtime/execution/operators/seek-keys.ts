// Prepares the values of an IN list for an index scan that seeks each in turn (codegen/operators/scan.ts).
import { rememberingLast } from '../../functions/memo.js';
import { compareValues } from '../../types/sorting.js';
import type { Value } from '../../types/types.js';

/** Returns the values sorted, without duplicates or NULLs, so that the scan gives each row once and in index order. */
export function seekKeys(values: readonly Value[], descending: boolean): Value[] {
  const keys = [...new Set(values)].filter((value) => value !== null).sort(compareValues);
  return descending ? keys.reverse() : keys;
}

/** Returns a function that gives the seek keys of `x = ANY (array)`. It sorts again only when the array changes. */
export function arraySeekKeys(membersOf: (array: string) => Value[], descending: boolean): (array: string) => Value[] {
  return rememberingLast((array) => seekKeys(membersOf(array), descending));
}
