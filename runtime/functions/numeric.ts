// The built-in mathematical functions, such as ABS, SQRT, LOG, SIN and RANDOM. ROUND and TRUNC are in rounding.ts. A
// SQL value is never NaN, infinite or -0, so results are checked, and `+ 0` turns -0 into 0.

import { resolveArithmetic } from '../types/arithmetic.js';
import { SqlState, fail } from '../types/errors.js';
import { scaleUp } from '../types/exact.js';
import { absExact } from '../types/powers.js';
import { checkExact, outOfRange } from '../types/ranges.js';
import {
  DOUBLE,
  INTEGER,
  declaredType,
  isApproximate,
  isInteger,
  isNumeric,
  type Exact,
  type SqlType,
} from '../types/types.js';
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

/** The bucket of `value` among `count` of equal width, from `low` to `high`. It is 0 before them, and `count + 1` after. */
function widthBucket<N extends number | bigint>(
  value: N,
  low: N,
  high: N,
  count: number,
  within: () => number,
): number {
  if (count <= 0) fail(SqlState.ARGUMENT_BELOW_ONE, `WIDTH_BUCKET needs at least one bucket, not ${count}.`);
  if (low === high) fail(SqlState.INVALID_ARGUMENT_VALUE, 'The two bounds of WIDTH_BUCKET must differ.');
  if (low < high ? value < low : value > low) return 0;
  if (low < high ? value < high : value > high) return Math.min(within() + 1, count);
  return count === 2 ** 31 - 1 ? outOfRange(String(count + 1), INTEGER) : count + 1;
}

/** Exact arguments are compared exactly, so that a value on a boundary is in the later bucket. */
const bucketFunction: Definition = (args) => {
  const types = args.slice(0, 3).map(({ type }) => declaredType(type));
  if (!types.every((type) => isNumeric(type) && !isApproximate(type))) {
    const ofDoubles = (x: number, low: number, high: number, count: number): number =>
      // Halving keeps the differences finite.
      widthBucket(x, low, high, count, () =>
        Math.floor(count * ((x / 2 - low / 2) / (high / 2 - low / 2 || high - low))),
      );
    return signature([DOUBLE, DOUBLE, DOUBLE, INTEGER], INTEGER, ofDoubles, DOMAIN)(args);
  }
  const scale = Math.max(...types.map((type) => type.scale));
  const ofExacts = (...values: Exact[]): number => {
    const [x, low, high] = types.map((type, at) => BigInt(scaleUp(values[at], scale - type.scale)));
    const count = values[3] as number;
    return widthBucket(x, low, high, count, () => Number(((x - low) * BigInt(count)) / (high - low)));
  };
  return args.length === 4 ? signature([...types, INTEGER], INTEGER, ofExacts, DOMAIN)(args) : undefined;
};

/** Defines a function of the digits after a number's point, which an integer or a DECIMAL has. */
function ofScale(compute: (value: Exact, scale: number) => number): Definition {
  return byFirstType(INTEGER, (given) => {
    if (!isNumeric(given) || isApproximate(given)) return undefined;
    const type = declaredType(given);
    return signature([type], INTEGER, (value: Exact) => compute(value, type.scale));
  });
}

function minScale(value: Exact, scale: number): number {
  return value === 0 ? 0 : Math.max(scale - /0*$/.exec(String(value))![0].length, 0);
}

const powerFunction = signature([DOUBLE, DOUBLE], DOUBLE, power, DOMAIN);

export const numericOperators: FunctionTable = { '^': powerFunction };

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
  'POWER POW': powerFunction,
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
  ASINH: neverFails(Math.asinh),
  ACOSH: mayFail((x) => checkFinite(Math.acosh(x), 'ACOSH', x)),
  ATANH: mayFail((x) => checkFinite(Math.atanh(x), 'ATANH', x)),
  WIDTH_BUCKET: bucketFunction,
  SCALE: ofScale((_, scale) => scale),
  MIN_SCALE: ofScale(minScale),
  DEGREES: mayFail((x) => checkFinite(x * (180 / Math.PI), 'DEGREES', x)),
  RADIANS: neverFails((x) => x * (Math.PI / 180) + 0),
  RANDOM: random,
  RAND: oneOf(random, signature([INTEGER], DOUBLE, seededRandom)),
};
