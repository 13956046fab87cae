// Encodes one column of a block of rows for the file. write-table.ts calls it, and read-columns.ts is its inverse.

import { BooleanVector, FloatVector, NO_NULLS, NO_STRINGS, StringVector, type Vector } from '../storage/vectors.js';
import type { Encoder } from './encoder.js';
import { StringsForm } from './format.js';

/** Strings that together are longer than this are written apart, as joining them would copy too much. */
const LONGEST_JOIN = 1 << 24;

/** A stretch of a segment. */
export interface Block {
  readonly from: number;
  readonly size: number;
  /** The segment's live rows in that stretch. */
  readonly rows: readonly number[];
}

/** Writes one column of a block. `codes` gives the file's code for each of the column's dictionary. */
export function writeColumn(out: Encoder, vector: Vector, block: Block, codes: Uint16Array | null): void {
  const { nulls } = vector;
  let { rows } = block;
  const setAside = (test: ((row: number) => boolean) | null): number[] => {
    const aside = test ? rows.filter(test) : [];
    if (test && aside.length > 0) rows = rows.filter((row) => !test(row));
    out.rowSet(
      aside.map((row) => row - block.from),
      block.size,
    );
    return aside;
  };
  setAside(nulls === NO_NULLS ? null : (row) => nulls[row] !== 0);
  if (vector instanceof StringVector) return writeStrings(out, vector, rows, codes!);
  if (vector instanceof BooleanVector) return void setAside((row) => vector.values[row] === 1);
  const { values } = vector;
  const { run } = out;
  if (vector instanceof FloatVector) {
    for (const row of setAside(vector.wide && ((row) => Number.isNaN(values[row])))) out.value(vector.wideAt(row));
  }
  if (rows.length === block.size) run.set(values.subarray(block.from, block.from + block.size));
  else for (let at = 0; at < rows.length; at++) run[at] = values[rows[at]];
  out.numbers(rows.length);
}

function writeStrings(out: Encoder, vector: StringVector, rows: readonly number[], codes: Uint16Array): void {
  const { run } = out;
  const spelled: number[] = [];
  for (let at = 0; at < rows.length; at++) {
    const code = vector.codes[rows[at]];
    run[at] = codes[code];
    if (code === 0) spelled.push(rows[at]);
  }
  out.numbers(rows.length);
  if (spelled.length === 0) return;

  const { loose, offsets } = vector;
  let total = 0;
  for (let at = 0; at < spelled.length; at++) {
    const row = spelled[at];
    const length = loose[row]?.length ?? offsets[row + 1] - offsets[row];
    run[at] = length;
    total += length;
  }
  if (total > LONGEST_JOIN) {
    out.byte(StringsForm.Apart);
    for (const row of spelled) out.text(vector.at(row));
    return;
  }
  out.byte(StringsForm.Joined);
  out.numbers(spelled.length);
  const isPackedSo = loose === NO_STRINGS && total === vector.text.length;
  out.text(isPackedSo ? vector.text : spelled.map((row) => vector.at(row)).join(''));
}
