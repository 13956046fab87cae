// Checks the argument of LIMIT or OFFSET: at compile time if it is a constant, and otherwise from generated code.
import { fail, SqlState } from '../../types/errors.js';
import type { Value } from '../../types/types.js';

/** Converts the argument to a number of rows. NULL has the same effect as leaving the clause out. */
export function rowCountOf(value: Value, clause: 'LIMIT' | 'OFFSET'): number {
  if (value === null) return clause === 'LIMIT' ? Infinity : 0;
  if (Number(value) < 0)
    fail(clause === 'LIMIT' ? SqlState.INVALID_LIMIT : SqlState.INVALID_OFFSET, `${clause} cannot be ${value}`);
  return Number(value);
}
