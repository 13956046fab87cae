// Arithmetic on DECIMAL values: the precision and scale of each operator's result, and its implementation. Values are
// unscaled integers, so `1.5 * 0.25` is 15 * 25 at scale 3. arithmetic.ts calls this when it resolves an operator. A
// sum or product is range-checked only if its type would need more than 38 digits.

import { cappedDecimal } from './common-type.js';
import { atScale } from './comparison.js';
import { addExact, divideExact, multiplyExact, remainderExact, roundDigits, scaleUp, subtractExact } from './exact.js';
import type { Operation } from './operation.js';
import type { NumericOperator } from './primitive-arithmetic.js';
import { checkExact, wholeDigits } from './ranges.js';
import { MAX_DECIMAL_DIGITS, type Exact, type SqlType } from './types.js';

/** A DECIMAL quotient or average has at least this many digits after the point. */
export const MIN_QUOTIENT_SCALE = 6;

type Arithmetic = Omit<Operation, 'name' | 'toSql'>;

/** Resolves an operator for two exact types, of which at least one is a DECIMAL. */
export function decimalArithmetic(operator: NumericOperator, a: SqlType, b: SqlType): Arithmetic {
  switch (operator) {
    case '+':
    case '-':
      return additive(operator, a, b);
    case '*':
      return product(a, b);
    case '/':
      return quotient(a, b);
    case '%':
      return remainder(a, b);
  }
}

/** The parameter types have a common scale, so the binder's implicit casts align the operands. */
function additive(operator: '+' | '-', a: SqlType, b: SqlType): Arithmetic {
  const scale = Math.max(a.scale, b.scale);
  const whole = Math.max(wholeDigits(a), wholeDigits(b)) + 1;
  const result = cappedDecimal(whole, scale);
  const signature = { params: [atScale(a, scale), atScale(b, scale)], result, operator };
  if (whole + scale <= MAX_DECIMAL_DIGITS) {
    return { ...signature, implementation: operator === '+' ? addExact : subtractExact };
  }
  const add = (x: Exact, y: Exact) => checkExact(addExact(x, y), result);
  const subtract = (x: Exact, y: Exact) => checkExact(subtractExact(x, y), result);
  return { ...signature, fails: 'overflow', implementation: operator === '+' ? add : subtract };
}

function product(a: SqlType, b: SqlType): Arithmetic {
  const params = [a, b];
  const whole = wholeDigits(a) + wholeDigits(b);
  const scale = a.scale + b.scale;
  if (scale > MAX_DECIMAL_DIGITS) {
    // No type has so large a scale. The fraction is rounded to leave room for the whole digits.
    const result = cappedDecimal(whole, Math.max(MAX_DECIMAL_DIGITS - whole, MIN_QUOTIENT_SCALE));
    const implementation = (x: Exact, y: Exact) =>
      checkExact(roundDigits(multiplyExact(x, y), scale - result.scale), result);
    return { params, result, fails: 'overflow', implementation };
  }
  const result = cappedDecimal(whole, scale);
  if (whole + scale <= MAX_DECIMAL_DIGITS) return { params, result, operator: '*', implementation: multiplyExact };
  const implementation = (x: Exact, y: Exact) => checkExact(multiplyExact(x, y), result);
  return { params, result, operator: '*', fails: 'overflow', implementation };
}

/** The quotient is truncated, as in Derby, so that rounding it to a smaller scale later never rounds twice. */
function quotient(a: SqlType, b: SqlType): Arithmetic {
  const result = cappedDecimal(wholeDigits(a) + b.scale, Math.max(a.scale, MIN_QUOTIENT_SCALE));
  const shift = result.scale - a.scale + b.scale;
  const implementation = (x: Exact, y: Exact) => checkExact(divideExact(scaleUp(x, shift), y), result);
  return { params: [a, b], result, fails: 'domain', implementation };
}

function remainder(a: SqlType, b: SqlType): Arithmetic {
  const scale = Math.max(a.scale, b.scale);
  const result = cappedDecimal(Math.min(wholeDigits(a), wholeDigits(b)), scale);
  return { params: [atScale(a, scale), atScale(b, scale)], result, fails: 'domain', implementation: remainderExact };
}
