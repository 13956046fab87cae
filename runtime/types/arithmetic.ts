import { convertingArgument, infixed } from './behaviour.js';
import { checkDate } from './calendar.js';
import { cappedDecimal, dominantType } from './common-type.js';
import { resolveConcatenation } from './concatenation.js';
import { MIN_QUOTIENT_SCALE, decimalArithmetic } from './decimal-arithmetic.js';
import type { Operation } from './operation.js';
import { negateExact } from './powers.js';
import { primitiveArithmetic, type NumericOperator } from './primitive-arithmetic.js';
import { checkExact } from './ranges.js';
import { textToExact, textToFloat } from './text-parsers.js';
import { INTEGER, MAX_DECIMAL_DIGITS, isApproximate, isCharacter, isInteger, isNumeric } from './types.js';
import type { Exact, SqlType } from './types.js';

const VERBS = { '+': 'add', '-': 'subtract', '*': 'multiply', '/': 'divide', '%': 'remainder' };

/** Neither type is NULL. */
export function resolveArithmetic(operator: NumericOperator | '||', a: SqlType, b: SqlType): Operation | undefined {
  if (operator === '||') return resolveConcatenation(a, b);
  if (isNumeric(a) && isNumeric(b)) return numeric(operator, a, b);
  if (isCharacter(a) && isNumeric(b)) return readingText(numeric(operator, typeForText(b), b), 0, a);
  if (isNumeric(a) && isCharacter(b)) return readingText(numeric(operator, a, typeForText(a)), 1, b);
  return dateArithmetic(operator, a, b);
}

function numeric(operator: NumericOperator, a: SqlType, b: SqlType): Operation {
  const result = dominantType(a, b);
  const spelling = infixed(operator);
  const implementation = primitiveArithmetic[result.name]?.[operator];
  if (!implementation) return { name: `${VERBS[operator]}Decimal`, ...spelling, ...decimalArithmetic(operator, a, b) };
  const name = VERBS[operator] + result.name[0] + result.name.slice(1).toLowerCase();
  const params = [result, result];
  if (operator === '/' || operator === '%')
    return { name, params, result, implementation, ...spelling, fails: 'domain' };
  return { name, params, result, implementation, ...spelling, fails: 'overflow', operator };
}

/** Derby reads a string beside a number as that kind of number. */
function typeForText(other: SqlType): SqlType {
  if (other.name !== 'DECIMAL') return other;
  return cappedDecimal(MAX_DECIMAL_DIGITS, Math.max(other.scale, MIN_QUOTIENT_SCALE));
}

function readingText(operation: Operation, position: number, text: SqlType): Operation {
  const type = operation.params[position];
  // A CAST to an integer type drops a fraction, but '1.5' * 2 must not silently be 2.
  const excessDigits = isInteger(type) ? 'refuse' : 'round';
  const { implementation } = isApproximate(type) ? textToFloat(type) : textToExact(type, excessDigits);
  return convertingArgument(operation, position, text, implementation, 'domain');
}

const addDays = (a: Exact, b: Exact): number => checkDate(Number(a) + Number(b));
const subtractDays = (date: number, days: Exact): number => checkDate(date - Number(days));
const daysBetween = (a: number, b: number): number => a - b;

function dateArithmetic(operator: NumericOperator, a: SqlType, b: SqlType): Operation | undefined {
  const shared = { params: [a, b], ...infixed(operator) };
  if (operator === '+' && ((a.name === 'DATE' && isInteger(b)) || (isInteger(a) && b.name === 'DATE'))) {
    return { ...shared, name: 'addDays', result: isInteger(a) ? b : a, fails: 'overflow', implementation: addDays };
  }
  if (operator !== '-' || a.name !== 'DATE') return undefined;
  if (b.name === 'DATE') return { ...shared, name: 'daysBetween', result: INTEGER, implementation: daysBetween };
  if (!isInteger(b)) return undefined;
  return { ...shared, name: 'subtractDays', result: a, fails: 'overflow', implementation: subtractDays };
}

const negateFloat = (value: number): number => 0 - value;

export function resolveNegation(type: SqlType): Operation | undefined {
  if (!isNumeric(type)) return undefined;
  // Two minus signs in a row would start a comment.
  const toSql = ([value]: readonly string[]) => (value.startsWith('-') ? `-(${value})` : `-${value}`);
  const shared = { name: 'negate', params: [type], result: type, toSql };
  if (!isInteger(type)) return { ...shared, implementation: isApproximate(type) ? negateFloat : negateExact };
  return { ...shared, fails: 'overflow', implementation: (value: Exact) => checkExact(negateExact(value), type) };
}
