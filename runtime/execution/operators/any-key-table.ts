// The hash tables of a join on an OR of equalities, such as `a.home = b.phone OR a.work = b.phone`. Each equality has a
// table of its own, and a probe finds the rows that agree with it in any of them. codegen/operators/matchers.ts emits
// the code that uses it.
import type { Value } from '../../types/types.js';

export class AnyKeyTable {
  built = false;
  /** For each key, the last row with each value. */
  private readonly lastRows: Map<Value, number>[];
  /** For each key and each row, the row before it with the same value, or -1. */
  private readonly previousRows: number[][];
  /** For each row, the last probe that found it. */
  private readonly foundBy: number[] = [];
  private probes = 0;

  /** `matchesNull` says of each key whether NULL equals NULL. */
  constructor(private readonly matchesNull: readonly boolean[]) {
    this.lastRows = matchesNull.map(() => new Map<Value, number>());
    this.previousRows = matchesNull.map(() => []);
  }

  /** Adds the keys of the next row. Rows are numbered from 0. */
  add(keys: readonly Value[]): void {
    const row = this.foundBy.push(0) - 1;
    for (let at = 0; at < keys.length; at++) {
      this.previousRows[at].push(this.lastRows[at].get(keys[at]) ?? -1);
      if (keys[at] !== null || this.matchesNull[at]) this.lastRows[at].set(keys[at], row);
    }
  }

  /** Yields each row that has any of the keys, once. The next probe ends this one. */
  *rowsWith(keys: readonly Value[]): Generator<number> {
    const probe = ++this.probes;
    for (let at = 0; at < keys.length; at++) {
      const previous = this.previousRows[at];
      for (let row = this.lastRows[at].get(keys[at]) ?? -1; row >= 0; row = previous[row]) {
        if (this.foundBy[row] === probe) continue;
        this.foundBy[row] = probe;
        yield row;
      }
    }
  }
}
