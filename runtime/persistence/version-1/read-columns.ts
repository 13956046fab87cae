// Reads one column of a block of rows from a version 1 file: the set of its NULLs, and then the other rows' values.

import { damaged } from '../../storage/byte-stream.js';
import type { Representation, Value } from '../../types/types.js';
import type { Decoder } from './decoder.js';
import { BLOCK_ROWS, StringsForm } from './format.js';

export interface RowBlock {
  readonly size: number;
  /** The rows that are in use. */
  readonly rows: readonly number[];
}

type Put = (row: number, value: Value) => void;

/** Calls `put` once for each row in use. `words` are the column's dictionary's. */
export function readColumn(
  input: Decoder,
  kind: Representation,
  block: RowBlock,
  words: readonly string[],
  put: Put,
): void {
  let { rows } = block;
  const setAside = (): readonly number[] => {
    const aside = input.rowSet(block.size);
    rows = without(rows, aside);
    return aside;
  };
  for (const row of setAside()) put(row, null);
  if (kind === 'string') return readStrings(input, rows, words, put);
  if (kind === 'boolean') {
    for (const row of setAside()) put(row, true);
    for (const row of rows) put(row, false);
    return;
  }
  for (const row of kind === 'int' ? [] : setAside()) {
    const value = input.value(kind);
    put(row, typeof value === 'bigint' ? value : damaged('a wide number is narrow'));
  }
  const numbers = kind === 'int' ? new Int32Array(rows.length) : new Float64Array(rows.length);
  input.numbers(numbers, rows.length);
  rows.forEach((row, at) => put(row, numbers[at]));
}

/** Returns the rows that aren't among `others`, which must all be among `rows`. Both are in order. */
export function without(rows: readonly number[], others: readonly number[]): readonly number[] {
  if (others.length === 0) return rows;
  const kept: number[] = [];
  let next = 0;
  for (const row of rows) {
    if (next < others.length && row === others[next]) next++;
    else kept.push(row);
  }
  return next === others.length ? kept : damaged('a value belongs to no row');
}

/** Each row has a code. The strings of those with code 0 follow, one by one or as their lengths and one joined text. */
function readStrings(input: Decoder, rows: readonly number[], words: readonly string[], put: Put): void {
  if (rows.length === 0) return;
  const codes = new Int32Array(BLOCK_ROWS);
  const { min, max } = input.numbers(codes, rows.length);
  if (min < 0 || max >= words.length) damaged('a string is not in its dictionary');
  const spelled = codes.subarray(0, rows.length).filter((code) => code === 0).length;
  const next = spelled === 0 ? null : spellingReader(input, spelled);
  rows.forEach((row, at) => put(row, codes[at] === 0 ? next!() : words[codes[at]]));
}

/** Returns a function that gives the next of `count` strings. */
function spellingReader(input: Decoder, count: number): () => string {
  const form = input.byte();
  if (form === StringsForm.Apart) return () => input.text();
  if (form !== StringsForm.Joined) damaged('strings are of no known form');
  const lengths = new Int32Array(count);
  const { min } = input.numbers(lengths, count);
  const text = input.text();
  if (min < 0 || lengths.reduce((sum, length) => sum + length, 0) !== text.length) {
    damaged('strings are not of their stated lengths');
  }
  let index = 0;
  let end = 0;
  return () => {
    const start = end;
    end += lengths[index++];
    return text.substring(start, end);
  };
}
