// Two-phase aggregation: splits an aggregate into partial results for small groups, and a way to merge those into the
// result for a larger group. grouping-sets.ts uses it.
//
//   COUNT(x)    becomes    the SUM of the counts, or 0 if there are none
//   AVG(x)      becomes    the SUM of the sums, divided by the SUM of the counts
//
// It must leave DISTINCT alone, since two small groups may share a value. Nor does it make a partial sum that could
// overflow where the query itself would not.

import {
  averageOf,
  BIGINT,
  MAX_DECIMAL_DIGITS,
  resolveCast,
  sqlType,
  type Operation,
  type SqlType,
} from '../../runtime/types/index.js';
import { aggregateCall } from '../plan/aggregate-calls.js';
import { call, coalesce, constant, isNull, not, retyped, type ColumnSource } from '../plan/expressions.js';
import type { AggregateCall, Expression } from '../plan/nodes.js';

/** A sum with this many digits to spare cannot overflow, because no table has 10^12 rows. */
const SPARE_DIGITS = 12;
/** Holds any BIGINT, and unlike a BIGINT has a sum that cannot overflow. */
const WIDE_INTEGER = sqlType('DECIMAL', 19, 0);

/** An aggregate in two phases. */
export interface SplitAggregate {
  readonly partials: readonly AggregateCall[];
  /** Computes the aggregate from the merged values of the partial results. */
  readonly finish: (merged: readonly Expression[]) => Expression;
}

/** Whether the SUM of any number of values of a type is sure to be in range. */
export function hasSafeSum(type: SqlType): boolean {
  if (type.name === 'DECIMAL') return type.precision + SPARE_DIGITS <= MAX_DECIMAL_DIGITS;
  return type.name === 'SMALLINT' || type.name === 'INTEGER';
}

/**
 * Splits an aggregate, if that changes no result. `returnsPartials` says that the query returns the small groups' results
 * too, so that a partial sum which overflows would fail the query anyway.
 */
export function splitAggregate(
  whole: AggregateCall,
  returnsPartials: boolean,
  columns: ColumnSource,
): SplitAggregate | undefined {
  const { aggregation, args, filter } = whole;
  const { name, params, result } = aggregation;
  if (whole.distinct || aggregation.userDefined) return undefined;
  const partials = [{ ...whole, column: columns.columnFor(whole.column, whole.column.name) }];
  if (name === 'COUNT') return { partials, finish: ([count]) => coalesce([count, constant(0, BIGINT)], BIGINT) };
  const isMergeableSum = name === 'SUM' && params[0].name !== 'REAL' && (returnsPartials || hasSafeSum(params[0]));
  if (name === 'MIN' || name === 'MAX' || isMergeableSum)
    return { partials, finish: ([value]) => retyped(value, result) };
  if (name !== 'AVG') return undefined;

  const [type] = params;
  const value = type.name === 'BIGINT' ? widened(args[0]) : args[0];
  if (!hasSafeSum(value.type) && !(type.name === 'DOUBLE' && returnsPartials)) return undefined;
  const sum = aggregateCall('SUM', [value], columns, filter);
  const average: Operation = {
    name: `averageOfScale${type.scale}`,
    params: [sum.column.type, BIGINT],
    result,
    implementation: averageOf(type, result),
    toSql: ([total, count]) => `(${total} / ${count})`,
    fails: 'overflow',
  };
  return {
    partials: [sum, aggregateCall('COUNT', [value], columns, filter)],
    finish: (merged) => call(average, merged),
  };
}

function widened(value: Expression): Expression {
  const cast = resolveCast(value.type, WIDE_INTEGER, 'implicit')!;
  return cast === 'same' ? retyped(value, WIDE_INTEGER) : call(cast, [value]);
}

/** Returns the aggregate that merges the values of a partial result. */
export function mergeOf(
  { aggregation, filter }: AggregateCall,
  value: Expression,
  columns: ColumnSource,
): AggregateCall {
  // A FILTER can leave a group without rows. Skipping that group's NULL must not warn that a NULL was dropped.
  const present = filter && value.nullable ? not(isNull(value)) : undefined;
  return aggregateCall(aggregation.name === 'COUNT' ? 'SUM' : aggregation.name, [value], columns, present);
}
