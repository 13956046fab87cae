import { averageOf } from '../types/averages.js';
import { cappedDecimal } from '../types/common-type.js';
import { MIN_QUOTIENT_SCALE } from '../types/decimal-arithmetic.js';
import type { Aggregation } from '../types/operation.js';
import { checkDouble, checkExact, checkReal, wholeDigits } from '../types/ranges.js';
import {
  BIGINT,
  BOOLEAN,
  DOUBLE,
  INTEGER,
  MAX_DECIMAL_DIGITS,
  TEXT,
  isApproximate,
  isCharacter,
  isInteger,
  isNumeric,
  spellerOf,
} from '../types/types.js';
import type { Exact, SqlType } from '../types/types.js';
import { Count, ExactSum, Extreme, FloatSum, Joiner, Spread } from './accumulators.js';

type Resolved = Omit<Aggregation, 'name'> | undefined;
type Definition = (args: readonly SqlType[]) => Resolved;

const orElse = (type: SqlType, fallback: SqlType): SqlType => (type.name === 'NULL' ? fallback : type);

/** An untyped argument takes the type `fallback`. */
function unary(fallback: SqlType, resolve: (type: SqlType) => Resolved): Definition {
  return (args) => (args.length === 1 ? resolve(orElse(args[0], fallback)) : undefined);
}

function count(args: readonly SqlType[]): Resolved {
  if (args.length > 1) return undefined;
  return { params: args.map((type) => orElse(type, INTEGER)), result: BIGINT, create: () => new Count() };
}

function sum(type: SqlType): Resolved {
  if (!isNumeric(type)) return undefined;
  if (isApproximate(type)) {
    return { params: [type], result: type, create: () => new FloatSum(type.name === 'REAL' ? checkReal : checkDouble) };
  }
  const result = isInteger(type) ? BIGINT : cappedDecimal(MAX_DECIMAL_DIGITS, type.scale);
  const finish = (total: Exact) => checkExact(total, result);
  return { params: [type], result, create: () => new ExactSum(finish) };
}

function average(type: SqlType): Resolved {
  if (!isNumeric(type)) return undefined;
  let result = isInteger(type) ? DOUBLE : type;
  if (type.name === 'DECIMAL') result = cappedDecimal(wholeDigits(type), Math.max(type.scale, MIN_QUOTIENT_SCALE));
  const finish = averageOf(type, result);
  return { params: [type], result, create: () => (isApproximate(type) ? new FloatSum(finish) : new ExactSum(finish)) };
}

function extreme(greatest: boolean, fallback: SqlType, accepts: (type: SqlType) => boolean): Definition {
  const create = () => new Extreme(greatest);
  return unary(fallback, (type) => (accepts(type) ? { params: [type], result: type, create } : undefined));
}

const isOrdered = (type: SqlType): boolean => type.name !== 'USER';
const isBoolean = (type: SqlType): boolean => type.name === 'BOOLEAN';

function joined(args: readonly SqlType[]): Resolved {
  const params = args.map((type) => orElse(type, TEXT));
  const spell = params.length === 2 && isCharacter(params[1]) && spellerOf(params[0]);
  return spell ? { params, result: TEXT, create: () => new Joiner(spell) } : undefined;
}

function spread(...kind: ConstructorParameters<typeof Spread>): Definition {
  const create = () => new Spread(...kind);
  return unary(DOUBLE, (type) => (isNumeric(type) ? { params: [DOUBLE], result: DOUBLE, create } : undefined));
}

const definitions = new Map<string, Definition>([
  ['COUNT', count],
  ['SUM', unary(INTEGER, sum)],
  ['AVG', unary(INTEGER, average)],
  ['MIN', extreme(false, INTEGER, isOrdered)],
  ['MAX', extreme(true, INTEGER, isOrdered)],
  ['BOOL_AND', extreme(false, BOOLEAN, isBoolean)],
  ['EVERY', extreme(false, BOOLEAN, isBoolean)],
  ['BOOL_OR', extreme(true, BOOLEAN, isBoolean)],
  ['STRING_AGG', joined],
  ['STDDEV', spread('sample', 'deviation')],
  ['STDDEV_SAMP', spread('sample', 'deviation')],
  ['STDDEV_POP', spread('population', 'deviation')],
  ['VARIANCE', spread('sample', 'variance')],
  ['VAR_SAMP', spread('sample', 'variance')],
  ['VAR_POP', spread('population', 'variance')],
]);

export const aggregateNames: readonly string[] = [...definitions.keys()];

/** `undefined` if there is no such aggregate, or the arguments don't fit it. */
export function resolveAggregate(name: string, args: readonly SqlType[]): Aggregation | undefined {
  const resolved = definitions.get(name)?.(args);
  return resolved && { name, ...resolved };
}
