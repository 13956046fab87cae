// The rows on the right of `(a, b) IN (…)`, hashed so that a lookup follows SQL's three-valued logic in constant time.
// codegen/subqueries.ts emits the code that uses it.
//
// IN is true if some row equals the probe. Otherwise it is NULL if some row differs in no column where both have a
// value. So the rows are grouped by which of their columns are NULL, and each group gets a hash table for each set of
// columns that a probe compares.
import type { Value } from '../../types/types.js';

/** A set of a row's columns, with a bit for each. */
type Columns = number;

/** The most columns that a row may have, so that `Columns` is a small integer. */
export const MAX_ROW_SET_WIDTH = 30;
/** More than a Map can hold, so that two of its ids fit in one number. */
const ID_RANGE = 2 ** 24;

function knownColumnsOf(row: readonly Value[]): Columns {
  let columns = 0;
  for (let at = 0; at < row.length; at++) if (row[at] !== null) columns |= 1 << at;
  return columns;
}

/** A hash table of some columns of some rows. It numbers each column's values, and then each prefix of a row. */
class Projection {
  private readonly levels: { at: number; values: Map<Value, number>; prefixes: Map<number, number> }[] = [];

  constructor(rows: readonly (readonly Value[])[], columns: Columns) {
    for (let at = 0; columns >> at !== 0; at++)
      if (columns & (1 << at)) this.levels.push({ at, values: new Map(), prefixes: new Map() });
    for (const row of rows) {
      let prefix = 0;
      for (const { at, values, prefixes } of this.levels)
        prefix = idOf(prefixes, prefix * ID_RANGE + idOf(values, row[at]));
    }
  }

  has(row: readonly Value[]): boolean {
    let prefix: number | undefined = 0;
    for (const { at, values, prefixes } of this.levels) {
      const id = values.get(row[at]);
      if (id === undefined) return false;
      prefix = prefixes.get(prefix * ID_RANGE + id);
      if (prefix === undefined) return false;
    }
    return true;
  }
}

function idOf<Key>(ids: Map<Key, number>, key: Key): number {
  const id = ids.get(key);
  if (id !== undefined) return id;
  ids.set(key, ids.size);
  return ids.size - 1;
}

/** The rows that have values in the same columns. */
interface Group {
  readonly known: Columns;
  readonly rows: (readonly Value[])[];
  readonly projections: Map<Columns, Projection>;
}

export class RowSet {
  built = false;
  size = 0;
  private readonly groups = new Map<Columns, Group>();

  /** Adds a row. All rows must be added before the first lookup. */
  add(row: readonly Value[]): void {
    const known = knownColumnsOf(row);
    if (!this.groups.has(known)) this.groups.set(known, { known, rows: [], projections: new Map() });
    this.groups.get(known)!.rows.push(row);
    this.size++;
  }

  contains(row: readonly Value[]): boolean | null {
    const known = knownColumnsOf(row);
    const all = (1 << row.length) - 1;
    let result: false | null = false;
    for (const group of this.groups.values()) {
      const compared = known & group.known;
      if (result === null && compared !== all) continue;
      if (!this.projectionOf(group, compared).has(row)) continue;
      if (compared === all) return true;
      result = null;
    }
    return result;
  }

  private projectionOf({ rows, projections }: Group, columns: Columns): Projection {
    let projection = projections.get(columns);
    if (!projection) {
      projection = new Projection(rows, columns);
      projections.set(columns, projection);
      this.size += rows.length;
    }
    return projection;
  }
}
