import { fail, SqlError, SqlState } from '../../types/errors.js';
import type { Value } from '../../types/types.js';
import { KeyIds } from './key-ids.js';
import { compareValues } from '../../types/sorting.js';

// Small things that generated code calls.

export const FAILED = 1;
export const PASSED = 2;

/** Notes a test's outcome for a dictionary code, unless that is 0, which stands for many strings. */
export function learn(outcomes: Uint8Array, code: number, passed: boolean): number {
  const outcome = passed ? PASSED : FAILED;
  if (code !== 0) outcomes[code] = outcome;
  return outcome;
}

/** What a key's id is raised by in `remember`, so that neither 0 nor -1 looks like an empty entry. */
export const ID_BIAS = 2;

/** Notes a key's id for a dictionary code. */
export function remember(ids: Int32Array, code: number, id: number): number {
  if (code !== 0) ids[code] = id + ID_BIAS;
  return id + ID_BIAS;
}

/** The value of a subquery that runs once. */
export class Once {
  known = false;
  value: Value = null;

  keep(value: Value): Value {
    this.known = true;
    return (this.value = value);
  }
}

/** The values of a subquery, for IN with its three outcomes. */
export class ValueSet {
  built = false;
  readonly keys = new KeyIds();
  private hasNull = false;

  add(value: Value): void {
    if (value === null) this.hasNull = true;
    else this.keys.add(value);
  }

  contains(value: Value): boolean | null {
    if (value === null) return this.hasNull || this.keys.size > 0 ? null : false;
    return this.keys.find(value) >= 0 ? true : this.hasNull ? null : false;
  }
}

/** The values of an IN list in the order of an index, each once. */
export function seekKeys(values: readonly Value[], descending: boolean): Value[] {
  const keys = [...new Set(values)].filter((value) => value !== null).sort(compareValues);
  return descending ? keys.reverse() : keys;
}

/** A LIMIT or OFFSET. NULL is as if there were none. */
export function rowCountOf(value: Value, clause: 'LIMIT' | 'OFFSET'): number {
  if (value === null) return clause === 'LIMIT' ? Infinity : 0;
  if (Number(value) < 0)
    fail(clause === 'LIMIT' ? SqlState.INVALID_LIMIT : SqlState.INVALID_OFFSET, `${clause} cannot be ${value}`);
  return Number(value);
}

/** Lets a row through a tentative test that has overflowed. */
export function forgiveOverflow(error: unknown): true {
  if (error instanceof SqlError && error.sqlState === SqlState.VALUE_OUT_OF_RANGE) return true;
  throw error;
}

export function tooManyRows(): never {
  fail(SqlState.CARDINALITY_VIOLATION, 'A subquery used as a value has more than one row');
}
