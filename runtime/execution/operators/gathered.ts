// Gathers one column of a hash join's build rows into a dense typed array, for the code of codegen/buffer.ts. A value
// in the copy is one memory access away, whereas the table is reached through its segment and its vector. The copy is
// also small enough to stay in the processor's cache.
import { ROW_MASK, SEGMENT_BITS } from '../../storage/layout.js';
import type { TableStore } from '../../storage/table-store.js';
import type { IntList } from './lists.js';

/** The arrays of a vector that have an element for each row. */
export type VectorArray = 'values' | 'nulls' | 'codes';

type Cells = Int32Array | Float64Array | Uint16Array | Uint8Array;

function newCells(kind: TableStore['layout'][number] | VectorArray, length: number): Cells {
  if (kind === 'int') return new Int32Array(length);
  if (kind === 'float' || kind === 'exact') return new Float64Array(length);
  return kind === 'codes' ? new Uint16Array(length) : new Uint8Array(length);
}

/** One array of a column, copied for a list of rows and in that list's order. */
export class GatheredColumn {
  cells: Cells | null = null;

  /** Fills `cells` from the rows with these ids. An id of -1, an outer join's missing row, leaves its cell 0. */
  gather(table: TableStore, slot: number, array: VectorArray, { values: ids, length }: IntList): void {
    const cells = newCells(array === 'values' ? table.layout[slot] : array, length);
    this.cells = cells;
    const sources = new Array<Cells | undefined>(table.segmentCount);
    for (let at = 0; at < length; at++) {
      const id = ids[at];
      if (id < 0) continue;
      const segmentAt = id >> SEGMENT_BITS;
      sources[segmentAt] ??= (table.segment(segmentAt).columns[slot]!.load() as unknown as Record<VectorArray, Cells>)[
        array
      ];
      cells[at] = sources[segmentAt][id & ROW_MASK];
    }
  }
}
