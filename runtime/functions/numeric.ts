// The built-in mathematical functions, such as ABS, SQRT, LOG, SIN and RANDOM. ROUND and TRUNC are in rounding.ts. A
// SQL value is never NaN, infinite or -0, so results are checked, and `+ 0` turns -0 into 0.

import { resolveArithmetic } from '../types/arithmetic.js';
import { SqlState, fail } from '../types/errors.js';
import { negateExact } from '../types/powers.js';
import { checkExact } from '../types/ranges.js';
import { DOUBLE, INTEGER, isApproximate, isInteger, isNumeric, type Exact, type SqlType } from '../types/types.js';
import {
  DOMAIN,
  OVERFLOW,
  byFirstType,
  signature,
  oneOf,
  typeOr,
  type Definition,
  type FunctionTable,
} from './definition.js';

/** Returns a function's result, or raises an error that shows the call if the result is NaN or infinite. */
function checkFinite(result: number, name: string, argument: number | string): number {
  return Number.isFinite(result)
    ? result + 0
    : fail(SqlState.VALUE_OUT_OF_RANGE, `${name}(${argument}) has no value that a DOUBLE holds.`);
}

/** Defines a function of one DOUBLE that has a result for every argument. */
const neverFails = (implementation: (x: number) => number) => signature([DOUBLE], DOUBLE, implementation);
/** Defines a function of one DOUBLE that fails for some arguments. */
const mayFail = (implementation: (x: number) => number) => signature([DOUBLE], DOUBLE, implementation, DOMAIN);

const absExact = (value: Exact): Exact => (value < 0 ? negateExact(value) : value);

function abs(type: SqlType): Definition | undefined {
  if (isInteger(type)) return signature([type], type, (value: Exact) => checkExact(absExact(value), type), OVERFLOW);
  return isNumeric(type) ? signature([type], type, isApproximate(type) ? Math.abs : absExact) : undefined;
}

function sign(value: Exact): number {
  if (value > 0) return 1;
  return value < 0 ? -1 : 0;
}

function squareRoot(x: number): number {
  return x >= 0
    ? Math.sqrt(x)
    : fail(SqlState.NEGATIVE_ARGUMENT, `SQRT needs a number that is not negative, but got ${x}.`);
}

function power(base: number, exponent: number): number {
  const result = base ** exponent;
  // A result that underflows to zero is an error too.
  return checkFinite(result === 0 && base !== 0 ? NaN : result, 'POWER', `${base}, ${exponent}`);
}

/** `Math.log10` and `Math.log2` are exact for powers of their base, which a quotient of logarithms is not. */
function uncheckedLogarithm(base: number, x: number): number {
  if (base === 10) return Math.log10(x);
  if (base === 2) return Math.log2(x);
  return Math.log(x) / Math.log(base);
}

function logarithm(base: number, x: number): number {
  const result = uncheckedLogarithm(base, x);
  return checkFinite(base > 0 ? result : NaN, 'LOG', `${base}, ${x}`);
}

/** `RAND(seed)`: the first double of Java's 48-bit linear congruential generator, so that results agree with Derby. */
function seededRandom(seed: number): number {
  const multiplier = 0x5deece66dn;
  const step = (state: bigint) => BigInt.asUintN(48, state * multiplier + 11n);
  const first = step(BigInt(seed) ^ multiplier);
  return Number(((first >> 22n) << 27n) + (step(first) >> 21n)) / 2 ** 53;
}

const random = signature([], DOUBLE, () => Math.random(), { volatile: true });

export const numericFunctions: FunctionTable = {
  'ABS ABSVAL': byFirstType(DOUBLE, abs),
  SIGN: byFirstType(DOUBLE, (type) => (isNumeric(type) ? signature([type], INTEGER, sign) : undefined)),
  MOD: (args) => {
    if (args.length !== 2) return undefined;
    const [a, b] = args;
    return resolveArithmetic('%', typeOr(a, typeOr(b, INTEGER)), typeOr(b, typeOr(a, INTEGER)));
  },
  FLOOR: neverFails(Math.floor),
  'CEIL CEILING': neverFails((x) => Math.ceil(x) + 0),
  SQRT: mayFail(squareRoot),
  CBRT: neverFails(Math.cbrt),
  'POWER POW': signature([DOUBLE, DOUBLE], DOUBLE, power, DOMAIN),
  EXP: mayFail((x) => checkFinite(Math.exp(x), 'EXP', x)),
  LN: mayFail((x) => checkFinite(Math.log(x), 'LN', x)),
  LOG: oneOf(
    mayFail((x) => checkFinite(Math.log(x), 'LOG', x)),
    signature([DOUBLE, DOUBLE], DOUBLE, logarithm, DOMAIN),
  ),
  LOG10: mayFail((x) => checkFinite(Math.log10(x), 'LOG10', x)),
  LOG2: mayFail((x) => checkFinite(Math.log2(x), 'LOG2', x)),
  PI: signature([], DOUBLE, () => Math.PI),
  SIN: neverFails(Math.sin),
  COS: neverFails(Math.cos),
  TAN: neverFails(Math.tan),
  COT: mayFail((x) => checkFinite(1 / Math.tan(x), 'COT', x)),
  ASIN: mayFail((x) => checkFinite(Math.asin(x), 'ASIN', x)),
  ACOS: mayFail((x) => checkFinite(Math.acos(x), 'ACOS', x)),
  ATAN: neverFails(Math.atan),
  ATAN2: signature([DOUBLE, DOUBLE], DOUBLE, (y: number, x: number) => Math.atan2(y, x) + 0),
  SINH: mayFail((x) => checkFinite(Math.sinh(x), 'SINH', x)),
  COSH: mayFail((x) => checkFinite(Math.cosh(x), 'COSH', x)),
  TANH: neverFails(Math.tanh),
  DEGREES: mayFail((x) => checkFinite(x * (180 / Math.PI), 'DEGREES', x)),
  RADIANS: neverFails((x) => x * (Math.PI / 180) + 0),
  RANDOM: random,
  RAND: oneOf(random, signature([INTEGER], DOUBLE, seededRandom)),
};
