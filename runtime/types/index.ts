// The type system as the compiler, the code generator and the engine use it: types, operators, casts and literals.

export * from './types.js';
export type * from './operation.js';
export { resolveArithmetic, resolveNegation } from './arithmetic.js';
export { arrayOf, isArray } from './array-values.js';
export { resolveBound, type Direction } from './bounds.js';
export { resolveCast, type CastMode } from './casts.js';
export { cappedDecimal, commonType, withAllDigits } from './common-type.js';
export { resolveComparison, resolveTrim } from './comparison.js';
export { withConstantDivisor } from './decimal-arithmetic.js';
export { averageOf } from './averages.js';
export { addExact, toExact } from './exact.js';
export type { Exporter } from './exporters.js';
export type { Fit, Importer } from './importers.js';
export { checkDouble, checkExact, checkReal, integerRange } from './ranges.js';
export { dateOfTimestamp, timeOfTimestamp, timestampFromMillis } from './timestamps.js';
export { resolveInterval, units } from './intervals.js';
export { compileLike, likePrefix, prefixEnd, resolveLike } from './like.js';
export { binaryLiteral, numberLiteral, valueToSql } from './literals.js';
