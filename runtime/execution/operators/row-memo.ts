/** A number for each of the rows that came lately, by their ids. A row may push out another that shares its slot. */
export class RowMemo {
  /** Pairs of a row id and its number plus one. */
  private readonly slots: Int32Array;
  private readonly mask: number;

  constructor(rows: number) {
    this.mask = -1 >>> Math.clz32(rows | 1);
    this.slots = new Int32Array((this.mask + 1) * 2);
  }

  /** The row's number, or -1. */
  get(rowId: number): number {
    const at = (rowId & this.mask) << 1;
    return this.slots[at] === rowId ? this.slots[at + 1] - 1 : -1;
  }

  set(rowId: number, value: number): number {
    const at = (rowId & this.mask) << 1;
    this.slots[at] = rowId;
    this.slots[at + 1] = value + 1;
    return value;
  }
}
