// Decodes one column of a block of rows from the file into a column vector. read-table.ts calls it, and
// write-columns.ts is its inverse.

import { setPackedStrings } from '../storage/bulk-load.js';
import {
  BooleanVector,
  FloatVector,
  NO_STRINGS,
  StringVector,
  type IntVector,
  type Vector,
} from '../storage/vectors.js';
import type { Representation } from '../types/types.js';
import type { Decoder } from './decoder.js';
import { damaged } from './failures.js';
import { BLOCK_ROWS, StringsForm } from './format.js';

const INTEGERS = new Int32Array(BLOCK_ROWS);

export interface Block {
  readonly size: number;
  readonly capacity: number;
  /** The rows that are in use. */
  readonly rows: readonly number[];
}

/** Fills a new vector with one column of a block. `words` are the column's dictionary's. */
export function readColumn(
  input: Decoder,
  vector: Vector,
  kind: Representation,
  block: Block,
  words: readonly string[],
): void {
  let { rows } = block;
  const setAside = (): readonly number[] => {
    const aside = input.rowSet(block.size);
    rows = without(rows, aside);
    return aside;
  };
  const nulls = setAside();
  if (nulls.length > 0) vector.nulls = new Uint8Array(block.capacity);
  for (const row of nulls) vector.nulls[row] = 1;
  if (vector instanceof StringVector) return readStrings(input, vector, rows, words);
  if (vector instanceof BooleanVector) {
    for (const row of setAside()) vector.values[row] = 1;
  } else if (vector instanceof FloatVector) {
    const wideRows = setAside();
    const wide = wideRows.map(() => input.value(kind));
    readNumbers(input, vector, rows);
    wide.forEach((value, at) =>
      vector.set(wideRows[at], typeof value === 'bigint' ? value : damaged('a wide number is narrow')),
    );
  } else readNumbers(input, vector, rows);
}

/** The rows that aren't among `others`, which must all be among `rows`. Both are in order. */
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

function readNumbers(input: Decoder, vector: IntVector | FloatVector, rows: readonly number[]): void {
  const { values } = vector;
  const { min, max } = input.numbers(values, rows.length);
  if (rows.length === 0) return;
  const isFloat = vector instanceof FloatVector;
  vector.min = isFloat ? min : min | 0;
  vector.max = isFloat ? max : max | 0;
  // The values came side by side. From the end, each moves out to its row without overwriting one yet to move.
  for (let at = rows.length - 1; at >= 0 && rows[at] !== at; at--) {
    values[rows[at]] = values[at];
    values[at] = 0;
  }
}

function readStrings(input: Decoder, vector: StringVector, rows: readonly number[], words: readonly string[]): void {
  if (rows.length === 0) return;
  const { min, max } = input.numbers(INTEGERS, rows.length);
  if (min < 0 || max >= words.length) damaged('a string is not in its dictionary');
  if (max > 0) {
    const codes = new Uint16Array(vector.capacity);
    vector.codes = codes;
    vector.words = words;
    if (rows[rows.length - 1] === rows.length - 1) codes.set(INTEGERS.subarray(0, rows.length));
    else for (let at = 0; at < rows.length; at++) codes[rows[at]] = INTEGERS[at];
  }
  if (min > 0) return;
  const spelled = max === 0 ? rows : rows.filter((row) => vector.codes[row] === 0);
  const form = input.byte();
  if (form === StringsForm.Joined) return readJoined(input, vector, spelled);
  if (form !== StringsForm.Apart) damaged('strings are of no known form');
  vector.loose = NO_STRINGS.slice(0, vector.capacity);
  for (const row of spelled) vector.loose[row] = input.text();
}

function readJoined(input: Decoder, vector: StringVector, rows: readonly number[]): void {
  const { min } = input.numbers(INTEGERS, rows.length);
  const text = input.text();
  const offsets = new Int32Array(vector.capacity + 1);
  let total = 0;
  for (let row = 0, at = 0; row < vector.capacity; row++) {
    if (at < rows.length && rows[at] === row) total += INTEGERS[at++];
    offsets[row + 1] = total;
  }
  if (min < 0 || total !== text.length) damaged('strings are not of their stated lengths');
  setPackedStrings(vector, text, offsets, rows);
}
