import { resolveArithmetic } from '../types/arithmetic.js';
import { SqlState, fail } from '../types/errors.js';
import { negateExact } from '../types/powers.js';
import { checkExact } from '../types/ranges.js';
import { DOUBLE, INTEGER, isApproximate, isInteger, isNumeric, type Exact, type SqlType } from '../types/types.js';
import { DOMAIN, OVERFLOW, byFirstType, fixed, oneOf, typeOr, type Definition, type Family } from './definition.js';

function finite(result: number, name: string, argument: number | string): number {
  return Number.isFinite(result)
    ? result + 0
    : fail(SqlState.VALUE_OUT_OF_RANGE, `${name}(${argument}) has no value that a DOUBLE holds.`);
}

/** Defined for every float. */
const total = (implementation: (x: number) => number) => fixed([DOUBLE], DOUBLE, implementation);
const partial = (implementation: (x: number) => number) => fixed([DOUBLE], DOUBLE, implementation, DOMAIN);

const absExact = (value: Exact): Exact => (value < 0 ? negateExact(value) : value);

function abs(type: SqlType): Definition | undefined {
  if (isInteger(type)) return fixed([type], type, (value: Exact) => checkExact(absExact(value), type), OVERFLOW);
  return isNumeric(type) ? fixed([type], type, isApproximate(type) ? Math.abs : absExact) : undefined;
}

const sign = (value: Exact): number => (value > 0 ? 1 : value < 0 ? -1 : 0);

function squareRoot(x: number): number {
  return x >= 0
    ? Math.sqrt(x)
    : fail(SqlState.NEGATIVE_ARGUMENT, `SQRT needs a number that is not negative, but got ${x}.`);
}

function power(base: number, exponent: number): number {
  const result = base ** exponent;
  return finite(result === 0 && base !== 0 ? NaN : result, 'POWER', `${base}, ${exponent}`);
}

function logarithm(base: number, x: number): number {
  // The dedicated functions are exact on powers of their base.
  const result = base === 10 ? Math.log10(x) : base === 2 ? Math.log2(x) : Math.log(x) / Math.log(base);
  return finite(base > 0 ? result : NaN, 'LOG', `${base}, ${x}`);
}

/** The first double of the 48-bit linear congruential generator that Java specifies, so that seeds agree with Derby. */
function seededRandom(seed: number): number {
  const multiplier = 0x5deece66dn;
  const step = (state: bigint) => BigInt.asUintN(48, state * multiplier + 11n);
  const first = step(BigInt(seed) ^ multiplier);
  return Number(((first >> 22n) << 27n) + (step(first) >> 21n)) / 2 ** 53;
}

const random = fixed([], DOUBLE, () => Math.random(), { volatile: true });

export const numericFunctions: Family = {
  'ABS ABSVAL': byFirstType(DOUBLE, abs),
  SIGN: byFirstType(DOUBLE, (type) => (isNumeric(type) ? fixed([type], INTEGER, sign) : undefined)),
  MOD: (args) => {
    if (args.length !== 2) return undefined;
    const [a, b] = args;
    return resolveArithmetic('%', typeOr(a, typeOr(b, INTEGER)), typeOr(b, typeOr(a, INTEGER)));
  },
  FLOOR: total(Math.floor),
  'CEIL CEILING': total((x) => Math.ceil(x) + 0),
  SQRT: partial(squareRoot),
  CBRT: total(Math.cbrt),
  'POWER POW': fixed([DOUBLE, DOUBLE], DOUBLE, power, DOMAIN),
  EXP: partial((x) => finite(Math.exp(x), 'EXP', x)),
  LN: partial((x) => finite(Math.log(x), 'LN', x)),
  LOG: oneOf(
    partial((x) => finite(Math.log(x), 'LOG', x)),
    fixed([DOUBLE, DOUBLE], DOUBLE, logarithm, DOMAIN),
  ),
  LOG10: partial((x) => finite(Math.log10(x), 'LOG10', x)),
  LOG2: partial((x) => finite(Math.log2(x), 'LOG2', x)),
  PI: fixed([], DOUBLE, () => Math.PI),
  SIN: total(Math.sin),
  COS: total(Math.cos),
  TAN: total(Math.tan),
  COT: partial((x) => finite(1 / Math.tan(x), 'COT', x)),
  ASIN: partial((x) => finite(Math.asin(x), 'ASIN', x)),
  ACOS: partial((x) => finite(Math.acos(x), 'ACOS', x)),
  ATAN: total(Math.atan),
  ATAN2: fixed([DOUBLE, DOUBLE], DOUBLE, (y: number, x: number) => Math.atan2(y, x) + 0),
  SINH: partial((x) => finite(Math.sinh(x), 'SINH', x)),
  COSH: partial((x) => finite(Math.cosh(x), 'COSH', x)),
  TANH: total(Math.tanh),
  DEGREES: partial((x) => finite(x * (180 / Math.PI), 'DEGREES', x)),
  RADIANS: total((x) => x * (Math.PI / 180) + 0),
  RANDOM: random,
  RAND: oneOf(random, fixed([INTEGER], DOUBLE, seededRandom)),
};
