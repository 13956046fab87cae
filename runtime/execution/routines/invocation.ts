// The guards around every call of a user's JavaScript routine. They enforce its declared SQL access (such as READS SQL
// DATA), wrap what it throws in a SqlError, and refuse a promise. The adapters in this folder apply them, and the
// engine calls `requireAccess` before it runs a statement.
import { describe, type RoutineDescriptor, type SqlAccess } from '../../catalog/descriptors.js';
import { fail, SqlError, SqlState } from '../../types/errors.js';
import { messageOf } from './value-marshaller.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type UserFunction = (...args: any[]) => unknown;

/** From the most restricted to the least. */
const LEVELS: readonly SqlAccess[] = ['NO SQL', 'CONTAINS SQL', 'READS SQL DATA', 'MODIFIES SQL DATA'];

/**
 * The errors that keep their code when a routine lets them escape: a timeout, an interrupt, the memory and nesting
 * limits, and a breach of the declared SQL access.
 */
const PASSED_THROUGH = /^(XCL52|57014|53200|54038|3800[1-4])$/;

/**
 * The most restricted routine that is running. A function reaches the database through whatever connection it has
 * closed over, so this is global to the thread rather than kept for each connection.
 */
export const running: { restricted: RoutineDescriptor | null } = { restricted: null };

/** Throws if a running routine's declaration forbids a statement that needs this access. */
export function requireAccess(needed: SqlAccess): void {
  const routine = running.restricted;
  if (routine === null || LEVELS.indexOf(routine.access) >= LEVELS.indexOf(needed)) return;
  const refusal = `The ${describe(routine)} is declared ${routine.access}, so it cannot`;
  if (routine.access === 'NO SQL') fail(SqlState.ROUTINE_SQL_NOT_PERMITTED, `${refusal} run SQL`);
  if (needed === 'READS SQL DATA') fail(SqlState.ROUTINE_READ_NOT_PERMITTED, `${refusal} read data`);
  fail(SqlState.ROUTINE_WRITE_NOT_PERMITTED, `${refusal} change data`);
}

/** Returns the error to raise for something that a routine has thrown. */
export function failure(routine: RoutineDescriptor, cause: unknown): SqlError {
  if (cause instanceof SqlError && PASSED_THROUGH.test(cause.sqlState)) return cause;
  return new SqlError(SqlState.ROUTINE_FAILED, `The ${describe(routine)} failed: ${messageOf(cause)}`, { cause });
}

/** Wraps a function so that the routine's declared SQL access is in force while it runs. */
export function restricted(routine: RoutineDescriptor, fn: UserFunction): UserFunction {
  if (routine.access === 'MODIFIES SQL DATA') return fn;
  return (...args) => {
    const outer = running.restricted;
    if (outer === null || LEVELS.indexOf(routine.access) < LEVELS.indexOf(outer.access)) running.restricted = routine;
    try {
      return fn(...args);
    } finally {
      running.restricted = outer;
    }
  };
}

/** Like `restricted`, but also wraps what the function throws, and refuses a promise as its result. */
export function guarded(routine: RoutineDescriptor, fn: UserFunction): UserFunction {
  const inner = restricted(routine, fn);
  return (...args) => {
    let result: unknown;
    try {
      result = inner(...args);
    } catch (cause) {
      throw failure(routine, cause);
    }
    return typeof result === 'object' ? refusePromise(routine, result) : result;
  };
}

/** Returns a routine's result, or throws if it is a promise: statements run synchronously. */
export function refusePromise(routine: RoutineDescriptor, result: unknown): unknown {
  if (typeof (result as PromiseLike<unknown> | null)?.then !== 'function') return result;
  // Nobody else will ever handle its rejection, which would end the process.
  if (result instanceof Promise) result.catch(() => {});
  fail(SqlState.ROUTINE_FAILED, `The ${describe(routine)} returned a promise, but must be synchronous`);
}
