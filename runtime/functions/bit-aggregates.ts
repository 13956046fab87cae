// BIT_AND, BIT_OR and BIT_XOR, which combine the bits of integers in two's complement. aggregates.ts lists them.

import { toExact } from '../types/exact.js';
import type { Accumulator, Aggregation } from '../types/operation.js';
import { INTEGER, isInteger, type Exact, type SqlType, type Value } from '../types/types.js';

const WORD = 2 ** 32;

type Combine = (a: number, b: number) => number;

/** Keeps the result as two 32-bit words, so that no row needs a `bigint` unless its value is one. */
class Bits implements Accumulator {
  private isEmpty = true;
  private high = 0;
  private low = 0;

  constructor(private readonly combine: Combine) {}

  add(value: Value): void {
    const integer = value as Exact;
    if (typeof integer === 'number') this.addWords(Math.floor(integer / WORD) | 0, integer | 0);
    else this.addWords(Number(integer >> 32n), Number(BigInt.asIntN(32, integer)));
  }
  merge(later: this): void {
    if (!later.isEmpty) this.addWords(later.high, later.low);
  }
  result(): Value {
    if (this.isEmpty) return null;
    const value = this.high * WORD + (this.low >>> 0);
    return Number.isSafeInteger(value) ? value : toExact((BigInt(this.high) << 32n) + BigInt(this.low >>> 0));
  }

  private addWords(high: number, low: number): void {
    this.high = this.isEmpty ? high : this.combine(this.high, high);
    this.low = this.isEmpty ? low : this.combine(this.low, low);
    this.isEmpty = false;
  }
}

function bitwise(combine: Combine) {
  const create = () => new Bits(combine);
  return (args: readonly SqlType[]): Omit<Aggregation, 'name'> | undefined => {
    if (args.length !== 1) return undefined;
    const type = args[0].name === 'NULL' ? INTEGER : args[0];
    return isInteger(type) ? { params: [type], result: type, create } : undefined;
  };
}

export const bitAggregates = {
  BIT_AND: bitwise((a, b) => a & b),
  BIT_OR: bitwise((a, b) => a | b),
  BIT_XOR: bitwise((a, b) => a ^ b),
};
