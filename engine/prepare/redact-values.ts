// Keeps data errors from leaking values. A message such as "777123 * 1000000 is out of range" quotes its operands. When
// a statement evaluates another user's view, trigger, default, check or generated column, those may be values that the
// user has no privilege to read. `CompiledStatement` wraps the runners of such a statement, and of no other.

import { isDataError, SqlError, SqlState } from '../../runtime/types/errors.js';

/** Replaces a data error with one that has the same SQLSTATE, and says only what kind of error it is. */
function withoutValues(error: unknown): unknown {
  if (!isDataError(error)) return error;
  const [name = 'INVALID_VALUE'] = Object.entries(SqlState).find(([, code]) => code === error.sqlState) ?? [];
  const kind = name[0] + name.slice(1).toLowerCase().replaceAll('_', ' ');
  return new SqlError(error.sqlState, `${kind}. The details are hidden, as they may come from another user's data`);
}

/** Wraps a generated method so that its data errors quote no values. `isGenerator` is set for `iterate`. */
export function redactingValues<Args extends unknown[]>(
  run: (...args: Args) => unknown,
  isGenerator: boolean,
): (...args: Args) => unknown {
  if (isGenerator) {
    return function* (...args) {
      try {
        yield* run(...args) as Generator;
      } catch (error) {
        throw withoutValues(error);
      }
    };
  }
  return (...args) => {
    try {
      return run(...args);
    } catch (error) {
      throw withoutValues(error);
    }
  };
}
