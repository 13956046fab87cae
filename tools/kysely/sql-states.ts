// The error codes that the dialect raises itself. They repeat entries of the engine's SqlState table, because the
// dialect may import only types from the engine: a value would bring its Node build into a browser bundle.
import type { SqlState as EngineSqlState } from '../../engine/index.js';

/** The type checker holds each code equal to the engine's. */
export const SqlState: Pick<typeof EngineSqlState, 'READ_ONLY' | 'LOCK_NOT_AVAILABLE'> = {
  READ_ONLY: '25502',
  LOCK_NOT_AVAILABLE: '40XL1',
};
