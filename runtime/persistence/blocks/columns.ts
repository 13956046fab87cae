// The file form of a column's blocks: vectors, pages of strings, and a dictionary's words.

import type { BlockRef } from '../../storage/block.js';
import { damaged, type ByteReader, type ByteWriter } from '../../storage/byte-stream.js';
import { DICTIONARY_CODES, UNUSED_WORD, type WordList } from '../../storage/dictionary.js';
import { SEGMENT_ROWS } from '../../storage/layout.js';
import { NO_BYTES } from '../../storage/null-flags.js';
import { BooleanVector, FloatVector, IntVector } from '../../storage/number-vectors.js';
import { PageList } from '../../storage/page-list.js';
import type { StringPage } from '../../storage/string-page.js';
import { NO_CODES, StringVector } from '../../storage/string-vector.js';
import { readText } from '../../storage/text-bytes.js';
import type { Vector } from '../../storage/vectors.js';
import { readChildren, writeChildren } from '../format.js';
import { CellForm, readLongs, readNulls, readValues, writeCells, type CellLayout, type VectorRef } from './cells.js';

/** A string vector is its cells, which are the dictionary codes, and then the first row of each page. */
export function writeVector(out: ByteWriter, vector: Vector, pages: readonly BlockRef[]): CellLayout {
  if (!(vector instanceof StringVector)) {
    const wide = vector instanceof FloatVector ? vector.wide : null;
    return writeCells(out, vector.values.length, vector.values, vector.nulls, { wide });
  }
  const layout = writeCells(out, vector.capacity, vector.codes, vector.nulls, { hasBase: false });
  if (pages.length === 0) return layout;
  for (let index = 0; index < pages.length; index++) out.count(vector.pages.firstRowAt(index));
  writeChildren(out, pages);
  return layout;
}

export function readVector(input: ByteReader, vector: Vector): void {
  const ref = vector.ref as VectorRef;
  const nulls = readNulls(input, ref);
  if (vector instanceof IntVector) vector.values = readValues(input, ref, new Int32Array(ref.capacity));
  else if (vector instanceof BooleanVector) vector.values = readValues(input, ref, new Uint8Array(ref.capacity));
  else if (vector instanceof StringVector) readStringVector(input, vector, ref, nulls);
  else if (ref.form < CellForm.Longs) vector.values = readValues(input, ref, new Float64Array(ref.capacity));
  else {
    const values = new Float64Array(ref.capacity);
    vector.wide = readLongs(input, ref, values);
    vector.values = values;
  }
  vector.nulls = nulls;
}

function readStringVector(input: ByteReader, vector: StringVector, ref: VectorRef, nulls: Uint8Array): void {
  const hasCodes = ref.form !== CellForm.Constant || ref.base !== 0;
  const codes = hasCodes ? readValues(input, ref, new Uint16Array(ref.capacity)) : NO_CODES;
  if (hasCodes && ref.form === CellForm.Constant && ref.hasNulls) {
    // The constant has filled the NULL rows too, but generated code takes a row with a code not to be NULL.
    for (let row = 0; row < ref.count; row++) if (nulls[row] !== 0) codes[row] = 0;
  }
  const pages = input.at === input.end ? [] : readChildren(input);
  const firstRows = pages.map(() => input.count(SEGMENT_ROWS - 1));
  const isInOrder = firstRows.every((first, index) => (index === 0 ? first === 0 : first > firstRows[index - 1]));
  if (!isInOrder) damaged('pages are out of order');
  vector.pages = PageList.ofSaved(vector.epoch, firstRows, pages);
  vector.codes = codes;
}

/** A page is its number of rows, whether it is wide, each row's size, and the rows' bytes. An empty one has no bytes. */
export function writePage(out: ByteWriter, page: StringPage): void {
  if (page.liveBytes === 0) return;
  const { spans, text } = page;
  let rows = page.rows;
  while (page.sizeAt(rows - 1) === 0) rows--;
  out.count(rows);
  out.byte(page.isWide ? 1 : 0);
  for (let index = 0; index < rows; index++) out.count(page.sizeAt(index));
  // Rows that lie side by side are copied together.
  let runStart = 0;
  let runEnd = 0;
  for (let index = 0; index < rows; index++) {
    if (spans[2 * index] === spans[2 * index + 1]) continue;
    if (spans[2 * index] !== runEnd) {
      out.raw(text, runStart, runEnd);
      runStart = spans[2 * index];
    }
    runEnd = spans[2 * index + 1];
  }
  out.raw(text, runStart, runEnd);
}

export function readPage(input: ByteReader, page: StringPage): void {
  const rows = input.at === input.end ? 0 : input.count(SEGMENT_ROWS);
  const isWide = rows > 0 && input.byte() === 1;
  const spans = new Int32Array(2 * rows);
  let used = 0;
  for (let index = 0; index < rows; index++) {
    spans[2 * index] = used;
    used += input.count(input.end - used);
    spans[2 * index + 1] = used;
  }
  const start = input.take(used);
  page.text = used === 0 ? NO_BYTES : input.bytes.slice(start, start + used);
  page.spans = spans;
  page.isWide = isWide;
  page.used = used;
  page.garbage = 0;
  page.rows = rows;
}

/** Returns one row's string from the bytes of a page. */
export function peekPage(input: ByteReader, index: number): string {
  const rows = input.at === input.end ? 0 : input.count(SEGMENT_ROWS);
  if (index >= rows) return '';
  const isWide = input.byte() === 1;
  // The text ends the block, so the sizes of this row and those after it give its place.
  for (let skipped = 0; skipped < index; skipped++) input.count();
  const size = input.count();
  let fromEnd = size;
  for (let later = index + 1; later < rows; later++) fromEnd += input.count();
  if (fromEnd > input.end - input.at) damaged('strings are not of their stated lengths');
  return readText(input.bytes, input.end - fromEnd, input.end - fromEnd + size, isWide);
}

/** The words follow one another as values, from code 1 on. A word that no row has any more may be NULL. */
export function writeWords(out: ByteWriter, { words }: WordList): void {
  for (const word of words!.slice(1)) out.value(word === UNUSED_WORD ? null : word);
}

export function readWords(input: ByteReader, list: WordList): void {
  const words = [''];
  while (input.at < input.end) words.push((input.value('string') as string | null) ?? UNUSED_WORD);
  if (words.length > DICTIONARY_CODES) damaged('a dictionary has too many words');
  list.words = words;
}
