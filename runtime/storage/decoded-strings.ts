// A bounded cache of stored strings as JavaScript strings. Making a string from bytes costs more than the rest of a point
// read, so a vector whose rows are often fetched by id keeps the short strings that it has made, in an array by row.
//
// All databases in a thread share one budget. Nothing is added once it is spent, so a working set that is too large keeps
// a part of itself and never thrashes. Refusals drive a CLOCK sweep, which empties the arrays that haven't been read
// since the sweep before. Those belong to closed databases, old versions of a vector, and tables that have gone quiet.

const BUDGET_BYTES = 1 << 24;
const MAX_LENGTH = 128;
/** The heap that a string takes besides its characters. */
const STRING_OVERHEAD = 24;
const REFUSALS_PER_SWEEP = 1 << 13;
/** So many sweeps apart, even the arrays in use are emptied. They still pay for strings that writes have replaced. */
const SWEEPS_PER_EMPTYING = 256;

/** The strings of one vector. */
export class DecodedStrings {
  /** By row. It has length 0 once it has been emptied. */
  readonly strings: (string | undefined)[];
  /** Readers set this, and each sweep clears it. */
  isUsed = true;
  bytes: number;

  constructor(rows: number) {
    this.strings = new Array<string | undefined>(rows).fill(undefined);
    this.bytes = 8 * rows;
  }

  /** Keeps a row's string, if it is short and the budget allows. */
  keep(row: number, text: string): void {
    const size = STRING_OVERHEAD + text.length;
    if (text.length > MAX_LENGTH || !spend(size)) return;
    this.strings[row] = text;
    this.bytes += size;
  }
}

/** Stands for the strings of a vector that has none. */
export const NOT_DECODED = new DecodedStrings(0);

let all: DecodedStrings[] = [];
let bytes = 0;
let refusals = 0;

/** Returns room for the strings of so many rows, or `NOT_DECODED` if the budget is spent. */
export function newDecodedStrings(rows: number): DecodedStrings {
  if (!spend(8 * rows)) return NOT_DECODED;
  const decoded = new DecodedStrings(rows);
  all.push(decoded);
  return decoded;
}

function spend(size: number): boolean {
  if (bytes + size <= BUDGET_BYTES) {
    bytes += size;
    return true;
  }
  refusals = (refusals + 1) % (REFUSALS_PER_SWEEP * SWEEPS_PER_EMPTYING);
  if (refusals % REFUSALS_PER_SWEEP === 0) sweep(refusals === 0);
  return false;
}

function sweep(emptiesAll: boolean): void {
  const kept: DecodedStrings[] = [];
  for (const decoded of all) {
    if (decoded.isUsed && !emptiesAll) kept.push(decoded);
    else {
      decoded.strings.length = 0;
      bytes -= decoded.bytes;
    }
    decoded.isUsed = false;
  }
  all = kept;
}
