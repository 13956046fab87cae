// Aggregates with an ORDER BY of their own, such as `STRING_AGG(name, ', ' ORDER BY id)`. The binder wraps the plain
// aggregate in one that collects a group's rows, sorts them, and only then feeds them in.
import type { Aggregation, Value } from '../../types/index.js';
import { compareValues } from '../../types/sorting.js';

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Wraps an aggregate. Each row that is added has the aggregate's own arguments first, and then the sort keys. */
export function orderedAggregation(inner: Aggregation, keys: readonly Direction[]): Aggregation {
  const width = inner.params.length;
  const compare = (a: Value[], b: Value[]): number => {
    for (const [position, { descending, nullsFirst }] of keys.entries()) {
      const [left, right] = [a[width + position], b[width + position]];
      const sign = compareValues(left, right);
      if (sign !== 0) return (left === null || right === null ? nullsFirst : descending) ? -sign : sign;
    }
    return 0;
  };
  return {
    name: `${inner.name} ORDERED`,
    params: inner.params,
    result: inner.result,
    userDefined: inner.userDefined,
    keepsNulls: inner.keepsNulls,
    keepsRows: true,
    create() {
      const rows: Value[][] = [];
      return {
        add: (...args) => void rows.push(args),
        result() {
          const accumulator = inner.create();
          for (const row of rows.sort(compare)) accumulator.add(...row.slice(0, width));
          return accumulator.result();
        },
      };
    },
  };
}
