// Hashes, compares and copies short ranges of bytes, eight at a time, for strings that stay in their pages. A call into
// native code would cost more than these loops do. The last step of each overlaps the one before, so that only a range of
// fewer than eight bytes is handled byte by byte.
//
// JavaScript's only cheap 64-bit value is a double. Bytes that read as a NaN or a zero are handled as two integers, since
// NaNs lose their bits and -0 equals 0.

/** Differs in each process, so that no set of strings is known to collide. No result depends on a hash. */
const SEED = (Math.random() * 2 ** 32) | 0;
const FIRST_MULTIPLIER = 0x9e3779b1 | 0;
const SECOND_MULTIPLIER = 0x85ebca6b | 0;

/** Returns a 32-bit hash, whose high bits are the best. */
export function hashRange(view: DataView, start: number, size: number): number {
  // Two chains of multiplications run side by side.
  let first = SEED ^ size;
  let second = ~SEED;
  const last = start + size - 8;
  if (size < 8) {
    for (let at = start; at < start + size; at++)
      first = Math.imul(first ^ (first >>> 15) ^ view.getUint8(at), FIRST_MULTIPLIER);
    return first;
  }
  for (let next = start; next < last + 8; next += 8) {
    const at = Math.min(next, last);
    first = Math.imul(first ^ (first >>> 15) ^ view.getInt32(at, true), FIRST_MULTIPLIER);
    second = Math.imul(second ^ (second >>> 13) ^ view.getInt32(at + 4, true), SECOND_MULTIPLIER);
  }
  return Math.imul((first ^ (first >>> 15)) + Math.imul(second ^ (second >>> 13), SECOND_MULTIPLIER), FIRST_MULTIPLIER);
}

export function rangesEqual(a: DataView, aStart: number, b: DataView, bStart: number, size: number): boolean {
  if (size < 8) {
    for (let at = 0; at < size; at++) if (a.getUint8(aStart + at) !== b.getUint8(bStart + at)) return false;
    return true;
  }
  for (let next = 0; next < size; next += 8) {
    const at = Math.min(next, size - 8);
    const bytes = a.getFloat64(aStart + at, true);
    if (bytes === b.getFloat64(bStart + at, true) && bytes !== 0) continue;
    if (a.getInt32(aStart + at, true) !== b.getInt32(bStart + at, true)) return false;
    if (a.getInt32(aStart + at + 4, true) !== b.getInt32(bStart + at + 4, true)) return false;
  }
  return true;
}

export function copyRange(source: DataView, from: number, target: DataView, to: number, size: number): void {
  if (size < 8) {
    for (let at = 0; at < size; at++) target.setUint8(to + at, source.getUint8(from + at));
    return;
  }
  for (let next = 0; next < size; next += 8) {
    const at = Math.min(next, size - 8);
    const bytes = source.getFloat64(from + at, true);
    if (bytes === bytes) target.setFloat64(to + at, bytes, true);
    else {
      target.setInt32(to + at, source.getInt32(from + at, true), true);
      target.setInt32(to + at + 4, source.getInt32(from + at + 4, true), true);
    }
  }
}
