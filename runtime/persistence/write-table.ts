// Encodes a whole table, in blocks of columns, or an index for the file. Checkpoints and bulk loads are written this
// way. read-table.ts is the inverse.

import type { BTree } from '../storage/btree.js';
import { extentOf } from '../storage/bulk-load.js';
import { LIVE, SEGMENT_BITS } from '../storage/layout.js';
import type { Segment } from '../storage/segment.js';
import type { TableStore } from '../storage/table-store.js';
import { NO_CODES, type StringVector } from '../storage/vectors.js';
import type { Encoder } from './encoder.js';
import { BLOCK_ROWS, COLUMN_KINDS, Section } from './format.js';
import { writeColumn } from './write-columns.js';

/** Writes a table whole, with its indexes. Nothing of a deleted row is written, but the others keep their ids. */
export function writeTable(out: Encoder, slot: number, table: TableStore, blockRows = BLOCK_ROWS): void {
  out.byte(Section.Table);
  out.count(slot);
  out.count(table.layout.length);
  for (const kind of table.layout) out.byte(COLUMN_KINDS.indexOf(kind ?? null));
  const codes = table.layout.map((kind, column) => (kind === 'string' ? writeDictionary(out, table, column) : null));
  const extent = extentOf(table);
  out.count(extent);
  table.segments.forEach((segment, number) => {
    const length = Math.min(segment.length, extent - (number << SEGMENT_BITS));
    for (let from = 0; from < length; from += blockRows) {
      writeBlock(out, segment, from, Math.min(blockRows, length - from), codes);
    }
  });
  table.indexes.forEach((tree, index) => tree && writeIndex(out, slot, index, tree));
}

/** Writes an index as the order of its rows, or that there is none. */
export function writeIndex(out: Encoder, slot: number, index: number, tree: BTree | null): void {
  out.byte(Section.Index);
  out.count(slot);
  out.count(index);
  out.count(tree ? tree.width : 0);
  if (!tree) return;
  const { shape, stride, width } = tree;
  shape.columns.forEach((column, at) => out.count(column * 2 + Number(shape.descending[at])));
  const { run } = out;
  let held = 0;
  for (const { entries, count } of tree.leaves()) {
    for (let at = 0; at < count; at++) {
      run[held++] = entries[at * stride + width] as number;
      if (held < BLOCK_ROWS) continue;
      out.numbers(held);
      held = 0;
    }
  }
  out.numbers(held);
}

/** Writes the words that live rows use, and returns the file's code for each code in memory. */
function writeDictionary(out: Encoder, table: TableStore, column: number): Uint16Array {
  const { words } = table.dictionaries[column]!;
  const uses = new Int32Array(words.length);
  for (const { columns, live, length } of table.segments) {
    const { codes } = columns[column] as StringVector;
    if (codes !== NO_CODES) for (let row = 0; row < length; row++) if (live[row] === LIVE) uses[codes[row]]++;
  }
  const renumbered = new Uint16Array(words.length);
  const used: string[] = [];
  for (let code = 1; code < words.length; code++) if (uses[code] > 0) renumbered[code] = used.push(words[code]);
  out.count(used.length);
  for (const word of used) out.text(word);
  out.count(uses.reduce((sum, count) => sum + count) - uses[0]);
  return renumbered;
}

function writeBlock(out: Encoder, segment: Segment, from: number, size: number, codes: (Uint16Array | null)[]): void {
  const rows: number[] = [];
  const unused: number[] = [];
  for (let row = from; row < from + size; row++) {
    if (segment.live[row] === LIVE) rows.push(row);
    else unused.push(row - from);
  }
  out.count(size);
  out.rowSet(unused, size);
  segment.columns.forEach((vector, column) => vector && writeColumn(out, vector, { from, size, rows }, codes[column]));
}
