// Arithmetic on DECIMAL values: the precision and scale of each operator's result, and its implementation. Values are
// unscaled integers, so `1.5 * 0.25` is 15 * 25 at scale 3. arithmetic.ts calls this when it resolves an operator. A
// sum or product is range-checked only if its type would need more than 38 digits. A quotient carries guard digits,
// which guard-digits.ts explains, and so does whatever is computed from it.

import { atCommonScale, cappedDecimal } from './common-type.js';
import { atScale } from './comparison.js';
import { addExact, divideExact, multiplyExact, remainderExact, roundDigits, scaleUp, subtractExact } from './exact.js';
import { MAX_CARRIED_SCALE, guardedDivision, quotientScale } from './guard-digits.js';
import type { Operation } from './operation.js';
import type { NumericOperator } from './primitive-arithmetic.js';
import { checkExact, wholeDigits } from './ranges.js';
import { MAX_DECIMAL_DIGITS, declaredScale, declaredType, type Exact, type SqlType } from './types.js';

/** A DECIMAL quotient or average is declared with at least this many digits after the point. */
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
  const result = atCommonScale(whole, a, b);
  const signature = { params: [atScale(a, scale), atScale(b, scale)], result, operator };
  if (whole <= wholeDigits(result)) {
    return { ...signature, implementation: operator === '+' ? addExact : subtractExact };
  }
  const add = (x: Exact, y: Exact) => checkExact(addExact(x, y), result);
  const subtract = (x: Exact, y: Exact) => checkExact(subtractExact(x, y), result);
  return { ...signature, fails: 'overflow', implementation: operator === '+' ? add : subtract };
}

function product(a: SqlType, b: SqlType): Arithmetic {
  const params = [a, b];
  const whole = wholeDigits(a) + wholeDigits(b);
  const exactScale = a.scale + b.scale;
  let scale = declaredScale(a) + declaredScale(b);
  // No type has so large a scale. The fraction is rounded to leave room for the whole digits.
  if (scale > MAX_DECIMAL_DIGITS) scale = Math.max(MAX_DECIMAL_DIGITS - whole, MIN_QUOTIENT_SCALE);
  const isGuarded = a.guardDigits !== undefined || b.guardDigits !== undefined;
  const result = cappedDecimal(whole, scale, isGuarded ? Math.min(exactScale, MAX_CARRIED_SCALE) : scale);
  if (result.scale < exactScale) {
    const implementation = (x: Exact, y: Exact) =>
      checkExact(roundDigits(multiplyExact(x, y), exactScale - result.scale), result);
    return { params, result, fails: 'overflow', implementation };
  }
  if (whole <= wholeDigits(result)) return { params, result, operator: '*', implementation: multiplyExact };
  const implementation = (x: Exact, y: Exact) => checkExact(multiplyExact(x, y), result);
  return { params, result, operator: '*', fails: 'overflow', implementation };
}

/** The type of a quotient, with enough guard digits for the least dividend over the greatest divisor. */
export function quotientType(a: SqlType, b: SqlType): SqlType {
  const scale = Math.max(declaredScale(a), MIN_QUOTIENT_SCALE);
  return cappedDecimal(wholeDigits(a) + b.scale, scale, quotientScale(Math.max(scale, a.scale + wholeDigits(b))));
}

function quotient(a: SqlType, b: SqlType): Arithmetic {
  const result = quotientType(a, b);
  const divide = guardedDivision(a.scale - b.scale, result);
  const implementation = (x: Exact, y: Exact) => checkExact(divide(x, y), result);
  return { params: [a, b], result, fails: 'domain', implementation, asFraction: 'divide' };
}

/**
 * Specializes a division for a constant divisor. One such as 100 or 0.25 leaves no remainder at the declared scale, so
 * the quotient needs no guard digits. Any other operation is returned as it is.
 */
export function withConstantDivisor(operation: Operation, divisor: Exact): Operation {
  if (operation.asFraction !== 'divide' || divisor === 0) return operation;
  const [a, b] = operation.params;
  const result = declaredType(operation.result);
  const shift = result.scale - a.scale + b.scale;
  if (shift < 0 || remainderExact(scaleUp(1, shift), divisor) !== 0) return operation;
  const implementation = (x: Exact, y: Exact) => checkExact(divideExact(scaleUp(x, shift), y), result);
  return { ...operation, result, implementation, asFraction: undefined };
}

function remainder(a: SqlType, b: SqlType): Arithmetic {
  const scale = Math.max(a.scale, b.scale);
  const result = atCommonScale(Math.min(wholeDigits(a), wholeDigits(b)), a, b);
  return { params: [atScale(a, scale), atScale(b, scale)], result, fails: 'domain', implementation: remainderExact };
}
