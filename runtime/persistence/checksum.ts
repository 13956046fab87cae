// The CRC-32 that protects the file's roots, blocks and log. Long inputs use the platform's native implementation if
// there is one, and all others a slicing-by-8 implementation in JavaScript.

export type Crc32 = (bytes: Uint8Array, seed: number) => number;

/** Below these lengths, loading the native code, and calling it once it is loaded, cost more than they save. */
const LOAD_NATIVE_BYTES = 2048;
const CALL_NATIVE_BYTES = 256;

let table: Int32Array | undefined;
let findNative: () => Crc32 | undefined = () => undefined;
let fastest: Crc32 | undefined;

/** Offers the platform's CRC-32, to be looked for when there is first enough to sum. */
export function offerNativeChecksum(find: () => Crc32 | undefined): void {
  findNative = find;
  fastest = undefined;
}

/** The CRC-32 of zlib of a stretch of bytes, continued from `seed`, as a signed integer. */
export function checksum(bytes: Uint8Array, from: number, to: number, seed: number): number {
  const length = to - from;
  if (length < (fastest ? CALL_NATIVE_BYTES : LOAD_NATIVE_BYTES)) return portableChecksum(bytes, seed, from, to) | 0;
  fastest ??= findNative() ?? portableChecksum;
  return fastest(length === bytes.length ? bytes : bytes.subarray(from, to), seed >>> 0) | 0;
}

export function portableChecksum(bytes: Uint8Array, seed: number, from = 0, to = bytes.length): number {
  table ??= buildTable();
  const steps = table;
  let crc = ~seed;
  let at = from;
  for (; at + 8 <= to; at += 8) {
    crc ^= bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    crc =
      steps[0x700 + (crc & 255)] ^
      steps[0x600 + ((crc >>> 8) & 255)] ^
      steps[0x500 + ((crc >>> 16) & 255)] ^
      steps[0x400 + (crc >>> 24)] ^
      steps[0x300 + bytes[at + 4]] ^
      steps[0x200 + bytes[at + 5]] ^
      steps[0x100 + bytes[at + 6]] ^
      steps[bytes[at + 7]];
  }
  for (; at < to; at++) crc = steps[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** Row `n` has the effect of a byte that `n` more follow, so that eight can be taken at once. */
function buildTable(): Int32Array {
  const steps = new Int32Array(8 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
    steps[byte] = crc;
  }
  for (let at = 256; at < steps.length; at++) steps[at] = steps[steps[at - 256] & 255] ^ (steps[at - 256] >>> 8);
  return steps;
}
