// The hash functions MD5 (RFC 1321) and SHA-2 (FIPS 180-4), for binary.ts. They are written out here because the browser's
// own are asynchronous, and because a long input must let a time-out through. Inputs and results are binary values.

import type { WorkMeter } from '../types/operation.js';

/**
 * Pads a message as all of these hashes do, and calls `compress` for each block of `size` 32-bit words. The block is at the
 * start of `words`.
 */
function forEachBlock(
  message: string,
  { words, size, isLittleEndian }: { words: Int32Array; size: number; isLittleEndian?: boolean },
  meter: WorkMeter | undefined,
  compress: () => void,
): void {
  const { length } = message;
  const blockBytes = size * 4;
  // The message is followed by a 1 bit, zeros, and its length in bits, which takes an eighth of a block.
  const total = Math.ceil((length + 1 + blockBytes / 8) / blockBytes) * blockBytes;
  const flip = isLittleEndian ? 0 : 3;
  for (let start = 0; start < total; start += blockBytes) {
    words.fill(0, 0, size);
    const count = Math.min(blockBytes, length + 1 - start);
    for (let at = 0; at < count; at++) {
      const byte = start + at < length ? message.charCodeAt(start + at) : 0x80;
      words[at >> 2] |= byte << (((at & 3) ^ flip) * 8);
    }
    if (start + blockBytes === total) {
      words[size - (isLittleEndian ? 2 : 1)] = length << 3;
      words[size - (isLittleEndian ? 1 : 2)] = length >>> 29;
    }
    compress();
    if (start > 0) meter?.accountWork(blockBytes);
  }
}

function bytesOf(state: ArrayLike<number>, length: number, isLittleEndian = false): string {
  const bytes: number[] = [];
  const flip = isLittleEndian ? 0 : 3;
  for (let at = 0; at < length; at++) bytes.push((state[at >> 2] >>> (((at & 3) ^ flip) * 8)) & 255);
  return String.fromCharCode(...bytes);
}

const rotateRight = (word: number, count: number): number => (word >>> count) | (word << (32 - count));

/** The message schedule, which all the hashes share. */
const words = new Int32Array(160);

const MD5_SHIFTS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
let sines: Int32Array | undefined;

export function md5(message: string, meter?: WorkMeter): string {
  sines ??= Int32Array.from({ length: 64 }, (_, at) => Math.abs(Math.sin(at + 1)) * 2 ** 32);
  const constants = sines;
  const state = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);
  forEachBlock(message, { words, size: 16, isLittleEndian: true }, meter, () => {
    let [a, b, c, d] = [state[0], state[1], state[2], state[3]];
    for (let step = 0; step < 64; step++) {
      let mixed: number;
      if (step < 16) mixed = ((b & c) | (~b & d)) + words[step];
      else if (step < 32) mixed = ((d & b) | (~d & c)) + words[(5 * step + 1) & 15];
      else if (step < 48) mixed = (b ^ c ^ d) + words[(3 * step + 5) & 15];
      else mixed = (c ^ (b | ~d)) + words[(7 * step) & 15];
      const sum = (a + mixed + constants[step]) | 0;
      a = d;
      d = c;
      c = b;
      b = (b + rotateRight(sum, 32 - MD5_SHIFTS[(step >> 4) * 4 + (step & 3)])) | 0;
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
  });
  return bytesOf(state, 16, true);
}

/** The first 64 bits of the fractions of the first primes' square or cube roots, each as its high and its low word. */
function rootFractions(count: number, degree: bigint): Int32Array {
  const primes: bigint[] = [];
  for (let n = 2n; primes.length < count; n++) if (primes.every((prime) => n % prime !== 0n)) primes.push(n);
  const halves = primes.flatMap((prime) => {
    let root = 0n;
    for (let bit = 1n << 67n; bit > 0n; bit >>= 1n) if ((root | bit) ** degree <= prime << (64n * degree)) root |= bit;
    return [root >> 32n, root];
  });
  return Int32Array.from(halves, (half) => Number(BigInt.asIntN(32, half)));
}

let roots: { readonly square: Int32Array; readonly cube: Int32Array } | undefined;

function shaConstants(): NonNullable<typeof roots> {
  roots ??= { square: rootFractions(16, 2n), cube: rootFractions(80, 3n) };
  return roots;
}

/** SHA-224 or SHA-256. */
export function sha256(message: string, bits: 224 | 256, meter?: WorkMeter): string {
  const { square, cube } = shaConstants();
  const state = new Int32Array(8);
  for (let at = 0; at < 8; at++) state[at] = square[bits === 256 ? 2 * at : 2 * at + 17];
  const v = new Int32Array(8);
  forEachBlock(message, { words, size: 16 }, meter, () => {
    v.set(state);
    for (let step = 0; step < 64; step++) {
      if (step >= 16) {
        const x = words[step - 15];
        const y = words[step - 2];
        const sigma0 = rotateRight(x, 7) ^ rotateRight(x, 18) ^ (x >>> 3);
        const sigma1 = rotateRight(y, 17) ^ rotateRight(y, 19) ^ (y >>> 10);
        words[step] = words[step - 16] + sigma0 + words[step - 7] + sigma1;
      }
      const a = v[0];
      const e = v[4];
      const choice = (e & v[5]) ^ (~e & v[6]);
      const majority = (a & v[1]) ^ (a & v[2]) ^ (v[1] & v[2]);
      const sum1 = rotateRight(e, 6) ^ rotateRight(e, 11) ^ rotateRight(e, 25);
      const sum0 = rotateRight(a, 2) ^ rotateRight(a, 13) ^ rotateRight(a, 22);
      const carried = v[7] + sum1 + choice + cube[2 * step] + words[step];
      for (let at = 7; at > 0; at--) v[at] = v[at - 1];
      v[4] += carried;
      v[0] = carried + sum0 + majority;
    }
    for (let at = 0; at < 8; at++) state[at] += v[at];
  });
  return bytesOf(state, bits / 8);
}

// SHA-512 keeps each 64-bit word as two 32-bit halves, the high one first. A function that takes the offset of one half
// returns that half of its result, and finds the other half at `at ^ 1`.

/** One half of a 64-bit word that is rotated right. */
function rotated(from: Int32Array, at: number, count: number): number {
  const near = count < 32 ? at : at ^ 1;
  return (from[near] >>> count) | (from[near ^ 1] << -count);
}

const shifted = (at: number, count: number): number => (at & 1 ? rotated(words, at, count) : words[at] >>> count);

/** One half of the schedule's next word, before the carry. */
function scheduled(at: number): number {
  const sigma0 = rotated(words, at - 30, 1) ^ rotated(words, at - 30, 8) ^ shifted(at - 30, 7);
  const sigma1 = rotated(words, at - 4, 19) ^ rotated(words, at - 4, 61) ^ shifted(at - 4, 6);
  return (words[at - 32] >>> 0) + (sigma0 >>> 0) + (words[at - 14] >>> 0) + (sigma1 >>> 0);
}

/** One half of the standard's T1, before the carry. `at` is the same half of the schedule's word. */
function firstTerm(v: Int32Array, at: number, constant: number): number {
  const e = 8 + (at & 1);
  const sum1 = rotated(v, e, 14) ^ rotated(v, e, 18) ^ rotated(v, e, 41);
  const choice = (v[e] & v[e + 2]) ^ (~v[e] & v[e + 4]);
  return (v[e + 6] >>> 0) + (sum1 >>> 0) + (choice >>> 0) + (constant >>> 0) + (words[at] >>> 0);
}

/** One half of the standard's T2, before the carry. */
function secondTerm(v: Int32Array, a: number): number {
  const sum0 = rotated(v, a, 28) ^ rotated(v, a, 34) ^ rotated(v, a, 39);
  const majority = (v[a] & v[a + 2]) ^ (v[a] & v[a + 4]) ^ (v[a + 2] & v[a + 4]);
  return (sum0 >>> 0) + (majority >>> 0);
}

/** Stores the sums of halves as a 64-bit word, carrying from the low sum into the high one. */
function store(into: Int32Array, at: number, high: number, low: number): void {
  into[at] = high + Math.floor(low / 2 ** 32);
  into[at + 1] = low;
}

/** SHA-384 or SHA-512. */
export function sha512(message: string, bits: 384 | 512, meter?: WorkMeter): string {
  const { square, cube } = shaConstants();
  const state = bits === 512 ? square.slice(0, 16) : square.slice(16);
  const v = new Int32Array(16);
  forEachBlock(message, { words, size: 32 }, meter, () => {
    v.set(state);
    for (let at = 0; at < 160; at += 2) {
      if (at >= 32) store(words, at, scheduled(at), scheduled(at + 1));
      const high = firstTerm(v, at, cube[at]);
      const low = firstTerm(v, at + 1, cube[at + 1]);
      const nextHigh = high + secondTerm(v, 0);
      const nextLow = low + secondTerm(v, 1);
      for (let half = 15; half > 1; half--) v[half] = v[half - 2];
      store(v, 8, v[8] + high, (v[9] >>> 0) + low);
      store(v, 0, nextHigh, nextLow);
    }
    for (let at = 0; at < 16; at += 2) store(state, at, state[at] + v[at], (state[at + 1] >>> 0) + (v[at + 1] >>> 0));
  });
  return bytesOf(state, bits / 8);
}
