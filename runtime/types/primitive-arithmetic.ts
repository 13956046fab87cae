// The operators `+ - * / %` on the integer and floating-point types, with their checks for overflow, underflow and
// division by zero. arithmetic.ts picks from the table at the end. Each pair of a type and an operator has a function
// of its own, so that V8 sees only one kind of operand in it and can inline it.

import { SqlState, fail } from './errors.js';
import { addExact, divideExact, divisionByZero, multiplyExact, remainderExact, subtractExact } from './exact.js';
import type { Implementation } from './operation.js';
import { checkExact, checkReal, outOfRange } from './ranges.js';
import { BIGINT, type Exact, type TypeName } from './types.js';

export type NumericOperator = '+' | '-' | '*' | '/' | '%';

function checkSmallint(value: number): number {
  return value >= -32768 && value <= 32767 ? value | 0 : outOfRange(value, 'SMALLINT');
}

function checkInteger(value: number): number {
  return (value | 0) === value ? value | 0 : outOfRange(value, 'INTEGER');
}

function checkBigint(value: Exact): Exact {
  return typeof value === 'number' ? value : checkExact(value, BIGINT);
}

function nonZero(divisor: number): number {
  return divisor === 0 ? divisionByZero() : divisor;
}

function doubleOutOfRange(a: number, operator: NumericOperator, b: number): never {
  return fail(SqlState.VALUE_OUT_OF_RANGE, `The result of ${a} ${operator} ${b} is out of range for DOUBLE.`);
}

function addDouble(a: number, b: number): number {
  const sum = a + b;
  return Number.isFinite(sum) ? sum : doubleOutOfRange(a, '+', b);
}

function subtractDouble(a: number, b: number): number {
  const difference = a - b;
  return Number.isFinite(difference) ? difference : doubleOutOfRange(a, '-', b);
}

function multiplyDouble(a: number, b: number): number {
  const product = a * b;
  if (product === 0) return a === 0 || b === 0 ? 0 : doubleOutOfRange(a, '*', b);
  return Number.isFinite(product) ? product : doubleOutOfRange(a, '*', b);
}

function divideDouble(a: number, b: number): number {
  const quotient = a / nonZero(b);
  if (quotient === 0) return a === 0 ? 0 : doubleOutOfRange(a, '/', b);
  return Number.isFinite(quotient) ? quotient : doubleOutOfRange(a, '/', b);
}

function remainder(a: number, b: number): number {
  return (a % nonZero(b)) + 0;
}

/** The implementations by result type and operator. DECIMAL has none here: see decimal-arithmetic.ts. */
export const primitiveArithmetic: Partial<Record<TypeName, Record<NumericOperator, Implementation>>> = {
  SMALLINT: {
    '+': (a: number, b: number) => checkSmallint(a + b),
    '-': (a: number, b: number) => checkSmallint(a - b),
    '*': (a: number, b: number) => checkSmallint(a * b),
    '/': (a: number, b: number) => checkSmallint(Math.trunc(a / nonZero(b))),
    '%': (a: number, b: number) => (a % nonZero(b)) | 0,
  },
  INTEGER: {
    '+': (a: number, b: number) => checkInteger(a + b),
    '-': (a: number, b: number) => checkInteger(a - b),
    '*': (a: number, b: number) => checkInteger(a * b),
    '/': (a: number, b: number) => (b === -1 ? checkInteger(0 - a) : (a / nonZero(b)) | 0),
    '%': (a: number, b: number) => (a % nonZero(b)) | 0,
  },
  BIGINT: {
    '+': (a: Exact, b: Exact) => checkBigint(addExact(a, b)),
    '-': (a: Exact, b: Exact) => checkBigint(subtractExact(a, b)),
    '*': (a: Exact, b: Exact) => checkBigint(multiplyExact(a, b)),
    '/': (a: Exact, b: Exact) => checkBigint(divideExact(a, b)),
    '%': remainderExact,
  },
  REAL: {
    '+': (a: number, b: number) => checkReal(a + b),
    '-': (a: number, b: number) => checkReal(a - b),
    '*': (a: number, b: number) => checkReal(a * b),
    '/': (a: number, b: number) => checkReal(a / nonZero(b)),
    '%': remainder,
  },
  DOUBLE: { '+': addDouble, '-': subtractDouble, '*': multiplyDouble, '/': divideDouble, '%': remainder },
};
