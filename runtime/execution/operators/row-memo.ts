// A direct-mapped cache from row ids to numbers. GROUP BY uses it to find the group of a row that a join repeats,
// without hashing that row's strings again (codegen/operators/groups.ts).

/** Each row id has one slot, so a row evicts any other that shares it. */
export class RowMemo {
  /** Pairs of a row id and its number plus one, so that an unused slot reads as -1. */
  private readonly slots: Int32Array;
  private readonly mask: number;

  /** The number of slots is the first power of two above `rows`. */
  constructor(rows: number) {
    this.mask = -1 >>> Math.clz32(rows | 1);
    this.slots = new Int32Array((this.mask + 1) * 2);
  }

  /** The row's number, or -1. */
  get(rowId: number): number {
    const at = (rowId & this.mask) << 1;
    return this.slots[at] === rowId ? this.slots[at + 1] - 1 : -1;
  }

  /** Records the row's number, and returns it. */
  set(rowId: number, value: number): number {
    const at = (rowId & this.mask) << 1;
    this.slots[at] = rowId;
    this.slots[at + 1] = value + 1;
    return value;
  }
}
