// Type resolution for the operators `+ - * / %`, `||` and unary minus. Given the operand types, it chooses the result
// type and the implementation. The binder calls it. The arithmetic on numbers is in primitive-arithmetic.ts and
// decimal-arithmetic.ts, and that on dates, as in `date + 7`, is here.

import { convertingArgument, infixSyntax } from './behaviour.js';
import { checkDate } from './calendar.js';
import { cappedDecimal, dominantType } from './common-type.js';
import { resolveConcatenation } from './concatenation.js';
import { MIN_QUOTIENT_SCALE, decimalArithmetic } from './decimal-arithmetic.js';
import type { Operation } from './operation.js';
import { negateExact } from './powers.js';
import { primitiveArithmetic, type NumericOperator } from './primitive-arithmetic.js';
import { checkExact } from './ranges.js';
import { textToExact, textToFloat } from './text-parsers.js';
import {
  INTEGER,
  MAX_DECIMAL_DIGITS,
  declaredScale,
  isApproximate,
  isCharacter,
  isInteger,
  isNumeric,
} from './types.js';
import type { Exact, SqlType } from './types.js';

const VERBS = { '+': 'add', '-': 'subtract', '*': 'multiply', '/': 'divide', '%': 'remainder' };

/** Resolves `a operator b`, or returns `undefined` if the types don't allow it. Neither operand may be untyped. */
export function resolveArithmetic(operator: NumericOperator | '||', a: SqlType, b: SqlType): Operation | undefined {
  if (operator === '||') return resolveConcatenation(a, b);
  if (isNumeric(a) && isNumeric(b)) return numericOperation(operator, a, b);
  if (isCharacter(a) && isNumeric(b)) return parsingOperand(numericOperation(operator, typeForText(b), b), 0, a);
  if (isNumeric(a) && isCharacter(b)) return parsingOperand(numericOperation(operator, a, typeForText(a)), 1, b);
  return dateArithmetic(operator, a, b);
}

function numericOperation(operator: NumericOperator, a: SqlType, b: SqlType): Operation {
  const result = dominantType(a, b);
  const spelling = infixSyntax(operator);
  const implementation = primitiveArithmetic[result.name]?.[operator];
  if (!implementation) return { name: `${VERBS[operator]}Decimal`, ...spelling, ...decimalArithmetic(operator, a, b) };
  const name = VERBS[operator] + result.name[0] + result.name.slice(1).toLowerCase();
  const params = [result, result];
  if (operator === '/' || operator === '%')
    return { name, params, result, implementation, ...spelling, fails: 'domain' };
  return { name, params, result, implementation, ...spelling, fails: 'overflow', operator };
}

/** The type as which a string operand is parsed. As in Derby, the other operand decides: `'2' * 3` uses integers. */
function typeForText(other: SqlType): SqlType {
  if (other.name !== 'DECIMAL') return other;
  return cappedDecimal(MAX_DECIMAL_DIGITS, Math.max(declaredScale(other), MIN_QUOTIENT_SCALE));
}

/** Wraps a numeric operation so that it takes a string at `position`, and parses it first. */
function parsingOperand(operation: Operation, position: number, text: SqlType): Operation {
  const type = operation.params[position];
  // A CAST to an integer type drops a fraction, but '1.5' * 2 must not silently be 2.
  const excessDigits = isInteger(type) ? 'refuse' : 'round';
  const { implementation } = isApproximate(type) ? textToFloat(type) : textToExact(type, excessDigits);
  return convertingArgument(operation, position, text, implementation, 'domain');
}

const addDays = (a: Exact, b: Exact): number => checkDate(Number(a) + Number(b));
const subtractDays = (date: number, days: Exact): number => checkDate(date - Number(days));
const daysBetween = (a: number, b: number): number => a - b;

/** Resolves `date + days`, `days + date`, `date - days` and `date - date`. */
function dateArithmetic(operator: NumericOperator, a: SqlType, b: SqlType): Operation | undefined {
  const shared = { params: [a, b], ...infixSyntax(operator) };
  if (operator === '+' && ((a.name === 'DATE' && isInteger(b)) || (isInteger(a) && b.name === 'DATE'))) {
    return { ...shared, name: 'addDays', result: isInteger(a) ? b : a, fails: 'overflow', implementation: addDays };
  }
  if (operator !== '-' || a.name !== 'DATE') return undefined;
  if (b.name === 'DATE') return { ...shared, name: 'daysBetween', result: INTEGER, implementation: daysBetween };
  if (!isInteger(b)) return undefined;
  return { ...shared, name: 'subtractDays', result: a, fails: 'overflow', implementation: subtractDays };
}

/** Subtracts from 0, because `-value` would turn 0 into -0. */
const negateFloat = (value: number): number => 0 - value;

/** Resolves unary minus. It can overflow for an integer type, whose least value has no positive counterpart. */
export function resolveNegation(type: SqlType): Operation | undefined {
  if (!isNumeric(type)) return undefined;
  // Two minus signs in a row would start a comment.
  const toSql = ([value]: readonly string[]) => (value.startsWith('-') ? `-(${value})` : `-${value}`);
  const shared = { name: 'negate', params: [type], result: type, toSql };
  if (!isInteger(type)) return { ...shared, implementation: isApproximate(type) ? negateFloat : negateExact };
  return { ...shared, fails: 'overflow', implementation: (value: Exact) => checkExact(negateExact(value), type) };
}
