// Holds the results of uncorrelated subqueries, which run at most once in an execution, and raises the error for a
// scalar subquery with several rows. codegen/subqueries.ts emits the code that uses these.
import { fail, SqlState } from '../../types/errors.js';
import type { Value } from '../../types/types.js';
import { KeyIds } from './key-ids.js';

/** The result of an uncorrelated scalar or EXISTS subquery, computed when it is first needed. */
export class CachedValue {
  known = false;
  value: Value = null;

  /** Stores the value and returns it. */
  keep(value: Value): Value {
    this.known = true;
    this.value = value;
    return value;
  }
}

/** The values of an uncorrelated subquery on the right of IN. */
export class ValueSet {
  built = false;
  readonly keys = new KeyIds();
  private hasNull = false;

  add(value: Value): void {
    if (value === null) this.hasNull = true;
    else this.keys.add(value);
  }

  /** IN under three-valued logic: `1 IN (2, NULL)` is NULL, and `NULL IN (…)` is false only for an empty set. */
  contains(value: Value): boolean | null {
    if (value === null) return this.hasNull || this.keys.size > 0 ? null : false;
    if (this.keys.find(value) >= 0) return true;
    return this.hasNull ? null : false;
  }
}

export function tooManyRows(): never {
  fail(SqlState.CARDINALITY_VIOLATION, 'A subquery used as a value has more than one row');
}
