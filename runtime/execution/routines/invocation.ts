import { describe, type RoutineDescriptor, type SqlAccess } from '../../catalog/descriptors.js';
import { fail, SqlError, SqlState } from '../../types/errors.js';
import { messageOf } from './value-marshaller.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type UserFunction = (...args: any[]) => unknown;

const LEVELS: readonly SqlAccess[] = ['NO SQL', 'CONTAINS SQL', 'READS SQL DATA', 'MODIFIES SQL DATA'];

/** These say that the statement as a whole was stopped, or broke a routine's own terms, and keep their code. */
const PASSED_THROUGH = /^(XCL52|57014|53200|54038|3800[1-4])$/;

/**
 * The most restricted routine that is running. A function reaches the database through whatever connection it has
 * closed over, so this is kept for the thread rather than for a connection.
 */
export const running: { restricted: RoutineDescriptor | null } = { restricted: null };

export function requireAccess(needed: SqlAccess): void {
  const routine = running.restricted;
  if (routine === null || LEVELS.indexOf(routine.access) >= LEVELS.indexOf(needed)) return;
  const sqlState =
    routine.access === 'NO SQL'
      ? SqlState.ROUTINE_SQL_NOT_PERMITTED
      : needed === 'READS SQL DATA'
        ? SqlState.ROUTINE_READ_NOT_PERMITTED
        : SqlState.ROUTINE_WRITE_NOT_PERMITTED;
  const deed = routine.access === 'NO SQL' ? 'run SQL' : needed === 'READS SQL DATA' ? 'read data' : 'change data';
  fail(sqlState, `The ${describe(routine)} is declared ${routine.access}, so it cannot ${deed}`);
}

export function failure(routine: RoutineDescriptor, cause: unknown): SqlError {
  if (cause instanceof SqlError && PASSED_THROUGH.test(cause.sqlState)) return cause;
  return new SqlError(SqlState.ROUTINE_FAILED, `The ${describe(routine)} failed: ${messageOf(cause)}`, { cause });
}

/** The function, held to what the routine's declaration allows it. */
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

/** The function, restricted, and with whatever it throws as the cause of a 38000. */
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

export function refusePromise(routine: RoutineDescriptor, result: unknown): unknown {
  if (typeof (result as PromiseLike<unknown> | null)?.then !== 'function') return result;
  // Nobody else will ever handle its rejection, which would end the process.
  if (result instanceof Promise) result.catch(() => {});
  fail(SqlState.ROUTINE_FAILED, `The ${describe(routine)} returned a promise, but must be synchronous`);
}
