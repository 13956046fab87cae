// Splits 64-bit values into 32-bit words or into two doubles, which can be hashed, summed and sorted without a `bigint`.
// A *long* is an exact value that fits 64 bits. These functions are for computed values: the vectors have methods that
// read the same parts of a stored one.
import type { Exact, SqlType } from './sql-type.js';

/** These three share their memory. Typed arrays have the machine's byte order, which is taken to be little-endian. */
const LONG = new BigInt64Array(1);
const DOUBLE = new Float64Array(LONG.buffer);
const WORDS = new Int32Array(LONG.buffer);

const MAX_LONG_DIGITS = 18;

/** Whether every value of a type is a long. */
export function isLong({ name, precision, guardDigits }: SqlType): boolean {
  if (name === 'DECIMAL') return precision <= MAX_LONG_DIGITS && guardDigits === undefined;
  return name === 'BIGINT' || name === 'TIMESTAMP' || name === 'TIMESTAMPTZ';
}

export function lowWord(value: Exact): number {
  if (typeof value === 'number') return value | 0;
  LONG[0] = value;
  return WORDS[0];
}

export function highWord(value: Exact): number {
  if (typeof value === 'number') return Math.floor(value / 2 ** 32) | 0;
  LONG[0] = value;
  return WORDS[1];
}

/** Returns word 0 or 1 of a double's bits. */
export function wordOfDouble(value: number, word: number): number {
  DOUBLE[0] = value;
  return WORDS[word];
}

/** Rounds an exact value to a double. Two values are in the order of their nearest doubles, unless those are equal. */
export function nearestDouble(value: Exact): number {
  return typeof value === 'number' ? value : Number(value);
}

/** What a long exceeds its nearest double by: at most 512 either way, and 0 for a safe integer. */
export function residualOf(value: Exact): number {
  return typeof value === 'number' ? 0 : (lowWord(value) - (Number(value) | 0)) | 0;
}
