// The error handler of a tentative filter: a copy of a condition, such as `a.x * a.y > 10`, that the optimizer pushed
// below a join. The copy also sees rows that the join would drop, so an overflow in it must not fail the statement.
// The row passes instead, and the original condition above the join raises the error if the row gets that far.
import { SqlError, SqlState } from '../../types/errors.js';

/** Returns true for a numeric overflow, and rethrows any other error. */
export function passOnOverflow(error: unknown): true {
  if (error instanceof SqlError && error.sqlState === SqlState.VALUE_OUT_OF_RANGE) return true;
  throw error;
}
