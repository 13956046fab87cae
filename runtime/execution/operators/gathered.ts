import { ROW_MASK, SEGMENT_BITS } from '../../storage/layout.js';
import type { TableStore } from '../../storage/table-store.js';
import type { IntList } from './lists.js';

/** The arrays of a vector that have an element for each row. */
export type VectorArray = 'values' | 'nulls' | 'codes';

type Cells = Int32Array | Float64Array | Uint16Array | Uint8Array;

/**
 * One array of a column, for some rows of a table and in their order. Reading it takes one step where the table takes
 * five, and it is small enough to stay in the processor's cache.
 */
export class GatheredColumn {
  cells: Cells | null = null;

  /** An id of -1 leaves 0. */
  gather({ segments, layout }: TableStore, slot: number, array: VectorArray, { values: ids, length }: IntList): void {
    const kind = array === 'values' ? layout[slot] : array;
    const Type =
      kind === 'int'
        ? Int32Array
        : kind === 'codes'
          ? Uint16Array
          : kind === 'float' || kind === 'exact'
            ? Float64Array
            : Uint8Array;
    const cells = (this.cells = new Type(length));
    const sources = new Array<Cells | undefined>(segments.length);
    for (let at = 0; at < length; at++) {
      const id = ids[at];
      if (id < 0) continue;
      const number = id >> SEGMENT_BITS;
      sources[number] ??= (segments[number].columns[slot] as unknown as Record<VectorArray, Cells>)[array];
      cells[at] = sources[number][id & ROW_MASK];
    }
  }
}
