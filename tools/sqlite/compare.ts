// Compares what Bowler computes with what SQLite does, for generated columns and views.
import { createHash } from 'node:crypto';
import { timestampOf } from './profile.js';
import type { Kind } from './types.js';

/** Two engines may add up floats in different orders, so a view's fractions are compared to this many digits. */
const VIEW_DIGITS = 10;

/** Spells a value from either engine so that equal values are spelled alike. `kind` is that of Bowler's column. */
export function comparable(value: unknown, kind: Kind, digits?: number): string {
  if (value === null) return 'null';
  if (value instanceof Uint8Array) return `blob ${Buffer.from(value).toString('hex')}`;
  if (typeof value === 'string' && kind !== 'decimal') {
    return `text ${(kind === 'timestamp' && timestampOf(value)) || value}`;
  }
  if (typeof value === 'bigint' && kind !== 'real' && kind !== 'decimal') return String(value);
  const number = Number(value);
  return String(digits && kind !== 'integer' ? Number(number.toPrecision(digits)) : number);
}

/** Returns a digest of some rows that doesn't depend on their order, or undefined if there are more than `maxRows`. */
export function digestOf(rows: Iterable<unknown[]>, kinds: readonly Kind[], maxRows: number): bigint | undefined {
  let sum = 0n;
  let count = 0;
  for (const row of rows) {
    if (++count > maxRows) return undefined;
    const text = JSON.stringify(row.map((value, at) => comparable(value, kinds[at], VIEW_DIGITS)));
    sum += createHash('sha1').update(text).digest().readBigUInt64BE();
  }
  return sum;
}
