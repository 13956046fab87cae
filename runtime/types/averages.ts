// The last step of AVG, which divides the sum by the count. Generated code and the accumulators share it.

import { guardedDivision } from './guard-digits.js';
import { checkDouble, checkExact } from './ranges.js';
import { isApproximate, type Exact, type SqlType, type Value } from './types.js';

/**
 * Returns the function that computes an AVG from the sum of `count` values, where `count` is not 0. `input` is the
 * type of the values, and `result` that of the average.
 */
export function averageOf(input: SqlType, result: SqlType): (sum: Exact, count: number) => Value {
  if (result.name === 'REAL') return averageReal;
  if (isApproximate(result)) return averageDouble;
  const divide = guardedDivision(input.scale, result);
  return function averageDecimal(sum, count) {
    return checkExact(divide(sum, count), result);
  };
}

function averageDouble(sum: Exact, count: number): number {
  return checkDouble(Number(sum) / count);
}

function averageReal(sum: Exact, count: number): number {
  return checkDouble(Math.fround(Number(sum) / count));
}
