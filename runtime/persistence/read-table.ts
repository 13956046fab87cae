// Decodes a whole table, block by block, or an index from the file. replay-commit.ts calls it, and write-table.ts is
// its inverse.

import { MAX_KEY_COLUMNS } from '../storage/btree.js';
import { appendRows, capacityFor } from '../storage/bulk-load.js';
import { Dictionary, DICTIONARY_CODES } from '../storage/dictionary.js';
import { FREE, LIVE } from '../storage/layout.js';
import { withStoredIndex } from '../storage/restore-index.js';
import { Segment } from '../storage/segment.js';
import { TableStore } from '../storage/table-store.js';
import { newVector } from '../storage/vectors.js';
import type { Decoder } from './decoder.js';
import { damaged } from './failures.js';
import { BLOCK_ROWS, COLUMN_KINDS, MAX_EXTENT, MAX_SLOT } from './format.js';
import { readColumn, without } from './read-columns.js';

const NO_WORDS = [''];

let fullBlock: readonly number[] | undefined;

export function readTable(input: Decoder): TableStore {
  const layout = Array.from(
    { length: input.count(MAX_SLOT) },
    () => COLUMN_KINDS[input.count(COLUMN_KINDS.length - 1)],
  );
  const table = new TableStore(
    layout,
    layout.map((kind) => (kind === 'string' ? readDictionary(input) : null)),
  );
  const extent = input.count(MAX_EXTENT);
  for (let first = 0; first < extent;) {
    const size = input.count(Math.min(BLOCK_ROWS, extent - first));
    if (size === 0) damaged('a block has no rows');
    appendRows(table, first, readBlock(input, table, size, capacityFor(first, size)));
    first += size;
  }
  return table;
}

/** Returns the version of the table to go on with. */
export function readIndex(input: Decoder, table: TableStore): TableStore {
  const index = input.count(MAX_SLOT);
  const keys = Array.from({ length: input.count(MAX_KEY_COLUMNS) }, () => input.count(2 * MAX_SLOT + 1));
  if (keys.length === 0) {
    table.setIndex(index, null);
    return table;
  }
  const shape = { columns: keys.map((key) => key >> 1), descending: keys.map((key) => (key & 1) === 1) };
  if (!shape.columns.every((column) => table.layout[column])) damaged('an index is on a column that its table lacks');
  const order = new Int32Array(table.rowCount);
  for (let at = 0; at < order.length; at += BLOCK_ROWS) {
    input.numbers(order.subarray(at), Math.min(BLOCK_ROWS, order.length - at));
  }
  return withStoredIndex(table, index, shape, order);
}

function readDictionary(input: Decoder): Dictionary {
  const words = Array.from({ length: input.count(DICTIONARY_CODES - 1) }, () => input.text());
  if (new Set(words).size < words.length) damaged('a dictionary has a word twice');
  return Dictionary.of(words, input.count(MAX_EXTENT));
}

function readBlock(input: Decoder, table: TableStore, size: number, capacity: number): Segment {
  const unused = input.rowSet(size);
  if (size === BLOCK_ROWS) fullBlock ??= firstRows(size);
  const rows = without(size === BLOCK_ROWS ? fullBlock! : firstRows(size), unused);
  const columns = table.layout.map((kind, column) => {
    if (kind === null) return null;
    const vector = newVector(kind, table.epoch, capacity);
    readColumn(input, vector, kind, { size, capacity, rows }, table.dictionaries[column]?.words ?? NO_WORDS);
    return vector;
  });
  const segment = new Segment(table.epoch, columns, new Uint8Array(capacity).fill(LIVE, 0, size));
  for (const row of unused) segment.live[row] = FREE;
  segment.length = size;
  segment.free = unused.length;
  return segment;
}

function firstRows(count: number): number[] {
  const rows: number[] = [];
  while (rows.length < count) rows.push(rows.length);
  return rows;
}
