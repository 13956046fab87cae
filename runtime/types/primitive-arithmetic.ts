import { SqlState, fail } from './errors.js';
import { addExact, divideExact, divisionByZero, multiplyExact, remainderExact, subtractExact } from './exact.js';
import type { Implementation } from './operation.js';
import { checkExact, checkReal, outOfRange } from './ranges.js';
import { BIGINT, type Exact, type TypeName } from './types.js';

export type NumericOperator = '+' | '-' | '*' | '/' | '%';

// Every type and operator has a function of its own, so that each stays monomorphic and can be inlined.

function smallint(value: number): number {
  return value >= -32768 && value <= 32767 ? value | 0 : outOfRange(value, 'SMALLINT');
}

function integer(value: number): number {
  return (value | 0) === value ? value | 0 : outOfRange(value, 'INTEGER');
}

function bigint(value: Exact): Exact {
  return typeof value === 'number' ? value : checkExact(value, BIGINT);
}

function nonZero(divisor: number): number {
  return divisor === 0 ? divisionByZero() : divisor;
}

function beyondDouble(a: number, operator: NumericOperator, b: number): never {
  return fail(SqlState.VALUE_OUT_OF_RANGE, `The result of ${a} ${operator} ${b} is out of range for DOUBLE.`);
}

function addDouble(a: number, b: number): number {
  const sum = a + b;
  return Number.isFinite(sum) ? sum : beyondDouble(a, '+', b);
}

function subtractDouble(a: number, b: number): number {
  const difference = a - b;
  return Number.isFinite(difference) ? difference : beyondDouble(a, '-', b);
}

function multiplyDouble(a: number, b: number): number {
  const product = a * b;
  if (product === 0) return a === 0 || b === 0 ? 0 : beyondDouble(a, '*', b);
  return Number.isFinite(product) ? product : beyondDouble(a, '*', b);
}

function divideDouble(a: number, b: number): number {
  const quotient = a / nonZero(b);
  if (quotient === 0) return a === 0 ? 0 : beyondDouble(a, '/', b);
  return Number.isFinite(quotient) ? quotient : beyondDouble(a, '/', b);
}

function remainder(a: number, b: number): number {
  return (a % nonZero(b)) + 0;
}

/** Arithmetic on the numeric types that have no parameters. */
export const primitiveArithmetic: Partial<Record<TypeName, Record<NumericOperator, Implementation>>> = {
  SMALLINT: {
    '+': (a: number, b: number) => smallint(a + b),
    '-': (a: number, b: number) => smallint(a - b),
    '*': (a: number, b: number) => smallint(a * b),
    '/': (a: number, b: number) => smallint(Math.trunc(a / nonZero(b))),
    '%': (a: number, b: number) => (a % nonZero(b)) | 0,
  },
  INTEGER: {
    '+': (a: number, b: number) => integer(a + b),
    '-': (a: number, b: number) => integer(a - b),
    '*': (a: number, b: number) => integer(a * b),
    '/': (a: number, b: number) => (b === -1 ? integer(0 - a) : (a / nonZero(b)) | 0),
    '%': (a: number, b: number) => (a % nonZero(b)) | 0,
  },
  BIGINT: {
    '+': (a: Exact, b: Exact) => bigint(addExact(a, b)),
    '-': (a: Exact, b: Exact) => bigint(subtractExact(a, b)),
    '*': (a: Exact, b: Exact) => bigint(multiplyExact(a, b)),
    '/': (a: Exact, b: Exact) => bigint(divideExact(a, b)),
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
