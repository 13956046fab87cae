// A pool of the large typed arrays in which operators hash and sort. The operating system clears fresh memory page by page,
// on first use, which takes about as long as a query's own work on it. So a heavy query borrows its arrays, and gives them
// all back when it ends. Only memory is reused: an array's old contents are never read.
//
// Generated code opens a loan around a query that runs to its end without calling user code, so that no array can outlive
// the loan. At any other time these functions simply allocate. The garbage collector may empty the pool.

/** A smaller array comes from the allocator's own free lists. */
const MIN_POOLED_BYTES = 1 << 17;
/** The most that is lent at one time, and the most that the pool keeps. */
const MAX_POOLED_BYTES = 1 << 27;

let pool: WeakRef<ArrayBuffer[]> | null = null;
/** Null unless a loan is open. */
let loan: { readonly free: ArrayBuffer[]; readonly lent: ArrayBuffer[]; bytes: number } | null = null;

/** Starts lending. Loans don't nest, since no SQL runs inside a query that has one. */
export function openLoan(): void {
  loan = { free: pool?.deref() ?? [], lent: [], bytes: 0 };
}

/** Takes back all that has been lent. The buffers that were just used are the ones that the pool prefers to keep. */
export function closeLoan(): void {
  if (loan !== null && loan.lent.length > 0) {
    const { free, lent } = loan;
    const buffers = [...lent, ...free];
    free.length = 0;
    let bytes = 0;
    for (const buffer of buffers) {
      bytes += buffer.byteLength;
      if (bytes <= MAX_POOLED_BYTES) free.push(buffer);
    }
    if (pool?.deref() !== free) pool = new WeakRef(free);
  }
  loan = null;
}

/** Returns a buffer of at least this size, with any contents. */
export function scratchBuffer(bytes: number): ArrayBuffer {
  if (loan === null || bytes < MIN_POOLED_BYTES || loan.bytes + bytes > MAX_POOLED_BYTES) return new ArrayBuffer(bytes);
  const { free } = loan;
  let best = -1;
  for (let at = 0; at < free.length; at++) {
    const size = free[at].byteLength;
    if (size >= bytes && size < 2 * bytes && (best < 0 || size < free[best].byteLength)) best = at;
  }
  const buffer = best < 0 ? new ArrayBuffer(bytes) : free.splice(best, 1)[0];
  loan.lent.push(buffer);
  loan.bytes += buffer.byteLength;
  return buffer;
}

/** Returns an array with any contents. */
export function scratchInts(length: number): Int32Array {
  return 4 * length < MIN_POOLED_BYTES ? new Int32Array(length) : new Int32Array(scratchBuffer(4 * length), 0, length);
}

export function scratchFloats(length: number): Float64Array {
  return 8 * length < MIN_POOLED_BYTES
    ? new Float64Array(length)
    : new Float64Array(scratchBuffer(8 * length), 0, length);
}

/** Returns an array of zeros. Filling a fresh one pays too: a page that is read before it is written faults twice. */
export function zeroedInts(length: number): Int32Array {
  return 4 * length < MIN_POOLED_BYTES ? new Int32Array(length) : scratchInts(length).fill(0);
}
