// A bounded cache of stored strings as JavaScript strings. Making a string from bytes costs more than the rest of a point
// read, so a vector whose rows are often fetched by id keeps the short strings that it has made, in an array by row.
//
// All databases in a thread share one budget. Nothing is added once it is spent, so a working set that is too large keeps
// a part of itself and never thrashes. After many refusals the cache is emptied, which lets a new working set in.

export type DecodedStrings = (string | undefined)[];

const BUDGET_BYTES = 1 << 24;
const MAX_LENGTH = 128;
/** The heap that a string takes besides its characters. */
const STRING_OVERHEAD = 24;
const REFUSALS_BEFORE_EMPTYING = 1 << 21;

/** Stands for the array of a vector that has none. Every row is past its end, as with an array that was emptied. */
export const NOT_DECODED: DecodedStrings = newArray(0);

let arrays: DecodedStrings[] = [];
let bytes = 0;
let refusals = 0;

function newArray(rows: number): DecodedStrings {
  return new Array<string | undefined>(rows).fill(undefined);
}

/** Returns an array for so many rows, or `NOT_DECODED` if the budget is spent. */
export function newDecodedStrings(rows: number): DecodedStrings {
  if (!spend(8 * rows)) return NOT_DECODED;
  const array = newArray(rows);
  arrays.push(array);
  return array;
}

/** Keeps a row's string, if it is short and the budget allows. */
export function keepDecoded(array: DecodedStrings, row: number, text: string): void {
  if (text.length <= MAX_LENGTH && spend(STRING_OVERHEAD + text.length)) array[row] = text;
}

function spend(size: number): boolean {
  if (bytes + size <= BUDGET_BYTES) {
    bytes += size;
    return true;
  }
  refusals++;
  if (refusals < REFUSALS_BEFORE_EMPTYING) return false;
  for (const array of arrays) array.length = 0;
  arrays = [];
  bytes = 0;
  refusals = 0;
  return false;
}
