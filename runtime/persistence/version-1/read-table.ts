// Reads a table from a version 1 file, where it is its columns' kinds, its dictionaries, and blocks of up to 4,096 rows
// with each column's values side by side. The rows are stored one by one, and keep their ids.

import type { BlockPool } from '../../storage/block.js';
import { damaged } from '../../storage/byte-stream.js';
import { DICTIONARY_CODES } from '../../storage/dictionary.js';
import { TableStore } from '../../storage/table-store.js';
import { readShape } from '../blocks/tables.js';
import { COLUMN_KINDS, MAX_EXTENT, MAX_SLOT } from '../format.js';
import type { Decoder } from './decoder.js';
import { BLOCK_ROWS } from './format.js';
import { readColumn, without } from './read-columns.js';

/** Reads a table's columns, and returns it without rows. */
export function readLayout(input: Decoder, pool: BlockPool): TableStore {
  const kindOf = (): TableStore['layout'][number] => COLUMN_KINDS[input.count(COLUMN_KINDS.length - 1)];
  return new TableStore(Array.from({ length: input.count(MAX_SLOT) }, kindOf), pool);
}

/** Reads the rest of the table. `afterValues` runs now and then, so that the caller can spill. */
export function readRows(input: Decoder, table: TableStore, afterValues: () => void): void {
  const words = table.layout.map((kind) => (kind === 'string' ? readWords(input) : []));
  const extent = input.count(MAX_EXTENT);
  for (let first = 0; first < extent;) {
    const size = input.count(Math.min(BLOCK_ROWS, extent - first));
    if (size === 0) damaged('a block has no rows');
    const rows = without([...new Array<number>(size).keys()], input.rowSet(size));
    for (const row of rows) table.claim(first + row);
    table.layout.forEach((kind, slot) => {
      if (kind === null) return;
      readColumn(input, kind, { size, rows }, words[slot], (row, value) => {
        table.write(first + row, slot, value);
        afterValues();
      });
    });
    first += size;
  }
}

/** Builds an index from the rows, or drops it. The file has the order of its rows, which sorting finds again. */
export function readIndex(input: Decoder, table: TableStore): void {
  const slot = input.count(MAX_SLOT);
  const shape = readShape(input, table.layout);
  const order = new Int32Array(BLOCK_ROWS);
  for (let at = 0; shape && at < table.rowCount; at += BLOCK_ROWS) {
    input.numbers(order, Math.min(BLOCK_ROWS, table.rowCount - at));
  }
  table.setIndex(slot, shape);
}

/** Returns a dictionary's words by code. */
function readWords(input: Decoder): string[] {
  const words = Array.from({ length: input.count(DICTIONARY_CODES - 1) }, () => input.text());
  // How many rows use the words.
  input.count(MAX_EXTENT);
  return ['', ...words];
}
