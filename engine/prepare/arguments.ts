// Matches the values that a caller passes to `run`, `get` or `all` with the statement's parameters. They may come as
// separate arguments, as one array, or as one object keyed by name. Generated code checks their types later.

import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import { importerOf, typeToSql, type SqlType } from '../../runtime/types/index.js';
import type { StatementInfo } from './compiled-statement.js';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !ArrayBuffer.isView(value) && !(value instanceof Date);

/** Returns the values in parameter order. The two common forms are returned as they are, without a copy. */
export function argumentsOf(given: readonly unknown[], info: StatementInfo): readonly unknown[] {
  const [first] = given;
  if (given.length === info.parameterCount && (given.length !== 1 || typeof first !== 'object')) return given;
  if (given.length === 1 && Array.isArray(first) && first.length === info.parameterCount) return first;
  return rearranged(given, info);
}

/** Handles named parameters, and a CALL whose OUT parameters are left out. It throws if the count is wrong. */
function rearranged(
  given: readonly unknown[],
  { parameterCount, parameterNames, outParameters = [] }: StatementInfo,
): readonly unknown[] {
  const [first] = given;
  const args = given.length === 1 && Array.isArray(first) ? first : given;
  if (args === given && given.length === 1 && isRecord(first) && (parameterNames || parameterCount === 0)) {
    return (parameterNames ?? []).map((name, index) => {
      const isThere = name in Object.prototype ? Object.hasOwn(first, name) : name in first;
      return isThere || outParameters.includes(index)
        ? first[name]
        : fail(SqlState.MISSING_OR_EXTRA_PARAMETER, `No value is given for parameter :${name}`);
    });
  }
  if (args.length === parameterCount) return args;
  if (args.length === parameterCount - outParameters.length) {
    let next = 0;
    return Array.from({ length: parameterCount }, (_, index) => (outParameters.includes(index) ? null : args[next++]));
  }
  const missing = parameterNames ? `:${parameterNames[args.length]}` : args.length + 1;
  const which = args.length < parameterCount ? `: none is given for parameter ${missing}` : '';
  fail(
    SqlState.MISSING_OR_EXTRA_PARAMETER,
    `The statement takes ${parameterCount} ${parameterCount === 1 ? 'value' : 'values'}, not ${args.length}${which}`,
  );
}

function fits(value: unknown, type: SqlType | undefined): boolean {
  try {
    if (type && !type.user) importerOf(type, 'round')(value, '');
    return true;
  } catch (error) {
    if (error instanceof SqlError) return false;
    throw error;
  }
}

/**
 * Explains a conversion error that a schema change caused. If an argument fits the type that its parameter had `before`
 * the statement was recompiled, but not the type that it has `now`, this returns an error that says so.
 */
export function changedParameter(
  args: readonly unknown[],
  before: readonly (SqlType | undefined)[],
  now: readonly (SqlType | undefined)[],
  cause: unknown,
): SqlError | undefined {
  const index = args.findIndex((value, at) => before[at] && fits(value, before[at]) && !fits(value, now[at]));
  if (index < 0) return undefined;
  const change = `from ${typeToSql(before[index]!)} to ${typeToSql(now[index]!)}`;
  return new SqlError(
    SqlState.PARAMETER_TYPE_CHANGED,
    `The statement was compiled again, which changed parameter ${index + 1} ${change}, and its value no longer fits`,
    { cause },
  );
}
