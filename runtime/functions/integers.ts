// The bit operators, and the built-in functions of whole numbers: GCD, LCM, DIV, FACTORIAL and TO_HEX.

import { commonType } from '../types/common-type.js';
import { SqlState, fail } from '../types/errors.js';
import { divideExact, multiplyExact, remainderExact, scaleUp, toExact } from '../types/exact.js';
import { absExact } from '../types/powers.js';
import { checkExact, outOfRange } from '../types/ranges.js';
import { BIGINT, INTEGER, MAX_DECIMAL_DIGITS, TEXT, declaredType, isInteger, sqlType } from '../types/types.js';
import type { Exact, SqlType } from '../types/types.js';
import { DOMAIN, OVERFLOW, byFirstType, signature, typeOr } from './definition.js';
import type { Argument, Definition, FunctionTable } from './definition.js';

const WORD = 2 ** 32;
const WHOLE_DECIMAL = sqlType('DECIMAL', MAX_DECIMAL_DIGITS, 0);

const isExact = (type: SqlType): boolean => isInteger(type) || type.name === 'DECIMAL';

/** The types of two operands. An untyped one takes the other's, but at least INTEGER. */
function typesOf([a, b]: readonly Argument[]): [SqlType, SqlType] {
  const beside = ({ type }: Argument): SqlType => (type.name === 'NULL' || type.name === 'SMALLINT' ? INTEGER : type);
  return [declaredType(typeOr(a, beside(b))), declaredType(typeOr(b, beside(a)))];
}

/** Chooses a definition by the common type of two arguments. */
function byCommonType(choose: (type: SqlType) => Definition | undefined): Definition {
  return (args) => {
    const type = args.length === 2 ? commonType(...typesOf(args)) : undefined;
    return type && choose(type)?.(args);
  };
}

/** Defines `&`, `|` or `#`. A BIGINT that is a safe integer is taken as two words, so that it needs no bigint. */
function bitwise(ofWords: (a: number, b: number) => number, ofBigints: (a: bigint, b: bigint) => bigint): Definition {
  const ofExacts = (a: Exact, b: Exact): Exact => {
    if (typeof a === 'number' && typeof b === 'number') {
      const result = ofWords(Math.floor(a / WORD), Math.floor(b / WORD)) * WORD + (ofWords(a, b) >>> 0);
      if (Number.isSafeInteger(result)) return result;
    }
    return toExact(ofBigints(BigInt(a), BigInt(b)));
  };
  return byCommonType((type) =>
    isInteger(type) ? signature([type, type], type, type.name === 'BIGINT' ? ofExacts : ofWords) : undefined,
  );
}

/** Defines `<<` or `>>`. Bits that leave the type are lost, and the count is taken modulo 32, or 64 for a BIGINT. */
function shift(
  ofWord: (a: number, count: number) => number,
  ofBigint: (a: bigint, count: bigint) => bigint,
): Definition {
  const ofExact = (a: Exact, count: number): Exact =>
    toExact(BigInt.asIntN(64, ofBigint(BigInt(a), BigInt(count & 63))));
  const ofSmallint = (a: number, count: number): number => (ofWord(a, count) << 16) >> 16;
  return byFirstType(INTEGER, (type, args) => {
    if (!isInteger(type) || args.length < 2 || !isInteger(typeOr(args[1], INTEGER))) return undefined;
    if (type.name === 'BIGINT') return signature([type, INTEGER], type, ofExact);
    return signature([type, INTEGER], type, type.name === 'SMALLINT' ? ofSmallint : ofWord);
  });
}

const complement = (value: Exact): Exact =>
  typeof value === 'number' && value < Number.MAX_SAFE_INTEGER ? -1 - value : toExact(~BigInt(value));

// prettier-ignore
export const bitOperators: FunctionTable = {
  '&': bitwise((a, b) => a & b, (a, b) => a & b),
  '|': bitwise((a, b) => a | b, (a, b) => a | b),
  '#': bitwise((a, b) => a ^ b, (a, b) => a ^ b),
  '<<': shift((a, count) => a << count, (a, count) => a << count),
  '>>': shift((a, count) => a >> count, (a, count) => a >> count),
  '~': byFirstType(INTEGER, (type) => (isInteger(type) ? signature([type], type, complement) : undefined)),
};

function gcd(a: Exact, b: Exact): Exact {
  while (b !== 0) [a, b] = [b, remainderExact(a, b)];
  return absExact(a);
}

const lcm = (a: Exact, b: Exact): Exact => (a === 0 ? 0 : absExact(multiplyExact(divideExact(a, gcd(a, b)), b)));

/** Defines GCD or LCM. Decimals of one scale can be treated as whole numbers. */
function ofMultiples(compute: (a: Exact, b: Exact) => Exact): Definition {
  return byCommonType((type) => {
    if (!isExact(type)) return undefined;
    const result = isInteger(type) ? commonType(type, INTEGER)! : sqlType('DECIMAL', MAX_DECIMAL_DIGITS, type.scale);
    return signature([result, result], result, (a: Exact, b: Exact) => checkExact(compute(a, b), result), OVERFLOW);
  });
}

const truncatedQuotient: Definition = (args) => {
  const types = args.length === 2 ? typesOf(args) : undefined;
  if (!types?.every(isExact)) return undefined;
  const divide = (a: Exact, b: Exact): Exact =>
    checkExact(divideExact(scaleUp(a, types[1].scale), scaleUp(b, types[0].scale)), WHOLE_DECIMAL);
  return signature(types, WHOLE_DECIMAL, divide, DOMAIN)(args);
};

/** 34! has 39 digits. */
const MAX_FACTORIAL = 33;

function factorial(count: Exact): Exact {
  if (count < 0) fail(SqlState.NEGATIVE_ARGUMENT, `FACTORIAL needs a number that is not negative, but got ${count}.`);
  if (count > MAX_FACTORIAL) outOfRange(`FACTORIAL(${count})`, WHOLE_DECIMAL);
  let product: Exact = 1;
  for (let factor = 2; factor <= count; factor++) product = multiplyExact(product, factor);
  return product;
}

export const integerFunctions: FunctionTable = {
  GCD: ofMultiples(gcd),
  LCM: ofMultiples(lcm),
  DIV: truncatedQuotient,
  FACTORIAL: signature([BIGINT], WHOLE_DECIMAL, factorial, DOMAIN),
  TO_HEX: byFirstType(INTEGER, (type) => {
    if (type.name === 'BIGINT')
      return signature([type], TEXT, (n: Exact) => BigInt.asUintN(64, BigInt(n)).toString(16));
    return isInteger(type) ? signature([INTEGER], TEXT, (n: number) => (n >>> 0).toString(16)) : undefined;
  }),
};
