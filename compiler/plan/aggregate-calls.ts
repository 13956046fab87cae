// Builds the calls of built-in aggregates that the optimizer adds to a plan, such as the MAX that answers `x < ANY (…)`.

import { resolveAggregate } from '../../runtime/functions/aggregates.js';
import type { ColumnSource } from './expressions.js';
import type { AggregateCall, Expression } from './nodes.js';

/** Returns a call with a new column for its result. The aggregate must accept the arguments' types as they are. */
export function aggregateCall(
  name: string,
  args: readonly Expression[],
  columns: ColumnSource,
  filter?: Expression,
): AggregateCall {
  const types = args.map((arg) => arg.type);
  const aggregation = resolveAggregate(name, types)!;
  const column = columns.column(name.toLowerCase(), aggregation.result, name !== 'COUNT');
  return { column, aggregation, args, distinct: false, filter };
}
