// Helpers that evaluate operators, casts and functions on constants, as the binder would but without any SQL.

import { resolveFunction } from '../../../runtime/functions/index.js';
import { SqlError } from '../../../runtime/types/errors.js';
import { parseDate, parseTime, parseTimestamp } from '../../../runtime/types/datetime-parse.js';
import * as values from '../../../runtime/types/index.js';
import type { CastMode, Operation, SqlType, Value } from '../../../runtime/types/index.js';

/** A constant, as the binder would hand it to an operation. */
export interface Typed {
  readonly type: SqlType;
  readonly value: Value;
}

export const SEEDED = { seed: 20240229, numRuns: 500 };

export const decimal = (precision: number, scale = 0): SqlType => values.sqlType('DECIMAL', precision, scale);
export const char = (length: number): SqlType => values.sqlType('CHAR', length);
export const varchar = (length: number): SqlType => values.sqlType('VARCHAR', length);

export const NULL: Typed = { type: values.UNTYPED, value: null };
export const num = (spelling: string): Typed => values.numberLiteral(spelling.replace(/^-/, ''), spelling[0] === '-');
export const text = (value: string, type = values.TEXT): Typed => ({ type, value });
export const date = (spelling: string): Typed => ({ type: values.DATE, value: parseDate(spelling) });
export const time = (spelling: string): Typed => ({ type: values.TIME, value: parseTime(spelling) });
export const stamp = (spelling: string): Typed => ({ type: values.TIMESTAMP, value: parseTimestamp(spelling) });

function refused(): never {
  throw new SqlError('42000', 'The types do not fit.');
}

export function cast(from: Typed, to: SqlType, mode: CastMode = 'explicit'): Typed {
  const operation = values.resolveCast(from.type, to, mode) ?? refused();
  return operation === 'same' ? { type: to, value: from.value } : run(operation, [from.value]);
}

/** Runs an operation. It is a test failure if one that does not declare `fails` throws. */
function run(operation: Operation, args: readonly Value[]): Typed {
  try {
    const skipped = args.includes(null) && !operation.acceptsNull;
    return { type: operation.result, value: skipped ? null : operation.implementation(...args) };
  } catch (cause) {
    throw operation.fails ? cause : new Error(`${operation.name} failed without declaring it`, { cause });
  }
}

export function apply(operation: Operation | undefined, ...args: Typed[]): Typed {
  if (!operation) refused();
  const converted = args.map((argument, at) => cast(argument, operation.params[at], 'implicit').value);
  return run(operation, converted);
}

export function operate(a: Typed, operator: Parameters<typeof values.resolveArithmetic>[0], b: Typed): Typed {
  return apply(values.resolveArithmetic(operator, a.type, b.type), a, b);
}

/** Calls a built-in function. A plain string or number among the arguments stands for its SQL literal. */
export function call(name: string, ...given: (Typed | string | number)[]): Typed {
  const args = given.map((arg) => {
    if (typeof arg === 'string') return text(arg);
    return typeof arg === 'number' ? num(`${arg}`) : arg;
  });
  const described = args.map(({ type, value }) => ({ type, constant: value }));
  return apply(resolveFunction(name, described), ...args);
}

/** Compares two constants as SQL does, and returns -1, 0 or 1. */
export function compare(a: Typed, b: Typed): number {
  const { left, right } = values.resolveComparison(a.type, b.type) ?? refused();
  const x = (left ? apply(left, a) : a).value as number;
  const y = (right ? apply(right, b) : b).value as number;
  if (x === y) return 0;
  return x < y ? -1 : 1;
}

/** What the API would return, or `error` and the SQL state. */
export function outcome(compute: () => Typed): unknown {
  try {
    const { type, value } = compute();
    const exporter = values.exporterOf(type, 'string');
    return value === null || !exporter ? value : exporter(value);
  } catch (error) {
    if (error instanceof SqlError) return `error ${error.sqlState}`;
    throw error;
  }
}
