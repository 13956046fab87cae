// The built-in aggregate functions: for each, the argument types that it accepts, its result type and its accumulator.
// The binder calls `resolveAggregate`. To add an aggregate, add an entry to `definitions`.

import { averageOf } from '../types/averages.js';
import { cappedDecimal } from '../types/common-type.js';
import { quotientType } from '../types/decimal-arithmetic.js';
import type { Aggregation } from '../types/operation.js';
import { checkDouble, checkExact, checkReal } from '../types/ranges.js';
import {
  BIGINT,
  BOOLEAN,
  DOUBLE,
  INTEGER,
  MAX_DECIMAL_DIGITS,
  TEXT,
  declaredScale,
  isApproximate,
  isCharacter,
  isInteger,
  isNumeric,
  isOrdered,
  keyFunctionOf,
  formatterOf,
  withPaddingOf,
} from '../types/types.js';
import type { Exact, SqlType } from '../types/types.js';
import { Count, ExactSum, MinMax, MinMaxByKey, FloatSum, StringAgg, Variance } from './accumulators.js';
import { arrayAgg } from './arrays.js';
import { jsonAggregates } from './json/aggregates.js';
import { bitAggregates } from './bit-aggregates.js';
import { median, withinGroupAggregates } from './ordered-set.js';
import { regressionAggregates } from './regression.js';
import { intervalAggregate } from './time-operators.js';

/** `name` is for a form of a function that must not be taken for the plain one, which generated code computes in line. */
export type Resolved = (Omit<Aggregation, 'name'> & { readonly name?: string }) | undefined;
/** Resolves an aggregate for its argument types, or returns `undefined` if it does not accept them. */
export type Definition = (args: readonly SqlType[]) => Resolved;

const typeOr = (type: SqlType, fallback: SqlType): SqlType => (type.name === 'NULL' ? fallback : type);

/** Defines an aggregate of one argument. An untyped NULL or parameter takes the type `fallback`. */
function unary(fallback: SqlType, resolve: (type: SqlType) => Resolved): Definition {
  return (args) => (args.length === 1 ? resolve(typeOr(args[0], fallback)) : undefined);
}

function count(args: readonly SqlType[]): Resolved {
  if (args.length > 1) return undefined;
  return { params: args.map((type) => typeOr(type, INTEGER)), result: BIGINT, create: () => new Count() };
}

function sum(type: SqlType): Resolved {
  if (type.name === 'INTERVAL') return intervalAggregate('SUM');
  if (!isNumeric(type)) return undefined;
  if (isApproximate(type)) {
    return { params: [type], result: type, create: () => new FloatSum(type.name === 'REAL' ? checkReal : checkDouble) };
  }
  const result = isInteger(type) ? BIGINT : cappedDecimal(MAX_DECIMAL_DIGITS, declaredScale(type), type.scale);
  const finish = (total: Exact) => checkExact(total, result);
  return { params: [type], result, create: () => new ExactSum(finish) };
}

function average(type: SqlType): Resolved {
  if (type.name === 'INTERVAL') return intervalAggregate('AVG');
  if (!isNumeric(type)) return undefined;
  let result = isInteger(type) ? DOUBLE : type;
  if (type.name === 'DECIMAL') result = quotientType(type, INTEGER);
  const finish = averageOf(type, result);
  return { params: [type], result, create: () => (isApproximate(type) ? new FloatSum(finish) : new ExactSum(finish)) };
}

function minOrMax(greatest: boolean, fallback: SqlType, accepts: (type: SqlType) => boolean): Definition {
  return unary(fallback, (type) => {
    if (!accepts(type)) return undefined;
    const keyOf = keyFunctionOf(type);
    const types = { params: [type], result: type };
    if (!keyOf) return { ...types, create: () => new MinMax(greatest) };
    return { ...types, name: greatest ? 'MAX BY KEY' : 'MIN BY KEY', create: () => new MinMaxByKey(greatest, keyOf) };
  });
}

const isBoolean = (type: SqlType): boolean => type.name === 'BOOLEAN';

function stringAgg(args: readonly SqlType[]): Resolved {
  const params = args.map((type) => typeOr(type, TEXT));
  const format = params.length === 2 && isCharacter(params[1]) && formatterOf(params[0]);
  return format
    ? { params, result: withPaddingOf(TEXT, params), keepsRows: true, create: () => new StringAgg(format) }
    : undefined;
}

function variance(...kind: ConstructorParameters<typeof Variance>): Definition {
  const create = () => new Variance(...kind);
  return unary(DOUBLE, (type) => (isNumeric(type) ? { params: [DOUBLE], result: DOUBLE, create } : undefined));
}

const statistics = { MEDIAN: median, ...withinGroupAggregates, ...regressionAggregates, ...bitAggregates };

const definitions = new Map<string, Definition>([
  ['COUNT', count],
  ['SUM', unary(INTEGER, sum)],
  ['AVG', unary(INTEGER, average)],
  ['MIN', minOrMax(false, INTEGER, isOrdered)],
  ['MAX', minOrMax(true, INTEGER, isOrdered)],
  ['BOOL_AND', minOrMax(false, BOOLEAN, isBoolean)],
  ['EVERY', minOrMax(false, BOOLEAN, isBoolean)],
  ['BOOL_OR', minOrMax(true, BOOLEAN, isBoolean)],
  ['STRING_AGG', stringAgg],
  ['ARRAY_AGG', arrayAgg],
  ...Object.entries(jsonAggregates),
  ['STDDEV', variance('sample', 'deviation')],
  ['STDDEV_SAMP', variance('sample', 'deviation')],
  ['STDDEV_POP', variance('population', 'deviation')],
  ['VARIANCE', variance('sample', 'variance')],
  ['VAR_SAMP', variance('sample', 'variance')],
  ['VAR_POP', variance('population', 'variance')],
  ...Object.entries(statistics),
]);

export const aggregateNames: readonly string[] = [...definitions.keys()];

/** Resolves an aggregate by its upper-case name. Returns `undefined` if there is none for these argument types. */
export function resolveAggregate(name: string, args: readonly SqlType[]): Aggregation | undefined {
  const resolved = definitions.get(name)?.(args);
  return resolved && { name, ...resolved };
}
